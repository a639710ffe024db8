// Names beside the nodes of a graph without geography. Each takes the first free place around its node, or none.

import { toScreen } from "./camera.js";

const ALL_NAMED = 60;
const LEADERS_NAMED = 20;
const LONGEST_NAME = 28;
const HEIGHT = 14;
const PLACES = [
  [0, -1],
  [1, 0],
  [-1, 0],
  [0, 1],
  [1, -1],
  [-1, -1],
  [1, 1],
  [-1, 1],
];
const ruler = document.createElement("canvas").getContext("2d");

const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const clearOf = (boxes, box) => !boxes.some((other) => overlap(box, other));
const around = ([x, y], across, down) => ({ left: x - across, right: x + across, top: y - down, bottom: y + down });

/** A long name loses what it has in brackets at its end first, and then its last letters. */
function shortened(name) {
  if (name.length <= LONGEST_NAME) return name;
  const letters = [...name.replace(/(?<=.)\s*\([^()]*\)$/, "")];
  return letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : letters.join("");
}

/** Marks that name the `favoured` nodes, or else the hottest in sight, clear of the `cards`' boxes. */
export function labels({ names, nodes }, { order }, drawn, favoured, size, cards) {
  ruler.font = `550 11.5px ${getComputedStyle(document.body).fontFamily}`;
  const open = (box) =>
    Math.min(box.left, box.top, size.width - box.right, size.height - box.bottom) >= 0 && clearOf(cards, box);
  const diameters = new Map(drawn.nodes.map((i, k) => [i, drawn.diameters[k]]));
  const wanted = [];
  for (const i of favoured.length ? favoured : order) {
    const course = nodes.subarray(2 * i, 2 * i + 2);
    const at = toScreen(...course, size);
    const radius = Math.max((diameters.get(i) ?? 0) / 2, i === favoured[0] ? 12 : 4);
    if (open(around(at, 0, 0)) && wanted.push({ i, course, at, radius }) > ALL_NAMED) break;
  }
  const most = favoured.length || wanted.length <= ALL_NAMED ? ALL_NAMED : LEADERS_NAMED;
  const dots = wanted.slice(0, most).map(({ at, radius }) => around(at, radius, radius));

  const [placed, taken] = [[], []];
  for (const [k, { i, course, at, radius }] of wanted.slice(0, most).entries()) {
    const label = shortened(names[i]);
    const [across, down] = [ruler.measureText(label).width / 2 + 2, HEIGHT / 2 + 1];
    const boxAt = ([right, below]) => around([at[0] + right, at[1] + below], across, down);
    const offsets = PLACES.map(([x, y]) => [x * (radius + across + 1), y * (radius + down + 1)]);
    const free = offsets.filter((offset) => open(boxAt(offset)) && clearOf(taken, boxAt(offset)));
    // Rather than go without its name, a node covers the dot of a lesser one.
    const offset = [dots, dots.slice(0, k)].flatMap((spared) => free.filter((each) => clearOf(spared, boxAt(each))))[0];
    if (!offset) continue;
    taken.push(boxAt(offset));
    placed.push({ kind: "name", label, course, offset });
  }
  return placed;
}
