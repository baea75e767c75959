// Whatever has an id: where it is, its timeline, and what it waits for.

import { deviceLink, levels, show } from "../details.js";
import { h } from "../dom.js";
import { topics } from "../feed.js";
import { card, duration, facts, flag, flags, heading, id, lookUp, lookUps, note, number, pieceLink, row, table, words } from "../parts.js";
import { session } from "../session.js";
import { holdToggle, verb } from "../verbs.js";
import { restockCard } from "./restocks.js";

const SLOT = /^[\w-]+\.\d+\.\d+\.[LR][12]$/;

export const wants = (name = "") => [`find/${name}`];

export function render(name = "") {
  const found = topics[`find/${name}`];
  const cards = found && [
    found.load_timeline && load(name, found.load, found.load_timeline),
    found.task && task(found.task),
    found.order && order(found.order),
    found.sku && sku(found.sku),
    found.restock && restockCard(found.restock, true),
    found.lot && lot(name, found.lot),
    found.place && card("Equipment", h("p", {}, found.place.kind !== "equipment" && [found.place.kind === "device" ? deviceLink(name) : place(name), " in "], pieceLink(found.place.owner))),
  ].filter(Boolean);
  return [
    heading(["Search: ", id(name)]),
    cards && (cards.length ? cards : card(null, note("No load, SKU, lot, task, order, slot or device has exactly this id. Letter case counts."))),
  ];
}

const place = (name) =>
  SLOT.test(name) ? h("button", { type: "button", class: "link", onclick: () => show(`column/${name}`) }, id(name)) : id(name);

const timeline = (moments, empty) =>
  h("div", {},
    h("h3", {}, "Timeline"),
    moments.length
      ? h("ol", { class: "timeline" }, moments.map(([unix, text]) => h("li", {}, h("time", {}, new Date(1000 * unix).toLocaleTimeString()), text)))
      : note(empty),
  );

const split = (title, left, right) => card(title, h("div", { class: "columns even" }, h("div", {}, left), right));

function load(name, it, moves) {
  const about = it
    ? [
        facts([
          ["Is at", it.location ? place(it.location) : "Not here yet"],
          ["SKU", it.sku == null ? null : lookUp(it.sku)],
          ["Quantity", it.quantity],
          ["Lot", it.lot && lookUp(it.lot)],
          ["Expires", it.expires],
          ["State", it.held || it.expired ? [flags(it), it.holds.some((hold) => hold.lot != null) && " Its lot is on hold."] : null],
          ["Shares a pallet with", it.shares_with.length ? lookUps(it.shares_with) : null],
          ["Bound for", it.bound_for && id(it.bound_for)],
          ["Tasks", it.tasks.length ? lookUps(it.tasks) : null],
          ["Waits for", it.waits_for?.detail ?? "Nothing. It rests in its slot."],
        ]),
        h("div", { class: "actions" },
          holdToggle(it),
          it.lot != null && lotToggles(it.lot, it.holds.filter((hold) => hold.lot != null), it.sku),
          it.countable && verb("count", { load: name }),
          verb("correct", { target: name }),
          it.location === "missing" && verb("write-off", { target: name }),
        ),
      ]
    : note("It has left the warehouse.");
  return split("Load", about, timeline(moves, "It has not moved lately."));
}

function progress(it, of, more, mayRank) {
  const live = it.waits_for;
  return [
    facts([
      ["Stage", words(it.stage) + (it.reason ? ` (${words(it.reason).toLowerCase()})` : "")],
      ...more,
      ["Priority", mayRank ? it.priority : null],
      ["Open for", live ? duration(it.age_s) : null],
      ["Waits for", live?.detail],
    ]),
    live && h("div", { class: "actions" },
      mayRank && verb("prioritize", { target: it.id, of, priority: it.priority }),
      verb("cancel", { target: it.id, of }),
    ),
  ];
}

const placeLabel = (it) => (it.request.type === "count" ? "Counted at" : it.stage === "completed" ? "Went to" : "Infeed");

const task = (it) =>
  split(`Task: ${it.request.type}`,
    progress(it, "task", [["Load", it.load && lookUp(it.load)], ["Lot", it.request.lot && lookUp(it.request.lot)], [placeLabel(it), it.location && place(it.location)]], ["retrieve", "count"].includes(it.request.type)),
    timeline(it.timeline, "Its events are no longer kept."),
  );

const order = (it) =>
  split("Order",
    [
      progress(it, "order", [["Wave", session.site.waves ? it.wave && id(it.wave) : null], ["Station", it.station && pieceLink(it.station)], ["Line", it.line && pieceLink(it.line)]], true),
      table(["SKU", "Ordered", "Picked"], it.lines.map((line, n) => row(n, lookUp(line.sku), number(line.ordered), [number(line.picked), Object.entries(line.lots ?? {}).map(([name, units]) => [` · ${number(units)} of lot `, lookUp(name)])]))),
      it.line_count > it.lines.length && note(`The first ${it.lines.length} of ${number(it.line_count)} lines.`),
    ],
    timeline(it.timeline, "Its events are no longer kept."),
  );

function lotToggles(name, holds, sku) {
  if (!holds.length) return verb("hold", { lot: name, sku }, { "data-label": "Hold lot" });
  return holds.map((hold) => verb("release", hold, { "data-label": hold.sku == null ? "Release lot" : `Release lot of ${hold.sku}` }));
}

const holders = ({ loads, dispensers }) =>
  [(loads || !dispensers.length) && `${number(loads)} ${loads === 1 ? "load" : "loads"}`, dispensers.length && "dispensers and their supply"].filter(Boolean).join(", and in ");

const totals = (it) => [
  ["In stock", `${number(it.quantity)} in ${holders(it)}`],
  ["Being retrieved", it.reserved ? number(it.reserved) : null],
  ["On hold or expired", it.unusable ? number(it.unusable) : null],
];

// `other` is the field that tells these loads apart: a SKU's lots, or a lot's SKUs.
function loads({ shown, loads: count }, head, other) {
  const columns = [
    ["Load", (it) => lookUp(it.id)],
    ["Is at", (it) => (it.location ? place(it.location) : "Not here yet")],
    ["Quantity", (it) => number(it.quantity)],
    shown.some((it) => it[other] != null) && [head, (it) => lookUp(it[other])],
    shown.some((it) => it.expires) && ["Expires", (it) => it.expires],
    shown.some((it) => it.held || it.expired) && ["State", flags],
  ].filter(Boolean);
  return [
    shown.length > 0 && table(columns.map(([text]) => text), shown.map((it) => row(it.id, ...columns.map(([, cell]) => cell(it))))),
    count > shown.length && note(`The first ${shown.length} loads.`),
  ];
}

const sku = (it) => [
  card("SKU", facts([...totals(it), ["To be decanted", it.to_decant ? number(it.to_decant) : null]]), loads(it, "Lot", "lot")),
  it.dispensers.map((each) => card([deviceLink(each.id), " on ", pieceLink(each.line)], levels(each))),
];

const lot = (name, it) =>
  card("Lot",
    facts([...totals(it), ["State", it.holds.length ? flag(it.holds.some((hold) => hold.sku == null) ? "On hold" : "On hold for some SKUs") : null]]),
    h("div", { class: "actions" },
      lotToggles(name, it.holds),
      it.holds.length > 0 && it.holds.every((hold) => hold.sku != null) && verb("hold", { lot: name }, { "data-label": "Hold lot of every SKU" }),
    ),
    loads(it, "SKU", "sku"),
  );
