// The restockers' list, most urgent first, and how a dispenser line is doing.

import { openDialog } from "../dialog.js";
import { h } from "../dom.js";
import { topics } from "../feed.js";
import { card, duration, flag, heading, href, id, note, number, percent, pieceLink, SIGNS, tile, toast } from "../parts.js";
import { mayAct, send } from "../verbs.js";

const SETTLE_MS = 400; // so that a tap cannot land on a restock that has just moved under the finger
let seats = [];

export const wants = () => ["restocks"];

export const render = (_, redraw) => [
  heading("Restocks", note("The most urgent first.")),
  h("div", {}, topics.restocks && restockList(topics.restocks, redraw)),
];

export function restockList(restocks, redraw) {
  seats = restocks.map(({ id: name }, n) => {
    if (seats[n]?.name === name) return seats[n];
    const seat = { name, settled: false };
    setTimeout(() => {
      seat.settled = true;
      redraw();
    }, SETTLE_MS);
    return seat;
  });
  return restocks.length ? restocks.map((it, n) => restockCard(it, seats[n].settled)) : card(null, note("Nothing to restock."));
}

const urgency = (it) => [
  it.stops_line ? h("span", { class: "state alarm" }, `${SIGNS.alarm} The line waits for this`) : `${it.pieces ? "Runs dry" : "Empty, and needed"} in about ${duration(it.dry_in_s)}`,
  it.overdue && [" ", flag("Overdue")],
];

export function restockCard(it, settled) {
  const disabled = !mayAct() || !settled;
  const confirm = async () => {
    const { ok, body } = await send("restocked", { target: it.id, quantity: it.quantity });
    toast(ok ? `${number(it.quantity)} of ${it.sku} are recorded.` : body.detail, !ok);
  };
  return h("article", { class: it.stops_line ? "card restock stops" : "card restock", "data-key": it.id },
    h("div", {},
      h("h2", {}, `${number(it.quantity)} × `, id(it.sku)),
      h("p", {}, "From ", id(it.source), " into ", h("strong", {}, id(it.location)), `, at ${number(it.position_m, 1)}\u00a0m`),
      note(urgency(it), " · ", id(it.id)),
    ),
    h("div", { class: "actions" },
      h("button", { type: "button", class: "primary", disabled, onclick: confirm }, `Confirm ${number(it.quantity)}`),
      h("button", { type: "button", disabled, onclick: () => askShort(it) }, "Fewer"),
    ),
  );
}

// In a dialog, where the list cannot move while a number is typed.
function askShort(it) {
  const pieces = h("input", { type: "number", inputmode: "numeric", min: 0, max: it.quantity - 1, placeholder: 0, autocomplete: "off" });
  const report = (full) => async () => {
    if (!pieces.reportValidity()) return;
    const quantity = Number(pieces.value);
    const { ok, body } = await send("restocked", { target: it.id, quantity, full });
    if (!ok) return dialog.fail(body.detail);
    dialog.close();
    toast(`${number(quantity)} of ${it.sku} are recorded.`);
  };
  // No button submits it, as Enter would not say which cause it was.
  const dialog = openDialog({ class: "fewer", "aria-label": "Fewer" },
    [h("h2", {}, `Fewer than ${number(it.quantity)} × `, id(it.sku)), h("label", {}, "Pieces put in", pieces)],
    [
      h("button", { type: "button", class: "primary", onclick: report(false) }, it.stage === "channel" ? "The feeder is empty" : "The reserve is empty"),
      h("button", { type: "button", class: "primary", onclick: report(true) }, "No more would fit"),
      h("button", { type: "button", onclick: () => dialog.close() }, "Go back"),
    ],
  );
}

export function lineTiles(it) {
  const motion = it.waits_for ? flag("Stands still") : it.on_belt || it.queued ? "Running" : "Idle";
  const lately = it.stood_share != null;
  return [
    tile(["Line ", pieceLink(it.id)], motion, h("p", { class: "note cause" }, it.waits_for?.detail ?? `Orders: ${number(it.on_belt)} on the belt, ${number(it.queued)} queued`)),
    tile("Stood for empty channels", lately ? percent(it.stood_share) : duration(it.stood_s), note(it.standing_s != null ? `This time: ${duration(it.standing_s)}` : lately ? "Of the last 15 minutes" : "In all")),
    tile(h("a", { href: href("restocks") }, "Open restocks"), number(it.restocks), note(`Restockers: ${number(it.restockers)}`)),
  ];
}
