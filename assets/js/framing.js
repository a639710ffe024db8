// Framing the network in the part of a pane that the cards leave free.

import { framing, toScreen } from "./camera.js";
import { element } from "./dom.js";

const CARDS = ".corner > :not(#status), #status > *, .zoom, .pane-title";
// A narrower gap between cards is no place for a map.
const LEAST = 80;
const NOTICEABLE = 24;
const small = matchMedia("(max-width: 620px), (max-height: 480px)");

export const isSmall = () => small.matches;

/** The boxes that cover a part of some pane, from that pane's corner. The panes share one camera. */
function covered() {
  const corner = document.querySelector(".corner");
  // Where the cards have a column of their own, it is kept free, so that the map stays still as they come and go.
  const inColumn = getComputedStyle(corner).getPropertyValue("--column") === "yes";
  const cards = [...document.querySelectorAll(CARDS)].filter((card) => !(inColumn && corner.contains(card)));
  const boxes = [...cards, ...(inColumn ? [corner] : [])].map((card) => card.getBoundingClientRect());
  return [...document.querySelectorAll(".pane:not([hidden])")].flatMap((pane) => {
    const { x, y, width } = pane.getBoundingClientRect();
    return boxes
      .filter((box) => box.width > 1 && box.height > 1 && box.right > x && box.left < x + width)
      .map(({ left, right, top, bottom }) => ({ left: left - x, right: right - x, top: top - y, bottom: bottom - y }));
  });
}

/** Every way to widen the margins until they hold all the cards. */
function clearOf(cards, size, margins, gap) {
  const ways = ({ left, right, top, bottom }) =>
    Object.entries({ left: right, top: bottom, right: size.width - left, bottom: size.height - top });
  const next = cards.find((card) => ways(card).every(([side, depth]) => margins[side] < depth + gap));
  if (!next) return [margins];
  return ways(next)
    .map(([side, depth]) => ({ ...margins, [side]: depth + gap }))
    .filter(({ left, right, top, bottom }) => Math.min(size.width - left - right, size.height - top - bottom) >= LEAST)
    .flatMap((wider) => clearOf(cards, size, wider, gap));
}

/** The camera that shows a box as large as it can be without going under a card. */
export function showing(box, size) {
  const gap = isSmall() ? 14 : 24;
  // The scale bar and the credits lie along the bottom.
  const least = { left: gap, right: gap, top: gap, bottom: gap + 8 };
  // Of ways that show it equally large, the roomiest has it nearest the middle.
  const room = ({ left, right, top, bottom }) => (size.width - left - right) * (size.height - top - bottom);
  const ways = clearOf(covered(), size, least, gap).sort((a, b) => room(b) - room(a));
  const cameras = ways.map((margins) => framing(box, size, margins));
  return cameras.sort((a, b) => b.scale - a.scale)[0] ?? framing(box, size, least);
}

/** Whether a card lies over a box of the plane, as the camera shows it now. */
export function isCovered([west, south, east, north], size) {
  const [[left, top], [right, bottom]] = [toScreen(west, north, size), toScreen(east, south, size)];
  return covered().some((card) => card.left < right && left < card.right && card.top < bottom && top < card.bottom);
}

/** Whether a box of the plane shows whole, and large enough to be found. */
export function isInSight(box, size) {
  const [[left, top], [right, bottom]] = [toScreen(box[0], box[3], size), toScreen(box[2], box[1], size)];
  const within = left >= 0 && top >= 0 && right <= size.width && bottom <= size.height;
  return within && Math.max(right - left, bottom - top) >= NOTICEABLE && !isCovered(box, size);
}

/** Call `listener` when a card has come, gone or changed its size. */
export function watchCards(listener) {
  const observer = new ResizeObserver(listener);
  for (const card of [element("status"), ...document.querySelectorAll(CARDS)]) observer.observe(card);
}
