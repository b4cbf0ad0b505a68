/* One moment of a playback (see planning/playback.py): who is where, and the same in words. */

const counted = (number, one, many) => `${number.toLocaleString("en-US")} ${number === 1 ? one : many}`;
const children = (number) => counted(number, "child", "children");
export const headcount = (groups) => groups.reduce((sum, group) => sum + group.children, 0);

export function clock(seconds) {
  const [hour, minute] = [Math.floor(seconds / 3600) % 24, Math.floor(seconds / 60) % 60];
  return `${hour % 12 || 12}:${String(minute).padStart(2, "0")}\u00a0${hour < 12 ? "AM" : "PM"}`;
}

function groupedBy(items, key) {
  const groups = new Map();
  for (const item of items) (groups.get(key(item)) ?? groups.set(key(item), []).get(key(item))).push(item);
  return groups;
}

/** A bus or a group, with the step that it is in and the one that follows. */
function placed(each, time) {
  const at = each.steps.findLastIndex((step) => step.time <= time);
  return { ...each, at, step: each.steps[at], next: each.steps[at + 1] };
}

export class Moment {
  /** `names` has `site` and `bus`, which each give the name for an id. */
  constructor({ buses, groups }, time, names) {
    this.time = time;
    this.names = names;
    this.groups = groups.map((group) => placed(group, time));
    const aboard = groupedBy(this.#in("aboard"), ({ step }) => step.bus);
    this.buses = buses.map((bus) => ({ ...placed(bus, time), aboard: aboard.get(bus.id) ?? [] }));
    this.waiting = groupedBy(this.#in("waiting"), ({ step }) => step.site);
  }

  #in(state) {
    return this.groups.filter(({ step }) => step.state === state);
  }

  get summary() {
    const [notLeft, waiting, aboard, arrived] = ["not_left", "waiting", "aboard", "arrived"].map((state) => headcount(this.#in(state)));
    const elsewhere = aboard - headcount(this.buses.flatMap((bus) => bus.aboard));
    const late = headcount(this.#in("arrived").filter((group) => group.late));
    return `${children(headcount(this.groups))}: ${notLeft} not yet left, ${waiting} waiting, ` +
      `${aboard} aboard${elsewhere ? ` (${elsewhere} on other buses)` : ""}, ${arrived} arrived${late ? ` (${late} late)` : ""}.`;
  }

  /** Each line is a name, a sentence and its details. */
  get busLines() {
    return this.buses.map((bus) => [
      `Bus ${this.names.bus(bus.id)}`,
      this.#whereIs(bus) + (bus.aboard.length ? ` ${children(headcount(bus.aboard))} aboard:` : ""),
      this.#byJourney(bus.aboard, ({ step, to }) => (step.site === to ? "" : `, changing at ${this.names.site(step.site)}`)),
    ]);
  }

  get waitingLines() {
    const bus = ({ step, next }) => (next ? `, for bus ${this.names.bus(step.bus)} at ${clock(next.time)}` : ", with no bus to take them");
    const soonestFirst = (groups) => groups.toSorted((a, b) => (a.next?.time ?? 0) - (b.next?.time ?? 0));
    return [...this.waiting]
      .map(([site, groups]) => [this.names.site(site), `has ${children(headcount(groups))} waiting:`, this.#byJourney(soonestFirst(groups), bus)])
      .sort(([a], [b]) => a.localeCompare(b));
  }

  #whereIs({ step, next, steps, at }) {
    const site = this.names.site(step.site);
    if (step.state === "finished") return `finished at ${site} at ${clock(step.time)}.`;
    if (step.state === "not_started") return `starts from ${site} at ${clock(next.time)}.`;
    if (step.state === "standing") return `is at ${site} until ${clock(next.time)}.`;
    const empty = step.state === "driving_empty" ? " empty" : "";
    return `is driving${empty} from ${this.names.site(steps[at - 1].site)} to ${site}, arriving at ${clock(next.time)}.`;
  }

  #byJourney(groups, ending) {
    const words = (group) => `${group.grade && `in grade ${group.grade} `}from ${this.names.site(group.from)} to ${this.names.site(group.to)}${ending(group)}`;
    return [...groupedBy(groups, words)].map(([text, alike]) => `${headcount(alike)} ${text}`);
  }
}
