// Building and updating elements. Text only ever becomes text nodes, so no id can become markup.

const HANDLERS = ["onclick", "onsubmit", "onchange", "oninput", "onkeydown"];

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (HANDLERS.includes(name)) element[name] = value;
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat(Infinity).filter((child) => child !== false && child != null));
  return element;
}

export const h = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const keyOf = (node) => node.getAttribute?.("data-key") ?? null;

// Give `parent` these children, changing as little as it can, so that focus and typing survive.
// A row with a data-key is never reused for another, or a button could change its target under
// the pointer.
export function patch(parent, children) {
  const wanted = [children].flat(Infinity).filter((child) => child !== false && child != null);
  const keys = new Set(wanted.map(keyOf));
  for (const old of [...parent.childNodes]) if (keyOf(old) !== null && !keys.has(keyOf(old))) old.remove();
  const keyed = new Map([...parent.childNodes].map((old) => [keyOf(old), old]));
  wanted.forEach((child, n) => {
    const fresh = child instanceof Node ? child : document.createTextNode(child);
    const here = parent.childNodes[n] ?? null;
    const old = keyOf(fresh) === null ? here : keyed.get(keyOf(fresh));
    if (!old || old.nodeName !== fresh.nodeName || keyOf(old) !== keyOf(fresh)) {
      if (here && keyOf(here) === null && keyOf(fresh) === null) here.replaceWith(fresh);
      else parent.insertBefore(fresh, here);
      return;
    }
    if (old !== here) parent.insertBefore(old, here);
    update(old, fresh);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

function update(old, fresh) {
  if (old.nodeType === Node.TEXT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  for (const name of HANDLERS) old[name] = fresh[name];
  patch(old, [...fresh.childNodes]);
}
