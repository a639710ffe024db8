// Unpacks what rspcore/results/maps/packing.py packs: a network's geometry, and a frame's colours for each pane.

import { joined, lineOf, middleOf } from "./lines.js";

const PLANNED = ["closed", "crossed", "closedNodes", "one_way", "added", "cost", "cut_off", "absent"];
const NO_PLAN = Object.fromEntries([...PLANNED, "via", "starts", "ends"].map((name) => [name, []]));

/** A typed array from the base64 of its bytes. */
export function decode(text, Type = Uint8Array) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Type(bytes.buffer);
}

const readLines = ({ offsets, points }) => ({
  offsets: decode(offsets, Uint32Array),
  points: decode(points, Float32Array),
});

const readPairs = ({ ends, opposite }) => ({ ends: decode(ends, Uint32Array), opposite: decode(opposite, Int32Array) });

export const readGeometry = (sent) => ({
  ...sent,
  ...readPairs(sent),
  nodes: decode(sent.nodes, Float32Array),
  links: readLines(sent.links),
  backdrop: readLines(sent.backdrop),
  margin: { nodes: decode(sent.margin.nodes), links: decode(sent.margin.links) },
});

/** The lines along which names are written, with their `lengths`, and a place to keep the names' `widths`. */
export function readStreets(sent) {
  const [lines, nameOf] = [readLines(sent.lines), decode(sent.nameOf, Uint32Array)];
  const lengths = Float32Array.from(nameOf, (_, k) => middleOf(lineOf(lines, k)).length);
  return { ...sent, lines, nameOf, lengths, widths: new Map() };
}

/** The geometry with the links that a frame's plan adds. */
export const extended = (geometry, { extension }) =>
  extension
    ? { ...geometry, ...readPairs(extension), links: joined(geometry.links, readLines(extension.links)) }
    : geometry;

/** A level for each node and link of each pane. `order` has the nodes of the greatest `heat` first. */
export function readColours({ panes, style, layer, signed, each }, geometry) {
  return (panes ?? [{}]).map((pane) => {
    const nodes = pane.nodes ? decode(pane.nodes) : new Uint8Array(geometry.nodes.length / 2);
    const links = pane.links ? decode(pane.links) : new Uint8Array(geometry.links.offsets.length - 1);
    // Level 0 is grey, and colder than "no change".
    const heat = signed ? nodes.map((level) => level && Math.abs(level - 128) * 2 + 1) : nodes;
    const plan = { ...NO_PLAN, ...pane.plan };
    const unlike = pane.unlike && decode(pane.unlike);
    return { nodes, links, unlike, heat, order: hottestFirst(heat), plan, style, layer, each };
  });
}

function hottestFirst(heat) {
  const starts = new Uint32Array(257);
  for (const value of heat) starts[256 - value]++;
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  const order = new Uint32Array(heat.length);
  for (let i = 0; i < heat.length; i++) order[starts[255 - heat[i]]++] = i;
  return order;
}
