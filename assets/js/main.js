// Starts the page, and names the actions that buttons and Dash callbacks may ask of it.

import { addVisibleArea, drawArea } from "./areas.js";
import { play, slide, typed } from "./beta.js";
import { zoom } from "./camera.js";
import { fit, focus, map, setMarks, startMap } from "./map.js";
import { open, openVisible, reread, showCurrent, startOpening } from "./opening.js";
import { close, handsFor, pick, reveal, undo } from "./pointer.js";
import { download, recover, resume, stopAll } from "./results.js";
import { status } from "./status.js";
import { chooseFile, startUploads } from "./upload.js";
import { change, element, items, onChange, setProps, startView, view } from "./view.js";

/** What the map shows when a tool is opened. The ranking and the exports follow whatever it shows. */
const SHOWS = {
  sweep: "scores",
  bottlenecks: "scores",
  travellers: "scores",
  compare: "compare",
  trip: "trip",
  closures: "closures",
};

const WITHOUT_NETWORK = {
  open,
  reread,
  showCurrent,
  chooseFile,
  status,
  closeDialog: () => element("open-dialog").close(),
};
const WITH_NETWORK = {
  ...{
    change,
    slide,
    typed,
    play,
    resume,
    recover,
    download,
    zoom,
    fit,
    pick,
    close,
    undo,
    reveal,
    openVisible,
    drawArea,
    addVisibleArea,
  },
  tool: (name) => change(name === view.tool ? { tool: "none" } : { tool: name, show: SHOWS[name] ?? view.show }),
  visit: (item, changes) => (change(changes), focus(item)),
  copy: (text) => copy(text ?? location.href),
  pickRow: (item) => (pick(item), focus(item)),
  pickFound(found, box) {
    const [first, ...others] = items(found);
    if (others.length) close([...new Set([...items(view.closed), first, ...others])].join());
    else act("pickRow", first);
    setProps(box, { value: "" });
    element(box).focus();
  },
  revealRow,
  pins: (marks) => setMarks("pins", view.tool === "bottlenecks" ? marks : []),
};

/** Scroll the ranking to the row of an item, or to its "top". The grid takes new rows a moment after Dash. */
async function revealRow(item, tries = 20) {
  const grid = await dash_ag_grid.getApiAsync("ranking-table");
  const row = item === "top" ? grid.getDisplayedRowAtIndex(0) : grid.getRowNode(item);
  if (item === "top" ? row : row?.data.picked) grid.ensureNodeVisible(row);
  else if (tries) setTimeout(() => revealRow(item, tries - 1), 50);
}

async function copy(text) {
  // The clipboard is closed to pages that come over plain HTTP from another machine.
  const copied = await navigator.clipboard?.writeText(text).then(
    () => true,
    () => false,
  );
  status("copy", {
    text: copied ? "Copied." : "The browser does not allow copying here; select the text and copy it.",
  });
  setTimeout(() => status("copy"), copied ? 1500 : 6000);
}

function act(name, ...args) {
  (WITHOUT_NETWORK[name] ?? (map.geometry && WITH_NETWORK[name]))?.(...args);
}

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
  startMap(settings, handsFor);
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
  startOpening(settings, { ...first, show: SHOWS[first.tool] ?? first.show });
}
