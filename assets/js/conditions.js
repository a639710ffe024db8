// Elements say in `data-when` and `data-pressed` which views they show or are pressed in.

import { view } from "./view.js";

/** A condition is "name=value" or "name!=value", or any of several with "|" between them. An empty one holds. */
export const holds = (condition) =>
  condition.split("|").some((part) => {
    const [, name, not, value] = part.match(/(\w+)(!?)=(.*)/) ?? [];
    return !name || (view[name] === value) !== Boolean(not);
  });

export function reflect() {
  for (const node of document.querySelectorAll("[data-when]"))
    node.toggleAttribute("hidden", !holds(node.dataset.when));
  for (const node of document.querySelectorAll("[data-pressed]")) {
    const pressed = String(holds(node.dataset.pressed));
    if (node.ariaPressed !== pressed) node.ariaPressed = pressed;
  }
}
