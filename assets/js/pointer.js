// What hovering over the map and clicking on it do.

import { dragArea, dropArea } from "./areas.js";
import { camera } from "./camera.js";
import { map, setMarks } from "./map.js";
import { nearestLine, nearestNode } from "./nearest.js";
import { results } from "./results.js";
import { change, element, items, onChange, setProps, toggled, view } from "./view.js";

const HOVER_MS = 60;
const NODE_TOOLS = ["trip", "sweep", "bottlenecks"];
const earlierClosures = [];
let hovered = "";
let asked = 0;
let hoverTimer;

/** The item that the open tool would take at a point, or "". `reach` is in pixels. */
function itemAt(pane, point, reach = 12) {
  if (!map.colours.length) return "";
  const { nodes, links } = map.geometry;
  const node = (candidates, pixels) => nearestNode(nodes, candidates, point, pixels / camera.scale);
  const everyNode = map.colours[0].nodes.order;
  if (NODE_TOOLS.includes(view.tool)) return named("n", node(everyNode, reach * 2));
  // A dot wins over the lines that meet in it, but leaves them room when they are what is being chosen.
  const linksFirst = view.tool === "closures" || (view.tool === "ranking" && view.rows === "links");
  const link = () => named("l", nearestLine(links, pane.drawn.links, point, reach / camera.scale));
  if (reach === Infinity) return linksFirst ? link() : named("n", node(everyNode, reach));
  return named("n", node(pane.drawn.nodes, linksFirst ? 4 : 8)) || link() || named("n", node(everyNode, reach));
}

const named = (kind, position) => (position < 0 ? "" : kind + position);

/** Replace the list of what is closed, in a way that can be undone. */
export function close(closed) {
  if (closed !== view.closed) earlierClosures.push(view.closed);
  change({ closed });
}

// After a reload there is no history, but the list is in the order of the clicks.
export const undo = () => change({ closed: earlierClosures.pop() ?? items(view.closed).slice(0, -1).join() });

/** Hand an item to the open tool. */
export function pick(item) {
  if (!item) change({ picked: "" });
  else if (view.tool === "closures") close(toggled(view.closed, item));
  else if (view.tool === "sweep") change({ pinned: toggled(view.pinned, item) });
  else if (view.tool !== "trip") change({ picked: item, rows: item[0] === "l" ? "links" : "nodes" });
  else if (item === view.origin || item === view.destination) return;
  else change(view.origin ? { destination: item } : { origin: item });
}

function hover(pane, point, event) {
  const item = point ? itemAt(pane, point) : "";
  const tip = element("tooltip");
  if (item) {
    tip.style.left = `${event.clientX}px`;
    tip.style.top = `${event.clientY}px`;
    tip.classList.toggle("leftward", event.clientX > innerWidth - 320);
    tip.classList.toggle("upward", event.clientY > innerHeight - 160);
  }
  if (item === hovered) return;
  hovered = item;
  element("page").toggleAttribute("data-pointing", Boolean(item));
  setMarks("hover", item ? [{ item, kind: "hovered", label: "" }] : []);
  describe(item);
}

function describe(item) {
  const data = { item, shown: results.shown, number: ++asked };
  element("tooltip").hidden = true;
  clearTimeout(hoverTimer);
  if (item && results.shown) hoverTimer = setTimeout(() => setProps("hovered", { data }), HOVER_MS);
}

/** The tooltip's text has arrived; show it if it answers the latest question. */
export function reveal(number) {
  element("tooltip").hidden = number !== asked;
}

onChange((changed) => {
  if (changed("check")) earlierClosures.length = 0;
  if (changed("at", "check")) hover();
});

// The tooltip's figures belong to one picture.
addEventListener("rsp:painted", () => describe(hovered));

export const handsFor = (pane) => ({
  hover: (point, event) => hover(pane, point, event),
  click: (point, reach) => pick(itemAt(pane, point, reach)),
  drag: (point, before) => (hover(), dragArea(point, before)),
  drop: dropArea,
});
