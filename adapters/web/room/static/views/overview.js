// The shift at a glance: rates, times, the bottleneck, and the state of each piece of equipment.

import { deviceLink } from "../details.js";
import { h, svg } from "../dom.js";
import { topics } from "../feed.js";
import { card, duration, heading, href, id, level, meter, note, number, percent, row, state, table } from "../parts.js";
import { session } from "../session.js";
import { pauseToggle } from "../verbs.js";
import { alarmList } from "./alarms.js";

const AS_TABLE = 12; // more aisles than this are shown as tiles
const milliseconds = (ms) => (ms == null ? number(ms) : `≤ ${number(ms, 2)} ms`);

const FIGURES = [
  ["store_rate", "Stores an hour", number],
  ["retrieve_rate", "Retrievals an hour", number],
  ["line_rate", "Order lines an hour", number, "orders"],
  ["store_cycle_s", "Mean store time", duration],
  ["retrieve_cycle_s", "Mean retrieval time", duration],
  ["order_cycle_s", "Mean order time", duration, "orders"],
  ["backlog", "Open tasks and orders", number],
  ["fill", "Rack fill", percent],
  ["decision_ms", "99% of decisions", milliseconds],
];

export const wants = () => ["overview", "series"];

export function render() {
  const data = topics.overview;
  if (!data) return heading("Overview");
  const of = (...kinds) => data.equipment.filter((it) => kinds.includes(it.kind));
  const aisles = of("tote", "pallet");
  const shown = FIGURES.filter(([, , , needs]) => !needs || session.site.stations.length);
  const { busiest, busy } = data.bottleneck;
  return [
    heading("Overview",
      note(`The last 15 minutes, and the shift so far (${duration(data.span_s)}). Strategy: ${session.site.strategy}.`),
      h("div", { class: "actions" }, pauseToggle("site", "site")),
    ),
    h("div", {}, topics.alarms?.count > 0 && alarmList(3)),
    h("div", { class: "figures" },
      shown.map((figure) => tile(data, ...figure)),
      h("section", { class: "card figure" },
        h("h2", {}, "Bottleneck"),
        h("p", { class: "value name" }, busy ? id(busiest) : "None"),
        note(busy ? `${percent(busy)} busy, the most on the site` : "No device has worked lately"),
      ),
    ),
    h("div", { class: aisles.length > AS_TABLE ? "columns one" : "columns" },
      card("Aisles", aisles.length > AS_TABLE ? aisleTiles(aisles) : aisleTable(aisles)),
      session.site.conveyor && card("Stations and conveyor", stationTable(of("station", "conveyor"))),
    ),
  ];
}

const tile = (data, key, title, format) =>
  h("section", { class: "card figure" },
    h("h2", {}, title),
    h("p", { class: "value" }, format(data.now[key])),
    note(`Shift: ${format(data.shift[key])}`),
    trend((topics.series ?? []).filter((point) => point[key] != null), key, format),
  );

// From zero, so that a small change looks small.
function trend(points, key, format) {
  if (points.length < 2) return svg("svg", { class: "trend", "aria-hidden": "true" });
  const peak = Math.max(...points.map((point) => point[key]));
  const top = key === "fill" ? 1 : peak || 1;
  const [first, last] = [points[0].at_s, points.at(-1).at_s];
  const line = points.map((p) => `${((100 * (p.at_s - first)) / (last - first)).toFixed(1)},${(30 - (28 * p[key]) / top).toFixed(1)}`).join(" ");
  return svg("svg", { class: "trend", viewBox: "0 0 100 30", preserveAspectRatio: "none", role: "img" },
    svg("title", {}, `Over the shift; the peak was ${format(peak)}`),
    svg("polygon", { points: `0,30 ${line} 100,30` }),
    svg("polyline", { points: line }),
  );
}

const condition = (it) => [state(it.condition, it.working), level(it.condition) && it.condition !== "paused" && [" ", deviceLink(it.device)]];
const open = (it) => h("a", { href: href(it.kind === "station" ? "station" : "aisle", it.id) }, id(it.id));

const aisleTable = (aisles) =>
  table(["Aisle", "State", "Fill", "To store", "To fetch", "Busiest"],
    aisles.map((it) =>
      row(it.id, open(it), condition(it), meter(it.fill), number(it.in), number(it.out), [meter(it.busy), " ", it.busiest.slice(it.id.length + 1).replace("-", " ")]),
    ),
  );

const aisleTiles = (aisles) =>
  h("div", { class: "tiles" },
    aisles.map((it) =>
      h("a", { "data-key": it.id, class: level(it.condition), href: href("aisle", it.id) },
        id(it.id),
        state(it.condition, it.working),
        h("small", {}, `${percent(it.busy)} busy, ${percent(it.fill)} full`),
      ),
    ),
  );

const stationTable = (rows) =>
  table(["Name", "State", "Orders", "Totes", "Busy"],
    rows.map((it) => row(it.id, open(it), condition(it), number(it.orders), number(it.in), meter(it.busy))),
  );
