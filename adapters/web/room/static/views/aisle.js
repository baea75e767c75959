// One aisle from the side, and its devices. The conveyor has only the devices.

import { deviceLink, stepText } from "../details.js";
import { h } from "../dom.js";
import { topics } from "../feed.js";
import { card, heading, href, id, lookUp, note, row, state, table } from "../parts.js";
import { session } from "../session.js";
import { pauseToggle, serviceToggle } from "../verbs.js";
import { alarmList } from "./alarms.js";
import { glide } from "./motion.js";
import { sideView } from "./side.js";

const AS_TABS = 8;

export function wants(name = session.site.aisles[0]) {
  const tiers = topics[`equipment/${name}`]?.spec?.tiers ?? 0;
  return [`equipment/${name}`, ...Array.from({ length: tiers }, (_, n) => `tier/${name}.${n + 1}`)];
}

export const animate = glide;

export function chooser(view, names, current) {
  if (names.length <= AS_TABS) {
    return h("nav", { class: "tabs", "aria-label": "Choose" }, names.map((name) => h("a", { href: href(view, name), "aria-current": name === current && "page" }, name)));
  }
  const onchange = (event) => (location.hash = href(view, event.target.value));
  return h("select", { "aria-label": "Choose", onchange }, names.map((name) => h("option", { selected: name === current }, name)));
}

export function render(name = session.site.aisles[0], redraw) {
  const it = topics[`equipment/${name}`];
  const names = [...session.site.aisles, ...(session.site.conveyor ? ["conveyor"] : [])];
  return [
    heading(name === "conveyor" ? "Conveyor" : ["Aisle ", id(name)],
      chooser("aisle", names, name),
      it && h("div", { class: "actions" }, pauseToggle(name), serviceToggle(name)),
    ),
    h("div", {}, topics.alarms && alarmList(2, name)),
    it === null && card(null, note("There is no such aisle.")),
    it?.spec && card(null, sideView(it, redraw)),
    it && card("Devices",
      table(["Device", "State", "Step", "On board"], it.devices.map((device) =>
        row(device.id, deviceLink(device.id), state(device.condition, device.step), stepText(device.step), device.loads.map((load) => [lookUp(load), " "])),
      )),
    ),
    it && !it.spec && card("Totes",
      table(["Line", "Totes", "The first"], Object.entries(it.lines).map(([line, { count, loads }]) => row(line, id(line), count, loads.map((load) => [lookUp(load), " "])))),
    ),
  ];
}
