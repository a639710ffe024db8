// What lies under the pointer. A position of -1 means that nothing is within `reach`.

import { crosses, lineOf } from "./lines.js";

export function nearestNode(xy, candidates, [x, y], reach) {
  let best = -1;
  let least = reach ** 2;
  for (const i of candidates) {
    const distance = (xy[2 * i] - x) ** 2 + (xy[2 * i + 1] - y) ** 2;
    if (distance <= least) [best, least] = [i, distance];
  }
  return best;
}

export function nearestLine(lines, candidates, [x, y], reach) {
  const box = { west: x - reach, east: x + reach, south: y - reach, north: y + reach };
  let best = -1;
  let least = reach;
  for (const k of candidates) {
    if (!crosses(lines, k, box)) continue;
    const distance = Math.abs(toTheRight(lineOf(lines, k), [x, y]));
    if (distance < least) [best, least] = [k, distance];
  }
  return best;
}

/** How far a point is from a course; negative on its left. */
export function toTheRight(course, [x, y]) {
  let least = Infinity;
  for (let p = 0; p < course.length - 2; p += 2) {
    const [dx, dy] = [course[p + 2] - course[p], course[p + 3] - course[p + 1]];
    const [ex, ey] = [x - course[p], y - course[p + 1]];
    const along = Math.min(Math.max((ex * dx + ey * dy) / (dx * dx + dy * dy) || 0, 0), 1);
    const distance = Math.hypot(ex - along * dx, ey - along * dy);
    if (distance < Math.abs(least)) least = ex * dy < ey * dx ? -distance : distance;
  }
  return least;
}
