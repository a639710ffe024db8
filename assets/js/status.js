// The notices above the map: progress with a way to cancel, and errors.

import { element } from "./view.js";

/** Show `{ text, kind, fraction, action: [label, callback] }` under a name, or nothing if it is left out. */
export function status(name, notice) {
  const id = `status-${name}`;
  if (!notice) return element(id)?.remove();
  let node = element(id);
  if (!node) {
    node = Object.assign(document.createElement("div"), { id });
    node.append(...["span", "progress", "button"].map((tag) => document.createElement(tag)));
  }
  // A modal dialog covers the page, so it has a place of its own for notices.
  const place = element(element("open-dialog").open && name === "open" ? "open-status" : "status");
  if (node.parentNode !== place) place.append(node);
  const [text, bar, button] = node.children;
  const [label, callback] = notice.action ?? ["Dismiss", () => status(name)];
  node.className = `notice card ${notice.kind ?? ""}`;
  if (text.textContent !== notice.text) text.textContent = notice.text;
  bar.hidden = notice.kind !== "busy";
  bar.setAttribute("aria-label", "Progress");
  if (notice.fraction == null) bar.removeAttribute("value");
  else bar.value = notice.fraction;
  if (button.textContent !== label) button.textContent = label;
  button.onclick = callback;
}

/** Show what a channel's reply says about its work. */
export function report(name, reply, cancel) {
  if (reply.offline) {
    status(name);
    return status("offline", {
      kind: "error",
      text: "The server does not answer. Start it again, and this page will carry on.",
    });
  }
  status("offline");
  if (reply.error) status(name, { kind: "error", text: reply.error });
  else if (reply.done) status(name);
  else status(name, { kind: "busy", text: reply.stage, fraction: reply.fraction, action: ["Cancel", cancel] });
}
