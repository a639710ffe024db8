// The ways of setting β: the slider, typing it, typing a detour or an entropy, and playing through the stops.

import { Channel } from "./channel.js";
import { askTotals } from "./results.js";
import { report, status } from "./status.js";
import { change, element, fields, fill, onChange, setProps, view } from "./view.js";

const DWELL_MS = 220;
const BOX_MS = 150;
// The browser's own slider, since one of Dash's takes longer to report a move than the map takes to follow it.
const slider = Object.assign(document.createElement("input"), { type: "range", role: "slider", ariaLabel: "β" });
slider.addEventListener("input", () => slide(slider.valueAsNumber));
let stops = [];
let boxTimer;
let playing = false;
let playTimer;

const number = (text) => (/^(∞|inf(inity)?)$/i.test(text) ? Infinity : Number(text.replace(",", ".") || NaN));
const spelled = (beta) => ({ inf: "∞", same: "" })[beta] ?? beta;

/** The stop nearest to the view's β on a logarithmic scale. Only a limit itself sits on an end. */
function position() {
  const beta = number(view.beta);
  const gaps = stops.map((stop) => (number(stop) === beta ? -1 : Math.abs(Math.log(number(stop) / beta))));
  const least = Math.min(...gaps);
  return least < Infinity ? gaps.indexOf(least) : beta ? stops.length - 1 : 0;
}

export function setStops(given) {
  stops = given;
  element("slider").append(Object.assign(slider, { max: stops.length - 1 }));
}

export function slide(index) {
  if (!stops.length || index === position()) return;
  play(false);
  if (!change({ beta: stops[index] })) slider.value = position();
}

export function play(on = !playing) {
  playing = on && stops.length > 1;
  clearTimeout(playTimer);
  element("play").setAttribute("aria-pressed", playing);
  if (playing && !change({ beta: stops[(position() + 1) % stops.length] }, () => play(true))) play(false);
}

// Each step waits for its picture, so a slow network plays slowly instead of skipping.
addEventListener("rsp:painted", () => {
  clearTimeout(playTimer);
  if (playing) playTimer = setTimeout(() => play(position() < stops.length - 1), DWELL_MS);
});

function typeBeta(field, text) {
  const beta = number(text);
  if (beta >= 0) change({ [field]: beta === Infinity ? "inf" : String(beta) });
  else status("target", { kind: "error", text: `β must be a number of 0 or more, or ∞, not “${text}”.` });
  setProps(field, { value: spelled(view[field]) });
}

const targets = new Channel("target", (reply) => {
  report("target", reply, () => (stopSeeking(), askTotals()));
  if (reply.result) change({ beta: reply.result.beta });
  // Whatever came of it, the box goes back to the truth about the map.
  if (reply.done) askTotals();
});

function stopSeeking() {
  targets.stop();
  status("target");
}

/** The user has entered `text` in one of the dock's boxes, or in the comparison's. */
export function typed(id, text) {
  play(false);
  stopSeeking();
  if (id === "beta" || id === "versus_beta") typeBeta(id, text.trim());
  else {
    element("totals").classList.remove("known");
    targets.ask({ view: { ...view }, [id]: text.replace("%", "") });
  }
}

onChange((changed) => {
  if (changed("beta", "check", ...fields.study)) stopSeeking();
  if (changed("versus_beta")) setProps("versus_beta", { value: spelled(view.versus_beta) });
  if (!changed("beta", "check")) return;
  Object.assign(slider, { value: position(), ariaValueText: `β = ${spelled(view.beta)}` });
  // The box is Dash's too, so it waits for the picture, unless that takes a while.
  boxTimer ??= setTimeout(fillBox, BOX_MS);
});

addEventListener("rsp:painted", () => requestAnimationFrame(() => setTimeout(() => boxTimer && fillBox())));

function fillBox() {
  clearTimeout(boxTimer);
  boxTimer = undefined;
  fill({ beta: spelled(view.beta) });
}
