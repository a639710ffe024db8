// Starts the page, and connects its buttons and boxes to the actions.

import { act, SHOWS } from "./actions.js";
import { isSmall } from "./framing.js";
import { handling } from "./hover.js";
import { setMarks, startMap } from "./map.js";
import { startOpening } from "./opening.js";
import { hands } from "./pointer.js";
import { stopAll } from "./results.js";
import { startUploads } from "./upload.js";
import { element, onChange, startView, view } from "./view.js";

/** Elements say in `data-when` and `data-pressed`, as "name=value", which views they show or are pressed in. */
function reflect() {
  const holds = (condition) => {
    const [, name, not, value] = condition.match(/(\w+)(!?)=(.*)/);
    return (view[name] === value) !== Boolean(not);
  };
  for (const node of document.querySelectorAll("[data-when]"))
    node.toggleAttribute("hidden", !holds(node.dataset.when));
  for (const node of document.querySelectorAll("[data-pressed]")) {
    const pressed = String(holds(node.dataset.pressed));
    if (node.ariaPressed !== pressed) node.ariaPressed = pressed;
  }
}

export function start(settings) {
  const first = startView(settings);
  window.rsp = act;
  startMap(settings, (pane) => handling(pane, hands));
  startUploads(settings);
  reflect();
  onChange((changed) => {
    reflect();
    if (changed("tool", "measure", "sources", "targets")) setMarks("pins", []);
  });
  addEventListener("click", ({ target }) => {
    const action = target.closest("[data-action]")?.dataset.action;
    if (action) act(...JSON.parse(action));
    if (target === element("open-dialog")) act("closeDialog");
    if (!target.closest("#looks") && target.isConnected) element("looks").open = false;
  });
  // Unlike a Dash callback, this hears only what the user enters, and not the values that we fill in.
  addEventListener("input", ({ target }) => target.toggleAttribute("data-editing", true));
  addEventListener("focusout", ({ target }) => target.removeAttribute?.("data-editing"));
  addEventListener("change", ({ target }) => {
    target.removeAttribute("data-editing");
    if (target.closest(".typed")) act("typed", target.id, target.value);
  });
  addEventListener("keydown", ({ key, target }) => {
    if ((key === "Enter" || key === " ") && target.matches(".ag-cell")) target.click();
    if (key !== "Escape") return;
    element("looks").open = false;
    act("drawArea");
  });
  addEventListener("pagehide", stopAll);
  addEventListener("pageshow", ({ persisted }) => persisted && act("resume"));
  // A small screen has room for the map or for a panel.
  if (isSmall() && !new URLSearchParams(location.search).has("tool")) first.tool = "none";
  startOpening(settings, { ...first, show: SHOWS[first.tool] ?? first.show });
}
