// Areas where trips start, end or pass. The view holds them in the network's own coordinates, each as "x,y,x,y,…".

import { camera, windowOn } from "./camera.js";
import { edit } from "./edits.js";
import { fromNetwork, map, setMarks, toNetwork } from "./map.js";
import { status } from "./status.js";
import { element, items, onChange, several, view } from "./view.js";

const STEP = 14;
const VERBS = { source: "start", target: "end", via: "pass" };
let drawing = null;

const add = (end, corners) => edit("area", end === "via" ? end : `${end}_area`, corners.join());

/** Four numbers are two opposite corners of a box. */
function cornersOf(numbers) {
  const [west, south, east, north] = numbers;
  return numbers.length === 4 ? [west, south, east, south, east, north, west, north] : numbers;
}

/** West, south, east and north of what the map shows, in the network's own coordinates. */
export function visibleBox() {
  const { west, south, east, north } = windowOn(map.panes[0].size);
  return [...toNetwork([west, south]), ...toNetwork([east, north])];
}

export const addVisibleArea = (end) => add(end, visibleBox());

/** Let the next drag outline an area for one `end` of trips; with none, go back to panning. */
export function drawArea(end) {
  drawing = end ? { end, points: [] } : null;
  element("page").toggleAttribute("data-drawing", Boolean(end));
  const text = `Drag around the area where trips ${VERBS[end]}.`;
  status("area", end && { text, action: ["Cancel", () => drawArea()] });
  setMarks("lasso", []);
}

export function dragArea(point, before) {
  if (!drawing) return false;
  const { end, points } = drawing;
  if (!points.length) points.push(before);
  const last = points.at(-1);
  if (Math.hypot(point[0] - last[0], point[1] - last[1]) * camera.scale > STEP) points.push(point);
  setMarks("lasso", [{ kind: `area ${end}s`, course: [...points, point].flat() }]);
  return true;
}

export function dropArea() {
  if (!drawing) return;
  const { end, points } = drawing;
  const enclosing = points.length > 2;
  if (enclosing) add(end, points.flatMap(toNetwork));
  drawArea(enclosing ? undefined : end);
}

onChange((changed) => {
  if (changed("tool") && drawing) drawArea();
  if (!changed("source_area", "target_area", "check")) return;
  const outline = (end, area) => ({ kind: `area ${end}s`, course: fromNetwork(cornersOf(items(area).map(Number))) });
  setMarks(
    "areas",
    ["source", "target"].flatMap((end) => several(view[`${end}_area`]).map((area) => outline(end, area))),
  );
});
