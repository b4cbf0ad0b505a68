/* Ticking. As on the server, the latest tap on a key wins, so answers may come in any order. */

import { Queue, ask, csrfToken } from "./queue.js";

const REFRESH_MS = 30000;
const RETRY_MS = 5000;
// Below this, the difference is more likely a slow answer than a wrong clock.
const WRONG_CLOCK_MS = 60000;

const sending = document.getElementById("sending");
const queue = new Queue(sending.dataset.user, sending.dataset.to);
const latest = new Map();
const refusals = new Map();
let state, clockError, markup, isSending, lastAll = [], formErrors = [], connection = "sent";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const counted = (count) => `${count} tick${count === 1 ? "" : "s"}`;
const isDone = (button) => latest.get(button.dataset.key)?.undone === false;
const riderOf = (row) => row.querySelector(".rider");
const timeOf = (key) => (latest.has(key) ? Date.parse(latest.get(key).at) : 0);

function learn(tap) {
  const later = Date.parse(tap.at) - timeOf(tap.key);
  if (later > 0 || (later === 0 && tap.undone)) latest.set(tap.key, tap);
}

function read(page) {
  const list = page.getElementById("list");
  const fresh = [list.textContent, ...all("[data-key]", list).map((button) => button.dataset.key)].join();
  state = JSON.parse(page.getElementById("state").textContent);
  if (markup && fresh !== markup) {
    const focused = document.activeElement?.dataset.key;
    document.getElementById("list").replaceWith(list);
    all("[data-key]").find((button) => button.dataset.key === focused)?.focus({ preventScroll: true });
  }
  markup = fresh;
  const ahead = Date.now() - Date.parse(state.now);
  clockError = Math.abs(ahead) > WRONG_CLOCK_MS ? ahead : 0;
  [...state.taps, ...queue.taps].forEach(learn);
}

/* The child's other row on this page is fresher than the server's word, and works with no signal. */
function twin(row, kind, bus) {
  const rows = all(`[data-kind="${kind}"] [data-child="${row.dataset.child}"]`);
  return rows.find((other) => other.closest(".party").dataset.bus === bus)?.querySelector(".rider");
}

function stillAboard(row) {
  const bus = state.aboard[row.dataset.child];
  const off = bus && twin(row, "off", bus);
  return off && isDone(off) ? undefined : bus;
}

/* The bus that they change from, while no tick says that it has brought them. It may be late, or have no signal. */
function awaitedOn(row) {
  const bus = row.dataset.from;
  const off = bus && twin(row, "off", bus);
  return (off ? isDone(off) : state.atHub.includes(riderOf(row).dataset.key)) ? undefined : bus;
}

function hasBoarded(row, bus) {
  const on = twin(row, "on", bus);
  return on ? isDone(on) : state.boarded.includes(riderOf(row).dataset.key);
}

/* "All" never says what other ticks deny: that an absent child rode, or that one who never got on got off. */
function leftToTick(party) {
  const { kind, bus } = party.dataset;
  const isMarked = (row) => (row.querySelector(".mark") ? all(".mark", row).some(isDone) : row.dataset.mark);
  const isAway = (row) => row.dataset.mark === "carried" || isMarked(row);
  let rows = all("li", party).filter((row) => !isAway(row));
  if (kind === "on") rows = rows.filter((row) => (stillAboard(row) ?? bus) === bus);
  else if (rows.some((row) => hasBoarded(row, bus))) rows = rows.filter((row) => hasBoarded(row, bus));
  return rows.filter((row) => !isDone(riderOf(row)));
}

/* A tick beyond the hub ends the watch on a child who was left there, so "All" gives one only after asking. */
function tickAll(party) {
  const { kind, bus } = party.dataset;
  const mayBeAtHub = (row) => (kind === "on" ? awaitedOn(row) : row.dataset.from && !hasBoarded(row, bus));
  const left = leftToTick(party);
  const sure = left.filter((row) => !mayBeAtHub(row));
  const names = left.map((row) => row.querySelector("strong").textContent).join("\n");
  const question = `These children change buses, and no tick shows that they made it. Did you see each get ${kind}?`;
  if (!sure.length && !confirm(`${question}\n\n${names}`)) return;
  lastAll = (sure.length ? sure : left).map((row) => riderOf(row).dataset.key);
  tap(lastAll, false);
}

