// What a click or a drag on the map does.

import { dragArea, dropArea } from "./areas.js";
import { change, items, onChange, toggled, view } from "./view.js";

const NODE_TOOLS = ["trip", "sweep", "bottlenecks"];
const earlierClosures = [];

/** Replace the list of what is closed, in a way that can be undone. */
export function close(closed) {
  if (closed !== view.closed) earlierClosures.push(view.closed);
  change({ closed });
}

// After a reload there is no history, but the list is in the order of the clicks.
export const undo = () => change({ closed: earlierClosures.pop() ?? items(view.closed).slice(0, -1).join() });

/** Hand an item to the open tool. */
export function pick(item) {
  if (!item) change({ picked: "" });
  else if (view.tool === "closures") close(toggled(view.closed, item));
  else if (view.tool === "sweep") change({ pinned: toggled(view.pinned, item) });
  else if (view.tool !== "trip") change({ picked: item, rows: item[0] === "l" ? "links" : "nodes" });
  else if (item === view.origin || item === view.destination) return;
  else change(view.origin ? { destination: item } : { origin: item });
}

onChange((changed) => {
  if (changed("check")) earlierClosures.length = 0;
});

function wants() {
  if (NODE_TOOLS.includes(view.tool)) return "nodes";
  return view.tool === "closures" || (view.tool === "ranking" && view.rows === "links") ? "links" : "";
}

export const hands = { wants, pick, drag: dragArea, drop: dropArea };
