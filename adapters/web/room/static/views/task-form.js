// One task, and the controller's answer to it.

import { h } from "../dom.js";
import { card, id, lookUp, words } from "../parts.js";
import { call, session } from "../session.js";
import { makeUpId, mayAct } from "../verbs.js";
import { choice, field, filledIn, outcome, trouble } from "./fields.js";

const KINDS = { load: "Retrieve a load", sku: "Retrieve by SKU", store: "Store", count: "Count", hold: "Hold", release: "Release", receive: "Receive into reserve" };

const offered = () => Object.keys(KINDS).filter((kind) => session.site[kind === "receive" ? "dispenser_lines" : "aisles"].length);

const typeOf = (kind) => (kind === "load" || kind === "sku" ? "retrieve" : kind);

const state = { kind: "load", more: false, sending: false, answer: null, madeUpId: makeUpId() };

const whole = (min) => ({ type: "number", min, maxlength: null });

const loadOrLot = () => [field("Load", "load"), field("or lot", "lot"), field("of SKU (optional)", "sku")];

const needed = () => ({
  load: [field("Load", "load", { required: true })],
  sku: [field("SKU", "sku", { required: true })],
  store: [field("Load", "load", { required: true }), field("SKU (optional)", "sku"), field("Quantity (optional)", "quantity", whole(0))],
  count: [field("Load", "load", { required: true })],
  hold: loadOrLot(),
  release: loadOrLot(),
  receive: [field("SKU", "sku", { required: true }), field("Pieces", "quantity", { ...whole(1), required: true })],
})[state.kind];

const priority = () => field("Priority", "priority", { ...whole(), placeholder: "0" });

const optional = () => [
  field("Task id", "id", { placeholder: state.madeUpId }),
  {
    store: [
      field("Height in metres", "height", { ...whole(0), step: "any" }),
      field("Lot", "lot"),
      field("Expires", "expires", { type: "date" }),
      choice("Kind", "kind", [["", "Any"], ["tote", "Tote"], ["pallet", "Pallet"]]),
      choice("Aisle", "aisle", [["", "Any"], ...session.site.aisles]),
    ],
    retrieve: [
      field("To", "to", { placeholder: "Its usual exit", list: "stations" }),
      priority(),
      field("Due", "due", { type: "datetime-local" }),
      field("After task", "after"),
    ],
    count: priority(),
    receive: choice("Line", "line", [["", "The one that has the SKU"], ...session.site.dispenser_lines]),
  }[typeOf(state.kind)],
];

export function taskForm(redraw) {
  if (!offered().includes(state.kind)) [state.kind] = offered();
  const change = (changes) => {
    Object.assign(state, changes);
    redraw();
  };
  const onsubmit = async (event) => {
    event.preventDefault();
    if (state.sending || !mayAct()) return;
    const form = event.target;
    const { what, ...given } = filledIn(form);
    if (given.due) given.due = new Date(given.due).toISOString();
    change({ sending: true, answer: null });
    const task = { id: state.madeUpId, type: typeOf(what), ...given };
    const { ok, body } = await call("POST", "api/v1/tasks", task);
    // With no answer the id stays, so that sending it again cannot make a second task.
    if (body.type) state.madeUpId = makeUpId();
    if (ok) for (const input of form.querySelectorAll("input:not([type=radio])")) input.value = "";
    change({ sending: false, answer: { ok, ...body } });
  };
  return card("Submit a task",
    h("form", { class: "stack", onsubmit },
      h("div", { class: "segments", role: "radiogroup", "aria-label": "What to do" },
        offered().map((kind) =>
          h("label", {}, h("input", { type: "radio", name: "what", value: kind, checked: kind === state.kind, onchange: () => change({ kind, answer: null }) }), KINDS[kind]),
        ),
      ),
      h("div", { class: "fields" }, needed(), state.more && optional()),
      h("datalist", { id: "stations" }, session.site.stations.map((name) => h("option", { value: name }))),
      h("div", { class: "actions" },
        h("button", { class: "primary", disabled: !mayAct() }, "Submit task"),
        h("button", { type: "button", class: "quiet", "aria-expanded": String(state.more), onclick: () => change({ more: !state.more }) }, state.more ? "Fewer fields" : "More fields"),
      ),
      h("div", { role: "status" }, state.sending ? outcome("Waiting for the answer…") : state.answer && answer(state.answer)),
    ),
  );
}

function answer(it) {
  if (it.ok) {
    return outcome(h("strong", {}, "Accepted: "), "task ", lookUp(it.id), it.load && [", for load ", lookUp(it.load)], it.location && [", awaited at ", id(it.location)], ".");
  }
  if (!it.reason) return trouble("alarm", it.detail);
  return trouble("alarm", h("strong", {}, `Rejected: ${words(it.reason).toLowerCase()}. `), it.detail, it.reason === "id_conflict" && [" See ", lookUp(it.id), "."]);
}
