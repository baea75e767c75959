// Only in `wcs demo`: change the speed, break something, and watch the recovery.

import { h } from "../dom.js";
import { link, topics } from "../feed.js";
import { card, duration, heading, href, id, lookUp, note, number, pieceHref, SIGNS, toast } from "../parts.js";
import { call, session } from "../session.js";
import { mayAct } from "../verbs.js";
import { alarmList } from "./alarms.js";
import { choice } from "./fields.js";

const SPEEDS = [1, 2, 5, 10, 20, 50, 100];
const POLL_MS = 900;
const FAULTS = [
  ["jam", "Jam a shuttle", "It stops in mid-step, and needs a person."],
  ["empty-slot", "Empty a slot", "A load vanishes, and is then asked for."],
  ["emergency-stop", "Emergency stop", "A whole aisle halts until you release it."],
  ["silence", "Silence a device", "It loses its network for a while."],
  ["reboot", "Reboot a device", "It loses its power, and its memory."],
];

const LINE_FAULTS = [
  ["jam", "Jam the belt", "It stops in mid-step, and needs a person."],
  ["emergency-stop", "Emergency stop", "A whole line halts until you release it."],
  ...FAULTS.slice(3),
];
const offered = () => (!session.site.aisles.length || session.site.dispenser_lines.includes(state.aisle) ? LINE_FAULTS : FAULTS);

const state = { demo: null, aisle: "", firstSpeed: null, breaking: false, askedAt: -Infinity, alarms: null, asks: 0 };
let redraw;

export const wants = () => [];

async function look() {
  const ask = ++state.asks;
  Object.assign(state, { askedAt: performance.now(), alarms: topics.alarms });
  const { ok, body } = await call("GET", "api/v1/demo");
  if (!ok || ask !== state.asks) return;
  state.demo = body;
  state.firstSpeed ??= body.speed;
  redraw();
}

async function post(path, body) {
  const answer = await call("POST", `api/v1/demo/${path}`, body);
  if (!answer.ok) toast(answer.body.detail, true);
  await look();
}

async function breakSomething(kind) {
  if (state.breaking) return;
  state.breaking = true;
  redraw();
  await post(`break/${kind}`, { aisle: state.aisle || null });
  state.breaking = false;
  redraw();
}

export function render(_, draw) {
  if (!session.site.features.includes("demo")) return [heading("Demo"), card(null, note("This controller runs a real plant. Only wcs demo has these controls."))];
  redraw = draw;
  if (link.live && (state.alarms !== topics.alarms || performance.now() - state.askedAt > POLL_MS)) look();
  const { breakages = [], stopped = [], mend_after_s } = state.demo ?? {};
  return [
    heading("Demo"),
    h("div", { class: "columns work" },
      h("div", {}, speed(), faults(stopped, mend_after_s)),
      h("div", {},
        card("What was broken",
          h("div", { class: "stack", role: "status", "aria-atomic": "false" },
            state.breaking && note("Looking for something to break…"),
            breakages.length ? breakages.map((it, n) => breakage(it, n === 0)) : !state.breaking && note("Nothing yet. Break something, and follow the recovery from here."),
          ),
        ),
        topics.alarms && alarmList(4),
      ),
    ),
  ];
}

function speed() {
  const speeds = [...new Set([...SPEEDS, state.firstSpeed ?? link.speed, link.speed])].sort((a, b) => a - b);
  return card("Speed",
    h("div", { class: "actions speeds", role: "group", "aria-label": "Speed" },
      speeds.map((it) =>
        h("button", { type: "button", "data-key": it, "aria-pressed": String(it === (state.demo?.speed ?? link.speed)), disabled: !mayAct(), onclick: () => post("speed", { speed: it }) }, `${number(it, 2)}×`),
      ),
    ),
    note("Plant seconds to each real second. Machines, demand and controller change together."),
  );
}

const faults = (stopped, mendAfter) =>
  card("Break something",
    choice("Where", "aisle", [["", "Wherever it shows soonest"], ...session.site.aisles, ...session.site.dispenser_lines], state.aisle, { onchange: (event) => (state.aisle = event.target.value) }),
    h("div", { class: "faults" },
      offered().map(([kind, label, about]) => [
        h("button", { type: "button", disabled: !mayAct(), "aria-describedby": `about-${kind}`, onclick: () => breakSomething(kind) }, label),
        h("span", { id: `about-${kind}`, class: "note" }, about),
      ]),
    ),
    stopped.length > 0 && h("div", { class: "actions" },
      stopped.map((aisle) =>
        h("button", { type: "button", "data-key": aisle, class: "primary", disabled: !mayAct(), onclick: () => post("release-stop", { aisle }) }, "Release the stop of ", id(aisle)),
      ),
    ),
    mendAfter && note(`So that the order file can finish, the demo cures a fault itself after ${duration(mendAfter)}.`),
  );

function breakage(it, newest) {
  const over = it.stage === "over";
  const stage = it.stage === "alarm"
    ? h("a", { href: href("alarms"), class: "state alarm" }, `${SIGNS.alarm} See the alarm`)
    : h("span", { class: "state" }, over ? "Alarm cleared" : "Not noticed yet");
  return h("article", { "data-key": it.number, class: "breakage" },
    h("div", { class: "heading" }, h("h3", {}, id(it.what)), stage),
    (!over || newest) && h("p", {}, h("span", { class: "note" }, "The controller: "), it.expect),
    h("div", { class: "actions" },
      h("a", { href: pieceHref(it.aisle) }, session.site.aisles.includes(it.aisle) ? "Watch aisle " : "Watch ", id(it.aisle)),
      it.task && h("span", { class: "note" }, "Added so that it shows: retrieval ", lookUp(it.task)),
    ),
  );
}
