// Small pieces that every view shows in the same way.

import { h } from "./dom.js";
import { session } from "./session.js";

const NONE = "–";

export const number = (value, digits = 0) =>
  value == null ? NONE : value.toLocaleString(undefined, { maximumFractionDigits: digits });

export const percent = (share) => (share == null ? NONE : `${Math.round(100 * share)}%`);

export function duration(seconds) {
  if (seconds == null) return NONE;
  if (seconds < 100) return `${Math.max(0, Math.round(seconds))} s`;
  return seconds < 5400 ? `${number(seconds / 60, seconds < 600 ? 1 : 0)} min` : `${number(seconds / 3600, 1)} h`;
}

export const words = (code) => code[0].toUpperCase() + code.slice(1).replaceAll(/[_-]/g, " ");

export const href = (view, name) => `#/${view}${name == null ? "" : `/${encodeURIComponent(name)}`}`;

export const id = (text) => h("bdi", { class: "id" }, text);

export const lookUp = (name) => (name == null ? NONE : h("a", { href: href("find", name) }, id(name)));

export const lookUps = (names) => names.map((name) => [lookUp(name), " "]);
export const pieceOf = (name) => session.site.equipment.find((piece) => piece.id === name);

export const pieceHref = (name) => href(pieceOf(name)?.view ?? "find", name);

export const pieceLink = (name) => h("a", { href: pieceHref(name) }, id(name));

const LEVELS = {
  faulted: "alarm", in_doubt: "alarm", stopped: "alarm", silent: "alarm", overdue: "alarm",
  manual: "warn", out_of_service: "warn", paused: "warn",
};
export const SIGNS = { alarm: "▲", warn: "◆" };
export const level = (condition) => LEVELS[condition];

// Colour marks only what needs a person, and always comes with a sign and a word.
export function state(condition, working) {
  const kind = level(condition);
  if (kind) return h("span", { class: `state ${kind}` }, `${SIGNS[kind]} ${words(condition)}`);
  return h("span", { class: "state" }, condition === "ready" ? (working ? "Working" : "Idle") : "Not heard yet");
}

export const flag = (text) => h("span", { class: "state warn" }, `${SIGNS.warn} ${text}`);

// Why a load cannot be picked.
export const flags = (load) => [load.held && flag("On hold"), load.held && load.expired && " ", load.expired && flag("Expired")];

export const meter = (share) =>
  h("span", { class: "meter" }, h("progress", { value: share ?? 0, "aria-hidden": "true" }), percent(share));

export const table = (heads, rows) =>
  h("div", { class: "scroll" },
    h("table", {},
      h("thead", {}, h("tr", {}, heads.map((head) => h("th", { scope: "col" }, head)))),
      h("tbody", {}, rows),
    ),
  );

export const row = (key, ...cells) => h("tr", { "data-key": key }, cells.map((cell) => h("td", {}, cell)));

export const facts = (pairs) =>
  h("dl", {}, pairs.filter(([, value]) => value != null).map(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]));

export const card = (title, ...content) => h("section", { class: "card" }, title && h("h2", {}, title), content);

export const tile = (title, value, ...more) => h("section", { class: "card figure" }, h("h2", {}, title), h("p", { class: "value" }, value), more);
export const note = (...text) => h("p", { class: "note" }, text);

export const heading = (title, ...more) => h("div", { class: "heading" }, h("h1", {}, title), more);

let toastTimer;
export function toast(text, failed = false) {
  const box = document.getElementById("toast");
  box.replaceChildren(h("p", { class: failed ? "failed" : null }, failed ? `${SIGNS.alarm} ${text}` : text));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => box.replaceChildren(), failed ? 10_000 : 4000);
}
