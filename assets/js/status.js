// The notices above the map: progress with a way to cancel, and errors.

import { element } from "./view.js";

const timers = {};

const made = (tag, properties) => Object.assign(document.createElement(tag), properties);

/**
 * Show a notice under a name, or nothing if it is left out. Besides its `text` it may have a `kind`, a `fraction`,
 * `details` that unfold, `offers` as `[label, action, ...arguments]`, an `action` as `[label, callback]` in place of
 * Dismiss, and a time that it `lasts` unless it is unfolded.
 */
export function status(name, notice) {
  const id = `status-${name}`;
  clearTimeout(timers[name]);
  if (!notice) return element(id)?.remove();
  let node = element(id);
  if (!node) {
    node = made("div", { id });
    node.append(made("div", { className: "said" }), made("progress"), made("div", { className: "offers" }), made("button"));
  }
  // A modal dialog covers the page, so it has a place of its own for notices.
  const place = element(element("open-dialog").open && name === "open" ? "open-status" : "status");
  if (node.parentNode !== place) place.append(node);
  const [said, bar, offers, button] = node.children;
  const [label, callback] = notice.action ?? ["Dismiss", () => status(name)];
  node.className = `notice card ${notice.kind ?? ""}`;
  if (said.textContent !== notice.text) said.replaceChildren(words(notice));
  bar.hidden = notice.kind !== "busy";
  bar.setAttribute("aria-label", "Progress");
  if (notice.fraction == null) bar.removeAttribute("value");
  else bar.value = notice.fraction;
  const offer = ([textContent, ...action]) => made("button", { textContent, onclick: () => window.rsp(...action) });
  offers.replaceChildren(...(notice.offers ?? []).map(offer));
  if (button.textContent !== label) button.textContent = label;
  button.onclick = callback;
  if (notice.lasts) timers[name] = setTimeout(() => said.querySelector("[open]") || status(name), notice.lasts);
}

function words({ text, details = [] }) {
  if (!details.length) return text;
  const [fold, list] = [made("details"), made("ul", { tabIndex: 0 })];
  list.append(...details.map((textContent) => made("li", { textContent })));
  fold.append(made("summary", { textContent: text }), list);
  return fold;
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
  if (reply.error) status(name, { kind: reply.offers ? "" : "error", text: reply.error, offers: reply.offers });
  else if (reply.done) status(name);
  else status(name, { kind: "busy", text: reply.stage, fraction: reply.fraction, action: ["Cancel", cancel] });
}
