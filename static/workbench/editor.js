/* The server answers each edit with a new #editor. This carries the map, the focus and the locks across. */
import { SchoolMap } from "../core/map.js";
import { showStreetNote } from "../planning/streets.js";

const byId = (id) => document.getElementById(id);
const locks = () => [...document.querySelectorAll("[name=locked]")];
const mapElement = document.querySelector(".map");
const locked = new Set(locks().filter((box) => box.checked).map((box) => box.value));
let focusOrder = [];
let busIds = locks().map((box) => box.value);

function drawMap() {
  if (!mapElement) return;
  const map = SchoolMap.of(mapElement);
  const { tags, note, ...routes } = JSON.parse(byId("editor").dataset.drawing);
  map.draw(routes);
  map.tagBuses(tags);
  showStreetNote(document.querySelector(".street-note"), note);
  highlight();
}

function highlight() {
  SchoolMap.of(mapElement).highlight(byId("only-this-bus").checked ? byId("editor").dataset.pick : "");
}

function announce(text) {
  byId("announcement").textContent = text;
}

document.addEventListener("change", ({ target }) => {
  if (target.id === "only-this-bus") highlight();
  if (target.name === "locked") locked[target.checked ? "add" : "delete"](target.value);
});

document.addEventListener("htmx:beforeRequest", ({ target }) => {
  focusOrder = [...(target.dataset.focus?.split(" ") ?? []), document.activeElement.id, "this-bus"];
});

document.addEventListener("htmx:afterSwap", () => {
  const before = busIds;
  busIds = locks().map((box) => box.value);
  // A lock belongs to the route, and a route that changes vehicle keeps its row but may change its name.
  const kept = busIds.filter((bus, row) => locked.has(before.length === busIds.length ? before[row] : bus));
  locked.clear();
  for (const bus of kept) locked.add(bus);
  for (const box of locks()) box.checked = !box.disabled && locked.has(box.value);
  focusOrder.map(byId).find((control) => control && !control.disabled)?.focus();
  // biome-ignore lint/performance/useDomNodeTextContent: read out only what is shown, with its line breaks
  announce(byId("answer").innerText);
  drawMap();
});

for (const failure of ["htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(failure, () => {
    const words = "That change did not get through. Check your connection and try again.";
    Object.assign(byId("last-change"), { textContent: words, className: "late" });
    announce(words);
  });
}

document.addEventListener("keydown", (event) => {
  const isTyping = event.target.matches("input[type=number]");
  if (isTyping || !(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
  event.preventDefault();
  byId(event.shiftKey ? "redo" : "undo").click();
});

drawMap();
