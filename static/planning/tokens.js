/* The buses and the waiting children of a Moment, on a SchoolMap. The text beside the map says the same. */
import { headcount } from "./moment.js";

// Pixels between buses that stand at one school.
const BAY = 23;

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
    const parked = new Map();
    for (const bus of moment.buses) {
      const { state, site } = bus.step;
      const isIdle = state === "not_started" || state === "finished";
      const bay = state === "standing" ? parked.set(site, (parked.get(site) ?? 0) + 1).get(site) : 0;
      const texts = isIdle ? [] : [moment.names.bus(bus.id), headcount(bus.aboard)];
      put(`bus ${bus.id}`, this.#placeOf(bus, moment.time), { kind: isIdle ? "idle" : "running", colour: bus.colour, texts, bay });
    }
    for (const [site, groups] of moment.waiting) {
      put(`site ${site}`, this.#sites.get(site).getLatLng(), { kind: "waiting", texts: [headcount(groups)], bay: 0 });
    }
    this.#remove(stale);
  }

  clear() {
    this.#remove(this.#markers);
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
