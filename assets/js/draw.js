// Draws one picture of the network, from the bottom up: what is left out, the margin, links, arrows and nodes.

import { lineOf, linesIn, middleOf } from "./lines.js";
import { drawPlanOver, drawPlanUnder } from "./plan.js";
import { simplify } from "./simplify.js";

const MOST_WHOLE_LINKS = 100000;
const SHORTEST_WITH_ARROW = 26;
const MOST_ARROWS = 1500;
// Smaller dots hide under the lines that meet in them.
const SMALLEST_DOT = 2.4;

/** Returns the positions of the `links` and the `nodes` in the picture (hottest last), and the nodes' `diameters`. */
export function drawNetwork(pen, geometry, colours) {
  const { style, plan, each, unlike } = colours;
  const { links, backdrop, opposite, margin } = geometry;
  // Marks grow with the room between nodes, so that a village is not specks and a region not a blot.
  const spacing = geometry.spacing * pen.scale;
  const room = Math.min(Math.max(spacing / 14, 0.55), 6) ** 0.45;
  const widthOf = ({ width }) =>
    Math.max(width * Math.min(room, 1.5) * geometry.thinning, geometry.thinning < 1 ? 0.7 : 1);
  const bandOf = (k) => (colours.layer === "nodes" ? style.plain : style.bands[style.bandOf[colours.links[k]]]);
  const widthAt = (k) => widthOf(bandOf(k));
  const aside = (k) => (each && opposite[k] >= 0 ? widthAt(k) / 2 + 0.6 * room : 0);

  const absent = new Set(plan.absent);
  const inView = linesIn(links, pen.box).filter(
    (k) => (each || !(opposite[k] >= 0 && opposite[k] < k)) && !absent.has(k),
  );
  const closed = new Set(plan.closed);
  const faint = { colour: style.keys.margin, width: 1, heat: -1 };
  const groups = new Map(
    [faint, style.plain, ...style.bands].sort((a, b) => a.heat - b.heat).map((band) => [band, []]),
  );
  for (const k of inView) if (!closed.has(k)) groups.get(margin.links[k] ? faint : bandOf(k)).push(k);

  pen.lines(backdrop, linesIn(backdrop, pen.box), { colour: style.keys.left_out, width: 0.9 });
  drawPlanUnder(pen, geometry, colours, widthAt);
  if (inView.length > MOST_WHOLE_LINKS) simplify(pen, links, groups);
  for (const [band, group] of groups) {
    const look = { colour: band.colour, width: widthOf(band), aside };
    pen.lines(links, unlike ? group.filter((k) => !unlike[k]) : group, look);
    if (!unlike) continue;
    const dash = [1.5 + look.width / 2, 2 + look.width / 2];
    pen.lines(links, group.filter((k) => unlike[k]), { ...look, dash });
  }
  pen.grid = 0;

  if (geometry.directed) {
    const pointed = [...groups.values()].flat().filter((k) => each || opposite[k] < 0);
    const colourAt = (k) => (margin.links[k] ? faint : bandOf(k)).colour;
    if (each || pointed.length <= MOST_ARROWS / 4) drawArrows(pen, links, pointed, { widthAt, colourAt, aside }, style);
  }
  const dots = drawNodes(pen, geometry, colours, room, spacing > (geometry.geographic ? 70 : 18));
  drawPlanOver(pen, geometry, colours, aside);
  return { links: inView, ...dots };
}

function drawArrows(pen, lines, which, { widthAt, colourAt, aside }, style) {
  const long = [];
  for (let i = which.length - 1; i >= 0 && long.length < MOST_ARROWS; i--) {
    const course = lineOf(lines, which[i]);
    const span = Math.hypot(course.at(-2) - course[0], course.at(-1) - course[1]) * pen.scale;
    if (span > SHORTEST_WITH_ARROW) long.push([which[i], middleOf(course)]);
  }
  for (const [k, middle] of long.reverse()) {
    const size = 3 + widthAt(k) / 2;
    // The two arrows of a street each go a little their own way, or they would make a star.
    const ahead = aside(k) && (1.3 * size) / pen.scale;
    const at = { ...middle, x: middle.x + middle.dx * ahead, y: middle.y + middle.dy * ahead };
    pen.arrow(at, size, aside(k), { fill: colourAt(k), edge: style.halo, width: 0.6 });
  }
}

/** Where dots would pile up, only the hottest is drawn. */
function drawNodes(pen, { nodes: xy, margin }, { nodes: levels, heat, order, style, layer }, room, roomy) {
  const [smallest, most] = style.diameters[layer];
  const least = roomy && smallest ? Math.max(smallest, 4) : smallest;
  const diameterOf = (i) => (least + (most - least) * (heat[i] / 255) ** style.contrast) * room ** 1.3;
  const first = pen.firstInSquare(6 * Math.min(room, 1));
  const nodes = [];
  for (const i of order) {
    if (diameterOf(i) < SMALLEST_DOT) break;
    if (!margin.nodes[i] && first(xy[2 * i], xy[2 * i + 1])) nodes.push(i);
  }
  const diameters = nodes.reverse().map(diameterOf);
  const edge = roomy && least ? "#7d8494" : "";
  nodes.forEach((i, k) => {
    const { fill } = style.bands[style.bandOf[levels[i]]];
    pen.dot(xy[2 * i], xy[2 * i + 1], diameters[k], { fill, edge });
  });
  return { nodes, diameters };
}
