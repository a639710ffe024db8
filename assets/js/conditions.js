// Elements say in `data-when` and `data-pressed` which views they show or are pressed in.

import { fields, view } from "./view.js";

/** What conditions may name besides the view's fields. Only the map's frame tells of a fitted model and an area. */
const facts = {
  astray: () => (view.model && predicting === false ? "yes" : ""),
  alike: () => view.like_for_like || (view.preset || (view.model && moving) ? "yes" : "no"),
  who: () => (view.model && moving ? "model" : view.preset),
  // With no plan yet, the Plan tool shows today's scores.
  shown: () => (view.show === "plan" && !fields.plan.some((name) => view[name]) ? "scores" : view.show),
  area: () => (area ? "yes" : ""),
};
let predicting, moving, area;

export const isPredicting = () => Boolean(predicting);

export function noteModel(frame) {
  if (predicting === frame.predicting && moving === frame.moving && area === frame.area) return;
  ({ predicting, moving, area } = frame);
  reflect();
}

/** A condition is "name=value" or "name!=value", or any of several with "|" between them. An empty one holds. */
export const holds = (condition) =>
  condition.split("|").some((part) => {
    const [, name, not, value] = part.match(/(\w+)(!?)=(.*)/) ?? [];
    return !name || ((view[name] ?? facts[name]?.()) === value) !== Boolean(not);
  });

export function reflect() {
  for (const node of document.querySelectorAll("[data-when]"))
    node.toggleAttribute("hidden", !holds(node.dataset.when));
  // Where the page speaks of a plan, it uses the name that the plan was given.
  for (const node of document.querySelectorAll("[data-named]")) {
    const text = view[node.dataset.named] || node.dataset.unnamed;
    if (node.textContent !== text) node.textContent = text;
  }
  for (const node of document.querySelectorAll("[data-pressed]")) {
    const pressed = String(holds(node.dataset.pressed));
    if (node.ariaPressed !== pressed) node.ariaPressed = pressed;
  }
}
