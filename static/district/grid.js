/* The grid of schools, vehicles or places. Its first column holds the ticks for bulk edits.
   Where the page has a `blank` row, there is always an empty one at the end, and new rows have negative ids. */
import { byId, counted, Edits, element, pageData, Sheet } from "./cells.js";

const { columns, noun, blank, sites = [] } = pageData;
const records = pageData.rows ?? pageData.schools;
const canAdd = Boolean(blank) && pageData.editable;
const recordById = new Map(records.map((record) => [record.id, record]));
const kinds = Object.fromEntries(columns.map(([name, , kind]) => [name, kind]));
const rows = records.map(makeRow);
const tickAll = Sheet.input(`Tick all the ${noun}s shown`, { type: "checkbox", tabIndex: 0 });
const body = element("tbody", {}, ...rows.map(({ line }) => line));
let shown = rows;
let added = 0;
while (canAdd && added <= -Math.min(0, ...pageData.edits.map(({ row }) => row))) addRow();

const edits = new Edits({
  saved: (row, column) => recordById.get(row)?.[column],
  redraw() {
    if (canAdd && edits.all.some(({ row }) => row === -added)) addRow();
    rows.forEach(({ record, inputs }) => columns.forEach(([name], x) => edits.show(inputs[x + 1], record.id, name)));
  },
  reveal(row, column) {
    byId("find").value = "";
    filter();
    rows.find(({ record }) => record.id === row).inputs[columns.findIndex(([name]) => name === column) + 1].focus();
  },
});
new Sheet(byId("sheet"), edits, {
  cellAt(y, x) {
    while (canAdd && y >= shown.length) addRow();
    return shown[y] && columns[x - 1] && [shown[y].record.id, columns[x - 1][0]];
  },
  inputAt: (y, x) => shown[y]?.inputs[x],
  tidy,
});

function makeRow(record) {
  const title = record.name || `New ${noun} ${-record.id}`;
  const tick = Sheet.input(`Tick ${title}`, { type: "checkbox", onchange: countTicks });
  const inputs = [tick, ...columns.map(([, label, kind]) => Sheet.input(`${title}, ${label.toLowerCase()}`, { type: kind === "flag" ? "checkbox" : "text" }))];
  columns.forEach(([, , kind], x) => kind === "site" && inputs[x + 1].setAttribute("list", "sites"));
  const cells = inputs.map((input, x) => element("td", { className: x === 1 ? "name" : (columns[x - 1]?.[2] ?? "flag") }, input));
  return { record, tick, inputs, line: element("tr", {}, ...cells) };
}

function addRow() {
  const row = makeRow({ ...blank, id: -++added });
  recordById.set(row.record.id, row.record);
  row.inputs.forEach((input, x) => (input.place = [shown.length, x]));
  rows.push(row);
  if (shown !== rows) shown.push(row);
  body.append(row.line);
}

function tidy(column, text) {
  if (kinds[column] !== "flag") return text;
  if (/^(y|yes|x|true|1)$/i.test(text)) return "yes";
  return /^(n|no|false|0|)$/i.test(text) ? "no" : text;
}

function filter() {
  const wanted = byId("find").value.trim().toLowerCase();
  for (const { record, line, inputs } of rows) {
    line.hidden = record.id > 0 && !["name", "zone", "from"].some((column) => edits.value(record.id, column)?.toLowerCase().includes(wanted));
    inputs.forEach((input) => (input.tabIndex = -1));
  }
  shown = rows.filter(({ line }) => !line.hidden);
  shown.forEach(({ inputs }, y) => inputs.forEach((input, x) => (input.place = [y, x])));
  if (shown.length) shown[0].inputs[1].tabIndex = 0;
  countTicks();
}

function filled() {
  return shown.filter(({ record }) => record.id > 0 || edits.value(record.id, "name"));
}

function ticked() {
  return filled().filter(({ tick }) => tick.checked);
}

function countTicks() {
  const count = ticked().length;
  tickAll.checked = count > 0 && count === filled().length;
  say(shown.length ? `${counted(count, noun)} ticked` : `No ${noun} matches.`);
}

function say(text) {
  if (pageData.editable) byId("bulk-status").textContent = text;
}

/** Reads a time as sheets/clocks.py does. One that is empty or unreadable stays as it is. */
function shifted(text, minutes, column) {
  const typed = text.toLowerCase().replace("noon", "12pm");
  const [, digits, minute = 0, seconds = "", half] = typed.match(/^(\d\d?)(?:[:.h]?([0-5]\d)(:[0-5]\d)?)?\s*(?:([ap])\.? ?(?:m\.?)?)?$/) ?? [];
  let hour = Number(digits);
  if (!(hour < (half === "a" ? 13 : 24))) return text;
  if (half && hour <= 12) hour = (hour % 12) + (half === "p" ? 12 : 0);
  else if (hour >= 1 && hour < (["dismissal", "due_back"].includes(column) ? 7 : 5)) hour += 12;
  const total = (hour * 60 + Number(minute) + minutes + 1440) % 1440;
  return `${Math.floor(total / 60) % 12 || 12}:${String(total % 60).padStart(2, "0")}${seconds} ${total < 720 ? "AM" : "PM"}`;
}

function applyToTicked() {
  const [column, text] = [byId("bulk-column").value, byId("bulk-value").value.trim()];
  if (!ticked().length) return say(`Tick some ${noun}s first.`);
  const isShift = kinds[column] === "time" && /^[+-]\d{1,3}$/.test(text);
  const valueFor = (id) => (isShift ? shifted(edits.value(id, column), Number(text), column) : tidy(column, text));
  const cells = ticked().map(({ record }) => [record.id, column, valueFor(record.id)]);
  const changing = cells.filter(([id, , now]) => now !== edits.value(id, column));
  edits.enter(changing);
  const skipped = isShift && Number(text) ? cells.length - changing.length : 0;
  say(`Changed ${counted(changing.length, noun)}.${skipped ? ` Left ${skipped} with no time that can be read.` : ""}`);
}

function offerBulkEdits() {
  const examples = { time: "7:45 AM, or +10 minutes", flag: "yes or no", count: "4", text: "east", site: "a school or place" };
  const choice = byId("bulk-column");
  for (const [name, label, kind] of columns.slice(1)) if (examples[kind]) choice.add(new Option(label, name));
  choice.onchange = () => (byId("bulk-value").placeholder = examples[kinds[choice.value]]);
  choice.onchange();
  byId("bulk-apply").onclick = applyToTicked;
  byId("bulk-value").addEventListener("keydown", (event) => event.key === "Enter" && applyToTicked());
  tickAll.onchange = () => {
    filled().forEach(({ tick }) => (tick.checked = tickAll.checked));
    countTicks();
  };
}

const headings = [tickAll, ...columns.map(([, label]) => label)].map((content) => element("th", { scope: "col" }, content));
edits.redraw();
filter();
byId("sheet").append(element("thead", {}, element("tr", {}, ...headings)), body);
byId("cells").append(element("datalist", { id: "sites" }, ...sites.map((name) => new Option(name))));
byId("find").oninput = filter;
if (pageData.editable) offerBulkEdits();
