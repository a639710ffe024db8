// What a click or a drag on the map does.

import { dragArea, dropArea } from "./areas.js";
import { holds } from "./conditions.js";
import { take } from "./edits.js";
import { view } from "./view.js";

/** Each tool says, by conditions on the view, whether it wants "nodes" only or "links" first. */
export function handsFor(tools) {
  const wants = () => tools[view.tool]?.wants.find(([when]) => holds(when))?.[1] ?? "";
  return { wants, pick: (item) => take(item), drag: dragArea, drop: dropArea };
}
