// The notices on the map: progress with a way to cancel, and errors. The newest two show, and the others wait.

import { element, make } from "./dom.js";

const MOST_SHOWN = 2;
const timers = {};
const more = make("button", { id: "more-notices", className: "card", onclick: bringBack });
const notices = () => [...element("status").querySelectorAll(".notice")];

/**
 * Show a notice under a name, or nothing if it is left out. Besides its `text` it may have a `kind`, a `fraction`,
 * `details` that unfold, `offers` as `[label, action, ...arguments]` or `[label, callback]`, an `action` as `[label, callback]` in place of
 * Dismiss, and a time that it `lasts` unless it is unfolded.
 *
 * An "error" says that what was asked for failed, a "warning" that something was lost or needs checking, and a
 * "question" waits for a choice. What is routine has no kind.
 */
export function status(name, notice) {
  const id = `status-${name}`;
  clearTimeout(timers[name]);
  if (!notice) return element(id)?.remove(), arrange();
  let node = element(id);
  if (!node) {
    node = make("div", { id });
    node.append(make("div", { className: "said" }), make("progress"), make("div", { className: "offers" }), make("button"));
  }
  // A modal dialog covers the page, so it has a place of its own for notices.
  const place = element(element("open-dialog").open && name === "open" ? "open-status" : "status");
  const [said, bar, offers, button] = node.children;
  const { text, details = [] } = notice;
  const reworded = said.textContent !== text + details.join("");
  // The stages of one piece of work are no news, so they keep their place.
  if (node.parentNode !== place || (reworded && node.hidden && notice.kind !== "busy")) place.append(node);
  const [label, callback] = notice.action ?? ["Dismiss", () => status(name)];
  node.className = `notice card ${notice.kind ?? ""}`;
  if (reworded) said.replaceChildren(words(text, details));
  bar.hidden = notice.kind !== "busy";
  bar.setAttribute("aria-label", "Progress");
  if (notice.fraction == null) bar.removeAttribute("value");
  else bar.value = notice.fraction;
  const offer = ([textContent, action, ...rest]) =>
    make("button", { textContent, onclick: () => (typeof action === "function" ? action() : window.rsp(action, ...rest)) });
  offers.replaceChildren(...(notice.offers ?? []).map(offer));
  if (button.textContent !== label) button.textContent = label;
  button.onclick = callback;
  button.className = label === "Dismiss" ? "dismiss" : "";
  if (notice.lasts) timers[name] = setTimeout(() => said.querySelector("[open]") || status(name), notice.lasts);
  node.hidden &&= place.id === "status";
  arrange();
}

function arrange() {
  const all = notices();
  const waiting = all.slice(0, -MOST_SHOWN);
  for (const node of all) node.hidden = waiting.includes(node);
  if (!waiting.length) return more.remove();
  more.textContent = `${waiting.length} earlier ${waiting.length > 1 ? "notices" : "notice"}`;
  more.classList.toggle("problem", waiting.some((node) => node.matches(".error, .warning, .question")));
  if (!more.isConnected) element("status").prepend(more);
}

function bringBack() {
  element("status").append(notices()[0]);
  arrange();
}

function words(text, details) {
  if (!details.length) return text;
  const [fold, list] = [make("details"), make("ul", { tabIndex: 0 })];
  list.append(...details.map((textContent) => make("li", { textContent })));
  fold.append(make("summary", { textContent: text }), list);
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
  if (reply.error) status(name, { kind: reply.offers ? "question" : "error", text: reply.error, offers: reply.offers });
  else if (reply.done) status(name);
  else status(name, { kind: "busy", text: reply.stage, fraction: reply.fraction, action: ["Cancel", cancel] });
}
