// The page around the dashboard's map: its data, the slider, the ranking and the tooltip. Imports are from assets/js.

import { framing, zoom } from "./camera.js";
import { element, make, placeTip } from "./dom.js";
import { showLegend } from "./legend.js";
import { focus, goHome, itemAt, setColours, setGeometry, setMarks, startMap } from "./map.js";
import { decode } from "./unpack.js";

// The page has words only for what it colours.
const WANTED = { nodes: "nodes", links: "only links" };
const NO_MARGINS = { left: 0, right: 0, top: 0, bottom: 0 };

const squeezed = new Blob([decode(element("facts").textContent)]);
const facts = await new Response(squeezed.stream().pipeThrough(new DecompressionStream("gzip"))).json();
const drawnAs = decode(facts.drawnAs);
const slider = element("slider");
let stop;
let due = 0;

/** Of whole numbers that come as three planes of bytes. */
const numberAt = (planes, k) => [0, 1, 2].reduce((sum, p) => sum + (planes[k + (p * planes.length) / 3] << (8 * p)), 0);

function leaderRow({ name, figure, items, detail }) {
  const onclick = () => {
    setMarks("picked", items.map((item) => ({ item, kind: "picked", label: "" })));
    focus(items, 30);
    element("map").scrollIntoView({ block: "nearest" });
  };
  const words = make("span", {}, name, ...(detail ? [make("br"), make("small", {}, detail)] : []));
  return make("li", {}, make("button", { onclick }, words, make("span", { className: "figure" }, figure)));
}

function showStop() {
  due = 0;
  stop = facts.stops[slider.value];
  element("caption").textContent = slider.ariaValueText = stop.label;
  element("meaning").textContent = stop.meaning;
  const list = ({ heading, leaders }) => [make("h2", {}, heading), make("ol", {}, ...leaders.map(leaderRow))];
  element("ranking").replaceChildren(...stop.panes.flatMap(list));
  showLegend(stop, ["caption", "hint"]);
  setColours(stop);
  describe("");
  document.body.dataset.drawn = slider.value;
}

function describe(item, event) {
  const tip = element("tooltip");
  tip.hidden = !(item && event);
  setMarks("hover", item ? [{ item, kind: "hovered", label: "" }] : []);
  if (tip.hidden) return;
  const position = Number(item.slice(1));
  const [kind, k] = item[0] === "n" ? ["nodes", position] : ["links", numberAt(drawnAs, position)];
  const lines = stop.panes.map((pane, side) => {
    pane.read ??= { nodes: decode(pane.readings.nodes), links: decode(pane.readings.links) };
    return make("b", {}, stop.panes.length > 1 ? `${"AB"[side]}: ` : "", facts.readings[numberAt(pane.read[kind], k)]);
  });
  tip.replaceChildren(make("strong", {}, facts.names[kind][k]), ...lines);
  placeTip(tip, event);
}

function handsFor(pane) {
  const point = (at, reach, event) => describe(at ? itemAt(pane, at, WANTED[stop.layer], reach) : "", event);
  return { hover: (at, event) => point(at, undefined, event), click: point, drag: () => describe(""), drop() {} };
}

// A slider may move several times between two paints.
const oninput = () => (due ||= requestAnimationFrame(showStop));
Object.assign(slider, { max: facts.stops.length - 1, value: facts.opening, oninput });
element("control").hidden = facts.stops.length < 2;
element("closer").onclick = () => zoom(1.5);
element("farther").onclick = () => zoom(1 / 1.5);
element("whole").onclick = () => (setMarks("picked", []), goHome());
addEventListener("scroll", () => describe(""));
element("map").addEventListener("wheel", () => describe(""), { passive: true });
element("waiting").remove();
startMap({ handsFor, streets: () => facts.streets, showing: (box, size) => framing(box, size, NO_MARGINS) });
setGeometry(facts.geometry);
setMarks("ends", facts.ends.map((node, k) => ({ item: `n${node}`, kind: "end", label: "AB"[k] })));
showStop();
