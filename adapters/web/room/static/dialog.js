// A modal form, with a line for what went wrong between its fields and its buttons.
import { h } from "./dom.js";

export function openDialog(attributes, fields, buttons, submitted) {
  const error = h("p", { class: "error", role: "alert" });
  const onsubmit = (event) => {
    event.preventDefault();
    submitted?.(event);
  };
  const element = h("dialog", attributes, h("form", { onsubmit }, fields, error, buttons));
  element.onclose = () => element.remove();
  document.body.append(element);
  element.showModal();
  return { element, close: () => element.close(), fail: (text) => void (error.textContent = text) };
}
