// The map: keeps its panes drawn for the latest geometry, frame, camera, marks and overlays.

import { camera, limitZoom, moveTo, onMove, steer, zoom } from "./camera.js";
import { element } from "./dom.js";
import { showScale } from "./legend.js";
import { courseOf, lineOf, middleOf } from "./lines.js";
import { nearestLine, nearestNode, toTheRight } from "./nearest.js";
import { neighbourhood } from "./neighbours.js";
import { Pane } from "./pane.js";
import { isCloseEnough, signsOf } from "./streetnames.js";
import { extended, readColours, readGeometry, readStreets } from "./unpack.js";

const REST_MS = 120;
// When the cards make room, the map grows into it only if it gains this much, and so does not tremble.
const WORTH_GROWING = 1.12;
// Up to this many lines are drawn anew in every frame of a gesture; more wait until the camera rests.
const QUICK_LINES = 4500;
const PIN_RADIUS = 13;
const OVER_THE_MAP = ".stage .card, .chips .chip, #scale, .credits";
const RADIANS = Math.PI / 180;

export const map = { geometry: null, panes: [], colours: [], marks: {}, overlays: {} };
let host;
let opened;
let fitted;
let restTimer;
let namesTimer;
let streets;
let nextFrame;
let lit = { marks: [], nodes: [] };

const framed = (box) => host.showing(box, map.panes[0].size);
const looksAs = (other) => ["x", "y", "scale"].every((name) => camera[name] === other[name]);

/**
 * The page around the map gives `handsFor(pane)` and `showing(box, size)`, the camera that frames a box.
 * Its `streets()` give the lines of their names, at once or later. It may give a `tileUrl`, `wantsTiles()` and
 * `wantsNames()`, and hear where it is `looking`.
 */
export function startMap(page) {
  host = page;
  const reached = () => {
    element("page").dataset.tiles = "reached";
    coverWithTiles();
  };
  map.panes = [...document.querySelectorAll(".pane")].map((surface) => new Pane(surface, host.tileUrl, reached));
  for (const pane of map.panes) steer(pane.surface, host.handsFor(pane));
  onMove(moved);
  new ResizeObserver(resized).observe(map.panes[0].surface);
  watchPixelRatio();
}

function resized() {
  for (const pane of map.panes) pane.measure();
  if (map.geometry && looksAs(fitted.camera)) fitted.again();
  else moved();
}

/** The cards over the map have changed. Unless the user has moved it, the network keeps clear of them. */
export function makeRoom(isCovered) {
  if (!map.geometry) return;
  const { box, again } = fitted;
  const misfit = () => isCovered(box, map.panes[0].size) || framed(box).scale > WORTH_GROWING * camera.scale;
  if (looksAs(fitted.camera) && misfit()) again();
  nameNodes();
  nameStreetsSoon();
  follow();
}

/** The window may be moved to a denser screen. */
function watchPixelRatio() {
  const again = () => (watchPixelRatio(), moved());
  matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", again, { once: true });
}

/** Take a new network's geometry, and look at a place and a scale, if they are given. */
export function setGeometry(sent, [x, y, scale] = []) {
  map.geometry = opened = readGeometry(sent);
  Object.assign(map, { colours: [], marks: {}, overlays: {} });
  streets = undefined;
  for (const pane of map.panes) (pane.names = []), pane.streetNames.clear();
  light();
  element("page").toggleAttribute("data-geographic", sent.geographic);
  element("page").toggleAttribute("data-directed", sent.directed);
  goHome();
  if (Number.isFinite(x + y + scale)) moveTo({ x, y, scale });
}

/** Colour the map, at once or by dissolving for `fade` ms. A frame without panes draws the network plain. */
export function setColours(frame, fade = 0) {
  map.geometry = extended(opened, frame);
  map.colours = readColours(frame, map.geometry);
  element("page").dataset.ground = frame.style.ground;
  const split = map.colours.length > 1;
  if (map.panes[1].surface.hidden === split) {
    map.panes[1].surface.hidden = !split;
    element("page").toggleAttribute("data-split", split);
    resized();
  } else if (fade && map.paintedFor === outlook()) map.colours.forEach((_, k) => map.panes[k].dissolve(fade));
  light();
  paint();
}

