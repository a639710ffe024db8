// What tools lay over the map: `{ shape, course, colour, size, label, title, action }`, as dots, rings or lines.

import { nearestLine, nearestNode } from "./nearest.js";

const SIZES = { dot: 7, ring: 16, line: 4, polygon: 1.5 };

const sizeOf = ({ shape, size }) => size ?? SIZES[shape];
const asLines = ({ course }) => ({ offsets: [0, course.length / 2], points: course });

export function drawOverlay(pen, shapes, { halo }) {
  for (const each of shapes) {
    const { shape, course, colour } = each;
    const size = sizeOf(each);
    if (shape === "line") {
      pen.lines(asLines(each), [0], { colour: halo, width: size + 2 });
      pen.lines(asLines(each), [0], { colour, width: size });
    } else if (shape === "polygon") {
      const { context } = pen;
      context.beginPath();
      pen.trace(asLines(each), 0);
      context.closePath();
      pen.finish("", colour, size);
      context.globalAlpha = 0.1;
      pen.finish(colour);
      context.globalAlpha = 1;
    } else {
      const look = shape === "dot" ? { fill: colour, edge: halo, width: 1 } : { edge: colour, width: 2 };
      const free = course.length > 2 ? pen.firstInSquare(size / 2) : () => true;
      for (let p = 0; p < course.length; p += 2) {
        if (free(course[p], course[p + 1])) pen.dot(course[p], course[p + 1], size, look);
      }
      if (each.label) pen.text(course[0], course[1], each.label, halo);
    }
  }
}

/** The topmost shape at a point that has something to say or to do. A polygon is met at its edge. */
export function shapeAt(shapes, point, scale) {
  return shapes.findLast((each) => {
    if (!each.title && !each.action) return false;
    const reach = (sizeOf(each) / 2 + 3) / scale;
    if (each.shape === "line" || each.shape === "polygon") return nearestLine(asLines(each), [0], point, reach) === 0;
    return nearestNode(each.course, new Uint8Array(each.course.length / 2).keys(), point, reach) >= 0;
  });
}
