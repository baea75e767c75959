// The rail from above: its aisles on one side, the dock and the decant stations on the other.

import { h, svg } from "../../dom.js";
import { now } from "../../feed.js";
import { card, note, pieceHref, pieceOf, words } from "../../parts.js";
import { follow, isMoving, travelled } from "../motion.js";
import { carrierOf, drawingWidth } from "../shapes.js";
import { deviceCard, lineCard } from "./general.js";

export { glide as animate } from "../motion.js";

const PLACES_DRAWN = 6;
const [BAY, PLACE, GAP] = [104, 17, 44]; // a bay's width, a place's pitch, and from rail to bay

const places = (stop) => Math.min(stop.capacity ?? PLACES_DRAWN / 2, PLACES_DRAWN);
const depth = (bays) => PLACE * Math.max(0, ...bays.flatMap((bay) => bay.stops.map(places))) + 50;

// A bay is one owner's stops. Bays that would overlap move along, and a spur joins them to the rail.
function baysOf(stops, x) {
  const owners = [...new Set(stops.toSorted((a, b) => a.position - b.position).map((stop) => stop.owner))];
  let free = 0;
  return owners.map((owner) => {
    const own = stops.filter((stop) => stop.owner === owner);
    const centre = Math.max(x(own[0].position), free);
    free = centre + BAY + 8;
    return { owner, stops: own, x: centre, railX: x(own[0].position) };
  });
}

export function render(it) {
  const positions = it.stops.map((stop) => stop.position);
  const [first, last] = [Math.min(...positions), Math.max(...positions)];
  const room = drawingWidth(560);
  const x = (metres) => BAY / 2 + 4 + ((metres - first) / (last - first || 1)) * (room - BAY - 8);
  const isAisle = (stop) => pieceOf(stop.owner).tab === "Aisles";
  const [above, below] = [baysOf(it.stops.filter(isAisle), x), baysOf(it.stops.filter((stop) => !isAisle(stop)), x)];
  const railY = depth(above) + GAP + 2;
  const width = Math.max(room, ...[...above, ...below].map((bay) => bay.x + BAY / 2 + 4));
  const vehicle = it.devices.find((device) => device.kind === "rail-vehicle");
  follow(`rail ${room}`, [vehicle], () => [x(metresAlong(vehicle, it)), railY]);
  return [
    card(null,
      h("div", { class: "scroll" },
        svg("svg", { class: "side plan", width, height: railY + GAP + depth(below) + 2, role: "group", "aria-label": "The rail from above" },
          svg("line", { class: "track", x1: x(first) - 30, x2: x(last) + 30, y1: railY, y2: railY }),
          above.map((each) => bay(each, railY, -1, vehicle)),
          below.map((each) => bay(each, railY, 1, vehicle)),
          carrier(vehicle),
        ),
      ),
      note("Dark places hold a pallet. The stop that the vehicle is bound for has a ring."),
    ),
    h("div", { class: "columns" }, deviceCard(it), lineCard(it.stops.filter((stop) => stop.count).map((stop) => [stop.id, stop]))),
  ];
}

// `side` is -1 above the rail and 1 below it. The first of a line stands nearest to the rail.
function bay({ owner, stops, x, railX }, railY, side, vehicle) {
  const tall = depth([{ stops }]);
  const y = (away) => railY + side * (GAP + away);
  const line = (stop, n) => {
    const centre = x + (n - (stops.length - 1) / 2) * 46;
    const end = stop.id.split(".")[1];
    return [
      Array.from({ length: places(stop) }, (_, k) =>
        svg("rect", { class: k < stop.count ? "wanted" : "vacant", x: centre - 14, y: y(15 + k * PLACE) - 7, width: 28, height: 14, rx: 2 }, svg("title", {}, stop.loads[k] ?? stop.id)),
      ),
      vehicle.step?.location === stop.id && svg("rect", { class: "cursor open", x: centre - 18, y: y(7 + (PLACE * places(stop)) / 2) - (PLACE * places(stop)) / 2 - 2, width: 36, height: PLACE * places(stop) + 4, rx: 4 }),
      svg("text", { x: centre, y: y(PLACE * places(stop) + 18) + 4 }, `${words(end)} ${stop.count}`),
    ];
  };
  return svg("g", { "data-key": owner },
    svg("line", { class: "rail", x1: railX, y1: railY, x2: x, y2: y(0) }),
    svg("rect", { class: "shaft", x: x - BAY / 2, y: Math.min(y(0), y(tall)), width: BAY, height: tall, rx: 6 }),
    stops.map(line),
    svg("a", { href: pieceHref(owner) }, svg("text", { class: "name", x, y: y(tall - 14) + 5 }, owner === "rail" ? "Dock" : owner)),
  );
}

const carrier = (device) =>
  carrierOf(device, 38, {},
    svg("rect", { class: "body", x: -26, y: -16, width: 52, height: 32, rx: 5 }),
    device.loads.map((load) => svg("rect", { class: "aboard", "data-load": load, x: -16, y: -9, width: 32, height: 18, rx: 2 })),
  );

function metresAlong(vehicle, { stops, drive }) {
  const position = (name) => stops.find((stop) => stop.id === name)?.position;
  const from = position(vehicle.location) ?? stops[0].position;
  const to = isMoving(vehicle) ? position(vehicle.step.location) : null;
  return to == null ? from : travelled(from, to, now() - vehicle.step.start_s, drive.speed, drive.acceleration);
}
