// Opening a network. The one on screen stays until its successor has loaded.

import { visibleBox } from "./areas.js";
import { play, setStops } from "./beta.js";
import { Channel } from "./channel.js";
import { isSmall } from "./framing.js";
import { map, setColours, setGeometry, setOverlay } from "./map.js";
import { explain, results } from "./results.js";
import { report, status } from "./status.js";
import { addressed, beginStep, change, element, fields, items, only, setProps, view, withoutStep } from "./view.js";

const BLANK_MS = 350;
const NOTICE_MS = 15000;
let settings;
let draft;
let fromFile = false;

const openings = new Channel("open", (reply, question) => {
  if (reply.error) showDialog();
  report("open", reply, cancel);
  if (reply.result) adopt(reply.result, question);
  // A bookmark that cannot be opened should not leave an empty page behind its message.
  else if (reply.error && !map.geometry) fallback.ask({ view: settings.defaults });
});
const fallback = new Channel("open-default", ({ result }) => result && !map.geometry && adopt(result, {}));

const alike = (names, other) => names.every((name) => view[name] === other[name]);

function cancel() {
  openings.stop();
  status("open");
  if (!map.geometry) showDialog();
}

export function startOpening(given, first) {
  settings = given;
  addEventListener("rsp:other-network", () => ask({ ...view }));
  addEventListener("popstate", travel);
  ask(first);
}

/** Back or Forward. The camera stays where it is. */
function travel() {
  const wanted = addressed();
  play(false);
  if (!alike([...fields.source, "check"], wanted)) return ask(wanted);
  cancel();
  withoutStep(() => change({ ...wanted, at: view.at }));
}

function ask(wanted, how = {}) {
  draft = only(fields.source, wanted);
  status("open");
  const opened = openings.ask({ view: wanted, ...how });
  if (element("open-dialog").open) describeDraft();
  return opened;
}

/** Open a source, keeping only how the map looks. A small screen has room for the map or for a panel. */
export function open(source) {
  const tool = isSmall() ? "none" : settings.defaults.tool;
  ask({ ...settings.defaults, ...only(fields.look, view), tool, ...source }, { chosen: true });
}

/** The source that the dialog is about, which may have failed to load; without the dialog, the one on the map. */
function drafted() {
  if (view.check && !element("open-dialog").open && !openings.busy) draft = only(fields.source, view);
  return draft;
}

/** Open that source afresh, with other options. */
export const reopen = (options) => open({ ...drafted(), ...options });

/** Read that source with other options. If it is the one on the map, all that still exists is carried over. */
export function reread(options, how = {}) {
  const source = { ...drafted(), ...options };
  const same = view.check && alike(fields.origin, source);
  if (same) ask({ ...view, ...source }, { chosen: true, earlier: { ...view }, ...how });
  else ask({ ...settings.defaults, ...only(fields.look, view), ...source }, { chosen: true, ...how });
}

/** Make changes of which some read the source on the map in another way. */
export const changeReading = (changes) => ask({ ...view, ...changes }, { chosen: true, earlier: { ...view } });

export const refresh = () => reread({}, { refresh: Date.now() });

/** Whether a node table could belong to that source. */
export const takesNodes = () => Boolean(drafted().file || (fromFile && alike(fields.origin, draft)));

export const focusOn = (focus) => reread({ focus, margin: element("read-margin").value.trim() });
export const focusOnView = () => focusOn(visibleBox().join());
export const openVisible = (options) => open({ ...options, bbox: visibleBox().join() });

function describeDraft() {
  const data = { source: draft, shown: view.check && { ...view }, settled: !openings.busy, at: Date.now() };
  setProps("draft", { data });
}

export function showDialog() {
  if (!element("open-dialog").open) {
    status("open");
    element("open-dialog").showModal();
  }
  describeDraft();
}

/** Show the dialog for the network on the map, and not for one that failed to load. */
export function showCurrent() {
  drafted();
  showDialog();
}

/** The camera, which is told from the middle of the network, for a new reading of the same map. */
function sameSight({ origin, geographic }) {
  if (!view.at || !(geographic && map.geometry.geographic)) return "";
  return items(view.at).map((value, k) => Number(value) + (k < 2 ? map.geometry.origin[k] - origin[k] : 0)).join();
}

function adopt(network, { chosen, earlier, view: asked }) {
  if (asked) element("open-dialog").close();
  play(false);
  if (chosen && view.check) beginStep(null);
  results.shown = null;
  fromFile = network.fromFile;
  document.title = `${network.name} · ${settings.title}`;
  for (const [id, text] of Object.entries(network.texts)) element(id).textContent = text;
  setStops(network.stops);
  withoutStep(() => {
    const at = earlier ? sameSight(network.geometry) : asked?.check ? network.view.at : "";
    setGeometry(network.geometry, items(at).map(Number));
    explain(network.plain);
    // Clearing the fingerprint first makes every listener start afresh, also for the same network read again.
    view.check = "";
    change({ ...network.view, at: view.at });
  });
  // The colours usually come at once; the plain network is drawn only if they keep us waiting.
  setTimeout(() => results.shown || setColours(network.plain), map.panes[0].corner ? 0 : BLANK_MS);
  tellOf(network, chosen);
}

function tellOf({ report: [text, ...details], warnings, routine, gaps, otherMatches }, chosen) {
  const offers = otherMatches ? [["Other matches", "showCurrent"]] : [];
  status("loaded", chosen && { text, details, offers, kind: "report", lasts: NOTICE_MS });
  const [warning, ...others] = warnings;
  const more = others.length ? ` And ${others.length} more.` : "";
  const level = routine ? { lasts: NOTICE_MS } : { kind: "warning" };
  status("warnings", warning && { text: warning + more, details: others, ...level });
  setOverlay("gaps", gaps ? [gaps.rings] : []);
  const dismiss = ["Dismiss", () => (status("gaps"), setOverlay("gaps", []))];
  status("gaps", gaps && { kind: "warning", text: gaps.text, offers: [gaps.offer], action: dismiss });
}
