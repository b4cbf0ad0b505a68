/* Finishes a map that folium has built (see core/maps.py): names, hubs, streets, arrows and highlighting.
   Users' text only ever goes into textContent. */
import * as Lanes from "./lanes.js";

export class SchoolMap {
  static #CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';
  static #byElement = new WeakMap();

  static of(element) {
    return SchoolMap.#byElement.get(element);
  }

  #hubs = [];
  #pick = "";
  #tags = [];
  #routes = new Map();
  #linesByBus = new Map();
  #fitted;
  #isDense;
  #untouched = true;

  constructor(map, schoolLayer, lineLayer, hubs) {
    this.map = map;
    this.lines = lineLayer;
    this.schools = schoolLayer.getLayers();
    this.names = JSON.parse(map.getContainer().dataset.names);
    this.decorations = L.layerGroup().addTo(map);
    this.#hubs = hubs;
    this.#fitted = schoolLayer.getBounds();
    this.#isDense = this.schools.length > 60;
    SchoolMap.#byElement.set(map.getContainer(), this);

    map.attributionControl.setPrefix(false);
    map.createPane("schools").style.zIndex = 620;
    this.schools.forEach((school, index) => this.#prepareSchool(school, index));
    this.#survey();
    this.#refresh();
    this.#standInForTiles();
    map.on("zoomend", () => this.#refresh());
    this.#followContainer();
  }

  /** Replaces the lines and hubs, and leaves the view where the user put it. */
  draw({ lines, hubs }) {
    this.lines.clearLayers().addData(lines).setStyle((feature) => feature.properties.style);
    this.#hubs = hubs;
    this.#survey();
    if (this.#isDense && !this.map.getBounds().intersects(this.#fitted)) this.#untouched = true;
    if (this.#routes.size || this.#isDense) this.#fit();
    this.#refresh();
  }

  /** Widens the view that the map keeps until the user moves it. */
  include(bounds) {
    this.#fitted.extend(bounds);
    this.#fit();
  }

  /** Lights only the lines whose `picks` hold this one, or all of them for "". */
  highlight(pick) {
    this.#pick = pick;
    this.#refresh();
  }

  /** Sets the short text that marks each bus's line. */
  tagBuses(tags) {
    this.#tags = tags;
    this.#refresh();
  }

  get pick() {
    return this.#pick;
  }

  linesOf(bus) {
    return this.#linesByBus.get(bus) ?? [];
  }

  /** The place that is this share of the way along a line as it is drawn now, in its lane. */
  placeAlong(line, share) {
    const leg = this.#measure(line);
    return leg.length ? this.map.unproject(this.#along(leg, share).spot) : line.getLatLngs()[0];
  }

  #prepareSchool(school, index) {
    school.remove();
    school.options.pane = "schools";
    school.addTo(this.map);
    const label = document.createElement("span");
    label.textContent = this.names[index];
    const name = L.tooltip({ permanent: true, className: "school-name", opacity: 1 }).setContent(label);
    // Leaflet would measure each name to place it, with a layout of the page for each. #placeNames needs one.
    name._setPosition = (point) => L.DomUtil.setPosition(name.getElement(), point);
    school.bindTooltip(name);
    const pointAt = (on) => school.getTooltip().getElement().classList.toggle("pointed-at", on);
    school.on({ mouseover: () => pointAt(true), mouseout: () => pointAt(false) });
    school.getElement().setAttribute("tabindex", "-1");
  }

  /** The page is still being laid out when the map is made, so fit it again until the user takes over. */
  #followContainer() {
    const container = this.map.getContainer();
    for (const type of ["pointerdown", "keydown"]) container.addEventListener(type, () => (this.#untouched = false));
    new ResizeObserver(() => {
      this.map.invalidateSize({ animate: false });
      this.#fit();
    }).observe(container);
  }

  #fit() {
    if (this.#untouched) this.map.fitBounds(this.#fitted, { padding: [36, 32], maxZoom: 15, animate: false });
  }

  /** Shows the district's own main roads for as long as no tile has loaded. */
  #standInForTiles() {
    const roads = L.layerGroup().addTo(this.map);
    const fetchRoads = async () => {
      const reply = await fetch(this.map.getContainer().dataset.roads).then((answer) => answer.json()).catch(() => ({}));
      if (!reply.roads?.length || !this.map.hasLayer(roads)) return;
      this.map.createPane("roads").style.zIndex = 250;
      const renderer = L.canvas({ pane: "roads" });
      const lines = L.polyline(reply.roads, { renderer, color: "#cbd4db", interactive: false }).addTo(roads);
      const widen = () => lines.setStyle({ weight: Math.max(1, this.map.getZoom() - 13) });
      this.map.on("zoomend", widen);
      widen();
      this.map.getContainer().classList.add("own-roads");
      this.#creditRoads();
    };
    let tiles;
    this.map.eachLayer((layer) => (tiles = layer instanceof L.TileLayer ? layer : tiles));
    if (!tiles) return void fetchRoads();
    tiles.once("tileerror", () => this.map.hasLayer(roads) && fetchRoads());
    tiles.once("tileload", () => roads.remove());
  }

  #creditRoads() {
    const credits = this.map.attributionControl;
    if (!credits.getContainer().textContent.includes("OpenStreetMap")) credits.addAttribution(SchoolMap.#CREDIT);
  }

  #survey() {
    this.#linesByBus = new Map();
    for (const line of this.lines.getLayers()) {
      const { bus } = line.feature.properties;
      this.#linesByBus.set(bus, [...this.linesOf(bus), line]);
    }
    const lines = this.lines.getLayers().filter((line) => line.feature.properties.shape);
    const routes = Lanes.survey(lines.map((line) => line.feature.properties));
    this.#routes = new Map(lines.map((line, at) => [line, routes[at]]));
    // A few buses would be lost among a city's schools.
    const ends = this.#isDense ? this.lines.getLayers().flatMap((line) => line.feature.properties.ends ?? []) : [];
    if (ends.length) this.#fitted = L.latLngBounds(ends.map((index) => this.schools[index].getLatLng()));
    // The way to a bridge may lead well beyond the schools.
    for (const { points } of routes) this.#fitted.extend(L.latLngBounds(points));
    if (lines.length) this.#creditRoads();
  }

  #isLit({ picks }) {
    return !this.#pick || picks.includes(this.#pick);
  }

  #refresh() {
    const aside = Lanes.offsets((leg) => this.#isLit(leg));
    for (const [line, route] of this.#routes) line.setLatLngs(Lanes.line(this.map, route, aside(route)));
    const lit = this.lines.getLayers().filter((line) => this.#light(line));
    const served = new Set(lit.flatMap((line) => line.feature.properties.ends ?? []));
    this.decorations.clearLayers();
    this.#decorate(lit.filter(({ feature }) => feature.properties.ends && !feature.properties.empty));
    this.schools.forEach((school, index) => this.#styleSchool(school, index, !this.#pick || served.has(index)));
    this.#placeNames(served);
    this.map.fire("redrawn");
  }

  #light(line) {
    const { ends, shape } = line.feature.properties;
    const lit = this.#isLit(line.feature.properties);
    line.getElement().classList.toggle("on-streets", Boolean(shape));
    line.getElement().classList.toggle("route", Boolean(ends));
    line.getElement().classList.toggle("unlit", !lit);
    if (!ends) line.getElement().classList.remove("leaflet-interactive");
    return lit;
  }

  /** An arrow on every leg with room for one, and each bus's tag on its longest leg. */
  #decorate(lines) {
    const longest = new Map();
    for (const line of lines) {
      const leg = this.#measure(line);
      const { bus } = line.feature.properties;
      if (leg.length > 22) this.#addArrow(leg);
      if (leg.length > (longest.get(bus)?.length ?? 40)) longest.set(bus, leg);
    }
    const taken = this.schools.map((school) => this.map.project(school.getLatLng()));
    for (const [bus, leg] of longest) if (this.#tags[bus]) this.#addTag(leg, this.#tags[bus], taken);
  }

  #measure(line) {
    const points = line.getLatLngs().map((point) => this.map.project(point));
    const steps = points.slice(1).map((point, at) => point.distanceTo(points[at]));
    return { line, points, steps, length: steps.reduce((sum, step) => sum + step, 0) };
  }

  /** The place that is this share of the way along a leg, and the heading there. */
  #along({ points, steps, length }, share) {
    let [at, left] = [0, length * share];
    while (at < steps.length - 1 && left >= steps[at]) left -= steps[at++];
    const heading = points[at + 1].subtract(points[at]);
    return { spot: points[at].add(heading.multiplyBy(left / steps[at] || 0)), heading };
  }

  #addArrow(leg) {
    const { spot, heading } = this.#along(leg, 0.55);
    const arrow = this.#addMark(leg.line, spot, "arrow", this.#routes.has(leg.line) ? [11, 11] : [14, 14]);
    arrow.style.transform = `rotate(${Math.atan2(heading.y, heading.x)}rad)`;
  }

  /** Buses that share a street would put their tags on one spot, so each looks for a free one. */
  #addTag(leg, text, taken) {
    const leavesHub = this.#hubs.includes(leg.line.feature.properties.ends[0]);
    const spots = [0.75, 0.65, 0.85, 0.45, 0.35, 0.25, 0.15].map((share) => this.#along(leg, leavesHub ? share : 1.05 - share).spot);
    const spot = spots.find((each) => taken.every((other) => other.distanceTo(each) > 22)) ?? spots[0];
    taken.push(spot);
    this.#addMark(leg.line, spot, "line-tag", [0, 0]).textContent = text;
  }

  #addMark(line, spot, className, iconSize) {
    const html = document.createElement("div");
    html.style.background = line.options.color;
    const icon = L.divIcon({ html, className, iconSize });
    L.marker(this.map.unproject(spot), { icon, interactive: false, keyboard: false }).addTo(this.decorations);
    return html;
  }

