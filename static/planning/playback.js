/* Plays a plan on its map, and says in words what the map shows. Nothing is fetched until it is asked for. */
import { SchoolMap } from "../core/map.js";
import { clock, Moment } from "./moment.js";
import { Tokens } from "./tokens.js";

const MINUTE = 60;
// A plan plays at a minute a second, or as much faster as ends it within this many seconds.
const LONGEST_PLAY = 60;
const keepsStill = matchMedia("(prefers-reduced-motion: reduce)");

function element(tag, ...contents) {
  const made = document.createElement(tag);
  made.append(...contents);
  return made;
}

class Player {
  #time;
  #frame = 0;
  #worded;
  #picked;

  constructor(root, playback) {
    this.root = root;
    this.part = (name) => root.querySelector(`[data-part=${name}]`);
    this.map = SchoolMap.of(root.querySelector(".map"));
    this.tokens = new Tokens(this.map, playback.sites);
    const sites = new Map(playback.sites.map(({ id, name }) => [id, name]));
    const buses = new Map(Object.entries(JSON.parse(document.getElementById("bus-names").textContent)));
    this.names = { site: (id) => sites.get(id), bus: (id) => buses.get(id) };
    const drawn = playback.buses.map((bus, number) => ({ ...bus, number, colour: this.map.linesOf(number)[0]?.options.color }));
    this.playback = { ...playback, buses: drawn.filter((bus) => bus.steps.length) };
    this.#time = playback.start;

    const slider = Object.assign(this.part("slider"), { min: playback.start, max: playback.end });
    slider.addEventListener("input", () => this.#pause(slider.valueAsNumber));
    this.part("close").addEventListener("click", () => this.#close());
    this.map.map.on("redrawn", () => this.#isOpen && this.#pick());
  }

  get #isOpen() {
    return this.root.classList.contains("open");
  }

  /** A pause goes back to the minute that the clock shows, so that the words are exact. */
  toggle() {
    if (this.#frame) return this.#pause(this.#time - (this.#time % MINUTE));
    if (this.#time >= this.playback.end) this.#time = this.playback.start;
    this.root.classList.add("open");
    this.#label("Pause", "off");
    this.#pick();
    const speed = Math.max(MINUTE, (this.playback.end - this.playback.start) / LONGEST_PLAY);
    let before;
    const advance = (now) => {
      // A hidden tab gets no frames, and should carry on from where it was.
      this.#time += (speed * Math.min(now - (before ?? now), 250)) / 1000;
      before = now;
      if (this.#time >= this.playback.end) return this.#pause(this.playback.end);
      this.#show();
      this.#frame = requestAnimationFrame(advance);
    };
    this.#frame = requestAnimationFrame(advance);
  }

  #pause(time) {
    cancelAnimationFrame(this.#frame);
    [this.#frame, this.#time] = [0, time];
    this.#label("Play", "polite");
    this.#show();
  }

  #close() {
    this.#pause(this.playback.start);
    this.root.classList.remove("open");
    this.tokens.clear();
    this.#label(`Play the ${this.playback.period}`, "off");
    this.part("play").focus();
  }

  /** A screen reader could not keep up with the summary while it plays. */
  #label(text, live) {
    this.part("play").textContent = text;
    this.part("summary").setAttribute("aria-live", live);
  }

  /** Keeps to the bus or the journey that is picked out on the map. */
  #pick() {
    const { pick } = this.map;
    const journey = pick.startsWith("pair-") && document.querySelector(`#pair-picker [value="${pick}"]`).dataset;
    const buses = this.playback.buses.filter(({ number }) => !pick || pick === `bus-${number}` || this.map.linesOf(number).some((line) => line.feature.properties.picks.includes(pick)));
    const isWanted = journey
      ? ({ from, to }) => this.names.site(from) === journey.from && this.names.site(to) === journey.to
      : ({ steps }) => !pick || steps.some(({ bus }) => bus === buses[0]?.id);
    this.#picked = { buses, groups: this.playback.groups.filter(isWanted) };
    const only = journey ? `who go from ${journey.from} to ${journey.to}` : pick && `who ride bus ${this.names.bus(buses[0]?.id)}`;
    this.part("scope").textContent = only ? `Only the children ${only} are counted.` : this.root.dataset.scope;
    this.#worded = undefined;
    this.#show();
  }

  #show() {
    const minute = this.#time - (this.#time % MINUTE);
    this.tokens.show(new Moment(this.#picked, keepsStill.matches ? minute : this.#time, this.names));
    if (minute !== this.#worded) this.#word(new Moment(this.#picked, minute, this.names));
  }

  #word(moment) {
    this.#worded = moment.time;
    this.part("slider").value = moment.time;
    this.part("slider").setAttribute("aria-valuetext", clock(moment.time));
    this.part("clock").textContent = clock(moment.time);
    this.part("summary").textContent = moment.summary;
    const item = ([name, sentence, details]) => element("li", element("strong", name), ` ${sentence}`, ...details.map((text) => element("div", text)));
    this.part("buses").replaceChildren(...moment.busLines.map(item));
    const waiting = moment.waitingLines.map(item);
    this.part("waiting").replaceChildren(...(waiting.length ? waiting : [element("li", "Nobody is waiting.")]));
  }
}

function offer(root) {
  const failure = root.querySelector("[data-part=failure]");
  let player;
  let isFetching = false;
  root.querySelector("[data-part=play]").addEventListener("click", async () => {
    if (isFetching) return;
    if (!player) {
      isFetching = true;
      const playback = await fetch(root.dataset.url).then((reply) => reply.json()).catch(() => null);
      isFetching = false;
      failure.hidden = Boolean(playback?.buses);
      if (failure.hidden) player = new Player(root, playback);
    }
    player?.toggle();
  });
}

for (const root of document.querySelectorAll(".playback")) offer(root);
