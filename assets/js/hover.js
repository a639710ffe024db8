// What lies under the pointer, and the tooltip that describes it.

import { camera } from "./camera.js";
import { element, placeTip } from "./dom.js";
import { itemAt, overlaid, setMarks } from "./map.js";
import { shapeAt } from "./overlay.js";
import { results } from "./results.js";
import { onChange, setProps } from "./view.js";

const HOVER_MS = 60;
let hovered = "";
let asked = 0;
let hoverTimer;

function hover(target, event) {
  const item = typeof target === "string" ? target : "";
  if (target) for (const id of ["tooltip", "shape-tip"]) placeTip(element(id), event);
  if (target === hovered) return;
  hovered = target;
  Object.assign(element("shape-tip"), { hidden: !target.title, textContent: target.title ?? "" });
  element("page").toggleAttribute("data-pointing", Boolean(item || target.action));
  setMarks("hover", item ? [{ item, kind: "hovered", label: "" }] : []);
  describe();
}

function describe() {
  const data = { item: hovered, shown: results.shown, number: ++asked };
  element("tooltip").hidden = true;
  clearTimeout(hoverTimer);
  if (hovered && typeof hovered === "string" && results.shown) {
    hoverTimer = setTimeout(() => setProps("hovered", { data }), HOVER_MS);
  }
}

/** The tooltip's text has arrived; show it if it answers the latest question. */
export function reveal(number) {
  element("tooltip").hidden = number !== asked;
}

onChange((changed) => changed("at", "check") && hover(""));

// The tooltip's figures belong to one picture.
addEventListener("rsp:painted", describe);

/** What a pane does with the pointer. The open tool's `hands` say what it `wants`, and `pick` that. */
export function handling(pane, hands) {
  const targetAt = (point, reach) =>
    shapeAt(overlaid(), point, camera.scale) ?? itemAt(pane, point, hands.wants(), reach);
  return {
    hover: (point, event) => hover(point ? targetAt(point) : "", event),
    click(point, reach, event) {
      const target = targetAt(point, reach);
      // A finger cannot hover, so a tap shows the tooltip.
      if (event?.pointerType === "touch") hover(target, event);
      if (target.action) window.rsp(...target.action);
      else hands.pick(itemAt(pane, point, hands.wants(), reach));
    },
    drag: (point, before) => (hover(""), hands.drag(point, before)),
    drop: hands.drop,
  };
}
