// The actions that buttons and Dash callbacks may ask of the page, by name.

import { addVisibleArea, drawArea } from "./areas.js";
import { play, slide, typed } from "./beta.js";
import { zoom } from "./camera.js";
import { reveal } from "./hover.js";
import { fit, focus, map, setMarks } from "./map.js";
import { open, openVisible, reread, showCurrent } from "./opening.js";
import { close, pick, undo } from "./pointer.js";
import { download, recover, resume } from "./results.js";
import { status } from "./status.js";
import { chooseFile } from "./upload.js";
import { change, element, items, setProps, view } from "./view.js";

/** What the map shows when a tool is opened. The ranking and the exports follow whatever it shows. */
export const SHOWS = {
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
  change,
  slide,
  typed,
  play,
  resume,
  recover,
  download,
  zoom,
  fit,
  close,
  undo,
  reveal,
  openVisible,
  drawArea,
  addVisibleArea,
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

export function act(name, ...args) {
  (WITHOUT_NETWORK[name] ?? (map.geometry && WITH_NETWORK[name]))?.(...args);
}
