/* Marks each bus's line with its number on both maps, so that colour is not the only clue. */
import { SchoolMap } from "../core/map.js";

for (const map of document.querySelectorAll(".side .map")) {
  const buses = [...map.closest(".side").querySelectorAll("[data-bus]")];
  SchoolMap.of(map).tagBuses(buses.map((row) => row.dataset.bus));
}
