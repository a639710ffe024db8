// The page's state: a flat record of strings, mirrored in its address.

export const view = {};
const listeners = [];
let settings;
let addressTimer;

export const setProps = (id, props) => window.dash_clientside.set_props(id, props);
export const element = (id) => document.getElementById(id);
export const items = (text) => (text ? text.split(",") : []);

/** The view that the page's address describes. */
export function startView(given) {
  settings = given;
  Object.assign(view, settings.defaults);
  const address = new URLSearchParams(location.search);
  const known = Object.keys(view).filter((name) => address.get(name));
  return { ...view, ...Object.fromEntries(known.map((name) => [name, address.get(name)])) };
}

/** Call `listener(changed)` after every change; `changed(...names)` tells whether it touched one of them. */
export function onChange(listener) {
  listeners.push(listener);
}

export function change(changes) {
  const names = Object.keys(changes).filter((name) => view[name] !== changes[name]);
  if (!names.length) return;
  Object.assign(view, changes);
  for (const listener of listeners) listener((...wanted) => wanted.some((name) => names.includes(name)));
  // Browsers refuse history updates that come too fast.
  clearTimeout(addressTimer);
  addressTimer = setTimeout(writeAddress, 150);
}

function writeAddress() {
  const set = Object.entries(view).filter(([name, value]) => value !== settings.defaults[name]);
  history.replaceState(null, "", `?${new URLSearchParams(set)}`.replaceAll("%2C", ","));
}

export function toggled(list, item) {
  const all = items(list);
  return (all.includes(item) ? all.filter((other) => other !== item) : [...all, item]).join(",");
}