function draw() {
  for (const button of all("[data-key]")) button.setAttribute("aria-pressed", isDone(button));
  for (const party of all(".party").filter((each) => each.querySelector(".all"))) {
    const riders = all(".rider", party);
    party.querySelector(".count").textContent = `${riders.filter(isDone).length} of ${riders.length}`;
    party.querySelector(".all").disabled = !leftToTick(party).length;
    party.querySelector(".undo").hidden = !riders.some((button) => lastAll.includes(button.dataset.key));
    for (const row of party.dataset.kind === "on" ? all("li", party) : []) {
      const bus = stillAboard(row) ?? awaitedOn(row) ?? party.dataset.bus;
      const hidden = bus === party.dataset.bus || isDone(riderOf(row));
      Object.assign(row.querySelector(".elsewhere"), { hidden, textContent: `Not ticked off bus ${bus}` });
    }
  }
  drawStatus();
}

function drawStatus() {
  const waiting = queue.taps.length;
  const kept = waiting ? ` ${counted(waiting)} kept on this phone.` : "";
  const [words, level] = {
    sent: waiting ? ["Sending…", ""] : ["Up to date.", "success"],
    "no signal": [`No signal.${kept}`, "warning"],
    "signed out": [`Signed out.${kept}`, "error"],
  }[connection];
  if (sending.firstChild.textContent !== words) sending.firstChild.textContent = words;
  sending.className = `notice ${level}`;
  sending.querySelector("a").hidden = connection !== "signed out";
  const lines = [...refusals].map(([reason, count]) => `${counted(count)} not saved. ${reason}`).concat(formErrors);
  Object.assign(document.getElementById("refused"), { hidden: !lines.length, textContent: lines.join(" ") });
}

function tap(keys, undone) {
  for (const key of keys) {
    // Later than the tap that it answers, whatever this phone's clock says.
    const made = { key, undone, at: new Date(Math.max(Date.now() - clockError, timeOf(key) + 1)).toISOString() };
    learn(made);
    queue.add(made);
  }
  draw();
  send();
}

async function send() {
  if (isSending || !queue.taps.length) return;
  isSending = true;
  connection = await queue.send((refused, reason) => {
    latest.delete(refused.key);
    refusals.set(reason, (refusals.get(reason) ?? 0) + 1);
  });
  isSending = false;
  draw();
}

async function refresh() {
  if (document.hidden) return;
  await send();
  await load(location.href);
}

/* Gives the page that came back, if it is this user's list. */
async function load(address, options) {
  let list;
  try {
    const answer = await ask(address, options);
    // The bus in the address is no longer theirs.
    if (answer.status === 404) return location.assign(location.pathname);
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    if (page.getElementById("sending")?.dataset.user === queue.user) {
      list = page;
      read(page);
      if (!queue.taps.length) connection = "sent";
    } else connection = answer.status < 500 ? "signed out" : "no signal";
  } catch {
    connection = "no signal";
  }
  draw();
  return list;
}

// With no signal, an ordinary post would leave the driver with an error page and no list.
document.addEventListener("submit", async (event) => {
  if (!event.target.closest("#list")) return;
  event.preventDefault();
  const body = new URLSearchParams(new FormData(event.target, event.submitter));
  body.set("csrfmiddlewaretoken", csrfToken());
  const page = await load(event.target.action, { method: "POST", body });
  const errors = page && all("main > p.error:not([id])", page).map((notice) => notice.textContent);
  formErrors = errors ?? ["That was not sent. Try again, or call dispatch."];
  drawStatus();
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest(".party button");
  if (!button) return;
  if (button.matches(".all")) return tickAll(button.closest(".party"));
  if (button.matches(".undo")) return tap(lastAll.splice(0), true);
  const bus = button.matches(".mark") && !isDone(button) && stillAboard(button.closest("li"));
  if (bus && !confirm(`This child is ticked on bus ${bus}, and not off. Are you sure that they are not on it?`)) return;
  tap([button.dataset.key], isDone(button));
});

// The names are not stored, so the list could not be drawn again.
addEventListener("beforeunload", (event) => {
  if (connection === "no signal" || !navigator.onLine || !queue.survivesReload) event.preventDefault();
});
addEventListener("online", refresh);
document.addEventListener("visibilitychange", refresh);
setInterval(refresh, REFRESH_MS);
setInterval(send, RETRY_MS);
read(document);
draw();
send();
