// The side panel: a device, or the slots of a column, with what can be done to them.

import { h } from "./dom.js";
import { topics } from "./feed.js";
import { facts, flags, id, lookUp, lookUps, meter, note, number, state } from "./parts.js";
import { holdToggle, pauseToggle, serviceToggle, verb } from "./verbs.js";

let opener;
export const details = { topic: null, changed: () => {} };

export function show(topic) {
  const panel = document.getElementById("details");
  if (topic && !panel.contains(document.activeElement)) opener = document.activeElement;
  const wasOpen = details.topic;
  details.topic = topic;
  details.changed();
  if (topic) panel.focus({ preventScroll: true });
  else if (wasOpen) opener?.focus();
}

export const deviceLink = (name) =>
  h("button", { type: "button", class: "link", onclick: () => show(`device/${name}`) }, id(name));

export const stepText = (step) =>
  step && [step.op, " ", step.load && [lookUp(step.load), " "], step.location && [["send", "move", "dispense"].includes(step.op) ? "to " : "at ", id(step.location)], step.into && [" into ", lookUp(step.into)]];

export function renderDetails() {
  if (!details.topic) return [];
  const [kind, name] = details.topic.split("/");
  const data = topics[details.topic];
  return [
    h("div", { class: "heading" },
      h("h2", {}, id(kind === "device" ? name : name.replace(/\.[LR]\d$/, ""))),
      h("button", { type: "button", onclick: () => show(null) }, "Close"),
    ),
    data && (kind === "device" ? device(data) : column(data, name)),
  ];
}

function device(it) {
  const halted = it.condition === "faulted" || it.condition === "in_doubt";
  return [
    facts([
      ["State", state(it.condition, it.step)],
      ["At", id(it.location)],
      ["Step", stepText(it.step)],
      ["On board", it.loads.length ? lookUps(it.loads) : null],
      ["Busy lately", it.busy == null ? null : meter(it.busy)],
    ]),
    it.why && (it.condition !== "ready" || !it.step) && note(it.why),
    h("div", { class: "actions" },
      halted && [verb("retry", { target: it.id }, { class: "primary" }), verb("done", { target: it.id })],
      pauseToggle(it.id),
      serviceToggle(it.id),
    ),
    it.stock && h("section", { class: "slot" }, h("h3", {}, lookUp(it.stock.sku)), levels(it.stock)),
  ];
}

// A SKU's pieces on a dispenser line.
export const levels = ({ line, sku, ...it }) => [
  facts([
    ["Channels", `${number(it.channel)} of ${number(it.capacity)}`],
    ["Feeder", `${number(it.feeder)} of ${number(it.feeder_capacity)}`],
    ["Reserve", it.reserve == null ? "Not counted" : number(it.reserve)],
  ]),
  h("div", { class: "actions" },
    ["channel", "feeder", "reserve"].map((holder) => verb("recount", { target: line, sku, holder }, { "data-label": `Recount ${holder}` })),
  ),
];

function column(slots, chosen) {
  const tier = `${slots[0].aisle}.${slots[0].tier}`;
  const content = (load, name) => [
    h("p", {}, lookUp(load.id), load.sku != null && [": ", load.quantity != null && `${load.quantity} × `, lookUp(load.sku)]),
    (load.lot != null || load.expires || load.held) && note(load.lot != null && ["Lot ", lookUp(load.lot), " "], load.expires && `Expires ${load.expires} `, flags(load)),
    load.waits_for && note(load.waits_for.detail),
    h("div", { class: "actions" }, verb("correct", { target: load.id, location: name }), holdToggle(load)),
  ];
  const slot = ({ id: name, load, riders, blocked }) =>
    h("section", { "data-key": name, class: name === chosen ? "slot chosen" : "slot" },
      h("h3", {}, id(name), " ", blocked && state("out_of_service")),
      load ? [load, ...riders].map((each) => content(each, name)) : note("Empty"),
      h("div", { class: "actions" }, !load && verb("correct", { location: name }), serviceToggle(name)),
    );
  return [
    slots.map(slot),
    h("section", { class: "slot" }, h("h3", {}, "Tier ", id(tier)), h("div", { class: "actions" }, serviceToggle(tier))),
  ];
}
