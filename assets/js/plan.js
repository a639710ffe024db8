// What a plan has changed, drawn under and over the colours. The legend's keys, in legend.css, look the same.

import { lineOf, middleOf } from "./lines.js";

const CASING = 6;
// A closed street of many short blocks would be nothing but crosses.
const BETWEEN_SIGNS = 46;
const CROSS = [0, 2, 4, 6, 6, 4, 2, 0, 6, -4, 4, -6, 0, -2, -4, -6, -6, -4, -2, 0, -6, 4, -4, 6];

export function drawPlanUnder(pen, { links }, { plan, style }, widthAt) {
  const casing = (k, colour, dash) => {
    pen.lines(links, [k], { colour, width: widthAt(k) + CASING, dash });
    pen.lines(links, [k], { colour: style.halo, width: widthAt(k) + 1.5 });
  };
  for (const k of plan.added) casing(k, style.keys.added);
  for (const k of plan.cost) casing(k, style.keys.cost, [3, 2]);
}

export function drawPlanOver(pen, { links, nodes }, { plan, style }, aside) {
  const sign = (fill) => ({ fill, edge: style.halo, width: 1.5 });
  pen.lines(links, plan.closed, { colour: style.keys.closed, width: 2, dash: [4, 3], aside });
  const free = pen.firstInSquare(BETWEEN_SIGNS);
  const cross = (x, y) => pen.figure({ x, y, dx: 1, dy: 0 }, CROSS, sign(style.keys.closed));
  for (const i of plan.closedNodes) {
    free(nodes[2 * i], nodes[2 * i + 1]);
    cross(nodes[2 * i], nodes[2 * i + 1]);
  }
  for (const k of plan.crossed) {
    const { x, y } = middleOf(lineOf(links, k));
    if (free(x, y)) cross(x, y);
  }
  const freeForArrow = pen.firstInSquare(BETWEEN_SIGNS / 2);
  for (const [k, way] of plan.oneWay) {
    const { x, y, dx, dy } = middleOf(lineOf(links, k));
    if (freeForArrow(x, y)) pen.arrow({ x, y, dx: way * dx, dy: way * dy }, 7, 0, sign(style.keys.one_way));
  }
}
