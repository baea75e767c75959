// A cross-aisle block from above, a tier at a time: its lifts, its cross rail and its aisles.

import { show } from "../../details.js";
import { h, svg } from "../../dom.js";
import { topics } from "../../feed.js";
import { card, level, number, pieceHref, pieceLink, row, SIGNS, table, words } from "../../parts.js";
import { isStopped } from "../../verbs.js";
import { follow, liftHeight, underway } from "../motion.js";
import { axis, carrier, clamp, drawingWidth, places, slotLegend, slotShapes } from "../shapes.js";
import { deviceCard } from "./general.js";

export { glide as animate } from "../motion.js";

const X = { "storage-lift": 150, "retrieval-lift": 190, landing: 268, rail: 322, buffer: 396, rack: 440 };
const [BAY, LONGEST_GAP] = [64, 150]; // the height of a pair of lifts, and of empty rail
let chosen = 1;

const tierOf = ({ spec }) => Math.min(chosen, spec.tiers);
const ownerOf = (location) => location.split(".")[0];

export const wants = (it) => [`part/${it.id}.${tierOf(it)}`, ...it.aisles.map(({ id }) => `tier/${id}.${tierOf(it)}`)];

export function render(it, redraw) {
  const tier = tierOf(it);
  const part = topics[`part/${it.id}.${tier}`];
  const choose = (n) => {
    chosen = n;
    redraw();
  };
  const button = (conditions, n) => {
    const trouble = ["alarm", "warn"].find((kind) => conditions.map(level).includes(kind));
    return h("button", { type: "button", "aria-pressed": String(n + 1 === tier), onclick: () => choose(n + 1) },
      trouble ? h("span", { class: `state ${trouble}`, title: conditions.filter(level).map(words).join(", ") }, `${SIGNS[trouble]} ${n + 1}`) : n + 1,
    );
  };
  return [
    card(null,
      h("div", { class: "actions speeds", role: "group", "aria-label": "Tier" },
        h("h2", {}, "Tier"),
        it.conditions.map(button),
      ),
      plan(it, tier, part ?? { devices: [], lines: {} }),
      slotLegend(it.spec, "Each buffer's upper row leads into the rack, and its lower row out. A lift is pale while it is at another tier."),
    ),
    h("div", { class: "columns halves" },
      card("Lifts and stations",
        table(["Lifts", "To go up", "To go down", "Station", "Totes there", "Called"], it.pairs.map((pair) =>
          row(pair.id, pieceLink(pair.id), number(pair.figures["To go up"]), number(pair.figures["To go down"]), pieceLink(pair.station), number(pair.at_station), number(pair.called)),
        )),
      ),
      part && deviceCard({ devices: part.devices.filter(({ kind }) => kind.endsWith("shuttle")) }),
    ),
  ];
}

// From metres along the cross rail to pixels. Long empty stretches are drawn shorter.
function railScale({ spec, aisles, pairs }) {
  const metres = [...new Set([...aisles, ...pairs].map(({ position }) => position))].sort((a, b) => a - b);
  const perMetre = clamp((BAY * pairs.length) / aisles.length, 80, 130) / spec.aisle_pitch;
  const ys = [BAY / 2 + 4];
  for (const [n, m] of metres.slice(1).entries()) ys.push(ys[n] + Math.min((m - metres[n]) * perMetre, LONGEST_GAP));
  return (m) => {
    const n = clamp(metres.findLastIndex((each) => each <= m), 0, metres.length - 2);
    return ys[n] + ((m - metres[n]) / (metres[n + 1] - metres[n]) || 0) * (ys[n + 1] - ys[n] || 0);
  };
}

