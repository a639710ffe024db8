// Asks the server for what the view needs, and hands the answers to the map and the open panel.

import { visibleBox } from "./areas.js";
import { Channel } from "./channel.js";
import { noteModel } from "./conditions.js";
import { showLegend } from "./legend.js";
import { setColours, setOverlay } from "./map.js";
import { report, status } from "./status.js";
import { element, fields, fill, onChange, setProps, view } from "./view.js";

const PANEL_MS = 100;
const CHART_MS = 400;
// While β keeps changing faster than this, the picture that is being computed is left to finish.
const DRAGGING_MS = 250;
const FADE_MS = 200;
const NOTICEABLE_MS = 700;
const PICTURE = ["colour", "scale", "palette", "directions", "show", "from", "to", "against", "vs_plan_name"];
const VERSUS = ["versus_beta", "versus_measure", "versus_plan", "versus_as"];
const PANEL = ["tool", "pick", "follow", "rows", "chart", "from", "to", "edit", "title", "picture_basemap", "step", "count", "sites", "travel_asking"];
const FINDING = ["find", "harm", "tried", "candidates"];
const WARNINGS = ["mismatch", "caveat", "note", "brief", "trust"];
const WORDS = ["headline", "title", "subtitle", "travellers", "caption", "hint", "findings", ...WARNINGS];
const SWEEPING = ["sweep", "bottlenecks"];

/** `shown` is the view that the map's colours were computed for, which may lag behind the one asked for. */
export const results = { shown: null, current: false };
let panelTimer;
let news = 0;
let refused = 0;
let swept = false;
let unseen = false;
let chartedAt = 0;
let wasOffline = false;
let awaited = false;
let queued;
let waitTimer;

const pictures = new Channel("picture", (reply, question) => {
  if (reply.reopen) return dispatchEvent(new Event("rsp:other-network"));
  const frame = reply.result;
  const sharpening = (frame || results.current) && { stage: "Sharpening the estimate" };
  // An exact frame is followed at once by word that the work is done, so a frame itself raises no notice.
  report("picture", frame && !frame.note ? { done: true } : { ...reply, ...sharpening }, cancel);
  const overtaken = Boolean(queued);
  if (frame || reply.done) {
    awaited = false;
    // Asked before drawing, so that the server works meanwhile.
    if (overtaken) askPicture();
  }
  if (frame) show(frame, question.view, !overtaken);
  if (reply.error) refreshPanel(true);
});

export function explain(frame) {
  element("legend").hidden = !frame.title;
  element("legend").dataset.model = frame.model ?? "";
  element("legend-mend").hidden = !frame.mendable;
  element("tries").toggleAttribute("data-streets", Boolean(frame.streets));
  noteModel(frame);
  showLegend(frame, WORDS);
}

function show(frame, shown, current) {
  const first = current && !results.current;
  results.shown = shown;
  waitTimer = clearTimeout(waitTimer);
  element("page").removeAttribute("data-waiting");
  setCurrent(current);
  explain(frame);
  const fading = element("play").ariaPressed === "true" && !matchMedia("(prefers-reduced-motion)").matches;
  setColours(frame, fading ? FADE_MS : 0);
  element("page").dataset.shown = shown.beta;
  dispatchEvent(new Event("rsp:painted"));
  if (!current) return;
  // Only once it is on the screen, so that nothing competes with the picture.
  requestAnimationFrame(() => {
    if (first) askTotals();
    refreshPanel(true);
  });
}

const totals = new Channel("totals", ({ result, offline, reopen }) => {
  // A Dash callback fails in silence, so this channel also finds out for the panels whether the server is there.
  if (offline || wasOffline) report("totals", { offline, done: true });
  if (wasOffline && !offline) refreshPanel(true);
  wasOffline = Boolean(offline);
  if (reopen) dispatchEvent(new Event("rsp:other-network"));
  if (!result) return;
  for (const box of ["detour", "entropy"]) {
    fill({ [box]: result[box] });
  }
  element("detour-subject").textContent = result.subject;
  element("detour-than").textContent = result.than;
  element("detour-subject").toggleAttribute("data-figure", /\d/.test(result.subject));
  element("totals").classList.add("known");
});

const sweeps = new Channel("sweep", (reply) => {
  report("sweep", reply, cancel);
  swept = reply.done && !reply.error;
  // Results may come faster than the chart can be drawn, and should not keep putting it off.
  unseen ||= Boolean(reply.result);
  if (!reply.done && !(unseen && performance.now() - chartedAt > CHART_MS)) return;
  unseen = false;
  chartedAt = performance.now();
  refreshPanel(true);
});

function setCurrent(current) {
  results.current = current;
  element("page").toggleAttribute("data-stale", !current);
  // By a timer, since a delayed CSS transition would keep the browser busy while the engine works.
  if (!current) waitTimer ??= setTimeout(() => element("page").toggleAttribute("data-waiting", true), NOTICEABLE_MS);
}

/** With `patience`, a picture that is on its way is shown first. */
function askPicture(patience = false) {
  setCurrent(false);
  totals.stop();
  element("totals").classList.remove("known");
  clearTimeout(queued);
  queued = patience && awaited ? setTimeout(askPicture, DRAGGING_MS) : undefined;
  if (queued) return;
  awaited = true;
  pictures.ask({ view: { ...view } });
}

export function askTotals() {
  if (results.current) totals.ask({ view: results.shown });
}

/** Whether Bottlenecks ranks closures or new links, which it does at one β. */
export const ranksPlans = () => view.tool === "bottlenecks" && view.find !== "hidden";

function askSweep() {
  swept = false;
  setOverlay("critical", []);
  if (SWEEPING.includes(view.tool)) return sweeps.ask({ view: { ...view } });
  sweeps.stop();
  status("sweep");
}

export function resume() {
  askPicture();
  askSweep();
}

/** The server has forgotten what the map shows, after a restart or to make room: have it computed again. */
export function recover() {
  if (results.current && !pictures.busy) resume();
}

export function stopAll() {
  clearTimeout(queued);
  [queued, awaited] = [undefined, false];
  for (const channel of [pictures, totals, sweeps]) channel.stop();
  status("sweep");
}

function cancel() {
  stopAll();
  status("picture", { text: "Stopped. The legend says what the map shows.", action: ["Resume", resume] });
}

/** What a panel is told. `window` is the part of the map in sight, once the user has moved it. */
export function panelState() {
  return { view: { ...view }, shown: results.shown, window: view.at ? visibleBox() : null, swept, news, refused };
}

/** Panels are Dash callbacks. Only the open one runs, and only when the slider and the typing in it pause. */
export function refreshPanel(fresh, afterRefusal) {
  if (fresh) news++;
  if (afterRefusal) refused++;
  clearTimeout(panelTimer);
  panelTimer = setTimeout(() => {
    if (document.querySelector("[data-entry] input[data-editing]")) refreshPanel();
    else if (view.tool !== "none") setProps(`${view.tool}-state`, { data: panelState() });
  }, PANEL_MS);
}

onChange((changed) => {
  const study = changed("check", ...fields.study);
  const otherPicture = study || changed(...PICTURE, ...VERSUS, ...fields.planB);
  if (otherPicture || changed("beta")) askPicture(!otherPicture);
  const otherRanking = changed(...FINDING) || (changed("beta") && ranksPlans());
  if (study || otherRanking || changed("tool", "max_detour")) askSweep();
  if (changed("tool")) askTotals();
  if (study || otherRanking || changed(...PANEL, ...fields.fit)) refreshPanel();
  if ((changed("beta") && view.tool === "sweep") || (changed("at") && view.tool === "export")) refreshPanel();
});
