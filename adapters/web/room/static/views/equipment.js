// The frame around any piece of equipment: its name, its neighbours, its switches and its alarms.
//
// The view of its kind, in kinds/, exports `render(it, redraw)`, where `it` is the topic
// `equipment/<id>`. It may export `wants(it)`, for further topics, and `animate()`.

import { h } from "../dom.js";
import { topics } from "../feed.js";
import { card, heading, id, note, pieceHref, pieceOf } from "../parts.js";
import { session } from "../session.js";
import { pauseToggle, serviceToggle } from "../verbs.js";
import { alarmList } from "./alarms.js";

const AS_TABS = 8;

const viewOf = (name) => session.kinds[pieceOf(name)?.view];

// Each tab's label, with its pieces of equipment.
export function tabs() {
  const { equipment } = session.site;
  return [...new Set(equipment.map(({ tab }) => tab))].map((label) => [label, equipment.filter(({ tab }) => tab === label)]);
}

export function wants(name) {
  const it = topics[`equipment/${name}`];
  return [`equipment/${name}`, ...((it && viewOf(name)?.wants?.(it)) ?? [])];
}

export const animate = (name) => viewOf(name)?.animate?.();

function chooser({ id: current, tab }) {
  const names = session.site.equipment.filter((piece) => piece.tab === tab).map((piece) => piece.id);
  if (names.length <= AS_TABS) {
    return names.length > 1 && h("nav", { class: "tabs", "aria-label": "Choose" }, names.map((name) => h("a", { href: pieceHref(name), "aria-current": name === current && "page" }, name)));
  }
  const onchange = (event) => (location.hash = pieceHref(event.target.value));
  return h("select", { "aria-label": "Choose", onchange }, names.map((name) => h("option", { selected: name === current }, name)));
}

export function render(name, redraw) {
  const [piece, it] = [pieceOf(name), topics[`equipment/${name}`]];
  if (!piece) return card(null, note("The site has no such equipment."));
  return [
    heading([piece.title, piece.title.toLowerCase() !== name && [" ", id(name)]],
      chooser(piece),
      h("div", { class: "actions" }, pauseToggle(name), serviceToggle(name)),
    ),
    h("div", {}, topics.alarms && alarmList(2, name)),
    it && viewOf(name).render(it, redraw),
  ];
}
