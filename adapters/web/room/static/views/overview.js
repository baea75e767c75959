// The shift at a glance: rates, times, the bottleneck, and the state of each piece of equipment.

import { deviceLink } from "../details.js";
import { h, svg } from "../dom.js";
import { topics } from "../feed.js";
import { card, duration, heading, id, level, meter, note, number, percent, pieceHref, pieceLink, row, state, table, tile } from "../parts.js";
import { session, takesOrders } from "../session.js";
import { pauseToggle } from "../verbs.js";
import { alarmList } from "./alarms.js";
import { tabs } from "./equipment.js";
import { glance } from "./replenishment.js";
import { lineTiles } from "./restocks.js";

const AS_TABLE = 12; // more pieces than this are shown as tiles
const milliseconds = (ms) => (ms == null ? number(ms) : `≤ ${number(ms, 2)} ms`);

const FIGURES = [
  ["store_rate", "Stores an hour", number, "aisles"],
  ["retrieve_rate", "Retrievals an hour", number, "aisles"],
  ["line_rate", "Order lines an hour", number, "orders"],
  ["store_cycle_s", "Mean store time", duration, "aisles"],
  ["retrieve_cycle_s", "Mean retrieval time", duration, "aisles"],
  ["order_cycle_s", "Mean order time", duration, "orders"],
  ["backlog", "Open tasks and orders", number],
  ["fill", "Rack fill", percent, "aisles"],
  ["decision_ms", "99% of decisions", milliseconds],
];

export const wants = () => ["overview", "series", ...(session.site.waves || session.site.decants ? ["replenishment"] : [])];

export function render() {
  const data = topics.overview;
  if (!data) return heading("Overview");
  const rows = new Map(data.equipment.map((it) => [it.id, it]));
  const groups = tabs();
  const [first, ...others] = groups.map(([tab, pieces]) =>
    card(tab, (pieces.length > AS_TABLE ? equipmentTiles : equipmentTable)(pieces.map((piece) => rows.get(piece.id)).filter(Boolean))),
  );
  const has = { aisles: session.site.aisles.length > 0, orders: takesOrders() };
  const shown = FIGURES.filter(([, , , needs]) => !needs || has[needs]);
  const { busiest, busy } = data.bottleneck;
  return [
    heading("Overview",
      note(`The last 15 minutes, and the shift so far (${duration(data.span_s)}). Strategy: ${session.site.strategy}.`),
      h("div", { class: "actions" }, pauseToggle("site", "site")),
    ),
    h("div", {}, topics.alarms?.count > 0 && alarmList(3)),
    h("div", { class: "figures" },
      shown.map((figure) => figureTile(data, ...figure)),
      h("section", { class: "card figure" },
        h("h2", {}, "Bottleneck"),
        h("p", { class: "value name" }, busy ? id(busiest) : "None"),
        note(busy ? `${percent(busy)} busy, the most on the site` : "No device has worked lately"),
      ),
    ),
    data.lines.map((line) => h("div", { class: "glance" }, lineTiles(line))),
    topics.replenishment && glance(topics.replenishment),
    h("div", { class: groups[0][1].length > AS_TABLE ? "columns one" : "columns halves" }, first, others.length > 0 && h("div", {}, others)),
  ];
}

const figureTile = (data, key, title, format) =>
  tile(title, format(data.now[key]),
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

// The columns are those that any of the rows gives.
function equipmentTable(rows) {
  const heads = [...new Set(rows.flatMap((it) => Object.keys(it.figures)))];
  const figure = (it, head) => (it.shares.includes(head) ? meter : number)(it.figures[head]);
  const busiest = (it) => !it.busiest.endsWith(".station") && [" ", it.busiest.slice(it.id.length + 1).replace("-", " ")];
  return table(["Name", "State", ...heads, "Busiest"],
    rows.map((it) => row(it.id, pieceLink(it.id), condition(it), ...heads.map((head) => figure(it, head)), [meter(it.busy), busiest(it)])),
  );
}

const equipmentTiles = (rows) =>
  h("div", { class: "tiles" },
    rows.map((it) =>
      h("a", { "data-key": it.id, class: level(it.condition), href: pieceHref(it.id) },
        id(it.id),
        state(it.condition, it.working),
        h("small", {}, `${percent(it.busy)} busy`, it.figures.Fill != null && `, ${percent(it.figures.Fill)} full`),
      ),
    ),
  );
