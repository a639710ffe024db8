// The names of streets, on a canvas of their own. It is written when the map rests, and new colours leave it alone.

import { camera, toScreen, windowOn } from "./camera.js";
import { placeNames, Room } from "./lettering.js";
import { lineOf, middleOf } from "./lines.js";

const HEIGHT = 11.5;
const METRES_A_DEGREE = 111195;
// In metres a pixel: names show once the map is closer than its first view, or than the first, but never beyond the second.
const [CLOSE, FARTHEST] = [1.5, 25];
const CLOSER = 1.2;
// From afar, names keep up to so many times their usual gap, or they would hide the colours.
const MOST_GAPS = 3;

const metresAPixel = (origin) => METRES_A_DEGREE / Math.cosh(((origin[1] + camera.y) * Math.PI) / 180) / camera.scale;

export function isCloseEnough({ geographic, origin }, home) {
  const metres = metresAPixel(origin);
  return geographic && metres <= FARTHEST && (metres <= CLOSE || camera.scale >= CLOSER * home.scale);
}

/** Where the signs of these panes' plans stand, as `[x, y, radius]`; the radius is in pixels. */
export function signsOf({ nodes, links }, colours, radius) {
  const onNode = (i, size = 1) => [nodes[2 * i], nodes[2 * i + 1], radius * size];
  const onLink = (k) => {
    const { x, y } = middleOf(lineOf(links, k));
    return [x, y, radius];
  };
  return colours.flatMap(({ plan }) => [
    ...[...plan.crossed, ...plan.one_way.map(([k]) => k)].map(onLink),
    ...plan.closedNodes.map((i) => onNode(i)),
    ...[...plan.starts, ...plan.ends].map(([i, size]) => onNode(i, size)),
  ]);
}

export class StreetNames {
  canvas = Object.assign(document.createElement("canvas"), { className: "street-names", hidden: true, width: 0 });
  placed = [];

  clear() {
    Object.assign(this, { placed: [], writtenFor: null, corner: null });
    this.canvas.hidden = true;
  }

  /** Write what fits clear of the `spots` and of the `cards`' boxes, unless nothing has changed. */
  write(streets, size, { ground, halo }, spots, cards) {
    const state = JSON.stringify([camera, size, devicePixelRatio, ground, spots, cards]);
    if (state === this.writtenFor || !size.width) return;
    const { canvas } = this;
    const room = new Room(size, streets.rules.cell);
    for (const [x, y, radius] of spots) room.takeRound(...toScreen(x, y, size), radius);
    for (const { left, top, right, bottom } of cards) room.take(left, top, right, bottom);

    const [width, height] = [size.width, size.height].map((length) => Math.round(length * devicePixelRatio));
    Object.assign(canvas, { width, height, hidden: false });
    Object.assign(canvas.style, { width: `${size.width}px`, height: `${size.height}px`, transform: "" });
    const context = Object.assign(canvas.getContext("2d"), {
      font: `500 ${HEIGHT}px ${getComputedStyle(document.body).fontFamily}`,
      ...{ textAlign: "center", textBaseline: "middle", lineJoin: "round", lineWidth: 4 },
      ...{ fillStyle: streets.rules.ink[ground], strokeStyle: halo },
    });
    const widthOf = (name) => streets.widths.get(name) ?? streets.widths.set(name, context.measureText(name).width).get(name);
    const gap = streets.rules.gap * Math.min(Math.max(metresAPixel(streets.origin) / 2, 1), MOST_GAPS);
    this.placed = placeNames(streets, camera.scale, room, widthOf, HEIGHT, gap);
    for (const { name, x, y, angle } of this.placed) {
      context.setTransform(width / size.width, 0, 0, height / size.height, 0, 0);
      context.translate(x, y);
      context.rotate(angle);
      context.strokeText(name, 0, 0);
      context.fillText(name, 0, 0);
    }
    Object.assign(this, { writtenFor: state, corner: { ...windowOn(size), scale: camera.scale } });
  }
}
