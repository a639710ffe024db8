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
const isInside = ([x, y], { width, height }) => x >= 0 && y >= 0 && x <= width && y <= height;
const around = ([x, y], across, down) => ({ left: x - across, right: x + across, top: y - down, bottom: y + down });

/** Marks that name the `favoured` nodes, or else the hottest in view, clear of the `cards`' boxes. */
export function labels({ names, nodes }, { order }, drawn, favoured, size, cards) {
  if (!names.length) return [];
  ruler.font = `550 11.5px ${getComputedStyle(document.body).fontFamily}`;
  const diameters = new Map(drawn.nodes.map((i, k) => [i, drawn.diameters[k]]));
  const hottest = order.filter((i) => isInside(toScreen(nodes[2 * i], nodes[2 * i + 1], size), size));
  const leaders = [...hottest.slice(0, hottest.length <= ALL_NAMED ? ALL_NAMED : 3 * LEADERS_NAMED)];
  const wanted = (favoured.length ? favoured.slice(0, 4 * ALL_NAMED) : leaders).map((i) => {
    const course = nodes.subarray(2 * i, 2 * i + 2);
    const radius = Math.max((diameters.get(i) ?? 0) / 2, i === favoured[0] ? 12 : 3);
    return { i, course, at: toScreen(...course, size), radius };
  });
  const most = favoured.length || wanted.length === hottest.length ? ALL_NAMED : LEADERS_NAMED;
  const taken = [...cards, ...wanted.slice(0, most).map(({ at, radius }) => around(at, radius, radius))];
  const fits = (box) =>
    Math.min(box.left, box.top, size.width - box.right, size.height - box.bottom) >= 0 &&
    !taken.some((other) => overlap(box, other));

  const placed = [];
  for (const { i, course, at, radius } of wanted) {
    if (cards.some((card) => overlap(card, around(at, 1, 1)))) continue;
    const letters = [...names[i]];
    const label = letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : names[i];
    const [across, down] = [ruler.measureText(label).width / 2 + 2, HEIGHT / 2 + 1];
    const boxAt = ([right, below]) => around([at[0] + right, at[1] + below], across, down);
    const offset = PLACES.map(([x, y]) => [x * (radius + across + 1), y * (radius + down + 1)]).find((each) =>
      fits(boxAt(each)),
    );
    if (!offset) continue;
    taken.push(boxAt(offset));
    if (placed.push({ kind: "name", label, course, offset }) === most) break;
  }
  return placed;
}
