// The map on its canvas: the camera, the drawing, and what lies under a finger.

const UNCOLOURED = 255;
const REACH = 12;
// A canvas strokes many short paths faster than one long one.
const BATCH = 50;
const STROKES = {
  low: { width: 1 },
  margin: { width: 1.2 },
  left_out: { width: 1, dash: [4, 2] },
  unlike: { width: 2, dash: [2.5, 3] },
  closed: { width: 2.2, dash: [4, 3] },
  added: { width: 10 },
  cost: { width: 10, dash: [3, 3] },
  one_way: { width: 2 },
};

const every = (count) => Array.from({ length: count }, (_, k) => k);

function blend(stops, place) {
  const at = Math.min(place * (stops.length - 1), stops.length - 1.0001);
  const channel = (stop, k) => parseInt(stop.slice(k, k + 2), 16);
  const [from, to] = stops.slice(Math.floor(at));
  return `rgb(${[1, 3, 5].map((k) => Math.round(channel(from, k) + (at % 1) * (channel(to, k) - channel(from, k))))})`;
}

function pen(context, colour, { width, dash = [] }) {
  Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: width, lineJoin: "round" });
  context.lineCap = width > 2 && !dash.length ? "round" : "butt";
  context.setLineDash(dash);
}

function cross(context, x, y, colour, ground) {
  for (const [ink, width] of [[ground, 5.5], [colour, 3]]) {
    pen(context, ink, { width });
    context.stroke(new Path2D(`M${x - 4} ${y - 4}l8 8m0 -8l-8 8`));
  }
}

function arrow(context, x, y, angle, size) {
  context.beginPath();
  for (const turn of [0, 2.4, -2.4]) context.lineTo(x + size * Math.cos(angle + turn), y + size * Math.sin(angle + turn));
  context.fill();
}

class StreetMap {
  lit = null;

  constructor(canvas, facts) {
    Object.assign(this, { canvas, facts, context: canvas.getContext("2d") });
  }

  x = (x) => (x - this.middle[0]) * this.scale + this.canvas.clientWidth / 2;
  y = (y) => (this.middle[1] - y) * this.scale + this.canvas.clientHeight / 2;

  fit([left, bottom, right, top] = this.facts.frame) {
    this.middle = [(left + right) / 2, (bottom + top) / 2];
    this.scale = Math.min(this.canvas.clientWidth / (right - left), this.canvas.clientHeight / (top - bottom));
  }

  pan(across, down) {
    this.middle = [this.middle[0] - across / this.scale, this.middle[1] + down / this.scale];
  }

  zoom(factor, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) {
    const [across, down] = [x - this.canvas.clientWidth / 2, y - this.canvas.clientHeight / 2];
    this.pan(-across, -down);
    this.scale = Math.min(Math.max(this.scale * factor, 1e-6), 2);
    this.pan(across, down);
  }

  // The x and y of every point of some nodes or links, in turn.
  course(links, group) {
    const { points, lines } = this.facts;
    const of = (k) => (links ? lines.points.slice(2 * lines.offsets[k], 2 * lines.offsets[k + 1]) : points.slice(2 * k, 2 * k + 2));
    return group.flatMap((k) => [...of(k)]);
  }

  // The middle of a link on the screen, its heading there, and how far apart its ends are.
  halfway(k) {
    const { points, offsets } = this.facts.lines;
    const [at, first, last] = [2 * ((offsets[k] + offsets[k + 1] - 2) >> 1), 2 * offsets[k], 2 * offsets[k + 1] - 2];
    const [x0, y0, x1, y1] = points.slice(at, at + 4);
    const span = Math.hypot(points[last] - points[first], points[last + 1] - points[first + 1]) * this.scale;
    return [this.x((x0 + x1) / 2), this.y((y0 + y1) / 2), Math.atan2(y0 - y1, x1 - x0), span];
  }

  draw(stop) {
    const { canvas, context, facts } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    context.scale(devicePixelRatio, devicePixelRatio);
    context.fillStyle = facts.ground;
    context.fillRect(0, 0, width, height);
    const [left, bottom, right, top] = facts.frame;
    const spacing = this.scale * Math.sqrt((2 * (right - left) * (top - bottom)) / (facts.points.length || 2));
    const size = Math.min(Math.max(spacing / 16, 0.45), 1.5);

    const { plan, layers } = stop;
    const hidden = new Set([...plan.absent, ...plan.closed]);
    const there = every(facts.inside.length).filter((k) => !hidden.has(k));
    this.keyed("left_out", every(facts.backdrop.offsets.length - 1), size, facts.backdrop);
    this.keyed("margin", there.filter((k) => !facts.inside[k]), size);
    this.keyed("added", plan.added);
    this.keyed("cost", plan.cost);
    this.keyed("low", there.filter((k) => facts.inside[k] && layers[0].levels[k] === UNCOLOURED), size);
    if (this.lit?.links) this.stroke(this.lit.group, "#38bdf8", { width: 14 });
    for (const layer of layers) this.colour(layer, layer.links ? there : every(layer.levels.length), size, spacing);
    this.mark(plan);
  }

