// What the drawings share: slots, buffers and carriers.
import { show } from "../details.js";
import { h, svg } from "../dom.js";
import { level, SIGNS, words } from "../parts.js";

const PLACES_DRAWN = 4;

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const drawingWidth = (least) => Math.max(document.getElementById("view").clientWidth - 82, least);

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

export function axis(spec, g) {
  const every = [1, 5, 10, 20, 50, 100, 200, 500].find((n) => n * g.pitch >= 60);
  const marks = Array.from({ length: Math.floor(spec.columns / every) }, (_, n) => (n + 1) * every);
  return svg("g", {}, marks.map((column) => svg("text", { x: g.x(column), y: g.floor + 17 }, column)));
}

// These shapes as a device that glides, can be opened, and shows its trouble at `signX`.
export function carrierOf(device, signX, attributes, ...shapes) {
  const trouble = level(device.condition);
  const open = () => show(`device/${device.id}`);
  return svg("g", {
      "data-key": device.id, "data-carrier": device.id, class: `carrier ${device.kind} ${trouble ?? ""}`,
      tabindex: 0, role: "button", "aria-label": `${device.id}, ${words(device.condition)}`,
      onclick: open, onkeydown: (event) => event.key === "Enter" && open(), ...attributes,
    },
    svg("title", {}, [device.id, ...device.loads].join(" · ")),
    shapes,
    trouble && svg("text", { class: "sign", x: signX, y: 5 }, SIGNS[trouble]),
  );
}

export function carrier(device, g, attributes = {}) {
  const [w, tall] = [30, clamp(g.least * 0.5, 16, 24)];
  const seat = Math.min(20 / Math.max(device.loads.length, 1), 14);
  const name = device.kind === "shuttle" ? device.id.match(/\d+$/)[0] : { "storage-lift": "↑", "retrieval-lift": "↓", "cross-shuttle": "↕", crane: "C", mixer: "Mix" }[device.kind.replace("block-", "")];
  const frame = device.kind === "shuttle-lift" ? 3 : 0;
  return carrierOf(device, 25, attributes,
    device.kind === "crane" && svg("line", { class: "mast", y1: -2000, y2: 2000 }),
    svg("rect", { class: "reach", x: -22, y: -16, width: 44, height: 32 }),
    svg("rect", { class: "body", x: -w / 2 - frame, y: -tall / 2 - frame, width: w + 2 * frame, height: tall + 2 * frame, rx: 4 }),
    device.loads.map((load, n) => svg("rect", { class: "aboard", "data-load": load, x: (n - device.loads.length / 2) * seat + 0.5, y: 4 - tall / 2, width: seat - 1, height: tall - 8, rx: 1.5 })),
    !device.loads.length && name && svg("text", { y: 4 }, name),
  );
}
