/* Shows before and after at one scale, homes and all, and lights one bus at a time. */
import { SchoolMap } from "../core/map.js";

const sides = [...document.querySelectorAll(".side")];
const views = sides.map((side) => SchoolMap.of(side.querySelector(".map")));

views.forEach((view, at) => {
  for (const other of views) view.include(other.lines.getBounds());
  sides[at].querySelector("select").addEventListener("change", (event) => view.highlight(event.target.value));
});
