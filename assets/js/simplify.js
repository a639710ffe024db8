// Fewer lines for a very large network. They are moved onto a fine grid, where lines that met still meet.

const GRID = 2.5;

/** Of short lines that join the same two squares, keep the hottest. `groups` holds lists of lines, hottest last. */
export function simplify(pen, { offsets, points }, groups) {
  pen.grid = GRID;
  const columns = Math.ceil(pen.left(pen.box.east) / GRID) + 1;
  const taken = new Uint8Array(columns * (Math.ceil(pen.top(pen.box.south) / GRID) + 1));
  const square = (p) =>
    Math.floor(pen.top(points[2 * p + 1]) / GRID) * columns + Math.floor(pen.left(points[2 * p]) / GRID);
  const steps = [0, 1, columns - 1, columns, columns + 1];

  const addsSomething = (k) => {
    const from = square(offsets[k]);
    let [to, step] = [from, 0];
    for (let p = offsets[k] + 1; p < offsets[k + 1]; p++) {
      to = square(p);
      step = steps.indexOf(Math.abs(to - from));
      if (step < 0) return true;
    }
    const place = Math.min(from, to);
    const fresh = step > 0 && !(taken[place] & (1 << step));
    taken[place] |= 1 << step;
    return fresh;
  };
  for (const [band, group] of [...groups].reverse()) groups.set(band, group.filter(addsSomething));
}
