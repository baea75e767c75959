// The drawing of an aisle. Each tier shows its left slots above the rail and its right ones below.

import { details, show } from "../details.js";
import { h, svg } from "../dom.js";
import { topics } from "../feed.js";
import { level, SIGNS, words } from "../parts.js";
import { isStopped } from "../verbs.js";
import { track } from "./motion.js";

const PLACES_DRAWN = 4;
const CARRIERS = ["shuttle", "crane", "storage-lift", "retrieval-lift", "shuttle-lift"];
const STEPS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [1, 0], ArrowDown: [-1, 0] };
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
let cursor = [1, 1];

function geometry(spec) {
  const width = Math.max(document.getElementById("view").clientWidth - 82, 560);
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

export const slotLegend = (spec, remark) =>
  h("p", { class: "legend note" },
    [["load", "Load"], spec.mixing && ["mixed", "Shared pallet"], ["wanted", "Wanted, or on the move"], ["blocked", "Out of service"]].filter(Boolean).map(([kind, text]) =>
      h("span", {}, svg("svg", { width: 14, height: 14 }, kind === "blocked" ? svg("path", { class: kind, d: cross(2, 2, 10, 10) }) : svg("rect", { class: kind, width: 14, height: 14, rx: 2 })), text),
    ),
    h("span", {}, remark),
  );

const cross = (x, y, w, h) => `M${x} ${y}h${w}v${h}h${-w}zl${w} ${h}m0 ${-h}l${-w} ${h}`;

function slotTop(g, tier, isRight, depth) {
  const off = g.rail / 2 + (depth - 1) * g.strip;
  return isRight ? g.centre(tier) + off : g.centre(tier) - off - g.strip;
}

const drawn = new WeakMap();

// One path for each kind of content, and only when it changes: a tier has up to thousands of slots.
function slotPaths(picture, g, tier) {
  const key = `${g.width} ${g.left} ${g.centre(tier)}`;
  if (drawn.get(picture)?.key === key) return drawn.get(picture).paths;
  const paths = { ".": "", o: "", m: "", w: "", x: "" };
  const gap = g.pitch > 5 ? Math.min(g.pitch / 6, 3) : 0;
  const [w, height] = [+(g.pitch - gap).toFixed(2), +(g.strip - (g.strip > 6 ? 1.5 : 0.5)).toFixed(2)];
  picture.forEach((letters, n) => {
    [...letters].forEach((letter, lane) => {
      const [x, y] = [(g.left + (lane >> 1) * g.pitch + gap / 2).toFixed(1), slotTop(g, tier, lane & 1, n + 1).toFixed(1)];
      paths[letter] += letter === "x" ? cross(x, y, w, height) : `M${x} ${y}h${w}v${height}h${-w}z`;
    });
  });
  drawn.set(picture, { key, paths });
  return paths;
}

export function slotShapes(picture, g, tier) {
  const paths = picture && slotPaths(picture, g, tier);
  return paths && Object.entries({ ".": "empty", o: "load", m: "mixed", w: "wanted", x: "blocked" }).map(([letter, kind]) => svg("path", { class: kind, d: paths[letter] }));
}

// A buffer. Its first place is drawn at `x`, and the others to the left of that.
export function places(lines, name, capacity, x, y, height = 11) {
  const count = lines[name]?.count ?? 0;
  return Array.from({ length: Math.min(capacity, PLACES_DRAWN) }, (_, n) =>
    svg("rect", { class: n < count ? "wanted" : "empty", x: x - 13 * n, y, width: 11, height, rx: 1.5 }, svg("title", {}, `${name}: ${count} of ${capacity}`)),
  );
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

export function axis(spec, g) {
  const every = [1, 5, 10, 20, 50, 100, 200, 500].find((n) => n * g.pitch >= 60);
  const marks = Array.from({ length: Math.floor(spec.columns / every) }, (_, n) => (n + 1) * every);
  return svg("g", {}, marks.map((column) => svg("text", { x: g.x(column), y: g.floor + 17 }, column)));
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

export function carrier(device, g, attributes = {}) {
  const trouble = level(device.condition);
  const open = () => show(`device/${device.id}`);
  const [w, tall] = [30, clamp(g.least * 0.5, 16, 24)];
  const seat = Math.min(20 / Math.max(device.loads.length, 1), 14);
  const name = device.kind === "shuttle" ? device.id.match(/\d+$/)[0] : { "storage-lift": "↑", "retrieval-lift": "↓", "cross-shuttle": "↕", crane: "C", mixer: "Mix" }[device.kind.replace("block-", "")];
  const frame = device.kind === "shuttle-lift" ? 3 : 0;
  return svg("g", {
      "data-key": device.id, "data-carrier": device.id, class: `carrier ${device.kind} ${trouble ?? ""}`,
      tabindex: 0, role: "button", "aria-label": `${device.id}, ${words(device.condition)}`,
      onclick: open, onkeydown: (event) => event.key === "Enter" && open(), ...attributes,
    },
    svg("title", {}, [device.id, ...device.loads].join(" · ")),
    device.kind === "crane" && svg("line", { class: "mast", y1: -2000, y2: 2000 }),
    svg("rect", { class: "reach", x: -22, y: -16, width: 44, height: 32 }),
    svg("rect", { class: "body", x: -w / 2 - frame, y: -tall / 2 - frame, width: w + 2 * frame, height: tall + 2 * frame, rx: 4 }),
    device.loads.map((load, n) => svg("rect", { class: "aboard", "data-load": load, x: (n - device.loads.length / 2) * seat + 0.5, y: 4 - tall / 2, width: seat - 1, height: tall - 8, rx: 1.5 })),
    !device.loads.length && name && svg("text", { y: 4 }, name),
    trouble && svg("text", { class: "sign", x: 25, y: 5 }, SIGNS[trouble]),
  );
}
