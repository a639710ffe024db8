// What a plan has changed and what trips pass, drawn under and over the colours, and the same marks as a legend's keys.

import { lineOf, middleOf } from "./lines.js";

function casing(pen, lines, k, key, width, { halo, rim }) {
  pen.lines(lines, [k], { ...key, width: width + key.width });
  pen.lines(lines, [k], { colour: halo, width: width + rim });
}

const sign = (pen, at, key, { signs, halo, rim }, size = 1) =>
  pen.figure(at, signs[key.sign], { fill: key.colour, edge: halo, width: rim, size });

export function drawPlanUnder(pen, { links }, { plan, style }, widthAt) {
  for (const name of ["via", "cut_off", "added", "cost"]) {
    for (const k of plan[name]) casing(pen, links, k, style.keys[name], widthAt(k), style);
  }
}

export function drawPlanOver(pen, { links, nodes }, { plan, style }, aside) {
  for (const name of ["starts", "ends"])
    for (const [i, size] of plan[name])
      sign(pen, { x: nodes[2 * i], y: nodes[2 * i + 1], dx: 1, dy: 0 }, style.keys[name], style, size);
  const { closed, one_way } = style.keys;
  pen.lines(links, plan.closed, { ...closed, aside });
  // A closed street of many short blocks would be nothing but crosses.
  const free = pen.firstInSquare(closed.apart);
  const cross = (x, y) => sign(pen, { x, y, dx: 1, dy: 0 }, closed, style);
  for (const i of plan.closedNodes) {
    free(nodes[2 * i], nodes[2 * i + 1]);
    cross(nodes[2 * i], nodes[2 * i + 1]);
  }
  for (const k of plan.crossed) {
    const { x, y } = middleOf(lineOf(links, k));
    if (free(x, y)) cross(x, y);
  }
  const freeForArrow = pen.firstInSquare(one_way.apart);
  for (const [k, way] of plan.one_way) {
    const { x, y, dx, dy } = middleOf(lineOf(links, k));
    if (freeForArrow(x, y)) sign(pen, { x, y, dx: way * dx, dy: way * dy }, one_way, style);
  }
}

/** A key's sample along a straight `course`. */
export function drawKey(pen, course, key, style) {
  const lines = { offsets: [0, 2], points: course };
  if (key.casing) casing(pen, lines, 0, key, 2, style);
  else if (key.width) pen.lines(lines, [0], { ...key, width: 2 });
  if (key.sign) sign(pen, middleOf(course), key, style);
}
