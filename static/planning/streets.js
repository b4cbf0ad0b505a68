/* While a job traces a plan's streets, asks after them, and redraws the map and the tables when they come. */
import { SchoolMap } from "../core/map.js";

const FIRST_WAIT = 700;
const LONGEST_WAIT = 10000;

export function showStreetNote(note, { text, poll }, wait = FIRST_WAIT) {
  if (note.textContent !== text) note.textContent = text;
  note.dataset.poll = poll;
  if (poll) setTimeout(() => ask(note, poll, wait), wait);
}

async function ask(note, poll, waited) {
  if (note.dataset.poll !== poll) return;
  const news = await fetch(poll).then((reply) => reply.json()).catch(() => ({ text: note.textContent, poll }));
  // The editor may have moved on to another plan.
  if (note.dataset.poll !== poll) return;
  if (news.lines) redraw(note, news);
  showStreetNote(note, news, Math.min(waited * 1.3, LONGEST_WAIT));
}

function redraw(note, news) {
  SchoolMap.of(note.closest(".map-card").querySelector(".map")).draw(news);
  document.querySelectorAll(".bus tbody").forEach((table, bus) => {
    table.querySelectorAll(".via").forEach((row, leg) => {
      row.cells[0].textContent = news.via[bus][leg + 1];
      row.hidden = !row.cells[0].textContent;
    });
  });
}

for (const note of document.querySelectorAll(".street-note")) {
  showStreetNote(note, { text: note.textContent, poll: note.dataset.poll });
}
