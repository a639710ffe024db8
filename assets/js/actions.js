// The actions that buttons and Dash callbacks may ask of the page, by name.

import { addVisibleArea, drawArea } from "./areas.js";
import { play, slide, typed } from "./beta.js";
import { fitCounts, pickCount } from "./counts.js";
import { download } from "./downloads.js";
import { edit, keepPlan, take, undoPlan } from "./edits.js";
import { reveal } from "./hover.js";
import "./leaving.js";
import { fit, focus, fromNetwork, map, setMarks, setOverlay, zoomInPlace } from "./map.js";
import { focusOnView, open, openVisible, refresh, reopen, reread, showCurrent } from "./opening.js";
import { ranksPlans, recover, resume } from "./results.js";
import { status } from "./status.js";
import { offerTries, trySlider, tryTool } from "./tries.js";
import { chooseFile } from "./upload.js";
import { change, element, endSliding, fill, setProps, view } from "./view.js";

const WITHOUT_NETWORK = {
  open,
  reread,
  reopen,
  refresh,
  showCurrent,
  chooseFile,
  status,
  closeDialog: () => element("open-dialog").close(),
  /** The style sheets show what a button unfolds by whether it is expanded. */
  unfold: (button) => (element(button).ariaExpanded = String(element(button).ariaExpanded !== "true")),
  help(tool) {
    const hidden = element(`help-${tool}`).toggleAttribute("hidden");
    element(`help-${tool}-button`).ariaExpanded = String(!hidden);
  },
};
const WITH_NETWORK = {
  change: (changes) => change(changes),
  edit,
  take,
  keepPlan,
  undoPlan,
  fitCounts,
  pickCount,
  slide,
  typed: (id, text) => (endSliding(), typed(id, text), endSliding()),
  play: () => (endSliding(), play()),
  resume,
  recover,
  download,
  zoom: zoomInPlace,
  fit,
  reveal,
  openVisible,
  focusOnView,
  offerTries,
  trySlider,
  tryTool,
  drawArea,
  addVisibleArea,
  /** A tool that `shows` nothing of its own follows whatever the map shows. */
  tool: (name, shows) => change(name === view.tool ? { tool: "none" } : { tool: name, show: shows ?? view.show }),
  visit: (items, changes) => (change(changes), focus(items)),
  copy: (text) => copy(text ?? location.href),
  fill,
  takeFound(place, box) {
    take(place, true);
    setProps(box, { value: "" });
    element(box).focus();
  },
  takeFirst,
  listed,
  pins: (marks) => setMarks("pins", view.tool === "bottlenecks" && !ranksPlans() ? marks : []),
  critical: (shapes) => setOverlay("critical", ranksPlans() ? shapes : []),
  makePlan: (corners, changes) => (change(changes), focus([[...fromNetwork(corners)]])),
};

let awaitedMatches;

/** Take a search box's first match, once its list has caught up with what was typed. */
function takeFirst(box) {
  const [text, found] = [box.value, box.closest("[role=search]").querySelector(".found")];
  const click = () => {
    if (found.dataset.for !== text) return;
    awaitedMatches.disconnect();
    if (box.value === text) found.querySelector(".place")?.click();
  };
  awaitedMatches?.disconnect();
  awaitedMatches = new MutationObserver(click);
  awaitedMatches.observe(found, { attributeFilter: ["data-for"] });
  click();
}

/** The ranking has new rows: fit its columns to them, and scroll to a place or to the "top". */
async function listed({ heading, changes, reveal: wanted }) {
  const grid = await dash_ag_grid.getApiAsync("ranking-table");
  // Rows come sorted. The grid would sort their texts, and put 9 % above 12 %.
  if (!grid.getGridOption("postSortRows"))
    grid.setGridOption("postSortRows", ({ nodes }) => nodes.sort((a, b) => a.data.order - b.data.order));
  element("ranking-unit").textContent = heading;
  if (grid.getColumn("change").isVisible() !== changes) grid.setColumnsVisible(["change"], changes);
  // The grid takes new rows a moment after Dash.
  for (let tries = wanted ? 20 : 0; tries; tries--) {
    const row = wanted === "top" ? grid.getDisplayedRowAtIndex(0) : grid.getRowNode(wanted);
    if (wanted === "top" ? row : row?.data.picked) return grid.ensureNodeVisible(row);
    await new Promise((again) => setTimeout(again, 50));
  }
}

async function copy(text) {
  // The clipboard is closed to pages that come over plain HTTP from another machine.
  const copied = await navigator.clipboard?.writeText(text).then(
    () => true,
    () => false,
  );
  const refused = { kind: "warning", text: "The browser does not allow copying here; select the text and copy it." };
  status("copy", copied ? { text: "Copied.", lasts: 1500 } : { ...refused, lasts: 6000 });
}

export function act(name, ...args) {
  (WITHOUT_NETWORK[name] ?? (map.geometry && WITH_NETWORK[name]))?.(...args);
}
