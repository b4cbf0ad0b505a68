/* Picking out a bus or a journey on a plan's map, and redrawing a run's map as better plans arrive. */
import { SchoolMap } from "../core/map.js";

function connect(map) {
  function drawBestSoFar() {
    const drawing = document.querySelector("[data-drawing]");
    if (drawing) map.draw(JSON.parse(drawing.dataset.drawing));
  }

  function enablePicking(pairPicker) {
    const chips = [...document.querySelectorAll(".chips button")];
    const caption = document.getElementById("pick-caption");

    function pick(choice) {
      map.highlight(choice);
      for (const chip of chips) chip.setAttribute("aria-pressed", chip.dataset.pick === choice);
      pairPicker.value = choice.startsWith("pair-") ? choice : "";
      const sentences = [...document.querySelectorAll(`[data-caption="${choice}"]`)];
      caption.textContent = sentences.map((sentence) => sentence.textContent).join(" ");
    }

    map.tagBuses(chips.filter((chip) => chip.dataset.bus).map((chip) => chip.dataset.bus));
    map.lines.on("click", (event) => pick(`bus-${event.propagatedFrom.feature.properties.bus}`));
    pairPicker.addEventListener("change", () => pick(pairPicker.value));
    document.addEventListener("click", (event) => {
      const control = event.target.closest("[data-pick]");
      if (control) pick(control.dataset.pick);
    });
  }

  // The status line is read aloud whenever it is replaced, so replace it only when it changes.
  document.addEventListener("htmx:oobBeforeSwap", ({ detail }) => {
    detail.shouldSwap = detail.fragment.textContent !== detail.target.textContent;
  });
  document.addEventListener("htmx:afterSwap", drawBestSoFar);
  drawBestSoFar();

  const pairPicker = document.getElementById("pair-picker");
  if (pairPicker) enablePicking(pairPicker);
}

const element = document.querySelector(".map");
if (element) connect(SchoolMap.of(element));
