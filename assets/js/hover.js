// What lies under the pointer, and the tooltip that describes it.

import { camera } from "./camera.js";
import { lineOf } from "./lines.js";
import { map, overlaid, setMarks } from "./map.js";
import { nearestLine, nearestNode, toTheRight } from "./nearest.js";
import { shapeAt } from "./overlay.js";
import { results } from "./results.js";
import { element, onChange, setProps } from "./view.js";

const HOVER_MS = 60;
let hovered = "";
let asked = 0;
let hoverTimer;

const named = (kind, position) => (position < 0 ? "" : kind + position);

/** The item at a point, or "". `wanted` is "nodes" for nothing else, or "links" to favour them. */
function itemAt(pane, point, wanted, reach = 12) {
  if (!map.colours.length) return "";
  const { nodes, links, opposite } = map.geometry;
  const { order, each } = map.colours[0];
  const node = (candidates, pixels) => named("n", nearestNode(nodes, candidates, point, pixels / camera.scale));
  if (wanted === "nodes") return node(order, reach * 2);
  const link = () => {
    const k = nearestLine(links, pane.drawn.links, point, reach / camera.scale);
    // Each direction is drawn on its own right-hand side.
    return named("l", each && opposite[k] >= 0 && toTheRight(lineOf(links, k), point) < 0 ? opposite[k] : k);
  };
  if (reach === Infinity) return wanted === "links" ? link() : node(order, reach);
  // A dot wins over the lines that meet in it, but leaves them room when they are what is being chosen.
  const dots =
    map.colours[0].layer === "links" || wanted === "links" ? node(pane.drawn.nodes, 4) : node(pane.drawn.nodes, 8);
  return dots || node(order, 3) || link() || node(order, reach);
}

function place(tip, { clientX, clientY }) {
  // On a narrow screen there may be room on neither side, and the tooltip then lies against the edge.
  const leftward = clientX > innerWidth - 320;
  tip.style.left = `${leftward ? Math.max(clientX, Math.min(320, innerWidth)) : clientX}px`;
  tip.style.top = `${clientY}px`;
  tip.classList.toggle("leftward", leftward);
  tip.classList.toggle("upward", clientY > innerHeight - 200);
}

function hover(target, event) {
  const item = typeof target === "string" ? target : "";
  if (target) for (const id of ["tooltip", "shape-tip"]) place(element(id), event);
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
