// A station's screen: the step in hand, be it a take, a decant or a count, and what comes next.

import { deviceLink } from "../../details.js";
import { h } from "../../dom.js";
import { card, id, level, lookUp, note, number, row, state, table, toast } from "../../parts.js";
import { mayAct, send } from "../../verbs.js";

const SETTLE_MS = 400; // so that a double tap cannot confirm the next step unseen
let shown = { key: null, settled: false };

export const render = (it, redraw) => [
  h("section", { class: "card pick", "aria-live": "polite" }, it.step ? inHand(it, redraw) : waiting(it)),
  h("div", { class: "columns even" },
    it.orders && card("Open orders", it.orders.length ? table(["Order", "Lines left"], it.orders.map((order) => row(order.id, lookUp(order.id), number(order.left)))) : note("None.")),
    it.pallets && queue("Pallet", it.pallets),
    queue("Tote", it.totes),
  ),
];

const queue = (kind, { here, coming }) =>
  card(`${kind}s: ${here.length} here, ${coming.length} called`,
    here.length + coming.length
      ? table([kind, "SKU", "Is at"], [...here, ...coming].map(({ load, sku, at }) => row(load, lookUp(load), lookUp(sku), at ? id(at) : "Here")))
      : note("None."),
  );

function cause({ pallets, totes }) {
  if (pallets?.here.length && !totes.here.length) return "A pallet is here, and no empty tote yet.";
  if (pallets?.here.length && totes.here[0].sku != null) return "The filled tote has yet to leave.";
  const { here, coming } = pallets ?? totes;
  const [kind, count] = [pallets ? "pallet" : "tote", here.length + coming.length];
  return count ? `${pallets ? "Pallets" : "Totes"} here or on their way: ${count}.` : `No ${kind} has been called.`;
}

const waiting = (it) => [
  h("p", { class: "big quiet" }, level(it.condition) ? state(it.condition) : `Nothing to ${it.pallets ? "decant" : "pick"}`),
  note(cause(it)),
];

const field = (label, value, size = "big") => h("div", {}, h("h2", {}, label), h("p", { class: size }, value));
const goods = ({ sku, lot }) => sku != null && field("of SKU", [id(sku), lot != null && h("small", {}, "lot ", id(lot))]);
const source = (label, { load, holds }) => field(label, [id(load), holds != null && h("small", {}, `holds ${number(holds)}`)]);

const STEPS = {
  take: { past: "taken", shows: (step) => [field("Take", number(step.quantity), "huge"), goods(step), source("from tote", step), field("into order", id(step.order))] },
  decant: { past: "decanted", shows: (step) => [field("Decant", number(step.quantity), "huge"), goods(step), source("from pallet", step), field("into tote", id(step.into))] },
  count: { shows: (step) => [field("Count", "All units"), goods(step), source("in load", step)] },
};

function inHand(it, redraw) {
  const key = `${it.id} ${it.step.seq}`;
  if (key !== shown.key) {
    const fresh = (shown = { key, settled: false });
    setTimeout(() => {
      fresh.settled = true;
      redraw();
    }, SETTLE_MS);
  }
  return [
    h("div", { class: "what" }, STEPS[it.step.op].shows(it.step)),
    it.on_screen ? answers(it, key) : note("Steps here are confirmed at the station's own panel, ", deviceLink(it.device), "."),
  ];
}

// Keyed by the step, so that a number typed for one is never offered for the next.
function answers({ id: target, step: { seq, op, quantity } }, key) {
  const disabled = !mayAct() || !shown.settled;
  const confirm = async (taken) => {
    const { ok, body } = await send("confirm", { target, step: seq, taken });
    if (!ok) toast(body.detail, true);
  };
  const onsubmit = (event) => {
    event.preventDefault();
    confirm(Number(event.target.elements.found.value));
  };
  const found = (label, max) => h("label", {}, label, h("input", { name: "found", type: "number", min: 0, max, required: true, autocomplete: "off" }));
  return h("div", { class: "answers", "data-key": key },
    op === "count"
      ? h("form", { onsubmit }, found("Counted"), h("button", { class: "primary", disabled }, "Confirm count"))
      : [
          h("button", { type: "button", class: "primary", disabled, onclick: () => confirm(quantity) }, `Confirm ${number(quantity)} ${STEPS[op].past}`),
          h("form", { onsubmit }, found("Found only", quantity - 1), h("button", { disabled }, "Report short")),
        ],
  );
}
