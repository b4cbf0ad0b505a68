/* The demand matrix. A large district is drawn a block at a time, and the arrow keys cross into the next. */
import { byId, counted, Edits, element, pageData, Sheet } from "./cells.js";

const BLOCK = 30;
const { schools } = pageData;
const positions = new Map(schools.map((school, at) => [String(school.id), at]));
const saved = new Map(pageData.demand.map(([from, to, students]) => [`${from} ${to}`, String(students)]));
const pickers = [byId("first-row"), byId("first-column")];
let inputs = new Map();
let totalCells = [];

const edits = new Edits({
  saved: (row, column) => (positions.has(String(row)) && positions.has(column) ? (saved.get(`${row} ${column}`) ?? "") : undefined),
  redraw,
  reveal: (row, column) => inputAt(positions.get(String(row)), positions.get(column)).focus(),
});
const tidy = (_column, text) => (/^(0|-|–)$/.test(text) ? "" : text);
new Sheet(byId("sheet"), edits, { cellAt, inputAt, tidy });

function cellAt(y, x) {
  return schools[y] && schools[x] && [schools[y].id, String(schools[x].id)];
}

function inputAt(y, x) {
  if (!cellAt(y, x)) return undefined;
  if (!inputs.has(`${y} ${x}`)) {
    [y, x].forEach((at, axis) => (pickers[axis].value = at - (at % BLOCK)));
    build();
  }
  return inputs.get(`${y} ${x}`);
}

function cell(y, x) {
  const input = Sheet.input(`${schools[y].name} to ${schools[x].name}`, { inputMode: "numeric", place: [y, x] });
  if (y === x) input.readOnly = true;
  inputs.set(`${y} ${x}`, input);
  return element("td", { className: y === x ? "own" : "" }, input);
}

function total(key) {
  const made = element("td", { className: "total" });
  totalCells.push([key, made]);
  return made;
}

function build() {
  document.activeElement.closest("#sheet") && document.activeElement.blur();
  const [ys, xs] = pickers.map(({ value }) => [...schools.keys()].slice(Number(value), Number(value) + BLOCK));
  const heading = (scope, text) => element("th", { scope, title: text }, element("span", {}, text));
  const line = (...cells) => element("tr", {}, ...cells);
  [inputs, totalCells] = [new Map(), []];
  const corner = element("td", { className: "hint" }, "Zoned to ↓ Attending →");
  const body = ys.map((y) => line(heading("row", schools[y].name), ...xs.map((x) => cell(y, x)), total(`from ${schools[y].id}`)));
  byId("sheet").replaceChildren(
    element("thead", {}, line(corner, ...xs.map((x) => heading("col", schools[x].name)), heading("col", "All leaving"))),
    element("tbody", {}, ...body, line(heading("row", "All arriving"), ...xs.map((x) => total(`to ${schools[x].id}`)), total("all"))),
  );
  inputs.values().next().value.tabIndex = 0;
  redraw();
}

function redraw() {
  for (const input of inputs.values()) edits.show(input, ...cellAt(...input.place));
  const sums = new Map();
  for (const [pair, text] of new Map([...saved, ...edits.all.map(({ row, column, now }) => [`${row} ${column}`, now])])) {
    const [from, to] = pair.split(" ");
    if (/^\d+$/.test(text)) for (const key of [`from ${from}`, `to ${to}`, "all"]) sums.set(key, (sums.get(key) ?? 0) + Number(text));
  }
  for (const [key, target] of totalCells) target.textContent = sums.get(key) ?? 0;
  byId("heading").textContent = counted(sums.get("all") ?? 0, "child", "children");
}

for (const picker of pickers) {
  for (let first = 0; first < schools.length; first += BLOCK) {
    picker.add(new Option(`${schools[first].name} – ${schools.slice(first, first + BLOCK).at(-1).name}`, first));
  }
  picker.onchange = build;
}
byId("blocks").hidden = schools.length <= BLOCK;
build();
