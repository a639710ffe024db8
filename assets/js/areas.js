// Areas where trips start or end. The view holds them in the network's own coordinates, as "area:x,y,x,y;…".

import { camera, windowOn } from "./camera.js";
import { fromNetwork, map, setMarks, toNetwork } from "./map.js";
import { status } from "./status.js";
import { change, element, items, onChange, view } from "./view.js";

const PREFIX = "area:";
const STEP = 14;
let drawing = null;

const outlines = (field) => (view[field].startsWith(PREFIX) ? view[field].slice(PREFIX.length).split(";") : []);

function add(field, corners) {
  change({ [field]: PREFIX + [...outlines(field), corners.join()].join(";") });
}

/** West, south, east and north of what the map shows, in the network's own coordinates. */
export function visibleBox() {
  const { west, south, east, north } = windowOn(map.panes[0].size);
  return [...toNetwork([west, south]), ...toNetwork([east, north])];
}

export function addVisibleArea(field) {
  const [west, south, east, north] = visibleBox();
  add(field, [west, south, east, south, east, north, west, north]);
}

/** Let the next drag outline an area for `field`; with no field, go back to panning. */
export function drawArea(field) {
  drawing = field ? { field, points: [] } : null;
  element("page").toggleAttribute("data-drawing", Boolean(field));
  const text = `Drag around the area where trips ${field === "sources" ? "start" : "end"}.`;
  status("area", field && { text, action: ["Cancel", () => drawArea()] });
  setMarks("lasso", []);
}

export function dragArea(point, before) {
  if (!drawing) return false;
  const { field, points } = drawing;
  if (!points.length) points.push(before);
  const last = points.at(-1);
  if (Math.hypot(point[0] - last[0], point[1] - last[1]) * camera.scale > STEP) points.push(point);
  setMarks("lasso", [{ kind: `area ${field}`, course: [...points, point].flat() }]);
  return true;
}

export function dropArea() {
  if (!drawing) return;
  const { field, points } = drawing;
  const enclosing = points.length > 2;
  if (enclosing) add(field, points.flatMap(toNetwork));
  drawArea(enclosing ? undefined : field);
}

onChange((changed) => {
  if (changed("tool") && drawing) drawArea();
  if (!changed("sources", "targets", "check")) return;
  const marks = ["sources", "targets"].flatMap((field) =>
    outlines(field).map((outline) => ({ kind: `area ${field}`, course: fromNetwork(items(outline).map(Number)) })),
  );
  setMarks(
    "areas",
    marks.filter(({ course }) => course.length > 5 && course.length % 2 === 0),
  );
});
