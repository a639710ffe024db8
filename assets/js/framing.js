// Which part of a pane is free of the cards that float over it.

import { framing } from "./camera.js";

const ROOMY = { left: 50, right: 60, top: 40, bottom: 184 };
// In a small window the dock lies below the map and the legend along its top; see phone.css.
const SMALL = { left: 16, right: 16, top: 8, bottom: 24 };
const small = matchMedia("(max-width: 620px), (max-height: 480px)");

export const isSmall = () => small.matches;
export const margins = () => (isSmall() ? SMALL : ROOMY);

/** The camera that shows a box as large as it can be without going under the cards. */
export function showing(box, size, { split, mayTouchCorner }) {
  const clearOfCorner = split ? [{ top: 190 }] : mayTouchCorner ? [{}] : [{ left: 310 }, { top: 280 }];
  const clearOfStrip = [{ top: Math.min(136, size.height / 3.5) }, { left: 270 }];
  const cameras = (isSmall() ? clearOfStrip : clearOfCorner).map((way) => framing(box, size, { ...margins(), ...way }));
  return cameras.sort((a, b) => b.scale - a.scale)[0];
}
