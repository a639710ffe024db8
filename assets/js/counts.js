// The Counts tool: its counts on the map, and the fit, which starts only when the user asks for it.

import { Channel } from "./channel.js";
import { focus, fromNetwork, setMarks, setOverlay } from "./map.js";
import { refreshPanel } from "./results.js";
import { report, status } from "./status.js";
import { change, element, fields, onChange, view } from "./view.js";

const NOTICE_MS = 15000;
// To tell which street a count is on, a typical one is made this long.
const CLOSE_PX = 50;
let goingThere = false;

const drawings = new Channel("counts", (reply) => {
  const { result } = reply;
  // Only choosing sites takes long, or can fail by itself.
  if (!result) return view.step === "sites" && report("sites", reply, () => change({ step: "counts" }));
  status("sites");
  draw(result);
  refreshPanel(true);
});

function draw({ shapes = [], title = "", keys = [], items = [], spot = [] }) {
  const course = fromNetwork(spot);
  setOverlay("counts", shapes);
  // A ring, since a pin would hide the colour of the count and the street under it.
  setMarks("count", [{ items, kind: "lit" }, { course, kind: "picked", label: "" }]);
  if (goingThere) focus(course.length ? [course] : items, view.step === "match" ? CLOSE_PX : undefined);
  goingThere = false;
  element("counts-key").hidden = !keys.length;
  element("counts-key-title").textContent = title;
  element("counts-keys").replaceChildren(...keys.map(keyOf));
}

function keyOf([textContent, colour, shape]) {
  const key = Object.assign(document.createElement("li"), { textContent, className: `key-${shape}` });
  key.style.setProperty("--key", colour);
  return key;
}

function redraw() {
  status("sites");
  if (view.tool === "counts") return drawings.ask({ view: { ...view } });
  drawings.stop();
  draw({});
}

const fits = new Channel("fit", (reply) => {
  if (reply.reopen) return stopFitting(), dispatchEvent(new Event("rsp:other-network"));
  if (!reply.result) {
    element("counts-fit").disabled = fits.busy;
    return report("fit", reply, () => stopFitting({ text: "The fit was cancelled.", lasts: NOTICE_MS }));
  }
  const open = view.tool === "counts" && view.step === "fit";
  stopFitting(open ? undefined : { text: reply.result.trust, lasts: NOTICE_MS });
  change(reply.result.changes);
  // The same model again changes nothing in the view, but its tests may be new to the panel.
  redraw();
  if (open) element("panel-counts").scrollTo(0, 0);
});

function stopFitting(notice) {
  fits.stop();
  element("counts-fit").disabled = false;
  status("fit", notice);
}

export function fitCounts() {
  element("counts-fit").disabled = true;
  fits.ask({ view: { ...view } });
}

export function pickCount(number, goThere = false) {
  goingThere = goThere;
  change({ count: String(number), step: view.step === "counts" ? "match" : view.step });
  redraw();
  element(view.step === "fit" ? "counts-chart" : "counts-card").scrollIntoView({ block: "nearest" });
}

onChange((changed) => {
  if (changed("check", "tool", "step", "count", "sites", "asking", "travel_asking", ...fields.study, ...fields.fit)) redraw();
  if (changed("asking") && view.asking) queueMicrotask(() => change({ step: "counts" }));
  if (changed("step")) element("panel-counts").scrollTo(0, 0);
  if (!changed("check", ...fields.fit)) return;
  const text = "The fit was stopped, since what it was fitting has changed.";
  stopFitting(fits.busy && view.counts ? { kind: "warning", text, offers: [["Fit again", "fitCounts"]] } : undefined);
});
