// Equipment with no view of its own: its devices, and the loads in its lines.

import { deviceLink, stepText } from "../../details.js";
import { card, id, lookUps, note, number, row, state, table } from "../../parts.js";

export const deviceCard = ({ devices }) =>
  devices.length > 0 &&
  card("Devices",
    table(["Device", "State", "Step", "On board"], devices.map((device) =>
      row(device.id, deviceLink(device.id), state(device.condition, device.step), stepText(device.step), lookUps(device.loads)),
    )),
  );

export const lineCard = (lines) =>
  card("Loads",
    lines.length
      ? table(["Line", "Loads", "The first"], lines.map(([name, { count, loads }]) => row(name, id(name), number(count), lookUps(loads))))
      : note("None waits here."),
  );

export const render = (it) => [deviceCard(it), lineCard(Object.entries(it.lines))];
