// Draws one picture of the network, from the bottom up: what is left out, the margin, links, arrows and nodes.
// Every look comes from rspcore/results/maps/style.py, and marks.py beside it does the same for pictures and plots.

import { lineOf, linesIn, middleOf } from "./lines.js";
import { drawPlanOver, drawPlanUnder } from "./plan.js";
import { simplify } from "./simplify.js";

const MOST_WHOLE_LINKS = 100000;

/** Returns the positions of the `links` and the `nodes` in the picture (hottest last), and the nodes' `diameters`. */
export function drawNetwork(pen, geometry, colours) {
  const { style, plan, each, unlike } = colours;
  const { links, backdrop, opposite, margin } = geometry;
  const size = geometry.sizes.findLast(({ spacing }) => spacing <= geometry.spacing * pen.scale) ?? geometry.sizes[0];
  const widthOf = ({ width }) => Math.max(width * size.line, size.thinnest);
  const bandOf = (k) => (colours.layer === "nodes" ? style.plain : style.bands[style.bandOf[colours.links[k]]]);
  const widthAt = (k) => widthOf(bandOf(k));
  const aside = (k) => (each && opposite[k] >= 0 ? widthAt(k) / 2 + size.gap : 0);

  const absent = new Set(plan.absent);
  const inView = linesIn(links, pen.box).filter(
    (k) => (each || !(opposite[k] >= 0 && opposite[k] < k)) && !absent.has(k),
  );
  const closed = new Set(plan.closed);
  const faint = { ...style.keys.margin, heat: -2 };
  const groups = new Map(
    [faint, style.plain, ...style.bands].sort((a, b) => a.heat - b.heat).map((band) => [band, []]),
  );
  for (const k of inView) if (!closed.has(k)) groups.get(margin.links[k] ? faint : bandOf(k)).push(k);

  pen.lines(backdrop, linesIn(backdrop, pen.box), style.keys.left_out);
  drawPlanUnder(pen, geometry, colours, widthAt);
  if (inView.length > MOST_WHOLE_LINKS) simplify(pen, links, groups);
  for (const [band, group] of groups) {
    const look = { colour: band.colour, width: widthOf(band), aside };
    pen.lines(links, unlike ? group.filter((k) => !unlike[k]) : group, look);
    if (unlike) pen.lines(links, group.filter((k) => unlike[k]), { ...style.keys.unlike, ...look });
  }
  pen.grid = 0;

  if (geometry.directed) {
    const pointed = [...groups.values()].flat().filter((k) => each || opposite[k] < 0);
    const colourAt = (k) => (margin.links[k] ? faint : bandOf(k)).colour;
    if (each || pointed.length <= style.arrows.few) drawArrows(pen, links, pointed, { widthAt, colourAt, aside }, style);
  }
  const dots = drawNodes(pen, geometry, colours, size);
  drawPlanOver(pen, geometry, colours, aside);
  return { links: inView, ...dots };
}

function drawArrows(pen, lines, which, { widthAt, colourAt, aside }, { arrows, signs, halo }) {
  const long = [];
  for (let i = which.length - 1; i >= 0 && long.length < arrows.most; i--) {
    const course = lineOf(lines, which[i]);
    const span = Math.hypot(course.at(-2) - course[0], course.at(-1) - course[1]) * pen.scale;
    if (span > arrows.shortest) long.push([which[i], middleOf(course)]);
  }
  for (const [k, middle] of long.reverse()) {
    const size = arrows.size + arrows.growth * widthAt(k);
    // The two arrows of a street each go a little their own way, or they would make a star.
    const ahead = aside(k) && (arrows.ahead * size) / pen.scale;
    const at = { ...middle, x: middle.x + middle.dx * ahead, y: middle.y + middle.dy * ahead };
    pen.figure(at, signs.arrow, { fill: colourAt(k), edge: halo, width: arrows.edge, size, aside: aside(k) });
  }
}

/** Where dots would pile up, only the hottest is drawn. */
function drawNodes(pen, { nodes: xy, margin }, { nodes: levels, order, style }, { dot, gap, roomy }) {
  const bandOf = (i) => style.bands[style.bandOf[levels[i]]];
  const diameterOf = (i) => bandOf(i).diameters[Number(roomy)] * dot;
  const first = pen.firstInSquare(Math.min(10 * gap, 6));
  const nodes = [];
  for (const i of order) {
    if (diameterOf(i) < style.dots.smallest) break;
    if (!margin.nodes[i] && first(xy[2 * i], xy[2 * i + 1])) nodes.push(i);
  }
  const diameters = nodes.reverse().map(diameterOf);
  const look = { ...style.dots, edge: roomy && style.bands.at(-1).diameters[1] ? style.dots.edge : "" };
  nodes.forEach((i, k) => pen.dot(xy[2 * i], xy[2 * i + 1], diameters[k], { ...look, fill: bandOf(i).fill }));
  return { nodes, diameters };
}
