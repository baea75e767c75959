// A picker's screen: the tote, the SKU, how many, and into which order.

import { deviceLink } from "../details.js";
import { h } from "../dom.js";
import { topics } from "../feed.js";
import { card, heading, id, level, lookUp, note, number, row, state, table, toast } from "../parts.js";
import { session } from "../session.js";
import { mayAct, pauseToggle, send } from "../verbs.js";
import { chooser } from "./aisle.js";
import { alarmList } from "./alarms.js";

const SETTLE_MS = 400; // so that a double tap cannot confirm the next pick unseen
let shown = { step: null, settled: false };

export const wants = (name = session.site.stations[0]) => [`station/${name}`];

export function render(name = session.site.stations[0], redraw) {
  const it = topics[`station/${name}`];
  return [
    heading(["Station ", id(name)], chooser("station", session.site.stations, name), it && h("div", { class: "actions" }, pauseToggle(name))),
    h("div", {}, topics.alarms && alarmList(2, name)),
    it === null && card(null, note("There is no such station.")),
    it && h("section", { class: "card pick", "aria-live": "polite" }, it.pick ? pick(it, redraw) : waiting(it)),
    it && h("div", { class: "columns even" },
      card("Open orders", it.orders.length ? table(["Order", "Lines left"], it.orders.map((order) => row(order.id, lookUp(order.id), number(order.left)))) : note("None.")),
      card("Totes in the queue", it.queue.length ? table(["Tote", "SKU"], it.queue.map((tote) => row(tote.load, lookUp(tote.load), lookUp(tote.sku)))) : note("None.")),
    ),
  ];
}

const waiting = (it) => [
  h("p", { class: "big quiet" }, level(it.condition) ? state(it.condition) : "Nothing to pick"),
  note(it.called ? `Totes here or on their way: ${it.called}.` : "No tote has been called."),
];

function pick(it, redraw) {
  const { step, load, sku, quantity, order, in_tote } = it.pick;
  if (step !== shown.step) {
    const fresh = (shown = { step, settled: false });
    setTimeout(() => {
      fresh.settled = true;
      redraw();
    }, SETTLE_MS);
  }
  const disabled = !mayAct() || !shown.settled;
  const confirm = async (taken) => {
    const { ok, body } = await send("confirm", { target: it.id, step, taken });
    if (!ok) toast(body.detail, true);
  };
  const short = (event) => {
    event.preventDefault();
    confirm(Number(event.target.elements.found.value));
    event.target.reset();
  };
  const field = (label, value, size) => h("div", {}, h("h2", {}, label), h("p", { class: size }, value));
  return [
    h("div", { class: "what" },
      field("Take", number(quantity), "huge"),
      field("of SKU", id(sku), "big"),
      field("from tote", [id(load), h("small", {}, `holds ${number(in_tote)}`)], "big"),
      field("into order", id(order), "big"),
    ),
    it.on_screen
      ? h("div", { class: "answers" },
          h("button", { type: "button", class: "primary", disabled, onclick: () => confirm(quantity) }, `Confirm ${number(quantity)} taken`),
          h("form", { onsubmit: short },
            h("label", {}, "Found only", h("input", { name: "found", type: "number", min: 0, max: quantity - 1, required: true })),
            h("button", { disabled }, "Report short"),
          ),
        )
      : note("Picks here are confirmed at the station's own panel, ", deviceLink(it.device), "."),
  ];
}
