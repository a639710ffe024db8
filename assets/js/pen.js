// Draws lines, dots and arrows of the network's plane on a canvas. Widths and distances are in CSS pixels.

// A browser without a graphics card takes far longer over one large path than over many small ones.
const BATCH = 50;
const UNSEEN_BEND = 0.75;

export class Pen {
  /** With a `grid`, lines run between the middles of squares of that side. */
  grid = 0;

  /** `box` is the part of the plane that the canvas shows, at `scale` pixels a unit. */
  constructor(context, box, scale) {
    Object.assign(this, { context, box, scale });
  }

  left(x) {
    return (x - this.box.west) * this.scale;
  }

  top(y) {
    return (this.box.north - y) * this.scale;
  }

  /** A function that is true the first time that it is given a point in each square of the canvas. */
  firstInSquare(side) {
    const { west, south, east, north } = this.box;
    const columns = Math.ceil(this.left(east) / side) + 1;
    const taken = new Uint8Array(columns * (Math.ceil(this.top(south) / side) + 1));
    return (x, y) => {
      if (x < west || x > east || y < south || y > north) return false;
      const square = Math.floor(this.top(y) / side) * columns + Math.floor(this.left(x) / side);
      return !taken[square] && Boolean((taken[square] = 1));
    };
  }

  /** Stroke the lines at the positions `which`. `aside(k)` moves one to its right. */
  lines(lines, which, { colour, width, dash = [], stretch = 0, aside }) {
    const { context } = this;
    // Round ends cost twice the time, and do not show on a thin line.
    const round = width >= 2 && !dash.length;
    context.setLineDash(dash.map((part) => part + stretch * width));
    Object.assign(context, { strokeStyle: colour, lineWidth: width });
    Object.assign(context, { lineCap: round ? "round" : "butt", lineJoin: round ? "round" : "bevel" });
    for (let start = 0; start < which.length; start += BATCH) {
      context.beginPath();
      for (const k of which.slice(start, start + BATCH)) this.trace(lines, k, aside?.(k));
      context.stroke();
    }
    context.setLineDash([]);
  }

  trace({ offsets, points }, k, aside) {
    const { context, grid } = this;
    const first = 2 * offsets[k];
    const last = 2 * offsets[k + 1] - 2;
    for (let p = first, keptLeft, keptTop; p <= last; p += 2) {
      let left = this.left(points[p]);
      let top = this.top(points[p + 1]);
      if (grid) {
        left = (Math.floor(left / grid) + 0.5) * grid;
        top = (Math.floor(top / grid) + 0.5) * grid;
      }
      if (p < last && Math.abs(left - keptLeft) + Math.abs(top - keptTop) < UNSEEN_BEND) continue;
      keptLeft = left;
      keptTop = top;
      if (aside) {
        const [before, after] = [Math.max(p - 2, first), Math.min(p + 2, last)];
        const [dx, dy] = [points[after] - points[before], points[after + 1] - points[before + 1]];
        const shift = aside / (Math.hypot(dx, dy) || 1);
        left += dy * shift;
        top += dx * shift;
      }
      if (p === first) context.moveTo(left, top);
      else context.lineTo(left, top);
    }
  }

  dot(x, y, diameter, { fill, edge, width = 0.7 }) {
    const { context } = this;
    context.beginPath();
    context.arc(this.left(x), this.top(y), diameter / 2, 0, 2 * Math.PI);
    this.finish(fill, edge, width);
  }

  text(x, y, words, fillStyle) {
    const font = "600 11px system-ui, sans-serif";
    Object.assign(this.context, { font, fillStyle, textAlign: "center", textBaseline: "middle" });
    this.context.fillText(words, this.left(x), this.top(y) + 0.5);
  }

  /** A figure through `corners`, flat pairs of (ahead, to the right) from a point and its direction. */
  figure({ x, y, dx, dy }, corners, { fill, edge, width, size = 1, aside = 0 }) {
    const { context } = this;
    context.beginPath();
    for (let p = 0; p < corners.length; p += 2) {
      const [ahead, right] = [size * corners[p], size * corners[p + 1] + aside];
      context.lineTo(this.left(x) + ahead * dx + right * dy, this.top(y) - ahead * dy + right * dx);
    }
    context.closePath();
    this.finish(fill, edge, width);
  }

  /** Fill and outline the current path. The edge lies under the fill, as a halo. */
  finish(fill, edge, width) {
    const { context } = this;
    if (edge) {
      Object.assign(context, { strokeStyle: edge, lineWidth: fill ? 2 * width : width, lineJoin: "round" }).stroke();
    }
    if (fill) Object.assign(context, { fillStyle: fill }).fill();
  }
}
