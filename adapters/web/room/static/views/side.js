// The drawing of an aisle. Each tier shows its left slots above the rail and its right ones below.

import { details, show } from "../details.js";
import { h, svg } from "../dom.js";
import { topics } from "../feed.js";
import { SIGNS } from "../parts.js";
import { isStopped } from "../verbs.js";
import { track } from "./motion.js";
import { axis, carrier, clamp, drawingWidth, places, slotLegend, slotShapes } from "./shapes.js";

const CARRIERS = ["shuttle", "crane", "storage-lift", "retrieval-lift", "shuttle-lift"];
const STEPS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [1, 0], ArrowDown: [-1, 0] };
let cursor = [1, 1];

function geometry(spec) {
  const width = drawingWidth(560);
  const shuttles = Boolean(spec.shuttle);
  const [left, right] = [spec.block ? 124 : shuttles ? 196 : 110, width - (spec.shuttles < spec.tiers ? 62 : 24)];
  const total = spec.heights.reduce((sum, height) => sum + height);
  const perMetre = clamp(540 / spec.tiers, 30, 76) * (spec.tiers / total);
  const floor = total * perMetre + 6;
  const pitch = (right - left) / spec.columns;
  const centre = (tier) => floor - (spec.elevations[tier] + spec.heights[tier] / 2) * perMetre;
  const least = Math.min(...spec.heights.slice(1)) * perMetre;
  const rail = clamp(least / 8, 3, 10);
  return {
    width, left, right, floor, pitch, centre, rail, least,
    strip: Math.min((least * 0.76 - rail) / 2 / spec.depth, 20),
    x: (column) => (column < 1 ? left - 22 + column * (22 + pitch / 2) : left + (column - 0.5) * pitch),
    // A height in metres, between the centres of the tiers below and above it.
    y(metres) {
      const tier = clamp(spec.elevations.findLastIndex((level) => level <= metres), 1, spec.tiers);
      const share = (metres - spec.elevations[tier]) / spec.heights[tier];
      return centre(tier) + (tier < spec.tiers ? share * (centre(tier + 1) - centre(tier)) : 0);
    },
    shafts: { "storage-lift": 48, "retrieval-lift": 86, "shuttle-lift": right + 32 },
  };
}

export function sideView(aisle, redraw) {
  const { spec } = aisle;
  const g = geometry(spec);
  const tiers = Array.from({ length: spec.tiers }, (_, n) => n + 1);
  const carriers = aisle.devices.filter((device) => CARRIERS.includes(device.kind));
  track(aisle, carriers, g);
  const count = (end) => aisle.lines[`${aisle.id}.${end}`]?.count ?? 0;
  return [
    h("div", { class: "scroll" },
      svg("svg", { class: "side", width: g.width, height: g.floor + 26, role: "group", "aria-label": `Aisle ${aisle.id} from the side` },
        carriers.filter(({ kind }) => g.shafts[kind]).map(({ kind }) => svg("rect", { class: "shaft", x: g.shafts[kind] - 17, y: 2, width: 34, height: g.floor - 2, rx: 4 })),
        tiers.map((tier) => tierRow(aisle, g, tier)),
        axis(spec, g),
        !spec.block && svg("text", { x: g.shafts["storage-lift"], y: g.floor + 17 }, `In ${count("in")}`),
        spec.shuttle && !spec.block && svg("text", { x: g.shafts["retrieval-lift"] + 4, y: g.floor + 17 }, "Out"),
        slotPicker(aisle, g, redraw),
        aisle.devices.filter(({ kind }) => kind === "mixer").map((device) => mixer(device, aisle, g)),
        // Lifts first, so that a shuttle on one is drawn over it.
        carriers.toSorted((a, b) => (a.kind === "shuttle") - (b.kind === "shuttle")).map((device) => carrier(device, g)),
      ),
    ),
    slotLegend(spec, "Left slots lie above each rail, right slots below; deep ones are outermost."),
  ];
}

function tierRow({ id, spec, lines }, g, tier) {
  const y = g.centre(tier);
  const closed = isStopped("out_of_service", `${id}.${tier}`);
  const size = Math.min(g.least / 3, 11);
  const buffer = (end, top) => places(lines, `${id}.${tier}.${end}`, spec.buffer_capacity, g.left - 48, top, size);
  return svg("g", { class: closed && "closed" },
    svg("text", { x: 12, y: y + 4, class: closed && "warn" }, closed ? `${SIGNS.warn}${tier}` : tier),
    svg("line", { class: "rail", x1: g.x(0) - 10, x2: g.right, y1: y, y2: y }),
    spec.shuttle && [buffer("in", y - size - 1), buffer("out", y + 1)],
    slotShapes(topics[`tier/${id}.${tier}`], g, tier),
  );
}

function slotPicker({ id, spec }, g, redraw) {
  cursor = [clamp(cursor[0], 1, spec.tiers), clamp(cursor[1], 1, spec.columns)];
  const open = (end) => show(`column/${id}.${cursor[0]}.${cursor[1]}.${end}`);
  const onclick = (event) => {
    const box = event.target.ownerSVGElement.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left, event.clientY - box.top];
    const tiers = spec.heights.slice(1).map((_, n) => n + 1);
    const tier = tiers.reduce((a, b) => (Math.abs(g.centre(a) - y) <= Math.abs(g.centre(b) - y) ? a : b));
    const off = y - g.centre(tier);
    cursor = [tier, clamp(Math.ceil((x - g.left) / g.pitch), 1, spec.columns)];
    open(`${off > 0 ? "R" : "L"}${clamp(Math.ceil((Math.abs(off) - g.rail / 2) / g.strip), 1, spec.depth)}`);
  };
  const onkeydown = (event) => {
    if (event.key === "Enter") open("L1");
    if (!STEPS[event.key]) return;
    event.preventDefault();
    cursor = cursor.map((at, n) => at + STEPS[event.key][n] * (event.shiftKey && n ? 10 : 1));
    redraw();
  };
  const height = g.rail + 2 * spec.depth * g.strip + 4;
  const label = `Slots, at tier ${cursor[0]}, column ${cursor[1]}. Arrow keys move, Enter opens.`;
  return [
    svg("rect", { class: "picker", x: g.left, y: 0, width: g.right - g.left, height: g.floor, tabindex: 0, role: "application", "aria-label": label, onclick, onkeydown }),
    svg("rect", { class: details.topic?.startsWith("column/") ? "cursor open" : "cursor", x: g.x(cursor[1]) - g.pitch / 2 - 1, y: g.centre(cursor[0]) - height / 2, width: g.pitch + 2, height, rx: 2 }),
  ];
}

// It stands still at the front of the aisle, and shows the pallet that it works on.
const mixer = (device, { id, lines }, g) =>
  carrier({ ...device, loads: lines[`${id}.mix`]?.loads ?? [] }, g, { "data-carrier": null, transform: `translate(${g.shafts["storage-lift"]} ${g.centre(1)})` });
