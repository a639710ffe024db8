// The legend and the scale bar. The legend is set together with a frame's colours, so the two never disagree.

import { camera } from "./camera.js";
import { element, make } from "./dom.js";
import { Pen } from "./pen.js";
import { drawKey } from "./plan.js";

const METRES_A_DEGREE = 111195;
const LONGEST_BAR = 80;
// The share of a bar that a character of a tick's label takes.
const LETTER = 0.032;
const SAMPLE = { width: 28, height: 16 };

/** Each of the frame's `texts` goes to the element of its name. */
export function showLegend(frame, texts) {
  const { rows = [], keys = [], panes = [], style } = frame;
  for (const part of texts) {
    const node = element(`legend-${part}`);
    if (node.textContent !== (frame[part] ?? "")) node.textContent = frame[part] ?? "";
  }
  element("legend-ticks").replaceChildren(...rows.flatMap((row) => [make("span", {}, row.name), scaleOf(row)]));
  const keyed = `${keys} on ${style.ground}`;
  if (element("legend-keys").dataset.keyed !== keyed) {
    element("legend-keys").replaceChildren(...keys.map((name) => keyOf(style.keys[name], style)));
    element("legend-keys").dataset.keyed = keyed;
  }
  document.querySelectorAll(".pane-title").forEach((label, k) => (label.textContent = panes[k]?.title ?? ""));
}

/** A bar in the very colours of the map, with each label under its tick. One that has no room is left out. */
function scaleOf({ ticks, colours }) {
  const row = make("div", { className: "scale-row" });
  const edge = (k) => `${(100 * k) / (colours.length - 1)}%`;
  const steps = colours.map((colour, k) => `${colour} ${edge(k - 0.5)} ${edge(k + 0.5)}`);
  row.style.setProperty("--bar", `linear-gradient(to right, ${steps})`);
  const spans = ticks.map(([place, text]) => {
    const width = text.length * LETTER;
    return { place, text, width, middle: Math.min(Math.max(place, width / 2), 1 - width / 2) };
  });
  const apart = (a, b) => Math.abs(a.middle - b.middle) >= (a.width + b.width) / 2 + LETTER / 2;
  // The highest comes first, as it says most.
  const kept = spans.slice(-1);
  for (const span of spans.slice(0, -1)) if (kept.every((other) => apart(span, other))) kept.splice(-1, 0, span);
  for (const { place, text, middle } of kept) {
    row.appendChild(make("i")).style.left = `${100 * place}%`;
    row.appendChild(make("span", {}, text)).style.left = `${100 * middle}%`;
  }
  return row;
}

function keyOf(key, style) {
  const { width, height } = SAMPLE;
  const density = Math.max(2, Math.ceil(devicePixelRatio));
  const sample = make("canvas", { width: density * width, height: density * height });
  Object.assign(sample.style, { width: `${width}px`, background: style.halo });
  const context = sample.getContext("2d");
  context.scale(density, density);
  drawKey(new Pen(context, { west: 0, north: height / 2 }, 1), [4, 0, width - 4, 0], key, style);
  return make("li", {}, sample, key.label);
}

export function showScale({ origin, geographic }) {
  if (!geographic) return;
  const metresAPixel = METRES_A_DEGREE / Math.cosh(((camera.y + origin[1]) * Math.PI) / 180) / camera.scale;
  const power = 10 ** Math.floor(Math.log10(LONGEST_BAR * metresAPixel));
  const metres = [5, 2, 1].find((step) => step * power <= LONGEST_BAR * metresAPixel) * power;
  element("scale").style.width = `${metres / metresAPixel}px`;
  element("scale").textContent = metres < 1000 ? `${Number(metres.toPrecision(1))} m` : `${metres / 1000} km`;
}
