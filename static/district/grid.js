/* The schools grid. Its first column holds the ticks for bulk edits. */
import { byId, counted, Edits, element, pageData, Sheet } from "./cells.js";

const { schools, columns } = pageData;
const schoolById = new Map(schools.map((school) => [school.id, school]));
const kinds = Object.fromEntries(columns.map(([name, , kind]) => [name, kind]));
const rows = schools.map(makeRow);
const tickAll = Sheet.input("Tick all the schools shown", { type: "checkbox", tabIndex: 0 });
let shown = rows;

const edits = new Edits({
  saved: (row, column) => schoolById.get(row)?.[column],
  redraw: () => rows.forEach(({ school, inputs }) => columns.forEach(([name], x) => edits.show(inputs[x + 1], school.id, name))),
  reveal(row, column) {
    byId("find").value = "";
    filter();
    rows.find(({ school }) => school.id === row).inputs[columns.findIndex(([name]) => name === column) + 1].focus();
  },
});
new Sheet(byId("sheet"), edits, {
  cellAt: (y, x) => shown[y] && columns[x - 1] && [shown[y].school.id, columns[x - 1][0]],
  inputAt: (y, x) => shown[y]?.inputs[x],
  tidy,
});

function makeRow(school) {
  const tick = Sheet.input(`Tick ${school.name}`, { type: "checkbox", onchange: countTicks });
  const inputs = [tick, ...columns.map(([, label, kind]) => Sheet.input(`${school.name}, ${label.toLowerCase()}`, { type: kind === "flag" ? "checkbox" : "text" }))];
  const cells = inputs.map((input, x) => element("td", { className: x === 1 ? "name" : (columns[x - 1]?.[2] ?? "flag") }, input));
  return { school, tick, inputs, line: element("tr", {}, ...cells) };
}

function tidy(column, text) {
  if (kinds[column] !== "flag") return text;
  if (/^(y|yes|x|true|1)$/i.test(text)) return "yes";
  return /^(n|no|false|0|)$/i.test(text) ? "no" : text;
}

function filter() {
  const wanted = byId("find").value.trim().toLowerCase();
  for (const { school, line, inputs } of rows) {
    line.hidden = !["name", "zone"].some((column) => edits.value(school.id, column).toLowerCase().includes(wanted));
    inputs.forEach((input) => (input.tabIndex = -1));
  }
  shown = rows.filter(({ line }) => !line.hidden);
  shown.forEach(({ inputs }, y) => inputs.forEach((input, x) => (input.place = [y, x])));
  if (shown.length) shown[0].inputs[1].tabIndex = 0;
  countTicks();
}

function ticked() {
  return shown.filter(({ tick }) => tick.checked);
}

function countTicks() {
  const count = ticked().length;
  tickAll.checked = count > 0 && count === shown.length;
  say(shown.length ? `${counted(count, "school")} ticked` : "No school matches.");
}

function say(text) {
  if (pageData.editable) byId("bulk-status").textContent = text;
}

/** A time that is empty or unreadable stays as it is. */
function shifted(text, minutes) {
  const [, hour, minute, seconds = "", half] = text.match(/^(\d{1,2}):(\d\d)(:\d\d)?\s*([AP])M$/i) ?? [];
  if (!half) return text;
  const total = ((hour % 12) * 60 + Number(minute) + (/p/i.test(half) ? 720 : 0) + minutes + 1440) % 1440;
  return `${Math.floor(total / 60) % 12 || 12}:${String(total % 60).padStart(2, "0")}${seconds} ${total < 720 ? "AM" : "PM"}`;
}

function applyToTicked() {
  const [column, text] = [byId("bulk-column").value, byId("bulk-value").value.trim()];
  if (!ticked().length) return say("Tick some schools first.");
  const isShift = kinds[column] === "time" && /^[+-]\d{1,3}$/.test(text);
  const valueFor = (id) => (isShift ? shifted(edits.value(id, column), Number(text)) : tidy(column, text));
  const cells = ticked().map(({ school }) => [school.id, column, valueFor(school.id)]);
  const changing = cells.filter(([id, , now]) => now !== edits.value(id, column));
  edits.enter(changing);
  say(`Changed ${counted(changing.length, "school")}.`);
}

function offerBulkEdits() {
  const examples = { time: "7:45 AM, or +10 minutes", flag: "yes or no", count: "4", text: "east" };
  const choice = byId("bulk-column");
  for (const [name, label, kind] of columns.slice(1)) if (examples[kind]) choice.add(new Option(label, name));
  choice.onchange = () => (byId("bulk-value").placeholder = examples[kinds[choice.value]]);
  choice.onchange();
  byId("bulk-apply").onclick = applyToTicked;
  byId("bulk-value").onkeydown = (event) => event.key === "Enter" && applyToTicked();
  tickAll.onchange = () => {
    shown.forEach(({ tick }) => (tick.checked = tickAll.checked));
    countTicks();
  };
}

const headings = [tickAll, ...columns.map(([, label]) => label)].map((content) => element("th", { scope: "col" }, content));
edits.redraw();
filter();
byId("sheet").append(element("thead", {}, element("tr", {}, ...headings)), element("tbody", {}, ...rows.map(({ line }) => line)));
byId("find").oninput = filter;
if (pageData.editable) offerBulkEdits();
