/* One pin, kept in step with the latitude and longitude fields. The fields are what is saved. */
import { SchoolMap } from "../core/map.js";

const container = document.querySelector(".map");
const { map } = SchoolMap.of(container);
const fields = ["id_latitude", "id_longitude"].map((id) => document.getElementById(id));
const zoom = document.getElementById("zoom");
map.createPane("pin").style.zIndex = 660;
const icon = L.divIcon({ className: "pin", iconSize: [20, 20] });
const pin = L.marker([0, 0], { icon, pane: "pin", draggable: true, keyboard: false, autoPan: true });

function show() {
  zoom.hidden = !fields.every((field) => field.validity.valid);
  if (zoom.hidden) pin.remove();
  else pin.setLatLng(fields.map((field) => field.valueAsNumber)).addTo(map);
}

function drop(point) {
  const { lat, lng } = point.wrap();
  [fields[0].value, fields[1].value] = [lat.toFixed(5), lng.toFixed(5)];
  document.getElementById("pin-status").textContent = `The pin is at ${fields[0].value}, ${fields[1].value}.`;
  show();
}

for (const field of fields) {
  field.addEventListener("change", () => {
    show();
    if (!zoom.hidden) map.panInside(pin.getLatLng(), { padding: [40, 40] });
  });
}
pin.on("dragend", () => drop(pin.getLatLng()));
map.on("click", (event) => drop(event.latlng));
zoom.addEventListener("click", () => map.setView(pin.getLatLng(), 16));
container.setAttribute("aria-describedby", "pin-help");
container.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target === container) drop(map.getCenter());
});
show();
