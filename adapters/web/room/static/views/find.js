// Whatever has an id: where it is, its timeline, and what it waits for.

import { deviceLink, show } from "../details.js";
import { h } from "../dom.js";
import { topics } from "../feed.js";
import { card, duration, facts, heading, href, id, lookUp, note, number, row, table, words } from "../parts.js";
import { verb } from "../verbs.js";

const SLOT = /^[\w-]+\.\d+\.\d+\.[LR][12]$/;

export const wants = (name = "") => [`find/${name}`];

export function render(name = "") {
  const found = topics[`find/${name}`];
  const cards = found && [
    found.load_timeline && load(name, found.load, found.load_timeline),
    found.task && task(found.task),
    found.order && order(found.order),
    found.sku && sku(found.sku),
    found.place && card("Equipment", h("p", {}, found.place.kind === "device" ? deviceLink(name) : place(name), " in ", h("a", { href: href("aisle", found.place.owner) }, id(found.place.owner)))),
  ].filter(Boolean);
  return [
    heading(["Search: ", id(name)]),
    cards && (cards.length ? cards : card(null, note("No load, SKU, task, order, slot or device has exactly this id. Letter case counts."))),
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
          ["Lot", it.lot && id(it.lot)],
          ["Expires", it.expires],
          ["Bound for", it.bound_for && id(it.bound_for)],
          ["Tasks", it.tasks.length ? it.tasks.map((name) => [lookUp(name), " "]) : null],
          ["Waits for", it.waits_for?.detail ?? "Nothing. It rests in its slot."],
        ]),
        h("div", { class: "actions" }, verb("correct", { target: name }), it.location === "missing" && verb("write-off", { target: name })),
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

const task = (it) =>
  split(`Task: ${it.request.type}`,
    progress(it, "task", [["Load", it.load && lookUp(it.load)], [it.stage === "completed" ? "Went to" : "Infeed", it.location && place(it.location)]], it.request.type === "retrieve"),
    timeline(it.timeline, "Its events are no longer kept."),
  );

const order = (it) =>
  split("Order",
    [
      progress(it, "order", [["Station", it.station && h("a", { href: href("station", it.station) }, id(it.station))]], true),
      table(["SKU", "Ordered", "Picked"], it.lines.map((line, n) => row(n, lookUp(line.sku), number(line.ordered), number(line.picked)))),
      it.line_count > it.lines.length && note(`The first ${it.lines.length} of ${number(it.line_count)} lines.`),
    ],
    timeline(it.timeline, "Its events are no longer kept."),
  );

const sku = (it) =>
  card("SKU",
    facts([["In stock", `${number(it.quantity)} in ${number(it.loads)} loads`], ["Being retrieved", it.reserved ? number(it.reserved) : null]]),
    table(["Load", "Is at", "Quantity"], it.shown.map(([name, at, units]) => row(name, lookUp(name), at ? place(at) : "Not here yet", number(units)))),
    it.loads > it.shown.length && note(`The first ${it.shown.length} loads.`),
  );
