// Alarms with their cures, what is stopped, and who did what.

import { deviceLink } from "../details.js";
import { h } from "../dom.js";
import { now, topics } from "../feed.js";
import { card, duration, heading, href, id, lookUp, note, pieceOf, row, SIGNS, state, table, words } from "../parts.js";
import { verb } from "../verbs.js";

// Where a verb's own label would not say what it does for this alarm.
const LABELS = {
  "no_room put-back": ({ target }) => `Put back ${target}`,
  "no_empty_totes correct": () => "Record a tote as empty",
  "no_empty_totes cancel": () => "Cancel an order",
};

export const wants = () => ["journal"];

export function render() {
  const stops = topics.alarms?.stops ?? [];
  const journal = topics.journal ?? [];
  return [
    heading("Alarms"),
    h("div", {}, topics.alarms && (topics.alarms.count ? alarmList(Infinity) : card(null, note("No alarms. Nothing needs you.")))),
    h("div", { class: "columns even" },
      card("Paused or out of service",
        stops.length
          ? table(["What", "State", "By", ""], stops.map(([how, target, by]) =>
              row(`${how} ${target}`, id(target), state(how), id(by), verb(how === "paused" ? "resume" : "put-back", { target })),
            ))
          : note("Everything is in service."),
      ),
      card("Journal",
        journal.length
          ? table(["When", "Who and what"], journal.map(([time, text], n) => row(`${n} ${time}`, new Date(time).toLocaleTimeString(), text)))
          : note("No operator has acted yet."),
      ),
    ),
  ];
}

export function alarmList(limit, owner) {
  const owners = owner && [owner, ...pieceOf(owner).parts];
  const all = topics.alarms.alarms.filter((alarm) => !owner || [alarm.device, alarm.location].some((name) => owners.includes(name?.split(".")[0])));
  const shown = all.slice(0, limit);
  const more = (owner ? all.length : topics.alarms.count) - shown.length;
  return [shown.map(alarmCard), more > 0 && note(h("a", { href: href("alarms") }, `${more} more, older`))];
}

function alarmCard(alarm) {
  const seen = alarm.acknowledged_by;
  const lacksTotes = alarm.code === "no_empty_totes";
  const cures = alarm.cures.map(({ verb: name, body }, n) => {
    const label = LABELS[`${alarm.code} ${name}`]?.(body);
    return verb(name, body, { class: n === 0 && !lacksTotes && name !== "take-out" && "primary", "data-label": label });
  });
  if (lacksTotes) cures.unshift(verb("store", { quantity: 0, kind: "tote" }, { class: "primary" }));
  const cured = alarm.cures.some((cure) => cure.verb === "acknowledge");
  return h("article", { "data-key": alarm.id, class: seen ? "card trouble seen" : "card trouble" },
    h("div", {},
      h("h2", {}, h("span", { class: "sign" }, SIGNS.alarm), ` ${words(alarm.code)}`),
      h("p", {}, alarm.detail),
      note(
        `For ${duration(now() - alarm.since_s)}`,
        alarm.device && [" · ", deviceLink(alarm.device)],
        alarm.load && [" · ", lookUp(alarm.load)],
        seen && [" · seen by ", id(seen)],
      ),
    ),
    h("div", { class: "actions" }, cures, !seen && !cured && verb("acknowledge", { target: alarm.id })),
  );
}
