// Where each carrier is between reports, by the motion model that the controller uses.

import { now } from "../feed.js";

const EASE_MS = 70; // a step is heard of a moment after it began

let scene = null;
let shown = new Map();
let drawnAt = 0;

// `place` gives a carrier's point in the drawing now. With another `key`, carriers jump to theirs.
export function follow(key, carriers, place) {
  if (scene?.key !== key) shown = new Map();
  scene = { key, carriers, place };
}

export const track = (aisle, carriers, g) => follow(`${aisle.id} ${g.width}`, carriers, (device) => position(device, aisle.spec, carriers, g));

// From rest to rest: speed up, cruise if there is room, slow down.
export function travelled(from, to, seconds, speed, acceleration) {
  const distance = Math.abs(to - from);
  const peak = Math.min(speed, Math.sqrt(distance * acceleration));
  if (!peak || seconds <= 0) return from;
  const ramp = peak / acceleration;
  const left = distance / peak + ramp - seconds;
  if (left <= 0) return to;
  let done = peak * (seconds - ramp / 2);
  if (seconds < ramp) done = (acceleration * seconds ** 2) / 2;
  if (left < ramp) done = distance - (acceleration * left ** 2) / 2;
  return from + Math.sign(to - from) * done;
}

export const isMoving = (device) => Boolean(device.step) && ["ready", "paused", "overdue"].includes(device.condition);

// Metres along one axis. `metres` is given a location's [tier, column], and its name.
export function underway(device, { speed, acceleration }, metres) {
  const from = metres(device.at, device.location);
  if (!device.step?.to || !isMoving(device)) return from;
  return travelled(from, metres(device.step.to, device.step.location), now() - device.step.start_s, speed, acceleration);
}

export const liftHeight = (lift, block) => underway(lift, block.lift, ([tier]) => Math.max(tier - 1, 0) * block.tier_height);

function position(device, spec, carriers, g) {
  if (!device.at) return position(carriers.find(({ kind }) => kind === "shuttle-lift"), spec, carriers, g);
  const moving = device.step?.to && isMoving(device);
  const [from, to] = [device.at, moving ? device.step.to : device.at];
  const seconds = moving ? now() - device.step.start_s : 0;
  const drive = spec[{ shuttle: "shuttle", crane: "crane", "shuttle-lift": "shuttle_lift" }[device.kind] ?? "tote_lift"];
  const along = travelled(from[1] * spec.column_width, to[1] * spec.column_width, seconds, drive.speed, drive.acceleration);
  const up = travelled(spec.elevations[from[0]], spec.elevations[to[0]], seconds, drive.lift_speed ?? drive.speed, drive.lift_acceleration ?? drive.acceleration);
  return [g.shafts[device.kind] ?? g.x(along / spec.column_width), g.y(up)];
}

export function glide() {
  const at = performance.now();
  const share = 1 - Math.exp((drawnAt - at) / EASE_MS);
  drawnAt = at;
  for (const element of document.querySelectorAll("[data-carrier]")) {
    const device = scene.carriers.find(({ id }) => id === element.dataset.carrier);
    const target = scene.place(device);
    const [x, y] = (shown.get(device.id) ?? target).map((was, n) => was + share * (target[n] - was));
    shown.set(device.id, [x, y]);
    element.setAttribute("transform", `translate(${x.toFixed(1)} ${y.toFixed(1)})`);
  }
}
