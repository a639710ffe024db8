// The page's state: a flat record of strings, mirrored in its address. Back and Forward step through its changes.

import { element } from "./dom.js";

// Changes of β that follow each other within this time are one step.
const STEP_MS = 1500;
const WRITE_MS = 150;

export const view = {};
/** The names in the view by group, such as `fields.plan`. */
export const fields = {};
const listeners = [];
let settings;
let addressTimer;
let stepping = true;
let guard = () => true;
let sliding = { until: 0, held: false };

export const setProps = (id, props) => window.dash_clientside.set_props(id, props);
export { element };
export const items = (text) => (text ? text.split(",") : []);
/** The values of a parameter that the address repeats. */
export const several = (text) => (text ? text.split(settings.separator) : []);
export const only = (names, record) => Object.fromEntries(names.map((name) => [name, record[name]]));

export function startView(given) {
  settings = given;
  Object.assign(fields, settings.fields);
  Object.assign(view, settings.defaults);
}

/** The view that the page's address describes. */
export function addressed() {
  const address = new URLSearchParams(location.search);
  const read = (name) => (fields.repeated.includes(name) ? address.getAll(name).join(settings.separator) : address.get(name));
  return Object.fromEntries(Object.entries(settings.defaults).map(([name, usual]) => [name, read(name) || usual]));
}

/** Call `listener(changed)` after every change; `changed(...names)` tells whether it touched one of them. */
export function onChange(listener) {
  listeners.push(listener);
}

/** `allows(changes, again)` may hold back the user's changes, and call `again` once they are to be made after all. */
export function setGuard(allows) {
  guard = allows;
}

/** False if the changes are held back. */
export function change(changes, again = () => change(changes)) {
  const names = Object.keys(changes).filter((name) => view[name] !== changes[name]);
  if (!names.length) return true;
  if (stepping && !guard(changes, again)) return false;
  const step = stepping && isStep(names);
  if (step) beginStep();
  Object.assign(view, changes);
  clearTimeout(addressTimer);
  // Browsers refuse history updates that come too fast.
  if (step) writeAddress();
  else addressTimer = setTimeout(writeAddress, WRITE_MS);
  for (const listener of listeners) listener((...wanted) => wanted.some((name) => names.includes(name)));
  return true;
}

/** Moving the map is no step, and one drag of the slider, or one play, is a single step. */
function isStep(names) {
  if (names.every((name) => name === "at")) return false;
  const slid = names.join() === "beta";
  const goesOn = sliding.held || performance.now() < sliding.until || (sliding.until && isPlaying());
  sliding = { until: slid ? performance.now() + STEP_MS : 0, held: slid && Boolean(document.querySelector("#slider:active")) };
  return !(slid && goesOn);
}

const isPlaying = () => element("play").ariaPressed === "true";

/** The next change of β is a step of its own. */
export function endSliding() {
  sliding = { until: 0, held: false };
}

addEventListener("pointerup", () => sliding.held && endSliding(), true);

/** Keep the view as it is for Back to return to. The new step remembers what this one does, unless told otherwise. */
export function beginStep(memory = history.state) {
  if (addressTimer) writeAddress();
  history.pushState(memory, "", location.href);
}

/** Whether the change that is under way is the user's own, and not Back, Forward or a network being opened. */
export const isStepping = () => stepping;

/** Make changes that are no step of their own. */
export function withoutStep(act) {
  stepping = false;
  try {
    act();
  } finally {
    stepping = true;
    endSliding();
  }
  writeAddress();
}

// What was still to be written belongs to the step that has just been left.
addEventListener("popstate", () => (addressTimer = clearTimeout(addressTimer)));

function writeAddress() {
  addressTimer = clearTimeout(addressTimer);
  const set = Object.entries(view).filter(([name, value]) => value !== settings.defaults[name]);
  const pairs = set.flatMap(([name, value]) => several(value).map((each) => [name, each]));
  history.replaceState(history.state, "", `?${new URLSearchParams(pairs)}`.replaceAll("%2C", ",").replaceAll("%3A", ":"));
}

/** Put texts in their boxes, by id, except in one that the user is typing in. */
export function fill(texts) {
  for (const [id, value] of Object.entries(texts)) if (!element(id).hasAttribute("data-editing")) setProps(id, { value });
}