/** A point of the plane in the network's own coordinates. */
export function toNetwork([x, y]) {
  const { origin, geographic } = map.geometry;
  const north = y + origin[1];
  const point = [x + origin[0], geographic ? Math.atan(Math.sinh(north * RADIANS)) / RADIANS : north];
  return point.map((value) => Number(value.toPrecision(8)));
}

/** Flat x, y pairs in the network's own coordinates, in the plane. */
export function fromNetwork(flat) {
  const { origin, geographic } = map.geometry;
  const projected = (value, k) => (geographic && k % 2 ? Math.asinh(Math.tan(value * RADIANS)) / RADIANS : value);
  return flat.map((value, k) => projected(value, k) - origin[k % 2]);
}

/** The first view of a network, which follows the window's size until the user moves it. */
export function goHome() {
  map.home = framed(map.geometry.home);
  fitted = { box: map.geometry.home, camera: map.home, again: goHome };
  limitZoom(map.home);
  moveTo(map.home);
}

export function fit() {
  fitted = { box: map.geometry.bounds, camera: framed(map.geometry.bounds), again: fit };
  moveTo(fitted.camera);
}

/** The box round an item, or round a list of items and courses, if they have any point. */
export function boxOf(wanted) {
  const courses = [wanted].flat().map((item) => (Array.isArray(item) ? item : courseOf(item, map.geometry)));
  const flat = courses.flatMap((course) => [...course]);
  const extreme = (pick) => [0, 1].map((axis) => flat.filter((_, p) => p % 2 === axis).reduce((a, b) => pick(a, b)));
  return flat.length ? [...extreme(Math.min), ...extreme(Math.max)] : null;
}

/** Bring an item, or a list of items and courses, to the middle: close enough to tell it from its neighbours, and whole. */
export function focus(wanted, apart = 14) {
  const box = boxOf(wanted);
  if (!box) return;
  const whole = framed(box);
  const scale = Math.max(camera.scale, apart / map.geometry.spacing);
  if (whole.scale < scale) return moveTo(whole);
  const { x, y } = middleOf(box);
  const [right, up] = freeMiddle();
  moveTo({ x: x - right / scale, y: y - up / scale, scale });
}

/** How many pixels the middle of what the cards leave free lies to the right of a pane's own, and above it. */
function freeMiddle() {
  const [west, south, east, north] = map.geometry.home;
  const { x, y, scale } = framed(map.geometry.home);
  return [((west + east) / 2 - x) * scale, ((south + north) / 2 - y) * scale];
}

/** Zoom so that what is in the middle of the free part stays there. */
export function zoomInPlace(factor) {
  const [right, up] = freeMiddle();
  zoom(factor, [camera.x + right / camera.scale, camera.y + up / camera.scale]);
}

/** Replace the marks under a name. Each is `{ kind, label }` with an `item`, several `items` or a `course`. */
export function setMarks(name, marks) {
  map.marks[name] = marks;
  if (name === "picked") {
    light();
    nameNodes();
  }
  if (name !== "hover") nameStreetsSoon();
  follow();
}

/** Replace the shapes under a name; see overlay.js. Their `at` is in the network's own coordinates. */
export function setOverlay(name, shapes) {
  if (!shapes.length && !map.overlays[name]?.length) return;
  map.overlays[name] = shapes.map((shape) => ({ ...shape, course: Float64Array.from(fromNetwork(shape.at)) }));
  paint();
}

export const overlaid = () => Object.values(map.overlays).flat();

const named = (kind, position) => (position < 0 ? "" : kind + position);

/** The item at a point, or "". `wanted` is "nodes" or "only links" for nothing else, or "links" to favour them. */
export function itemAt(pane, point, wanted, reach = 12) {
  if (!map.colours.length) return "";
  const { nodes, links, opposite } = map.geometry;
  const { order, each } = map.colours[0];
  const node = (candidates, pixels) => named("n", nearestNode(nodes, candidates, point, pixels / camera.scale));
  if (wanted === "nodes") return node(order, reach * 2);
  const link = () => {
    const k = nearestLine(links, pane.drawn.links, point, reach / camera.scale);
    // Each direction is drawn on its own right-hand side.
    return named("l", each && opposite[k] >= 0 && toTheRight(lineOf(links, k), point) < 0 ? opposite[k] : k);
  };
  if (wanted === "only links") return link();
  if (reach === Infinity) return wanted === "links" ? link() : node(order, reach);
  // A dot wins over the lines that meet in it, but leaves them room when they are what is being chosen.
  const dots =
    map.colours[0].layer === "links" || wanted === "links" ? node(pane.drawn.nodes, 4) : node(pane.drawn.nodes, 8);
  return dots || node(order, 3) || link() || node(order, reach);
}

