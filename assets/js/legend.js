// The legend and the scale bar. The legend is set together with a frame's colours, so the two never disagree.

import { camera } from "./camera.js";
import { element } from "./view.js";

const METRES_A_DEGREE = 111195;
const LONGEST_BAR = 80;

const span = (textContent) => Object.assign(document.createElement("span"), { textContent });

export function showLegend({ title = "", subtitle = "", note = "", ticks = {}, panes = [], style }) {
  element("legend").hidden = !title;
  element("legend-title").textContent = title;
  element("legend-subtitle").textContent = subtitle;
  element("legend-note").textContent = note;
  element("legend-bar").style.background = `linear-gradient(to right, ${style.stops})`;
  const rows = ["nodes", "links"].filter((name) => ticks[name]).map((name) => [span(name), tickRow(ticks[name])]);
  element("legend-ticks").replaceChildren(...rows.flat());
  document.querySelectorAll(".pane-title").forEach((label, k) => (label.textContent = panes[k]?.title ?? ""));
}

function tickRow(ticks) {
  const row = document.createElement("div");
  for (const [place, text] of ticks) {
    row.appendChild(span(text)).style.cssText = `left:${100 * place}%;translate:${-100 * place}%`;
  }
  return row;
}

export function showScale({ origin, geographic }) {
  if (!geographic) return;
  const metresAPixel = METRES_A_DEGREE / Math.cosh(((camera.y + origin[1]) * Math.PI) / 180) / camera.scale;
  const power = 10 ** Math.floor(Math.log10(LONGEST_BAR * metresAPixel));
  const metres = [5, 2, 1].find((step) => step * power <= LONGEST_BAR * metresAPixel) * power;
  element("scale").style.width = `${metres / metresAPixel}px`;
  element("scale").textContent = metres < 1000 ? `${Number(metres.toPrecision(1))} m` : `${metres / 1000} km`;
}
