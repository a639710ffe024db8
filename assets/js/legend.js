// The legend and the scale bar. The legend is set together with a frame's colours, so the two never disagree.

import { camera } from "./camera.js";
import { noteModel } from "./conditions.js";
import { element } from "./view.js";

const METRES_A_DEGREE = 111195;
const LONGEST_BAR = 80;
// The share of a bar that a character of a tick's label takes.
const LETTER = 0.032;

const make = (tag, className, textContent = "") =>
  Object.assign(document.createElement(tag), { className, textContent });

export function showLegend(frame) {
  const { title = "", rows = [], keys = [], panes = [], style } = frame;
  element("legend").hidden = !title;
  element("legend").dataset.model = frame.model ?? "";
  element("legend-mend").hidden = !frame.mendable;
  noteModel(frame);
  for (const part of ["title", "subtitle", "travellers", "mismatch", "caption", "hint", "note", "trust"]) {
    const node = element(`legend-${part}`);
    if (node.textContent !== (frame[part] ?? "")) node.textContent = frame[part] ?? "";
  }
  element("legend-ticks").replaceChildren(...rows.flatMap((row) => [make("span", "", row.name), scaleOf(row, style)]));
  element("legend-keys").replaceChildren(...keys.map(([name, label]) => keyOf(name, label, style)));
  element("legend").style.setProperty("--ground", style.halo);
  document.querySelectorAll(".pane-title").forEach((label, k) => (label.textContent = panes[k]?.title ?? ""));
}

/** A bar in the very colours of the map, with each label under its tick. One that has no room is left out. */
function scaleOf({ ticks, kind, low }, style) {
  const row = make("div", "scale-row");
  const colours = style.bands.map((band, k) => (kind === "nodes" ? band.fill : (low && !k ? style.low : band).colour));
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
    row.appendChild(make("i", "")).style.left = `${100 * place}%`;
    row.appendChild(make("span", "", text)).style.left = `${100 * middle}%`;
  }
  return row;
}

function keyOf(name, label, style) {
  const key = make("li", `key-${name}`, label);
  key.style.setProperty("--key", style.keys[name]);
  return key;
}

export function showScale({ origin, geographic }) {
  if (!geographic) return;
  const metresAPixel = METRES_A_DEGREE / Math.cosh(((camera.y + origin[1]) * Math.PI) / 180) / camera.scale;
  const power = 10 ** Math.floor(Math.log10(LONGEST_BAR * metresAPixel));
  const metres = [5, 2, 1].find((step) => step * power <= LONGEST_BAR * metresAPixel) * power;
  element("scale").style.width = `${metres / metresAPixel}px`;
  element("scale").textContent = metres < 1000 ? `${Number(metres.toPrecision(1))} m` : `${metres / 1000} km`;
}