  #styleSchool(school, index, lit) {
    const isHub = this.#hubs.includes(index);
    const radius = isHub ? 9 : this.#isDense ? 3.5 : 5;
    const fillColor = school.feature.properties.school ? "#fff" : "#7b8a99";
    const look = isHub ? { color: "#f5b82e", fillColor: "#14293d", weight: 5 } : { color: "#14293d", fillColor, weight: 2 };
    school.setStyle({ ...look, radius, fill: true, fillOpacity: 1 });
    const tooltip = school.getTooltip();
    for (const element of [school.getElement(), tooltip.getElement()]) {
      element.classList.toggle("hub", isHub);
      element.classList.toggle("unlit", !lit);
    }
    const text = this.names[index] + (isHub ? " · hub" : "");
    if (tooltip.getContent().textContent !== text) {
      tooltip.getContent().textContent = text;
      tooltip.update();
    }
  }

  /** Puts each name on a free side of its school, hubs and then stops first. One with no room waits for a zoom or a pointer. */
  #placeNames(served) {
    const labels = this.schools.map((school, index) => {
      const element = school.getTooltip().getElement();
      const half = L.point(element.offsetWidth / 2, element.offsetHeight / 2);
      const centre = this.map.project(school.getLatLng());
      return { element, half, centre, gap: school.getRadius() + 3, isHub: element.classList.contains("hub"), isStop: served.has(index) };
    }).filter(({ half }) => half.x > 0);
    const box = (centre, half) => L.bounds(centre.subtract(half), centre.add(half));
    const inView = this.map.getPixelBounds();
    const isDense = labels.length > 60;
    const taken = isDense ? [] : labels.map(({ centre }) => box(centre, [5, 5]));

    for (const { element, half, centre, gap, isHub } of labels.sort((a, b) => b.isHub - a.isHub || b.isStop - a.isStop)) {
      const sides = [[0, -half.y - gap], [half.x + gap, 0], [-half.x - gap, 0], [0, half.y + gap]];
      const clear = sides.filter((side) => !taken.some((other) => other.overlaps(box(centre.add(side), half))));
      const free = clear.find((side) => inView.contains(box(centre.add(side), half))) ?? clear[0];
      const side = free ?? sides[0];
      element.style.translate = `${Math.round(side[0] - half.x)}px ${Math.round(side[1] - half.y)}px`;
      element.classList.toggle("crowded", !free && !isHub);
      if (free || isHub) taken.push(box(centre.add(side), half.add(isDense ? [50, 40] : [0, 0])));
    }
  }
}

// Modules run once the page is parsed, so each map's inline script has left its `buildMap` by now.
for (const element of document.querySelectorAll(".map")) new SchoolMap(...element.buildMap());
