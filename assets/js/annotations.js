// Names beside the nodes of a small graph, and arrows on directed links, where there is room for them.

import { camera, toScreen } from "./camera.js";
import { courseOf, middleOf } from "./marks.js";

const ALL_NAMED = 40;
const LEADERS_NAMED = 10;
const MOST_ARROWS = 400;
const LONGEST_NAME = 28;
const LETTER = 6.5;
const LINE = 15;

/** Marks for what is `drawn`, whose nodes come hottest last and have the given diameters. */
export function annotations(geometry, drawn, diameters, size) {
  const arrows =
    geometry.directed && drawn.links.length <= MOST_ARROWS ? drawn.links.map((k) => arrow(geometry, k)) : [];
  return [...arrows.filter(Boolean), ...names(geometry, drawn.nodes, diameters, size)];
}

/** A head on the right-hand side only, so that the two directions of a street can be told apart. */
function arrow(geometry, k) {
  const course = courseOf(`l${k}`, geometry);
  const p = 2 * Math.floor((course.length / 2 - 2) / 2);
  const [dx, dy] = [course[p + 2] - course[p], course[p + 3] - course[p + 1]];
  const length = Math.hypot(dx, dy) * camera.scale;
  if (!(length > 20)) return null;
  const [x, y] = middleOf(course.subarray(p, p + 4));
  const at = (ahead, right) => [x + (ahead * dx + right * dy) / length, y + (ahead * dy - right * dx) / length];
  return { kind: "arrow", course: [...at(-7, 6), ...at(7, 6), ...at(2, 10)] };
}

function names(geometry, nodes, diameters, size) {
  const placed = [];
  const most = geometry.names.length && (nodes.length <= ALL_NAMED ? ALL_NAMED : LEADERS_NAMED);
  for (let k = nodes.length - 1; k >= Math.max(nodes.length - most, 0); k--) {
    const name = geometry.names[nodes[k]];
    const label = name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name;
    const [x, y] = courseOf(`n${nodes[k]}`, geometry);
    const course = [x, y + (diameters[k] / 2 + 9) / camera.scale];
    const [left, top] = toScreen(...course, size);
    const clear = (other) =>
      Math.abs(other.top - top) > LINE ||
      Math.abs(other.left - left) > ((other.label.length + label.length) * LETTER) / 2;
    if (placed.every(clear)) placed.push({ kind: "name", label, course, left, top });
  }
  return placed;
}