function plan(it, tier, { devices, lines }) {
  const { spec } = it;
  const width = drawingWidth(660);
  const [y, pitch] = [railScale(it), (width - 24 - X.rack) / spec.columns];
  let free = 0; // pairs that would overlap move along, and a spur joins them to the rail
  const bays = it.pairs.toSorted((a, b) => a.position - b.position).map((pair) => ({ ...pair, y: (free = Math.max(y(pair.position), free) + BAY) - BAY }));
  const stops = Object.fromEntries([...it.aisles, ...it.pairs].map(({ id, position }) => [id, position]));
  const [first, last] = [Math.min, Math.max].map((end) => y(end(...Object.values(stops))));
  const floor = Math.max(last + 30, free - BAY / 2);
  const x = (column) => (column < 1 ? X.rack - 18 + column * (18 + pitch / 2) : X.rack + (column - 0.5) * pitch);
  const g = { width, left: X.rack, pitch, floor, x, rail: 8, strip: 18 / spec.depth, least: 44 };

  follow(`${it.id} ${tier} ${width}`, devices, (device) => {
    if (device.kind === "cross-shuttle") return [X.rail, y(underway(device, spec.cross_shuttle, (_, name) => stops[ownerOf(name)]))];
    const owner = ownerOf(device.id);
    if (device.kind === "shuttle") return [x(underway(device, spec.shuttle, ([, column]) => column * spec.column_width) / spec.column_width), y(stops[owner])];
    return [X[device.id.split(".")[1]], bays.find(({ id }) => id === owner).y - 8];
  });
  const buffers = (owner, right, centre) => [
    places(lines, `${owner}.${tier}.in`, spec.buffer_capacity, right, centre - 13),
    places(lines, `${owner}.${tier}.out`, spec.buffer_capacity, right, centre + 2),
  ];
  const lifts = devices.filter(({ kind }) => kind.endsWith("-lift"));
  const liftTier = (lift) => Math.round(liftHeight(lift, spec) / spec.tier_height) + 1;
  return h("div", { class: "scroll" },
    svg("svg", { class: "side plan block", width, height: floor + 24, role: "group", "aria-label": `Tier ${tier} of ${it.id} from above` },
      bays.map((bay) => svg("g", { "data-key": bay.id },
        svg("rect", { class: "shaft", x: 0, y: bay.y - BAY / 2 + 3, width: X.landing + 18, height: BAY - 6, rx: 6 }),
        svg("line", { class: "rail", x1: X.landing + 18, y1: bay.y, x2: X.rail, y2: y(bay.position) }),
        label(bay.id, 8, bay.y - 5),
        svg("a", { href: pieceHref(bay.station) }, svg("text", { class: "start", x: 8, y: bay.y + 14 }, `Station: ${bay.at_station} here`)),
        buffers(bay.id, X.landing, bay.y),
      )),
      it.aisles.map(({ id, position }) => aisle(id, tier, { ...g, centre: () => y(position) }, spec, buffers)),
      svg("line", { class: "track", x1: X.rail, x2: X.rail, y1: first - 16, y2: last + 16 }),
      axis(spec, g),
      lifts.map((lift) => svg("text", { x: X[lift.id.split(".")[1]], y: bays.find(({ id }) => id === ownerOf(lift.id)).y + 21 }, `at ${liftTier(lift)}`)),
      devices.map((device) => carrier(device, g, { opacity: lifts.includes(device) && liftTier(device) !== tier && !level(device.condition) && 0.4 })),
    ),
  );
}

const label = (name, x, y) => svg("a", { href: pieceHref(name) }, svg("text", { class: "name start", x, y }, name));

function aisle(name, tier, g, spec, buffers) {
  const [y, right] = [g.centre(), g.left + g.pitch * spec.columns];
  const closed = isStopped("out_of_service", `${name}.${tier}`) || isStopped("out_of_service", name);
  const onclick = (event) => {
    const box = event.target.getBoundingClientRect();
    const column = clamp(Math.ceil((event.clientX - box.left) / g.pitch), 1, spec.columns);
    show(`column/${name}.${tier}.${column}.${event.clientY > box.top + box.height / 2 ? "R" : "L"}1`);
  };
  return svg("g", { "data-key": name, class: closed && "closed" },
    label(name, X.rail + 30, y - 26),
    closed && svg("text", { class: "warn", x: right - 50, y: y - 26 }, `${SIGNS.warn} Out of service`),
    svg("line", { class: "rail", x1: X.rail, x2: right, y1: y, y2: y }),
    buffers(name, X.buffer - 10, y),
    slotShapes(topics[`tier/${name}.${tier}`], g, tier),
    svg("rect", { class: "picker", x: g.left, y: y - 22, width: right - g.left, height: 44, onclick }),
  );
}
