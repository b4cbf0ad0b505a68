/* What the grid, the matrix and the map share: unsaved edits, undo, and moving through a sheet by keyboard.
   Edits go to the server as one field (see district/cells.py), however many there are. */

export const pageData = JSON.parse(document.getElementById("page-data").textContent);
export const byId = (id) => document.getElementById(id);
export const counted = (count, one, many = `${one}s`) => `${count.toLocaleString("en-US")} ${count === 1 ? one : many}`;

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export class Edits {
  static MOST_ERRORS_LISTED = 12;
  #pending = new Map();
  #history = [];

  /** `saved(row, column)` is a cell's text, or undefined if it has gone. `reveal` takes the user to a cell. */
  constructor({ saved, redraw, reveal }) {
    Object.assign(this, { saved, redraw, reveal });
    for (const edit of pageData.edits) {
      if (saved(edit.row, edit.column) === undefined) continue;
      this.#pending.set(`${edit.row} ${edit.column}`, edit);
      this.#history.push([[`${edit.row} ${edit.column}`, undefined]]);
    }
    this.#history.sort(([[a]], [[b]]) => Boolean(this.#pending.get(a).error) - Boolean(this.#pending.get(b).error));
    this.#listErrors(pageData.edits.filter((edit) => edit.error));
    if (pageData.editable) this.#connect(byId("cells"));
  }

  get all() {
    return [...this.#pending.values()];
  }

  value(row, column) {
    return this.#pending.get(`${row} ${column}`)?.now ?? this.saved(row, column);
  }

  /** Enters [row, column, text] triples as one step of undo. */
  enter(cells) {
    const step = [];
    for (const [row, column, now] of cells) {
      if (!pageData.editable || now === this.value(row, column)) continue;
      const key = `${row} ${column}`;
      const before = this.#pending.get(key);
      step.push([key, before]);
      // Keep the first `was`: the user has not been told of anything newer.
      const was = before?.was ?? this.saved(row, column);
      this.#put(key, now === this.saved(row, column) ? undefined : { row, column, was, now });
    }
    if (step.length) this.#history.push(step);
    this.#report();
    this.redraw();
  }

  /** Shows a cell's value and state in its input. */
  show(input, row, column) {
    const edit = this.#pending.get(`${row} ${column}`);
    const text = this.value(row, column);
    if (input.type === "checkbox") input.checked = text === "yes";
    else if (input.value !== text) input.value = text;
    input.classList.toggle("changed", Boolean(edit));
    input.ariaInvalid = edit?.error ? "true" : null;
    const title = edit ? edit.error || `Was ${edit.was || "empty"}` : "";
    if (input.title !== title) input.title = title;
  }

  #put(key, edit) {
    if (edit) this.#pending.set(key, edit);
    else this.#pending.delete(key);
  }

  #connect(form) {
    let saving = false;
    form.addEventListener("submit", () => {
      saving = true;
      form.elements.edits.value = JSON.stringify(this.all.map(({ row, column, was, now }) => ({ row, column, was, now })));
    });
    form.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && event.target.matches("input")) event.preventDefault();
      if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      event.target.blur();
      form.requestSubmit();
    });
    addEventListener("beforeunload", (event) => this.#pending.size && !saving && event.preventDefault());
    byId("undo").addEventListener("click", () => {
      for (const [key, edit] of this.#history.pop()) this.#put(key, edit);
      this.#report();
      this.redraw();
    });
    this.#report();
  }

  #report() {
    if (!pageData.editable) return;
    byId("undo").disabled = !this.#history.length;
    byId("pending").textContent = this.#pending.size ? `${counted(this.#pending.size, "change")} not saved` : "";
    if (byId("estimate")) byId("estimate").hidden = !this.all.some(({ column }) => column.endsWith("itude"));
  }

  #listErrors(wrong) {
    const list = byId("cell-errors");
    for (const { row, column, label, now, error } of wrong.slice(0, Edits.MOST_ERRORS_LISTED)) {
      const link = element("button", { type: "button", className: "link", onclick: () => this.reveal(row, column) }, label);
      list.append(element("li", {}, label ? link : `Your entry “${now}”`, `: ${error}`));
    }
    const others = wrong.length - list.children.length;
    if (others) list.append(element("li", {}, `And ${others} more, marked in their cells.`));
    list.hidden = !wrong.length;
    if (wrong.length) list.focus();
  }
}

/** A table of inputs that behaves like a spreadsheet, and is a single stop for Tab.
    `cellAt(y, x)` gives [row, column], or nothing outside the sheet. `inputAt(y, x)` brings one into the page. */
export class Sheet {
  static #STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

  constructor(table, edits, { cellAt, inputAt, tidy = (_column, text) => text }) {
    Object.assign(this, { table, edits, cellAt, inputAt, tidy });
    const on = (type, handle) => table.addEventListener(type, (event) => event.target.place && handle(event, event.target));
    on("keydown", (event, input) => this.#press(event, input));
    on("paste", (event, input) => this.#paste(event, input));
    on("change", (_event, input) => this.#commit(input));
    on("focusin", (_event, input) => {
      table.querySelector("input[tabindex='0']")?.setAttribute("tabindex", "-1");
      input.tabIndex = 0;
      input.select();
    });
  }

  static input(label, properties = {}) {
    const locked = properties.type === "checkbox" ? "disabled" : "readOnly";
    const input = element("input", { tabIndex: -1, [locked]: !pageData.editable, ...properties });
    input.setAttribute("aria-label", label);
    return input;
  }

  #commit(input) {
    const cell = this.cellAt(...input.place);
    const text = input.type === "checkbox" ? (input.checked ? "yes" : "no") : input.value.trim();
    if (cell) this.edits.enter([[...cell, this.tidy(cell[1], text)]]);
  }

  #press(event, input) {
    if (event.key === "Escape") return this.edits.redraw();
    const [down, right] = Sheet.#STEPS[event.key] ?? [];
    if (down === undefined || event.altKey || event.metaKey || (right && Sheet.#movesCaret(event, input, right))) return;
    event.preventDefault();
    this.#commit(input);
    const [y, x] = input.place;
    this.inputAt(y + (event.shiftKey && event.key === "Enter" ? -1 : down), x + right)?.focus();
  }

  static #movesCaret(event, { selectionStart: start, selectionEnd: end, value, type, inputMode }, right) {
    if (type === "checkbox" || inputMode === "numeric") return false;
    return event.shiftKey || (end - start < value.length && (right > 0 ? end < value.length : start > 0));
  }

  #paste(event, input) {
    const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    const [top, left] = input.place;
    const block = text.split(/\r?\n/).flatMap((line, y) => line.split("\t").map((value, x) => [this.cellAt(top + y, left + x), value]));
    const inside = block.filter(([cell]) => cell);
    this.edits.enter(inside.map(([cell, value]) => [...cell, this.tidy(cell[1], value.trim())]));
    if (inside.length < block.length) byId("pending")?.append(`. ${counted(block.length - inside.length, "pasted cell")} did not fit.`);
  }
}
