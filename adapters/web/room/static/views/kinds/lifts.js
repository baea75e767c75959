// A pair of a block's lifts from the side, with their landings and their station.

import { h, svg } from "../../dom.js";
import { card, facts, number, pieceLink } from "../../parts.js";
import { follow, liftHeight } from "../motion.js";
import { carrier, clamp, places } from "../shapes.js";
import { deviceCard, lineCard } from "./general.js";

export { glide as animate } from "../motion.js";

const SHAFTS = { "block-storage-lift": 70, "block-retrieval-lift": 220 };

export function render(it) {
  const { id, spec, lines } = it;
  const pitch = clamp(480 / spec.tiers, 26, 44);
  const floor = spec.tiers * pitch + 4;
  const y = (metres) => floor - (metres / spec.tier_height + 0.5) * pitch;
  const lifts = it.devices.filter(({ kind }) => SHAFTS[kind]);
  follow(id, lifts, (lift) => [SHAFTS[lift.kind], y(liftHeight(lift, spec))]);
  const landings = (tier, centre) => [
    svg("text", { x: 20, y: centre + 4 }, tier),
    svg("line", { class: "rail", x1: 36, x2: 310, y1: centre + 7, y2: centre + 7 }),
    places(lines, `${id}.${tier}.in`, spec.buffer_capacity, 135, centre - 6),
    places(lines, `${id}.${tier}.out`, spec.buffer_capacity, 285, centre - 6),
  ];
  const count = (end) => number(lines[`${id}.${end}`]?.count ?? 0);
  const picture = h("div", { class: "columns lifts" },
    card(null,
      svg("svg", { class: "side", width: 320, height: floor + 24, role: "group", "aria-label": `Lifts ${id} from the side` },
        Array.from({ length: spec.tiers }, (_, n) => landings(n + 1, y(n * spec.tier_height))),
        Object.values(SHAFTS).map((x, n) => [
          svg("rect", { class: "shaft", x: x - 17, y: 2, width: 34, height: floor - 2, rx: 4 }),
          svg("text", { x, y: floor + 17 }, n ? "Retrieval" : "Storage"),
        ]),
        lifts.map((lift) => carrier(lift, { least: 44 })),
      ),
    ),
    h("div", {},
      card("At their foot",
        facts([
          ["Station", [pieceLink(it.station), `: ${number(it.at_station)} here, ${number(it.called)} called`]],
          ["Back from the station", count("returns")],
          ["At the infeed", count("in")],
          ["Block", pieceLink(spec.id)],
        ]),
      ),
      lineCard(Object.entries(lines)),
    ),
  );
  return [picture, deviceCard(it)];
}
