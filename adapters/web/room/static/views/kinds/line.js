// A dispenser line: whether it runs, the order in each window, and the dispensers that it is passing.

import { deviceLink, show } from "../../details.js";
import { h, svg } from "../../dom.js";
import { topics } from "../../feed.js";
import { card, level, lookUp, note, number, row, SIGNS, table, words } from "../../parts.js";
import { lineTiles, restockList } from "../restocks.js";
import { deviceCard } from "./general.js";

const [PITCH, CHANNEL, FEEDER] = [22, 64, 26]; // a dispenser's width, and the heights of its bars
const LOW_SHOWN = 12;
let chosen = 1;

const sections = (it) => Math.ceil(it.dispensers / it.section);
const topic = (it) => `part/${it.id}.${Math.min(chosen, sections(it))}`;

export const wants = (it) => [topic(it), "restocks"];

export function render(it, redraw) {
  const part = topics[topic(it)];
  return [
    h("div", { class: "glance" }, lineTiles(it)),
    card("Along the belt",
      sections(it) > 1 && chooser(it, redraw),
      part && h("div", { class: "zones" }, part.windows.map((window) => zone(window, part))),
      note("Tall bars are channels, and short ones their feeders. A dark bar is dispensing; ", SIGNS.warn, " marks an empty channel. Click one for its SKU."),
    ),
    h("div", { class: "columns halves" },
      h("div", {}, topics.restocks && restockList(topics.restocks.filter(({ line }) => line === it.id), redraw)),
      h("div", {}, part && lowCard(part.dispensers), deviceCard(it)),
    ),
  ];
}

function chooser(it, redraw) {
  const onchange = (event) => {
    chosen = Number(event.target.value);
    redraw();
  };
  const option = (_, n) => h("option", { value: n + 1, selected: n + 1 === chosen }, `Dispensers ${n * it.section + 1} to ${Math.min((n + 1) * it.section, it.dispensers)}`);
  return h("div", {}, h("select", { "aria-label": "Section", onchange }, Array.from({ length: sections(it) }, option)));
}

const zone = ({ zone: n, order, left }, { dispensers, zones }) =>
  h("section", { class: "zone", "data-key": n },
    h("small", {}, n === zones - 1 ? "To packing" : `Zone ${n + 1}`),
    h("div", { class: "bars" }, dispensers.filter((each) => each.zone === n).map(bars)),
    h("p", { class: order == null ? "window" : "window taken" }, order == null ? "Free" : [lookUp(order), h("small", {}, `${number(left)} to go`)]),
  );

function bars(it) {
  const trouble = level(it.condition) ?? (it.channel ? null : "warn");
  const bar = (top, tall, share, kind) => [
    svg("rect", { class: "empty", x: 3, y: top, width: PITCH - 6, height: tall, rx: 2 }),
    svg("rect", { class: kind, x: 3, y: top + tall * (1 - share), width: PITCH - 6, height: tall * share, rx: 2 }),
  ];
  const text = `${it.sku}: ${it.channel} of ${it.capacity}, feeder ${it.feeder} of ${it.feeder_capacity}${level(it.condition) ? `, ${words(it.condition)}` : ""}`;
  return h("button", { type: "button", class: `link ${trouble ?? ""}`, "data-key": it.id, title: text, "aria-label": text, onclick: () => show(`device/${it.id}`) },
    svg("svg", { width: PITCH, height: FEEDER + CHANNEL + 4, "aria-hidden": "true" },
      bar(0, FEEDER, Math.min(it.feeder / it.feeder_capacity, 1), "load"),
      bar(FEEDER + 4, CHANNEL, Math.min(it.channel / it.capacity, 1), it.firing ? "wanted" : "load"),
      trouble && svg("text", { x: PITCH / 2, y: FEEDER + 22 }, SIGNS[trouble]),
    ),
  );
}

function lowCard(dispensers) {
  const low = dispensers.filter((it) => it.low.length).toSorted((a, b) => a.channel / a.capacity - b.channel / b.capacity);
  return card(`Below safety stock: ${low.length}`,
    low.length
      ? table(["SKU", "Dispenser", "Channels", "Feeder"], low.slice(0, LOW_SHOWN).map((it) =>
          row(it.id, lookUp(it.sku), deviceLink(it.id), `${number(it.channel)} of ${number(it.capacity)}`, number(it.feeder)),
        ))
      : note("None."),
    low.length > LOW_SHOWN && note(`The emptiest ${LOW_SHOWN}.`),
  );
}
