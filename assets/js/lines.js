// Lines in two flat arrays: line k runs through the x, y pairs of `points` from `offsets[k]` to `offsets[k + 1]`.

export const lineOf = ({ offsets, points }, k) => points.subarray(2 * offsets[k], 2 * offsets[k + 1]);

/** The flat x, y coordinates of an item such as "n12" or "l7"; none if the network does not have it. */
export function courseOf(item, { nodes, links }) {
  const k = Number(item.slice(1));
  if (item[0] === "n") return nodes.subarray(2 * k, 2 * k + 2);
  return k + 1 < links.offsets.length ? lineOf(links, k) : [];
}

/** The point halfway along a course, with the course's `length` and its direction `dx`, `dy` there. */
export function middleOf(course) {
  const step = (p) => Math.hypot(course[p + 2] - course[p], course[p + 3] - course[p + 1]);
  let length = 0;
  for (let p = 0; p < course.length - 2; p += 2) length += step(p);
  if (!length) return { x: course[0], y: course[1], dx: 1, dy: 0, length };
  let [p, left] = [0, length / 2];
  for (; left > step(p); p += 2) left -= step(p);
  const [dx, dy] = [0, 1].map((axis) => (course[p + 2 + axis] - course[p + axis]) / step(p));
  return { x: course[p] + dx * left, y: course[p + 1] + dy * left, dx, dy, length };
}

/** False only if line `k` lies wholly to one side of the box. */
export function crosses({ offsets, points }, k, box) {
  let sides = 15;
  for (let p = 2 * offsets[k]; p < 2 * offsets[k + 1] && sides; p += 2) {
    const x = points[p];
    const y = points[p + 1];
    sides &= (x < box.west) | ((x > box.east) << 1) | ((y < box.south) << 2) | ((y > box.north) << 3);
  }
  return !sides;
}

export function linesIn(lines, box) {
  const found = [];
  for (let k = 0; k < lines.offsets.length - 1; k++) if (crosses(lines, k, box)) found.push(k);
  return found;
}

export function joined(first, second) {
  const offsets = new Uint32Array(first.offsets.length + second.offsets.length - 1);
  const points = new Float32Array(first.points.length + second.points.length);
  offsets.set(first.offsets);
  offsets.set(
    second.offsets.map((offset) => offset + first.offsets.at(-1)),
    first.offsets.length - 1,
  );
  points.set(first.points);
  points.set(second.points, first.points.length);
  return { offsets, points };
}
