/* Fits each map to the homes as well as the schools, and lights one bus at a time. */
import { SchoolMap } from "../core/map.js";

for (const side of document.querySelectorAll(".side")) {
  const element = side.querySelector(".map");
  const view = SchoolMap.of(element);
  const fit = () => view.map.fitBounds(view.lines.getBounds(), { padding: [24, 24], maxZoom: 15, animate: false });
  new ResizeObserver(fit).observe(element);
  side.querySelector("select").addEventListener("change", (event) => view.highlight(event.target.value));
}
