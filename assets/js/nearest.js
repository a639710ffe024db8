// What lies under the pointer. Each function gives a position, or -1 if nothing is within `reach`.

import { crosses } from "./detail.js";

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
  const { offsets, points } = lines;
  const box = { west: x - reach, east: x + reach, south: y - reach, north: y + reach };
  let best = -1;
  let least = reach ** 2;
  for (const k of candidates) {
    if (!crosses(lines, k, box)) continue;
    for (let p = 2 * offsets[k]; p < 2 * offsets[k + 1] - 2; p += 2) {
      const [dx, dy] = [points[p + 2] - points[p], points[p + 3] - points[p + 1]];
      const [ex, ey] = [x - points[p], y - points[p + 1]];
      const along = Math.min(Math.max((ex * dx + ey * dy) / (dx * dx + dy * dy) || 0, 0), 1);
      const distance = (ex - along * dx) ** 2 + (ey - along * dy) ** 2;
      if (distance < least) [best, least] = [k, distance];
    }
  }
  return best;
}
