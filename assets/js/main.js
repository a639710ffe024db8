// Starts the page, and connects its buttons and boxes to the actions.

import { act } from "./actions.js";
import "./chosen.js";
import { reflect } from "./conditions.js";
import { isCovered, isSmall, showing, watchCards } from "./framing.js";
import { handling } from "./hover.js";
import { coverWithTiles, makeRoom, nameStreetsSoon, setMarks, startMap } from "./map.js";
import { startOpening } from "./opening.js";
import { handsFor } from "./pointer.js";
import { stopAll } from "./results.js";
import { fetchStreets } from "./streets.js";
import { startUploads } from "./upload.js";
import { addressed, change, element, fields, onChange, startView, view } from "./view.js";

export function start(settings) {
  startView(settings);
  const [first, hands] = [addressed(), handsFor(settings.tools)];
  window.rsp = act;
  startMap({
    handsFor: (pane) => handling(pane, hands),
    showing,
    tileUrl: settings.tileUrl,
    wantsTiles: () => view.basemap === "on",
    streets: fetchStreets,
    wantsNames: () => view.street_names === "on",
    looking: (at) => change({ at: at.map((value) => Number(value.toPrecision(6))).join() }),
  });
  watchCards(() => makeRoom(isCovered));
  startUploads(settings);
  reflect();
  onChange((changed) => {
    reflect();
    if (changed("tool", "find", ...fields.study)) setMarks("pins", []);
    if (changed("basemap")) coverWithTiles();
    if (changed("street_names")) nameStreetsSoon();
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
    const entry = target.closest("[data-entry]")?.dataset.entry;
    if (entry) act("edit", ...JSON.parse(entry), target.value);
  });
  addEventListener("keydown", ({ key, target }) => {
    if ((key === "Enter" || key === " ") && target.matches(".ag-cell")) target.click();
    if (key === "Enter" && target.matches("[role=search]:has(.found) input")) act("takeFirst", target);
    if (key !== "Escape") return;
    element("looks").open = false;
    act("drawArea");
  });
  addEventListener("pagehide", stopAll);
  addEventListener("pageshow", ({ persisted }) => persisted && act("resume"));
  // A small screen has room for the map or for a panel.
  if (isSmall() && !new URLSearchParams(location.search).has("tool")) first.tool = "none";
  startOpening(settings, { ...first, show: settings.tools[first.tool]?.shows ?? first.show });
}
