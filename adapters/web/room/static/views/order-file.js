// An order file: read it, settle what is ambiguous, look it over, and release it.

import { h } from "../dom.js";
import { card, facts, id, lookUp, meter, note, number, row, table, words } from "../parts.js";
import { call, session, takesOrders } from "../session.js";
import { mayAct } from "../verbs.js";
import { choice, field, filledIn, outcome, trouble } from "./fields.js";

const MAX_BYTES = 50_000_000;
const POLL_MS = 400;
const OPTIONS = {
  sheet: "Sheet", order_column: "Order column", sku_column: "SKU column", quantity_column: "Quantity column",
  time_column: "Time column", date_order: "Date order", encoding: "Encoding",
};
const FRESH = { options: {}, adjusting: false, reading: false, read: null, refusal: null, release: null, error: null };

let state = { ...FRESH, file: null, turn: 0 };
let redraw;

function change(changes) {
  Object.assign(state, changes);
  redraw();
}

const count = (n, thing) => `${number(n)} ${thing}${n === 1 ? "" : "s"}`;

export function orderFile(draw) {
  redraw = draw;
  const { file, reading, read, refusal } = state;
  const choices = (read ?? refusal)?.choices;
  return card("Release an order file",
    h("label", { "data-key": "file" }, "Order file", h("input", { type: "file", disabled: !mayAct(), onchange: choose })),
    h("div", { "data-key": "said", role: "status" },
      reading ? outcome("Reading ", id(file.name), "…")
      : refusal ? trouble(refusal.asks?.length ? "warn" : "alarm", inPageWords(refusal.detail))
      : read ? outcome(id(file.name), `: ${count(read.orders, "order")} for ${count(read.units_ordered, "unit")} of ${count(read.skus, "SKU")}.`)
      : note(`CSV, Excel or JSON Lines, up to ${MAX_BYTES / 1e6} MB. You see what was read before any order is submitted.`),
    ),
    choices && (state.adjusting || refusal?.asks?.length > 0) && optionsForm(choices),
    read && h("div", { "data-key": read.id, class: "stack" }, reading ? null : preview(read)),
  );
}

function choose({ target }) {
  const [file] = target.files;
  if (!file) return;
  state = { ...FRESH, file, turn: state.turn + 1 };
  target.value = ""; // so that the same file can be chosen again once it is corrected
  if (file.size > MAX_BYTES) change({ refusal: { detail: `${file.name} is over the limit of ${MAX_BYTES / 1e6} MB. Split it.` } });
  else readWith({});
}

async function readWith(options) {
  const asked = state;
  change({ options, reading: true, release: null, error: null });
  const query = new URLSearchParams({ name: state.file.name, ...options });
  const { ok, body } = await call("POST", `api/v1/order-files?${query}`, state.file);
  const read = ok && body.id ? body : null;
  if (asked === state) change({ reading: false, adjusting: false, read, refusal: read ? null : body });
}

// The reader's messages name the command line's flags.
const inPageWords = (text) =>
  text
    .replace(/Add --date-order .*/, "Choose the date order.")
    .replaceAll(/--([a-z-]+)/g, (flag, name) => (Object.hasOwn(OPTIONS, name.replace("-", "_")) ? `“${OPTIONS[name.replace("-", "_")]}”` : flag));

function optionsForm({ columns, sheets }) {
  const asked = state.refusal?.asks ?? [];
  const input = (name) => {
    const marked = { "aria-invalid": asked.includes(name) && "true" };
    const label = OPTIONS[name];
    if (name === "encoding") return !sheets.length && field(label, name, { ...marked, value: state.options[name], placeholder: "Automatic" });
    const values = name === "sheet" ? sheets : name === "date_order" ? [["day-first", "Day first"], ["month-first", "Month first"]] : columns;
    return (name === "date_order" ? columns : values).length > 0 && choice(label, name, [["", "Automatic"], ...values], state.options[name], marked);
  };
  const onsubmit = (event) => {
    event.preventDefault();
    if (!state.reading) readWith(filledIn(event.target));
  };
  return h("form", { "data-key": `options ${state.turn}`, class: "stack", onsubmit },
    h("div", { class: "fields" }, Object.keys(OPTIONS).map(input)),
    h("div", { class: "actions" }, h("button", { disabled: !mayAct() }, "Read again")),
  );
}

