/* The map on which schools and yards are placed and dragged, with demand drawn as flows. */
import { SchoolMap } from "../core/map.js";
import { byId, counted, Edits, element, pageData } from "./cells.js";

const MOST_FLOWS = 300;
const AXES = ["latitude", "longitude"];
const { schools, demand } = pageData;
const positions = new Map(schools.map((school, at) => [school.id, at]));
const view = SchoolMap.of(document.querySelector(".map"));
const { map } = view;
const choice = byId("school");
const chosen = () => Number(choice.value);
let armed = null;

const edits = new Edits({
  saved: (row, column) => schools[positions.get(row)]?.[column],
  redraw,
  reveal(row, column) {
    choose(row);
    byId(column).focus();
  },
});
map.createPane("handles").style.zIndex = 630;
const handles = schools.map(makeHandle);

/** An entry that is no place on earth leaves the school where it was saved. */
function spot(id) {
  return AXES.map((axis, at) => {
    const typed = Number(edits.value(id, axis) || NaN);
    return Math.abs(typed) <= 90 * (at + 1) ? typed : Number(edits.saved(id, axis));
  });
}

function degrees(point) {
  const { lat, lng } = point.wrap();
  return [lat.toFixed(5), lng.toFixed(5)];
}

function move(id, point) {
  edits.enter(degrees(point).map((text, at) => [id, AXES[at], text]));
}

function makeHandle({ id, name }, at) {
  const icon = L.divIcon({ className: "handle", iconSize: [26, 26] });
  const handle = L.marker(spot(id), { icon, title: name, pane: "handles", draggable: pageData.editable, keyboard: false, autoPan: true });
  return handle.addTo(map).on({
    click: () => (armed ? pick(handle.getLatLng()) : choose(chosen() === id ? "" : id)),
    drag: () => view.schools[at].setLatLng(handle.getLatLng()),
    dragend() {
      choice.value = id;
      move(id, handle.getLatLng());
    },
  });
}

function choose(id) {
  choice.value = id;
  arm(null);
  if (id) map.panInside(spot(id), { padding: [40, 40] });
}

/** Bows to the right, like core.maps.arc, so that the two directions of a pair stay apart. */
function flowLine([from, to, students], largest) {
  const [a, b] = [from, to].map((id) => map.project(spot(id), 0));
  const across = L.point(a.y - b.y, b.x - a.x);
  const coordinates = Array.from({ length: 13 }, (_, step) => {
    const along = step / 12;
    const point = a.add(b.subtract(a).multiplyBy(along)).add(across.multiplyBy(0.3 * along * (1 - along)));
    const { lat, lng } = map.unproject(point, 0);
    return [lng, lat];
  });
  const style = { color: to === chosen() ? "#b3541e" : "#2f6690", opacity: 0.6, weight: 1 + (6 * students) / largest };
  return { type: "Feature", geometry: { type: "LineString", coordinates }, properties: { style, ends: [from, to].map((id) => positions.get(id)) } };
}

function flowRow([from, to, students]) {
  const names = [from, to].map((id) => element("td", {}, schools[positions.get(id)].name));
  return element("tr", {}, ...names, element("td", { className: "number" }, students));
}

function redraw() {
  schools.forEach(({ id }, at) => {
    if (!view.schools[at].getLatLng().equals(spot(id))) view.schools[at].setLatLng(spot(id));
    handles[at].setLatLng(spot(id)).getElement().classList.toggle("chosen", id === chosen());
  });
  const flows = demand.filter(([from, to]) => !chosen() || from === chosen() || to === chosen());
  const drawn = flows.slice(0, MOST_FLOWS);
  view.draw({ lines: drawn.map((flow) => flowLine(flow, demand[0][2])), hubs: [] });
  byId("flows").replaceChildren(...drawn.map(flowRow));
  byId("location").hidden = !chosen();
  if (byId("place")) byId("place").hidden = !chosen();
  if (chosen()) for (const axis of AXES) edits.show(byId(axis), chosen(), axis);
  const students = counted(flows.reduce((sum, flow) => sum + flow[2], 0), "child", "children");
  const part = drawn.length < flows.length ? ` The largest ${MOST_FLOWS} are shown.` : "";
  byId("map-status").textContent = armed
    ? "Click the spot. Or move the map with the arrow keys, and press Enter for the spot under the cross. Escape cancels."
    : `${students} between ${counted(flows.length, "pair of schools", "pairs of schools")}.${part}`;
}

function arm(button) {
  armed?.setAttribute("aria-pressed", "false");
  armed = button === armed ? null : button;
  armed?.setAttribute("aria-pressed", "true");
  map.getContainer().classList.toggle("picking", Boolean(armed));
  if (armed) map.getContainer().focus();
  redraw();
}

function pick(point) {
  const [latitude, longitude] = degrees(point);
  if (armed.dataset.url) location.assign(`${armed.dataset.url}?${new URLSearchParams({ latitude, longitude })}`);
  else move(chosen(), point);
  arm(null);
}

for (const { id, name } of schools) choice.add(new Option(name, id));
choice.onchange = () => choose(chosen() || "");
for (const axis of AXES) {
  byId(axis).readOnly = !pageData.editable;
  byId(axis).onchange = () => edits.enter([[chosen(), axis, byId(axis).value.trim()]]);
  byId(axis).addEventListener("keydown", (event) => event.key === "Enter" && byId(axis).onchange());
}
for (const button of document.querySelectorAll("#place, #add, #add-place")) button.onclick = () => arm(button);
map.on("click", (event) => armed && pick(event.latlng));
map.getContainer().addEventListener("keydown", (event) => {
  if (armed && event.key === "Enter" && event.target === map.getContainer()) pick(map.getCenter());
  if (event.key === "Escape") arm(null);
});
redraw();
