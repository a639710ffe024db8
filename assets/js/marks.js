// The few things that lie over or under the colours as SVG: what is picked, a trip's ends, areas, pins and names.

import { toScreen } from "./camera.js";

function svg(tag, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return node;
}

/** Each mark is `{ kind, course, label, fill, offset }`, and CSS styles it by its kind. */
export function drawMarks(layer, marks, size) {
  const shapes = marks.map(({ kind, course, label, fill = "none", offset: [x, y] = [0, 0] }) => {
    const points = [];
    for (let p = 0; p < course.length; p += 2) points.push(toScreen(course[p], course[p + 1], size));
    if (points.length !== 1) return svg(kind.startsWith("area") ? "polygon" : "polyline", { class: kind, points });
    const pin = svg("g", { class: kind, transform: `translate(${points[0]})` });
    if (kind !== "name") pin.append(svg("circle", { r: 11, fill }));
    pin.append(svg("text", { x, y }, label));
    return pin;
  });
  layer.replaceChildren(...shapes);
}

export const marksLayer = () => svg("svg", { class: "marks", "aria-hidden": true });
