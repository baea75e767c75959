// Who is at this page, what they may do, and the site that it shows.

import { openDialog } from "./dialog.js";
import { h } from "./dom.js";

export const session = {
  role: null,
  site: null,
  kinds: {}, // the views of this site's equipment, by name
  get signedIn() {
    return localStorage.getItem("signed in") !== null; // scripts cannot see the cookie
  },
};

export const takesOrders = () => session.site.stations.length + session.site.dispenser_lines.length > 0;

export const operator = {
  get name() {
    return localStorage.getItem("operator") ?? "";
  },
  set name(name) {
    localStorage.setItem("operator", name);
  },
};

// Resolves with whether it succeeded and the answer; a failure has a sentence in `body.detail`.
export async function call(method, path, body) {
  const raw = body instanceof Blob;
  try {
    const response = await fetch(path, {
      method,
      headers: body && !raw ? { "Content-Type": "application/json" } : {},
      body: raw ? body : JSON.stringify(body),
      signal: AbortSignal.timeout(60_000),
    });
    const answer = await response.json().catch(() => ({}));
    if (!response.ok && typeof answer.detail !== "string") {
      answer.detail = `The controller refused this (${response.status}).`;
    }
    return { ok: response.ok, body: answer };
  } catch {
    return { ok: false, body: { detail: "The controller did not answer. Check whether it took effect." } };
  }
}

// Returns false if the controller could not be asked.
export async function refresh() {
  const who = await call("GET", "api/v1/session");
  if (!who.ok) return false;
  session.role = who.body.role ?? (await signIn());
  const site = await call("GET", "room/site");
  if (!site.ok) return false;
  try {
    for (const { view } of site.body.equipment) session.kinds[view] ??= await import(`./views/kinds/${view}.js`);
  } catch {
    return false;
  }
  session.site = site.body;
  return true;
}

export async function signOut() {
  await call("DELETE", "api/v1/session");
  localStorage.removeItem("signed in");
  location.reload();
}

function signIn() {
  return new Promise((resolve) => {
    const token = h("input", { type: "password", required: true, autocomplete: "current-password" });
    const submitted = async () => {
      const { ok, body } = await call("POST", "api/v1/session", { token: token.value });
      if (!ok) return fail(body.detail);
      localStorage.setItem("signed in", "");
      resolve(body.role);
      element.remove();
    };
    const { element, fail } = openDialog({ "aria-label": "Sign in" },
      [h("h2", {}, "Sign in"), h("label", {}, "Viewer or operator token", token)],
      h("div", { class: "actions end" }, h("button", { class: "primary" }, "Sign in")),
      submitted,
    );
    element.onclose = () => element.showModal();
  });
}
