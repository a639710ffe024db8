// Where street names go on a pane, in its pixels. rspcore/results/maps/lettering.py does the same for pictures.

import { toScreen, windowOn } from "./camera.js";
import { crosses, lineOf } from "./lines.js";

const MOST_NAMES = 150;

/** Which parts of a pane are still free. */
export class Room {
  constructor({ width, height }, cell) {
    Object.assign(this, { width, height, cell, columns: Math.floor(width / cell) + 1 });
    this.taken = new Uint8Array(this.columns * (Math.floor(height / cell) + 1));
  }

  /** Whether `visit(first, last)` is true of the cells of some row of a box. */
  some(left, top, right, bottom, visit) {
    const { cell, columns, width, height } = this;
    const [first, last] = [Math.floor(Math.max(left, 0) / cell), Math.floor(Math.min(right, width) / cell)];
    if (first > last) return false;
    for (let row = Math.floor(Math.max(top, 0) / cell); row * cell <= Math.min(bottom, height); row++) {
      if (visit(row * columns + first, row * columns + last)) return true;
    }
    return false;
  }

  take(left, top, right, bottom) {
    this.some(left, top, right, bottom, (first, last) => void this.taken.fill(1, first, last + 1));
  }

  takeRound(x, y, radius) {
    this.take(x - radius, y - radius, x + radius, y + radius);
  }

  isFree(x, y, radius) {
    if (Math.min(x, y, this.width - x, this.height - y) < radius) return false;
    return !this.some(x - radius, y - radius, x + radius, y + radius, (first, last) => {
      while (first <= last && !this.taken[first]) first++;
      return first <= last;
    });
  }
}

/** The names that fit, the important streets first, each as `{ name, x, y, angle, width }`. */
export function placeNames({ names, nameOf, lines, lengths, rules }, scale, room, widthOf, height, gap) {
  const [box, placed] = [windowOn(room), []];
  for (let k = 0; k < nameOf.length && placed.length < MOST_NAMES; k++) {
    const name = names[nameOf[k]];
    // Hardly a name has narrower letters than this, and most lines are too short to need measuring.
    if (lengths[k] * scale * rules.overhang < 4.5 * name.length || !crosses(lines, k, box)) continue;
    const width = widthOf(name);
    if (lengths[k] * scale * rules.overhang < width) continue;
    const [reach, written] = [Math.max(width - height, 0) / 2, placed.filter((other) => other.name === name)];
    const steps = Math.ceil(reach / rules.cell);
    for (const { x, y, dx, dy } of straights(lineOf(lines, k), width, room, rules)) {
      if (written.some((other) => Math.hypot(other.x - x, other.y - y) < rules.repeat)) continue;
      for (const aside of rules.asides) {
        const off = aside + (Math.sign(aside) * height) / 2;
        const at = { name, x: x + dy * off, y: y - dx * off, angle: Math.atan2(dy, dx), width };
        const spot = (step) => [dx, dy].map((d, axis) => (axis ? at.y : at.x) + (d * reach * step) / (steps || 1));
        let step = -steps;
        while (step <= steps && room.isFree(...spot(step), height / 2)) step++;
        if (step <= steps) continue;
        for (step = -steps; step <= steps; step++) room.takeRound(...spot(step), height / 2 + gap);
        placed.push(at);
        written.push(at);
        break;
      }
    }
  }
  return placed;
}

/** The middle and the heading of each piece in sight that is straight for a name's width, the central ones first. */
function straights(course, width, room, { step, bend, lean }) {
  const [points, gone] = [[], []];
  for (let p = 0; p < course.length; p += 2) {
    const [[x, y], last] = [toScreen(course[p], course[p + 1], room), points.at(-1)];
    gone.push(last ? gone.at(-1) + Math.hypot(x - last[0], y - last[1]) : 0);
    points.push([x, y]);
  }
  // Asked for ever farther along the line, it gives the point there and the position of the next corner.
  const walker = (next = 1) => (distance) => {
    while (next < gone.length - 1 && gone[next] < distance) next++;
    const [[x, y], [toX, toY]] = [points[next - 1], points[next]];
    const part = (distance - gone[next - 1]) / (gone[next] - gone[next - 1] || 1);
    return [x + part * (toX - x), y + part * (toY - y), next];
  };
  const [half, startAt, endAt, found] = [Math.min(width, gone.at(-1)) / 2, walker(), walker(), []];
  for (let place = half + ((gone.at(-1) / 2 - half) % step); place <= gone.at(-1) - half + 1e-6; place += step) {
    const [[left, top, first], [right, bottom, last]] = [startAt(place - half), endAt(place + half)];
    const [x, y, chord] = [(left + right) / 2, (top + bottom) / 2, Math.hypot(right - left, bottom - top)];
    const outside = Math.max(-x, -y, x - room.width, y - room.height);
    // Far zoomed in, nearly all of a long street is out of sight.
    if (outside > 0) place += Math.floor(outside / step) * step;
    if (outside > 0 || chord < 1.8 * half) continue;
    const upright = right - left + lean * (top - bottom) > 0 ? 1 : -1;
    const [dx, dy] = [(upright * (right - left)) / chord, (upright * (bottom - top)) / chord];
    const near = ([cornerX, cornerY]) => Math.abs((cornerX - x) * dy - (cornerY - y) * dx) <= bend;
    if (points.slice(first, last).every(near)) found.push({ x, y, dx, dy, number: found.length });
  }
  const offCentre = ({ number }) => Math.abs(number - found.length / 2);
  return found.sort((a, b) => offCentre(a) - offCentre(b));
}
