/* The buses and the waiting children of a Moment, on a SchoolMap. The text beside the map says the same. */
import { headcount } from "./moment.js";

// The pixels that a bus's tag needs: its height, and its width from the length of its text.
const BAY = 23;
const widthOf = (texts) => 24 + 7 * texts.join("").length;
// Further from its bus than this, a tag would mislead more than an overlap does.
const BAYS = [0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5];

export class Tokens {
  #map;
  #sites;
  #markers = new Map();

  /** `sites` are in the order of the map's schools. */
  constructor(map, sites) {
    this.#map = map;
    this.#sites = new Map(sites.map(({ id }, index) => [id, map.schools[index]]));
    map.map.createPane("tokens").style.zIndex = 660;
    map.map.getPane("tokens").setAttribute("aria-hidden", "true");
  }

  show(moment) {
    const stale = new Map(this.#markers);
    const put = (key, place, look) => {
      stale.delete(key);
      this.#put(key, place, look);
    };
    const taken = [];
    // Those that stand choose first, so that a passing bus does not shuffle them.
    const stands = ({ step }) => step.state === "standing";
    for (const bus of moment.buses.toSorted((one, other) => stands(other) - stands(one))) {
      const isIdle = ["not_started", "finished"].includes(bus.step.state);
      const place = this.#placeOf(bus, moment.time);
      const texts = isIdle ? [] : [moment.names.bus(bus.id), headcount(bus.aboard)];
      const bay = isIdle ? 0 : this.#takeBay(taken, place, widthOf(texts), stands(bus) ? BAYS.slice(1) : BAYS);
      put(`bus ${bus.id}`, place, { kind: isIdle ? "idle" : "running", colour: bus.colour, texts, bay });
    }
    for (const [site, groups] of moment.waiting) {
      put(`site ${site}`, this.#sites.get(site).getLatLng(), { kind: "waiting", texts: [headcount(groups)], bay: 0 });
    }
    this.#remove(stale);
  }

  clear() {
    this.#remove(this.#markers);
  }

  /** The first of `bays`, counted in rows below `place`, where a tag covers none of those `taken`. */
  #takeBay(taken, place, width, bays) {
    const { x, y } = this.#map.map.latLngToLayerPoint(place);
    const isFree = (bay) => taken.every((tag) => Math.abs(tag.x - x) >= (tag.width + width) / 2 || Math.abs(tag.y - y - bay * BAY) >= BAY);
    const bay = bays.find(isFree) ?? bays[0];
    taken.push({ x, y: y + bay * BAY, width });
    return bay;
  }

  #remove(markers) {
    for (const [key, marker] of markers) {
      marker.remove();
      this.#markers.delete(key);
    }
  }

  /** A bus's lines are in the order of its steps, among those that are empty trips and those that are not. */
  #placeOf({ number, steps, at, step, next }, time) {
    if (!step.state.startsWith("driving")) return this.#sites.get(step.site).getLatLng();
    const lines = this.#map.linesOf(number).filter((line) => line.feature.properties.empty === (step.state === "driving_empty"));
    const line = lines[steps.slice(0, at).filter(({ state }) => state === step.state).length];
    return this.#map.placeAlong(line, (time - step.time) / (next.time - step.time));
  }

  #put(key, place, look) {
    if (!this.#markers.has(key)) {
      const icon = L.divIcon({ html: document.createElement("div"), className: "token", iconSize: [0, 0] });
      const zIndexOffset = look.kind === "waiting" ? 1000 : 0;
      this.#markers.set(key, L.marker(place, { icon, zIndexOffset, pane: "tokens", interactive: false, keyboard: false }).addTo(this.#map.map));
    }
    const marker = this.#markers.get(key).setLatLng(place);
    if (marker.look === JSON.stringify(look)) return;
    marker.look = JSON.stringify(look);
    const token = marker.getElement().firstChild;
    token.className = look.kind;
    token.style.background = look.colour ?? "";
    token.style.marginTop = `${look.bay * BAY}px`;
    token.replaceChildren(...look.texts.map((text) => Object.assign(document.createElement("span"), { textContent: text })));
  }
}
