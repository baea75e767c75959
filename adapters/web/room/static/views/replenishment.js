// The wave that is gathering, what is still to be decanted, and the pallets that leave whole.

import { h } from "../dom.js";
import { topics } from "../feed.js";
import { card, duration, flag, heading, id, lookUp, note, number, pieceLink, row, table, tile } from "../parts.js";
import { session } from "../session.js";
import { mayAct, verb } from "../verbs.js";
import { alarmList } from "./alarms.js";

export const wants = () => ["replenishment"];

export function render() {
  const it = topics.replenishment;
  return [
    heading(session.site.decants ? "Replenishment" : "Waves"),
    h("div", {}, topics.alarms?.count > 0 && alarmList(2)),
    it && glance(it),
    it?.refills && h("div", { class: "columns halves" }, refillCard(it.refills), palletCard(it.pallets)),
  ];
}

export const glance = ({ wave, refills, empties, pallets }) =>
  h("div", { class: "glance" },
    wave && waveTile(wave),
    refills && [
      tile("Open refills", number(refills.count), note(`Totes to fill: ${number(refills.totes)}`)),
      tile("Empty totes", number(empties.count), note(empties.scarce ? [flag("Few"), " Kept for open orders"] : "Free to be filled")),
      tile("Whole pallets", number(pallets.count), note("On their way to the dock")),
    ],
  );

function waveTile({ orders, size, age_s, interval_s }) {
  const timed = interval_s && (orders ? `in ${duration(interval_s - age_s)}` : `${duration(interval_s)} after the first`);
  const ends = [size && `at ${number(size)}`, timed].filter(Boolean);
  return tile("Orders gathering",
    [number(orders), verb("release-wave", { target: "site" }, { disabled: !mayAct() || !orders })],
    note(`Released ${ends.join(", or ") || "by hand"}`),
  );
}

const listCard = (title, { count, shown }, heads, cells) =>
  card(title,
    count ? table(heads, shown.map((each) => row(...cells(each)))) : note("None."),
    count > shown.length && note(`The oldest ${shown.length} of ${number(count)}.`),
  );

const refillCard = (refills) =>
  listCard("To be decanted", refills, ["SKU", "Units", "Totes", "Open for", "From pallet"], (it) => [
    it.sku, lookUp(it.sku), number(it.quantity), number(it.totes), duration(it.age_s),
    it.pallet ? [lookUp(it.pallet), " at ", pieceLink(it.station)] : "Not called yet",
  ]);

const palletCard = (pallets) =>
  listCard("Leaving whole", pallets, ["Pallet", "SKU", "Units", "Order", "Is at"], (it) => [
    it.load, lookUp(it.load), lookUp(it.sku), number(it.quantity), lookUp(it.order), id(it.at),
  ]);