function light() {
  const item = map.marks.picked?.[0]?.item;
  const wanted = item?.[0] === "n" && map.colours.length && !map.geometry.geographic && map.geometry.names.length;
  lit = wanted ? neighbourhood(item, map.geometry, map.colours[0]) : { marks: [], nodes: [] };
  element("page").toggleAttribute("data-lit", Boolean(wanted));
}

function moved() {
  if (!map.geometry) return;
  host.looking?.(looksAs(map.home) ? [] : [camera.x, camera.y, camera.scale]);
  const repaint = () => map.paintedFor !== outlook() && paint();
  const lines = map.colours.length * map.panes[0].drawn.links.length * devicePixelRatio;
  cancelAnimationFrame(nextFrame);
  nextFrame = requestAnimationFrame(() => (lines <= QUICK_LINES && repaint()) || follow());
  clearTimeout(restTimer);
  restTimer = setTimeout(() => (coverWithTiles(), repaint()), REST_MS);
  nameStreetsSoon();
}

const outlook = () => JSON.stringify([camera, map.panes[0].size, devicePixelRatio]);

function paint() {
  map.paintedFor = outlook();
  map.colours.forEach((colours, k) => map.panes[k].paint(map.geometry, colours, overlaid()));
  nameNodes();
  nameStreetsSoon();
  follow();
  return true;
}

function nameNodes() {
  if (map.geometry?.names.length)
    map.colours.forEach((colours, k) => map.panes[k].name(map.geometry, colours, lit.nodes));
}

/** Not before the map rests, so that neither the slider nor a gesture waits for it. */
export function nameStreetsSoon() {
  clearTimeout(namesTimer);
  namesTimer = setTimeout(nameStreets, REST_MS);
}

async function nameStreets() {
  if (!(map.colours.length && isCloseEnough(map.geometry, map.home) && (host.wantsNames?.() ?? true))) {
    return map.panes.forEach((pane) => pane.streetNames.clear());
  }
  if (streets === undefined) {
    const askedFor = opened;
    streets = null;
    const sent = await host.streets();
    if (askedFor !== opened) return;
    streets = sent && readStreets(sent);
    if (streets) nameStreets();
  } else if (streets?.names.length) {
    const pins = Object.entries(map.marks).flatMap(([name, marks]) => (name === "hover" ? [] : marks));
    const spots = [
      // Those of both panes, so that two side by side have their names in the same places.
      ...signsOf(map.geometry, map.colours, streets.rules.sign),
      ...pins.filter(({ item }) => item?.[0] === "n").map(({ item }) => [...courseOf(item, map.geometry), PIN_RADIUS]),
      ...overlaid().flatMap(({ course, size = 16 }) => (course.length === 2 ? [[...course, size / 2 + 1]] : [])),
    ];
    map.colours.forEach(({ style }, k) => {
      const pane = map.panes[k];
      pane.streetNames.write(streets, pane.size, style, spots, pane.cards(OVER_THE_MAP));
    });
  }
}

export function coverWithTiles() {
  const on = map.geometry?.geographic && host.wantsTiles?.();
  for (const pane of map.panes) pane.tiles.cover(on && pane.size.width ? map.geometry.origin : null, pane.size);
}

function follow() {
  if (!map.geometry) return;
  const courses = (mark) =>
    mark.course ? [mark.course] : (mark.items ?? [mark.item]).map((item) => courseOf(item, map.geometry));
  const marks = [...lit.marks, ...Object.values(map.marks).flat()]
    .flatMap((mark) => courses(mark).map((course) => ({ ...mark, course })))
    // While one network replaces another, a mark may still name an item of the old one.
    .filter(({ course }) => course.length && course.every(Number.isFinite));
  for (const pane of map.panes) pane.follow(marks);
  showScale(map.geometry);
}
