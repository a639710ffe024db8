// The map: keeps its panes drawn for the latest geometry, frame, camera and marks.

import { camera, framing, limitZoom, moveTo, onMove, steer } from "./camera.js";
import { decode } from "./channel.js";
import { showScale } from "./legend.js";
import { courseOf, middleOf } from "./marks.js";
import { Pane, readLevels } from "./pane.js";
import { change, element, items, onChange, view } from "./view.js";

const REST_MS = 120;
// With more nodes than this, a few may lie under the legend.
const CITY = 500;
const MARGINS = { left: 50, right: 60, top: 40, bottom: 184 };

export const map = { geometry: null, panes: [], colours: [], extraMarks: {} };
let restTimer;

/** The camera that shows a box as large as it can be without going under the cards. */
function showing(box, mayTouchCorner) {
  const { size } = map.panes[0];
  const split = map.colours.length > 1;
  const ways = split ? [{ top: 110 }] : mayTouchCorner ? [{}] : [{ left: 310 }, { top: 240 }];
  return ways.map((way) => framing(box, size, { ...MARGINS, ...way })).sort((a, b) => b.scale - a.scale)[0];
}

export function startMap(settings, handsFor) {
  const reached = () => {
    element("page").dataset.tiles = "reached";
    coverWithTiles();
  };
  map.panes = [...document.querySelectorAll(".pane")].map((surface) => new Pane(surface, settings, reached));
  for (const pane of map.panes) steer(pane.surface, handsFor(pane));
  onMove(moved);
  new ResizeObserver(() => (map.geometry && !view.at ? goHome() : moved())).observe(map.panes[0].surface);
  onChange((changed) => {
    if (changed("basemap")) coverWithTiles();
    if (changed("tool", "show", "picked", "pinned", "origin", "destination", "closed", "sources", "targets")) follow();
  });
}

/** Take a new network's geometry, and look where the view's `at` says. */
export function setGeometry(sent, at) {
  const lines = ({ offsets, points }) => ({
    offsets: decode(offsets, Uint32Array),
    points: decode(points, Float32Array),
  });
  const nodes = decode(sent.nodes, Float32Array);
  map.geometry = { ...sent, nodes, links: lines(sent.links), backdrop: lines(sent.backdrop) };
  map.colours = [];
  map.extraMarks = {};
  element("page").toggleAttribute("data-geographic", sent.geographic);
  goHome();
  const [x, y, scale] = items(at).map(Number);
  if (Number.isFinite(x + y + scale)) moveTo({ x, y, scale });
}

/** Colour the map. Without a frame the network is drawn plain. */
export async function setColours(frame) {
  const plain = () => btoa("\0".repeat(map.geometry.nodes.length / 2));
  const panes = frame.panes ?? [{ nodes: plain(), links: btoa("\0".repeat(map.geometry.links.offsets.length - 1)) }];
  map.colours = panes.map(({ nodes, links }) => ({
    nodes: readLevels(nodes, frame.signed),
    links: readLevels(links, frame.signed),
    style: frame.style,
  }));
  map.layer = frame.layer;
  element("page").dataset.ground = frame.style.ground;
  const split = map.colours.length > 1;
  if (map.panes[1].surface.hidden === split) {
    map.panes[1].surface.hidden = !split;
    element("page").toggleAttribute("data-split", split);
    if (view.at) moved();
    else goHome();
  }
  await paint();
}

/** The first view of a network, which follows the window's size until the user moves it. */
function goHome() {
  map.home = showing(map.geometry.home, map.geometry.nodes.length > 2 * CITY);
  limitZoom(map.home);
  moveTo(map.home);
}

export const fit = () => moveTo(showing(map.geometry.bounds));

/** Bring an item to the middle, close enough to tell it from its neighbours. */
export function focus(item) {
  const [x, y] = middleOf(courseOf(item, map.geometry));
  const scale = Math.max(camera.scale, 14 / map.geometry.spacing);
  moveTo({ x, y: y - MARGINS.bottom / 3 / scale, scale });
}

export function setMarks(name, marks) {
  map.extraMarks[name] = marks;
  follow();
}

function moved() {
  if (!map.geometry) return;
  const home = ["x", "y", "scale"].every((name) => camera[name] === map.home[name]);
  change({ at: home ? "" : [camera.x, camera.y, camera.scale].map((value) => Number(value.toPrecision(6))).join() });
  follow();
  clearTimeout(restTimer);
  restTimer = setTimeout(() => {
    coverWithTiles();
    if (map.paintedFor !== outlook()) paint();
  }, REST_MS);
}

const outlook = () => JSON.stringify([camera, map.panes[0].size]);

async function paint() {
  map.paintedFor = outlook();
  await Promise.all(map.colours.map((colours, k) => map.panes[k].paint(map.geometry, colours, map.layer)));
}

function coverWithTiles() {
  const on = map.geometry?.geographic && view.basemap === "on";
  for (const pane of map.panes) pane.tiles.cover(on && pane.size.width ? map.geometry.origin : null, pane.size);
}

function follow() {
  if (!map.geometry) return;
  const of = (list, kind, label = "") => items(list).map((item) => ({ item, kind, label }));
  const marks = [
    ...Object.values(map.extraMarks).flat(),
    ...(view.show === "closures" ? of(view.closed, "closed", "×") : []),
    ...of(view.picked, "picked"),
    ...(view.tool === "sweep" ? of(view.pinned, "picked") : []),
    ...(view.show === "trip" ? [...of(view.origin, "end", "A"), ...of(view.destination, "end", "B")] : []),
  ].map((mark) => ({ ...mark, course: mark.course ?? courseOf(mark.item, map.geometry) }));
  const crosses = marks
    .filter(({ kind }) => kind === "closed")
    .map((mark) => ({ ...mark, course: middleOf(mark.course) }));
  for (const pane of map.panes) pane.follow([...marks, ...crosses]);
  showScale(map.geometry);
}
