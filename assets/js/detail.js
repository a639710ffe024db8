// Chooses what is worth drawing in a window, so that the cost of a picture does not grow with the network.

const MOST_NODES = 2500;
export const MOST_WHOLE_LINKS = 12000;
const LINK_CELL = 5;

/** Positions sorted by their byte of `heat`, hottest first. */
export function hottestFirst(heat) {
  const starts = new Uint32Array(257);
  for (const value of heat) starts[256 - value]++;
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  const order = new Uint32Array(heat.length);
  // Equals are visited with a prime stride: in the file's order, one district would get all the detail.
  const stride = heat.length % 7919 ? 7919 : 1;
  for (let k = 0, i = 0; k < heat.length; k++, i = (i + stride) % heat.length) order[starts[255 - heat[i]]++] = i;
  return order;
}

/** A function that is true the first time it is given a point in each square of `side` units. */
function firstInCell({ west, south, east, north }, side) {
  const columns = Math.ceil((east - west) / side) + 1;
  const taken = new Uint8Array(columns * (Math.ceil((north - south) / side) + 1));
  return (x, y) => {
    const cell = Math.floor((y - south) / side) * columns + Math.floor((x - west) / side);
    if (taken[cell]) return false;
    taken[cell] = 1;
    return true;
  };
}

/** The hottest node of every `spacing` pixels, hottest last so that it is drawn on top. */
export function chooseNodes(xy, order, box, scale, spacing) {
  const first = firstInCell(box, spacing / scale);
  const chosen = [];
  for (const i of order) {
    const x = xy[2 * i];
    const y = xy[2 * i + 1];
    if (x < box.west || x > box.east || y < box.south || y > box.north || !first(x, y)) continue;
    if (chosen.push(i) === MOST_NODES) break;
  }
  return chosen.reverse();
}

export function crosses({ offsets, points }, k, box) {
  let sides = 15;
  for (let p = 2 * offsets[k]; p < 2 * offsets[k + 1] && sides; p += 2) {
    const x = points[p];
    const y = points[p + 1];
    sides &= (x < box.west) | ((x > box.east) << 1) | ((y < box.south) << 2) | ((y > box.north) << 3);
  }
  return !sides;
}

/** The hottest lines in the window, and of the others one in every few pixels. */
export function chooseLines(lines, order, box, scale) {
  const first = firstInCell(box, LINK_CELL / scale);
  const chosen = [];
  for (const k of order) {
    if (!crosses(lines, k, box)) continue;
    const p = 2 * lines.offsets[k];
    if (first(lines.points[p], lines.points[p + 1]) || chosen.length < MOST_WHOLE_LINKS) chosen.push(k);
  }
  return chosen;
}

/** Add line `k` and a gap to a trace's `x` and `y`, without the bends that are too small to see. */
export function appendLine({ x, y }, { offsets, points }, k, scale, shortest = 0) {
  const [first, last] = [2 * offsets[k], 2 * offsets[k + 1] - 2];
  const start = x.length;
  for (let p = first, kept = -1; p <= last; p += 2) {
    const near = Math.abs(points[p] - points[kept]) + Math.abs(points[p + 1] - points[kept + 1]) < 4 / scale;
    if (near && p < last) continue;
    x.push(points[p]);
    y.push(points[p + 1]);
    kept = p;
  }
  // A speck stands for the neighbours that were left out, so it is stretched until it shows.
  const stretch = shortest / scale / Math.hypot(x.at(-1) - x[start], y.at(-1) - y[start]);
  if (x.length === start + 2 && stretch > 1 && stretch < Infinity) {
    for (const axis of [x, y]) axis[start + 1] = axis[start] + (axis[start + 1] - axis[start]) * stretch;
  }
  x.push(NaN);
  y.push(NaN);
}
