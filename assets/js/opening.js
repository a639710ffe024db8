// Opening a network. The one on screen stays until its successor has loaded.

import { visibleBox } from "./areas.js";
import { play, setStops } from "./beta.js";
import { Channel } from "./channel.js";
import { showLegend } from "./legend.js";
import { map, setColours, setGeometry } from "./map.js";
import { results } from "./results.js";
import { report, status } from "./status.js";
import { change, element, setProps, view } from "./view.js";

const BLANK_MS = 350;
const NOTICE_MS = 15000;
let settings;
let draft;
let noticeTimer;

const openings = new Channel("open", (reply, question) => {
  if (reply.error) showDialog();
  report("open", reply, cancel);
  if (reply.result) adopt(reply.result, question);
  // A bookmark that cannot be opened should not leave an empty page behind its message.
  else if (reply.error && !map.geometry) fallback.ask({ view: settings.defaults });
});
const fallback = new Channel("open-default", ({ result }) => result && !map.geometry && adopt(result, {}));

const only = (names, record) => Object.fromEntries(names.map((name) => [name, record[name]]));

function cancel() {
  openings.stop();
  status("open");
  if (!map.geometry) showDialog();
}

export function startOpening(given, first) {
  settings = given;
  addEventListener("rsp:other-network", () => ask({ ...view }, false));
  ask(first, false);
}

function ask(wanted, chosen) {
  draft = only(settings.sourceFields, wanted);
  status("open");
  if (element("open-dialog").open) describeDraft();
  openings.ask({ view: wanted, chosen });
}

/** Open a source, keeping only how the map looks. */
export function open(source) {
  ask({ ...settings.defaults, ...only(settings.lookFields, view), ...source }, true);
}

/** Open the source that was tried last, with other options. */
export const reread = (options) => open({ ...draft, ...options });

export const openVisible = (network) => open({ network, bbox: visibleBox().join() });

const describeDraft = () =>
  setProps("draft", { data: { source: draft, shown: view.check && { ...view }, at: Date.now() } });

export function showDialog() {
  if (element("open-dialog").open) return;
  status("open");
  element("open-dialog").showModal();
  describeDraft();
}

/** Show the dialog for the network on the map, and not for one that failed to load. */
export function showCurrent() {
  if (!openings.busy) draft = only(settings.sourceFields, view);
  showDialog();
}

function adopt(network, { chosen, view: asked }) {
  if (asked) element("open-dialog").close();
  play(false);
  results.shown = null;
  document.title = `${network.name} · ${settings.title}`;
  for (const [id, text] of Object.entries(network.texts)) element(id).textContent = text;
  setStops(network.stops);
  setGeometry(network.geometry, asked?.check === network.view.check ? asked.at : "");
  showLegend(network.plain);
  // The colours usually come at once; the plain network is drawn only if they keep us waiting.
  setTimeout(() => results.shown || setColours(network.plain), map.panes[0].corner ? 0 : BLANK_MS);
  // Clearing the fingerprint first makes every listener start afresh, also for the same network read again.
  view.check = "";
  change({ ...(asked ?? settings.defaults), ...network.view, at: view.at });

  clearTimeout(noticeTimer);
  const text = network.warning || (chosen && network.report);
  status("loaded", text && { text, kind: "report" });
  noticeTimer = setTimeout(() => status("loaded"), NOTICE_MS);
}