function preview(read) {
  const skipped = Object.entries(read.skipped).map(([reason, lines]) => `${number(lines)} for ${reason}`);
  const columns = Object.entries(read.columns).map(([role, header], n) => [n > 0 && ", ", `${role === "sku" ? "SKU" : role} from “`, id(header), "”"]);
  const lines = (order) => [
    order.lines.map((line, n) => [n > 0 && ", ", `${number(line.quantity)}\u00a0×\u00a0`, id(line.sku)]),
    order.line_count > order.lines.length && ` and ${number(order.line_count - order.lines.length)} more`,
    !order.line_count && "Cancels an order",
  ];
  return [
    facts([
      ["Lines read", number(read.lines_read)],
      ["Skipped", skipped.join(", ") || "None"],
      ["Columns", columns.length ? columns : null],
      ["Times", words(read.times).replace(" first", "-first")],
      ["Encoding", read.code_page && `Not UTF-8; read as ${read.code_page}`],
    ]),
    h("div", { class: "pair" },
      h("div", {}, h("h3", {}, "The first orders"), table(["Order", "Lines"], read.first.map((order, n) => row(n, state.release ? lookUp(order.id) : id(order.id), lines(order))))),
      h("div", {}, h("h3", {}, "Stock"), shortages(read)),
    ),
    !takesOrders() && trouble("warn", "This site has no pick stations or dispensers, so it will reject every order."),
    h("div", { class: "actions" },
      h("button", { type: "button", class: "primary", disabled: !mayAct() || state.release != null, onclick: release }, `Release ${count(read.orders, "order")}`),
      !state.release && h("button", { type: "button", class: "quiet", "aria-expanded": String(state.adjusting), onclick: () => change({ adjusting: !state.adjusting }) }, "Read it differently"),
      !state.release && note("All go in now, in the order of their times."),
    ),
    h("div", { class: "stack", role: "status" }, state.release && progress(state.release), state.error && trouble("alarm", state.error)),
  ];
}

const shortages = ({ short, short_skus }) =>
  short_skus
    ? [
        trouble("warn", `Too little of ${count(short_skus, "SKU")}. Those lines will end short.`),
        table(["SKU", "Ordered", "In stock"], short.map((it) => row(it.sku, lookUp(it.sku), number(it.ordered), number(it.in_stock)))),
        short_skus > short.length && note(`The ${short.length} that lack most.`),
      ]
    : note("There is enough of every SKU for this file.");

function progress(it) {
  const counts = `${number(it.accepted)} accepted, ${number(it.rejected)} rejected.`;
  return [
    it.state === "released" ? outcome(h("strong", {}, "Released: "), counts) : outcome("Releasing: ", counts, " ", meter((it.accepted + it.rejected) / it.orders)),
    it.trouble && trouble("warn", `${it.trouble} The release goes on by itself.`),
    it.rejected > 0 && table(["Rejected", "Why"], it.rejections.map((order, n) => row(n, lookUp(order.id), order.detail))),
    it.rejected > it.rejections.length && note(`The first ${it.rejections.length}.`),
  ];
}

async function release() {
  const { read } = state;
  change({ adjusting: false, error: null, release: { orders: read.orders, accepted: 0, rejected: 0, rejections: [] } });
  let answer = await call("POST", `api/v1/order-files/${read.id}/release`);
  while (state.read === read) {
    // After a failure the button comes back: pressing it again takes up the same release.
    change(answer.ok ? { release: answer.body } : { release: null, error: answer.body.detail });
    if (state.release?.state !== "releasing") return;
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    answer = await call("GET", `api/v1/order-files/${read.id}`);
  }
}
