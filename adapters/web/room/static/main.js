// The frame: navigation, search, and whether what is shown is live.
//
// A view exports `wants(name)`, the topics that it needs, and `render(name, redraw)`. It may export
// `animate(name)`, which is called for every frame.

import { details, renderDetails, show } from "./details.js";
import { h, patch } from "./dom.js";
import { link, start, subscribe, topics } from "./feed.js";
import { href, pieceHref, pieceOf, SIGNS } from "./parts.js";
import { operator, refresh, session, signOut } from "./session.js";
import { isStopped, verb } from "./verbs.js";
import * as alarms from "./views/alarms.js";
import * as demo from "./views/demo.js";
import * as equipment from "./views/equipment.js";
import * as find from "./views/find.js";
import * as overview from "./views/overview.js";
import * as replenishment from "./views/replenishment.js";
import * as restocks from "./views/restocks.js";
import * as work from "./views/work.js";

const VIEWS = new Map(Object.entries({ overview, equipment, replenishment, restocks, alarms, work, demo, find }));
const part = (name) => document.getElementById(name);

function decoded(name) {
  try {
    return name && decodeURIComponent(name);
  } catch {
    return name; // a % typed by hand
  }
}

// Equipment is addressed by the view of its kind: #/aisle/A1, or #/aisle for the first.
function route() {
  const [, view, name] = location.hash.match(/^#\/([\w-]+)(?:\/(.*))?$/) ?? [];
  const first = session.site?.equipment.find((piece) => piece.view === view);
  if (first) return ["equipment", decoded(name) ?? first.id];
  return VIEWS.has(view) ? [view, decoded(name)] : ["overview"];
}

function bar(current, argument) {
  const { site } = session;
  const count = topics.alarms?.count;
  const tab = (view, ...label) => h("a", { href: href(view), "aria-current": view === current && "page" }, label);
  const search = (event) => {
    event.preventDefault();
    const name = event.target.elements.name.value.trim();
    if (name) location.hash = href("find", name);
  };
  return [
    h("strong", { class: "site" }, site?.name ?? "wcs"),
    h("nav", { "aria-label": "Views" },
      tab("overview", "Overview"),
      site && equipment.tabs().map(([label, [first]]) =>
        h("a", { href: pieceHref(first.id), "aria-current": current === "equipment" && pieceOf(argument)?.tab === label && "page" }, label),
      ),
      (site?.waves || site?.decants) && tab("replenishment", site.decants ? "Replenishment" : "Waves"),
      site?.dispenser_lines.length > 0 && tab("restocks", "Restocks"),
      tab("alarms", "Alarms", count > 0 && h("span", { class: "badge" }, `${SIGNS.alarm} ${count}`)),
      tab("work", "Work"),
      site?.features.includes("demo") && tab("demo", "Demo"),
    ),
    h("form", { role: "search", onsubmit: search },
      h("input", { id: "search", name: "name", type: "search", maxlength: 200, placeholder: "Load, SKU, lot, task or order", "aria-label": "Find a load, SKU, lot, task or order", "aria-keyshortcuts": "/" }),
    ),
    h("span", { class: "link-state" },
      link.live ? ["● Live", link.speed !== 1 && ` at ${link.speed}×`] : "○ Not live",
      session.role === "viewer" && ", view only",
    ),
    operator.name && session.role === "operator"
      ? h("button", { type: "button", class: "quiet", title: "Hand over: the next action asks for a name", onclick: handOver }, operator.name)
      : null,
    session.signedIn && h("button", { type: "button", class: "quiet", onclick: signOut }, "Sign out"),
    h("button", { type: "button", class: "quiet", "aria-label": "Switch between light and dark", onclick: switchTheme }, "◐"),
  ];
}

function banner() {
  if (!link.live) {
    const since = link.lastLive ? ` What you see is from ${link.lastLive.toLocaleTimeString()}.` : "";
    return h("p", { class: "alarm" }, h("strong", {}, `${SIGNS.alarm} Not live. `), link.trouble, since);
  }
  return isStopped("paused", "site") && h("p", { class: "warn" }, h("strong", {}, `${SIGNS.warn} The whole site is paused. `), verb("resume", { target: "site" }));
}

function draw() {
  const [name, argument] = route();
  const view = session.site && VIEWS.get(name);
  subscribe(["alarms", ...(view?.wants(argument) ?? []), ...(details.topic ? [details.topic] : [])]);
  document.body.classList.toggle("stale", !link.live);
  const count = topics.alarms?.count;
  document.title = `${link.live ? (count ? `(${count}) ` : "") : "Not live · "}${session.site?.name ?? "wcs"} control room`;
  patch(part("bar"), bar(name, argument));
  patch(part("banner"), banner());
  patch(part("details"), renderDetails());
  patch(part("view"), view && h("div", { "data-key": `${name}/${argument}` }, view.render(argument, draw)));
  view?.animate?.(argument);
}

function handOver() {
  operator.name = "";
  draw();
}

function switchTheme() {
  const root = document.documentElement;
  const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  localStorage.setItem("theme", (root.dataset.theme = dark ? "light" : "dark"));
}

function frame() {
  const [name, argument] = route();
  if (session.site) VIEWS.get(name).animate?.(argument);
  requestAnimationFrame(frame);
}

addEventListener("hashchange", () => {
  details.topic = null;
  draw();
  scrollTo(0, 0);
});
addEventListener("resize", draw);
addEventListener("keydown", (event) => {
  if (document.querySelector("dialog[open]")) return;
  if (event.key === "Escape") show(null);
  if (event.key === "/" && !event.target.matches("input, select, textarea")) {
    event.preventDefault();
    part("search").focus();
  }
});

if (localStorage.getItem("theme")) document.documentElement.dataset.theme = localStorage.getItem("theme");
details.changed = draw;
draw();
await refresh();
start(draw, refresh);
draw();
frame();
