// Operators' verbs, and the tasks that they give most, as buttons.
// A risky one, or one that needs more said, asks first.

import { openDialog } from "./dialog.js";
import { h } from "./dom.js";
import { link, topics } from "./feed.js";
import { id, toast, words } from "./parts.js";
import { call, operator, session } from "./session.js";
import { filledIn } from "./views/fields.js";

const count = (name, label, required) => ({ name, label, type: "number", min: 0, required });

const VERBS = {
  pause: { label: "Pause", warning: "Steps in progress finish. No new step is given until it is resumed." },
  resume: { label: "Resume", warning: "Machines will start to move. Make sure that nobody is near them." },
  "take-out": { label: "Take out of service", warning: "Work is routed round it. Loads in it cannot be fetched." },
  "put-back": { label: "Put back in service", warning: "Machines will use it again. Make sure that its record is right." },
  retry: { label: "Retry", warning: "The device is reset and will move. Clear the cause, and stand clear." },
  done: {
    label: "Done by hand",
    warning: "The records will say that the step was finished. Do this only if you have seen that it was.",
    fields: ({ target }) => (target.endsWith(".station") ? [count("taken", "Units counted; or units moved, if fewer than asked")] : []),
  },
  correct: {
    label: "Correct record",
    warning: "This changes the stock record, and the WMS is told. Leave empty what is right.",
    fields: () => [
      { name: "location", label: "Where it really is (a slot, a line, a device, or: missing)" },
      { name: "sku", label: "SKU" },
      count("quantity", "Quantity"),
    ],
  },
  "write-off": { label: "Write off", warning: "The load leaves the records for good, and the WMS is told." },
  cancel: { label: "Cancel", go: "Cancel it", warning: "It ends as cancelled, and the WMS is told." },
  prioritize: {
    label: "Change priority",
    fields: () => [{ name: "priority", label: "Priority (higher goes first)", type: "number", required: true }],
  },
  restocked: {
    label: "Confirm restock",
    warning: "Fewer than were asked for means that its source is empty.",
    fields: () => [count("quantity", "Pieces put in", true)],
  },
  recount: {
    label: "Recount",
    warning: "This changes the stock record, and the WMS is told.",
    fields: ({ holder }) => [count("quantity", `Pieces in the ${holder === "channel" ? "channels" : holder}`, true)],
  },
  acknowledge: { label: "Acknowledge" },
  "release-wave": { label: "Release wave", warning: "The orders that have gathered start now, and machines will move." },
  hold: { task: true, label: "Hold", warning: "Until it is released, it is not picked, decanted or retrieved by SKU." },
  release: { task: true, label: "Release", warning: "Orders can have it again, unless it has expired or is under another hold." },
  count: { task: true, label: "Count", warning: "It is brought to a station and counted, and its record is corrected." },
  store: {
    task: true,
    label: "Store an empty tote",
    warning: "Then put the tote on the conveyor's induction.",
    fields: () => [{ name: "load", label: "The tote's id", required: true }],
  },
};

export const mayAct = () => link.live && session.role === "operator";

export const verb = (name, body, attributes = {}) =>
  h("button", {
    type: "button",
    "data-key": `${name} ${body.holder ?? ""}${body.target ?? JSON.stringify(body)}`,
    disabled: !mayAct(),
    title: session.role === "viewer" ? "Needs an operator's token" : null,
    onclick: () => act(name, body),
    ...attributes,
  }, attributes["data-label"] ?? VERBS[name].label);

export const isStopped = (how, target) =>
  topics.alarms?.stops.some((stop) => stop[0] === how && stop[1] === target) ?? false;

export const pauseToggle = (target, what) => {
  const name = isStopped("paused", target) ? "resume" : "pause";
  return verb(name, { target }, { "data-label": what && `${VERBS[name].label} ${what}` });
};

export function serviceToggle(target) {
  const name = isStopped("out_of_service", target) ? "put-back" : "take-out";
  return verb(name, { target });
}

// Of the load itself, whatever its lot is.
export const holdToggle = (load) => verb(load.holds.some((hold) => hold.load != null) ? "release" : "hold", { load: load.id });

export const makeUpId = () =>
  `room-${crypto.getRandomValues(new Uint32Array(2)).reduce((text, n) => text + n.toString(36), "").slice(0, 8)}`;

// One id for all tries, so that sending it again cannot make a second task.
const taskSender = (taskId) => async (type, body) => {
  const answer = await call("POST", "api/v1/tasks", { id: taskId, type, ...body });
  return answer.ok ? { ok: true, body: { detail: `Task ${taskId} (${type}) is accepted.` } } : answer;
};

function subject({ target, load, lot, sku, holder }) {
  if (holder) return [" ", id(sku), " on ", id(target)];
  if (lot != null) return [" lot ", id(lot), sku != null && [" of ", id(sku)]];
  return (target ?? load) != null && [" ", id(target ?? load)];
}

export const send = (name, body) =>
  call("POST", `api/v1/verbs/${name}`, { by: operator.name || "control room", ...body });

async function act(name, body) {
  const { task, label, go, warning, fields } = VERBS[name];
  const submit = task ? taskSender(makeUpId()) : send;
  const asked = [
    ...(!task && body.target == null ? [{ name: "target", label: words(body.of ?? "load"), required: true }] : []),
    ...(fields?.(body) ?? []),
    ...(task || operator.name ? [] : [{ name: "by", label: "Your name, for the journal", required: true }]),
  ];
  if (!warning && !asked.length) {
    const answer = await submit(name, body);
    return toast(answer.body.detail, !answer.ok);
  }
  const submitted = async (event) => {
    const values = filledIn(event.target);
    event.submitter.disabled = true;
    const answer = await submit(name, { ...body, ...values });
    event.submitter.disabled = false;
    if (!answer.ok) return dialog.fail(answer.body.detail);
    if (values.by) operator.name = values.by;
    dialog.close();
    toast(answer.body.detail);
  };
  const dialog = openDialog({ "aria-label": label },
    [
      h("h2", {}, label, name !== "release-wave" && subject(body)),
      warning && h("p", {}, warning),
      asked.map(({ label, ...input }) => h("label", {}, label, h("input", { ...input, value: body[input.name] }))),
    ],
    h("div", { class: "actions end" },
      h("button", { type: "button", onclick: () => dialog.close() }, "Go back"),
      h("button", { class: "primary" }, go ?? label),
    ),
    submitted,
  );
}
