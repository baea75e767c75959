// One aisle from the side, and its devices.

import { card } from "../../parts.js";
import { sideView } from "../side.js";
import { deviceCard } from "./general.js";

export { glide as animate } from "../motion.js";

export const wants = (it) => Array.from({ length: it.spec.tiers }, (_, n) => `tier/${it.id}.${n + 1}`);

export const render = (it, redraw) => [card(null, sideView(it, redraw)), deviceCard(it)];
