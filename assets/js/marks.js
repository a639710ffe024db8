// What is drawn over the colours: the picked item, a trip's ends, closures, areas and numbered pins.

import { toScreen } from "./camera.js";

function svg(tag, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return node;
}

/** The flat x, y coordinates of an item such as "n12" or "l7". */
export function courseOf(item, { nodes, links }) {
  const k = Number(item.slice(1));
  if (item[0] === "n") return nodes.subarray(2 * k, 2 * k + 2);
  return links.points.subarray(2 * links.offsets[k], 2 * links.offsets[k + 1]);
}

export function middleOf(course) {
  const last = course.length / 2 - 1;
  return [0, 1].map((axis) => (course[2 * Math.floor(last / 2) + axis] + course[2 * Math.ceil(last / 2) + axis]) / 2);
}

/** Each mark is `{ kind, course, label }`, and CSS styles it by its kind. */
export function drawMarks(layer, marks, size) {
  // While one network replaces another, a mark may still name an item of the old one.
  const known = marks.filter(({ course }) => course.length && course.every(Number.isFinite));
  const shapes = known.map(({ kind, course, label }) => {
    const points = [];
    for (let p = 0; p < course.length; p += 2) points.push(toScreen(course[p], course[p + 1], size));
    if (points.length !== 1) return svg(kind.startsWith("area") ? "polygon" : "polyline", { class: kind, points });
    const pin = svg("g", { class: kind, transform: `translate(${points[0]})` });
    pin.append(svg("circle", { r: 11 }), svg("text", {}, label));
    return pin;
  });
  layer.replaceChildren(...shapes);
}

export const marksLayer = () => svg("svg", { class: "marks", "aria-hidden": true });
