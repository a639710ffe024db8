// The offer of things to try. Once it is used or put away, this browser shows it again only when asked.

import { status } from "./status.js";
import { change, element, fields, onChange, view } from "./view.js";

const KEY = "rsp-tried";
const HINT_MS = 12000;
const HINT = "Drag the slider: to the left trips wander, and to the right they keep to the best route.";

// A browser may refuse a page its storage. The offer then comes back with each visit.
function stored(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

export function offerTries(shown = element("tries").hidden) {
  if (!shown && element("tries").contains(document.activeElement)) element("tries-button").focus();
  show(shown);
  if (!shown) stored((storage) => storage.setItem(KEY, "yes"));
}

function show(shown) {
  element("tries").hidden = !shown;
  element("tries-button").ariaExpanded = String(shown);
}

export function tryTool(changes) {
  offerTries(false);
  change(changes);
}

export function trySlider() {
  offerTries(false);
  const slider = element("slider").querySelector("input");
  slider.focus();
  // A first move, towards the farther end, shows what dragging does.
  const [here, last] = [slider.valueAsNumber, Number(slider.max)];
  window.rsp("slide", Math.round(here + (here > last / 2 ? -last : last) / 4));
  status("try", { text: HINT, lasts: HINT_MS });
  slider.addEventListener("change", () => status("try"), { once: true });
  const glow = { boxShadow: ["0 0 0 0 #3547a866", "0 0 0 12px #3547a800"] };
  if (!matchMedia("(prefers-reduced-motion)").matches) slider.animate(glow, { duration: 900, iterations: 3 });
}

const TASKS = ["counts", "model", "via"];
const atWork = () =>
  !["ranking", "none"].includes(view.tool) || view.show !== "scores" || [...fields.plan, ...TASKS].some((name) => view[name]);

// It comes with the first colours, and leaves when the user has found a task of their own.
addEventListener("rsp:painted", () => show(!atWork() && !stored((storage) => storage.getItem(KEY))), { once: true });
onChange((changed) => changed("tool", "show", ...fields.plan, ...TASKS) && atWork() && show(false));