  colour({ links, levels, emphasis, stops, unlike }, shown, size, spacing) {
    const { context, facts } = this;
    const bands = emphasis.map(() => []);
    for (const k of shown) bands[levels[k]]?.push(k);
    for (const level of every(bands.length).sort((a, b) => emphasis[a] - emphasis[b])) {
      const colour = blend(stops, level / (bands.length - 1));
      if (links) {
        const width = size * (1.3 + 3.8 * emphasis[level]);
        this.stroke(bands[level].filter((k) => !unlike?.[k]), colour, { width });
        this.stroke(bands[level].filter((k) => unlike?.[k]), colour, { width, dash: [1.5 + width / 2, 2 + width / 2] });
        if (facts.paired) this.arrows(bands[level], width);
        continue;
      }
      const radius = size * ((spacing > 40 ? 2.5 : 0.4) + 4.2 * emphasis[level]);
      context.fillStyle = colour;
      for (const k of radius > 0.8 * size ? bands[level] : []) {
        context.beginPath();
        context.arc(this.x(facts.points[2 * k]), this.y(facts.points[2 * k + 1]), radius, 0, 7);
        context.fill();
      }
    }
  }

  arrows(links, width) {
    for (const k of links) {
      const [x, y, angle, span] = this.halfway(k);
      const aside = this.facts.paired[k] * (0.5 + width / 2);
      if (span > 24) arrow(this.context, x - aside * Math.sin(angle), y + aside * Math.cos(angle), angle, 3.5 + width);
    }
  }

  mark(plan) {
    const { context, facts } = this;
    const spot = (k) => [this.x(facts.points[2 * k]), this.y(facts.points[2 * k + 1])];
    // A street of short links would be one blot of marks.
    const taken = [];
    const room = ([x, y]) => taken.every(([u, v]) => Math.hypot(x - u, y - v) > 24) && taken.push([x, y]);
    this.keyed("closed", plan.closed);
    for (const [x, y] of [...plan.nodes.map(spot), ...plan.closed.map((k) => this.halfway(k))].filter(room)) {
      cross(context, x, y, facts.colours.closed, facts.ground);
    }
    context.fillStyle = facts.colours.one_way;
    for (const [links, turn] of [[plan.forwards, 0], [plan.backwards, Math.PI]]) {
      for (const [x, y, angle] of links.map((k) => this.halfway(k)).filter(room)) arrow(context, x, y, angle + turn, 8);
    }
    facts.ends.map(spot).forEach(([x, y], k) => {
      context.fillStyle = facts.colours.closed;
      context.fill(new Path2D(`M${x - 10} ${y}a10 10 0 1 0 0 -0.01`));
      Object.assign(context, { fillStyle: facts.ground, font: "bold 12px sans-serif", textAlign: "center" });
      context.fillText("AB"[k], x, y + 4);
    });
    pen(context, "#0284c7", { width: 3 });
    for (const [x, y] of this.lit && !this.lit.links ? this.lit.group.map(spot) : []) {
      context.stroke(new Path2D(`M${x - 11} ${y}a11 11 0 1 0 0 -0.01`));
    }
  }

  keyed(key, links, size = 1, lines = this.facts.lines) {
    this.stroke(links, this.facts.colours[key], { ...STROKES[key], width: size * STROKES[key].width }, lines);
  }

  stroke(links, colour, style, lines = this.facts.lines) {
    const { context, scale, facts } = this;
    const { points, offsets } = lines;
    const [x0, y0] = [this.x(0), this.y(0)];
    pen(context, colour, style);
    for (let first = 0; first < links.length; first += BATCH) {
      context.beginPath();
      for (const k of links.slice(first, first + BATCH)) {
        const [start, end] = [2 * offsets[k], 2 * offsets[k + 1] - 2];
        const aside = lines === facts.lines && facts.paired?.[k] ? 0.5 + style.width / 2 : 0;
        for (let at = start; at <= end; at += 2) {
          let [x, y] = [x0 + points[at] * scale, y0 - points[at + 1] * scale];
          if (aside) {
            const [behind, ahead] = [Math.max(at - 2, start), Math.min(at + 2, end)];
            const angle = Math.atan2(points[behind + 1] - points[ahead + 1], points[ahead] - points[behind]);
            [x, y] = [x - aside * Math.sin(angle), y + aside * Math.cos(angle)];
          }
          if (at === start) context.moveTo(x, y);
          else context.lineTo(x, y);
        }
      }
      context.stroke();
    }
  }

  // The layer and the position of what is nearest to a spot on the screen. A node wins if the spot is on it.
  under(x, y, { layers, plan }) {
    const { points, lines, paired } = this.facts;
    const [u, v] = [(x - this.x(0)) / this.scale, (this.y(0) - y) / this.scale];
    let [found, nearest] = [null, REACH];
    for (let k = 0; k < lines.offsets.length - 1; k++) {
      for (let at = 2 * lines.offsets[k]; at < 2 * lines.offsets[k + 1] - 2; at += 2) {
        const [a, b] = [u - lines.points[at], v - lines.points[at + 1]];
        const [c, d] = [lines.points[at + 2] - lines.points[at], lines.points[at + 3] - lines.points[at + 1]];
        const along = Math.min(Math.max((a * c + b * d) / (c * c + d * d || 1), 0), 1);
        const wrongSide = paired?.[k] && c * b > d * a ? 0.5 : 0;
        const distance = Math.hypot(a - along * c, b - along * d) * this.scale + wrongSide;
        if (distance < nearest && !plan.absent.includes(k)) [found, nearest] = [[0, k], distance];
      }
    }
    nearest = found ? 5 : REACH;
    for (let k = 0; layers.length > 1 && 2 * k < points.length; k++) {
      const distance = Math.hypot(u - points[2 * k], v - points[2 * k + 1]) * this.scale;
      if (distance < nearest) [found, nearest] = [[1, k], distance];
    }
    return found;
  }
}
