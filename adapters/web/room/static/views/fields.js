// Labelled inputs, and a controller's answer to a form.

import { h } from "../dom.js";
import { SIGNS } from "../parts.js";

export const field = (label, name, attributes = {}) =>
  h("label", { "data-key": name }, label, h("input", { name, maxlength: 200, autocomplete: "off", ...attributes }));

// Each option is a value, or a value and its text.
export const choice = (label, name, options, chosen = "", attributes = {}) =>
  h("label", { "data-key": name }, label,
    h("select", { name, "aria-label": label, ...attributes },
      options.map((option) => {
        const [value, text = value] = [option].flat();
        return h("option", { "data-key": value, value, selected: value === chosen }, text);
      }),
    ),
  );

export const filledIn = (form) =>
  Object.fromEntries([...new FormData(form)].filter(([, value]) => value !== ""));

export const outcome = (...text) => h("p", { class: "outcome" }, text);

export const trouble = (kind, ...text) => h("p", { class: `outcome ${kind}` }, `${SIGNS[kind]} `, text);
