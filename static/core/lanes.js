/* Sets buses that share a street side by side. Each keeps to the right of its direction, by a number of
   pixels, so they stay apart at every zoom. A point is [latitude, longitude] in hundred-thousandths. */

const SCALE = 1e5;
// In pixels.
const LANE = 4.5;
const WIDEST = 36;
const SHORTEST_STRETCH = 10;
const SMOOTHING = 1.2;

/** The reverse of core.maps.pack. */
function unpack(shape) {
  const steps = shape.split(" ").map(Number);
  const points = [[steps[0], steps[1]]];
  for (let at = 2; at < steps.length; at += 2) {
    points.push([points.at(-1)[0] + steps[at], points.at(-1)[1] + steps[at + 1]]);
  }
  return points;
}

/** A leg joins its street part of the way along. Giving passing legs that point too makes their pieces match. */
function withKerbs(paths) {
  const kerbs = [...new Map(paths.flatMap((path) => [path[1], path.at(-2)]).map((kerb) => [`${kerb}`, kerb])).values()];
  const within = (value, a, b) => (value - a) * (value - b) <= 0;
  const between = (a, b) => kerbs
    .filter((kerb) => within(kerb[0], a[0], b[0]) && within(kerb[1], a[1], b[1]))
    .filter((kerb) => `${kerb}` !== `${a}` && `${kerb}` !== `${b}`)
    .filter((kerb) => L.LineUtil.pointToSegmentDistance(L.point(kerb), L.point(a), L.point(b)) < 1.5)
    .sort((one, other) => L.point(one).distanceTo(a) - L.point(other).distanceTo(a));
  return paths.map((path) => path.flatMap((point, at) => (at ? [...between(path[at - 1], point), point] : [point])));
}

/** Legs of `{ bus, shape }` become routes, which know the buses on each of their pieces of street. */
export function survey(legs) {
  const pieces = new Map();
  return withKerbs(legs.map(({ shape }) => unpack(shape))).map((path, index) => {
    const users = path.slice(1).map((point, at) => {
      const key = `${path[at]} ${point}`;
      if (!pieces.has(key)) pieces.set(key, []);
      pieces.get(key).push(legs[index]);
      return pieces.get(key);
    });
    return { bus: legs[index].bus, users, points: path.map(([lat, lng]) => L.latLng(lat / SCALE, lng / SCALE)) };
  });
}

/** Makes a function that says how far to the right each piece of a route lies. Only `shown` legs take a lane. */
export function offsets(shown) {
  const known = new Map();
  return ({ bus, users }) => users.map((legs) => {
    if (!known.has(legs)) known.set(legs, [...new Set(legs.filter(shown).map((leg) => leg.bus))]);
    const buses = known.get(legs);
    return (Math.max(buses.indexOf(bus), 0) + 0.5) * Math.min(LANE, WIDEST / buses.length);
  });
}

/** Runs of one offset. One too short to see keeps the lane before it, or the line would shiver. */
function stretches(pixels, aside) {
  const runs = [];
  aside.forEach((offset, at) => {
    if (runs.at(-1)?.offset !== offset) runs.push({ offset, length: 0, pixels: [pixels[at]] });
    runs.at(-1).pixels.push(pixels[at + 1]);
    runs.at(-1).length += pixels[at].distanceTo(pixels[at + 1]);
  });
  const merged = [runs[0]];
  for (const run of runs.slice(1)) {
    const last = merged.at(-1);
    if (last.length < SHORTEST_STRETCH && run.length > last.length) last.offset = run.offset;
    if (run.length >= SHORTEST_STRETCH && run.offset !== last.offset) merged.push(run);
    else Object.assign(last, { pixels: last.pixels.concat(run.pixels.slice(1)), length: last.length + run.length });
  }
  return merged;
}

function shifted({ pixels, offset }) {
  const corners = L.LineUtil.simplify(pixels, SMOOTHING + offset / 8);
  return corners.slice(1).flatMap((to, at) => {
    const [from, length] = [corners[at], corners[at].distanceTo(to)];
    if (!length) return [];
    const along = to.subtract(from).divideBy(length);
    const right = L.point(-along.y, along.x).multiplyBy(offset);
    return [{ from: from.add(right), to: to.add(right), along, length, offset }];
  });
}

/** Where two shifted pieces meet. Without it the inside of every turn would tie a small knot. */
function corner(a, b) {
  const turn = a.along.x * b.along.y - a.along.y * b.along.x;
  const gap = b.from.subtract(a.to);
  const reach = (gap.x * b.along.y - gap.y * b.along.x) / turn;
  const meeting = a.to.add(a.along.multiplyBy(reach));
  const limit = 2 * Math.max(a.offset, b.offset);
  if (Math.abs(reach) <= Math.min(limit, a.length) && meeting.distanceTo(b.from) <= Math.min(limit, b.length)) return [meeting];
  const ease = (piece) => piece.along.multiplyBy(Math.min(LANE, piece.length / 2));
  return turn > 0.3 ? [a.to.add(b.from).divideBy(2)] : [a.to.subtract(ease(a)), b.from.add(ease(b))];
}

/** The line to draw for a route at the map's present zoom. It begins and ends on its schools. */
export function line(map, { points }, aside) {
  const pixels = points.map((point) => map.project(point));
  const pieces = aside.length ? stretches(pixels, aside).flatMap(shifted) : [];
  if (!pieces.length) return [points[0], points.at(-1)];
  const corners = pieces.slice(1).flatMap((piece, at) => corner(pieces[at], piece));
  return [pixels[0], pieces[0].from, ...corners, pieces.at(-1).to, pixels.at(-1)].map((pixel) => map.unproject(pixel));
}
