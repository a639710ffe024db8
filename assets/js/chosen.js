// Keeps the map's marks and overlays in step with the places and the files that the view names.

import { Channel } from "./channel.js";
import { setMarks, setOverlay } from "./map.js";
import { refreshPanel } from "./results.js";
import { fields, onChange, view } from "./view.js";

const PLACES = ["pick", "follow", "from", "to", "link_from"];
const NO_MARKS = { picked: [], followed: [], ends: [] };
const FILES = ["source_weights", "target_weights", "od", "zones", "travel_asking"];
const NO_OVERLAYS = { source: [], target: [], zones: [] };

const each = (named, set) => Object.entries(named).forEach(([name, shapes]) => set(name, shapes));

const marks = new Channel("marks", ({ result }) => result && each(result, setMarks));
const overlays = new Channel("overlays", ({ result }) => {
  if (!result) return;
  each(result, setOverlay);
  refreshPanel(true);
});

function follow(channel, wanted, otherwise) {
  if (wanted) return channel.ask({ view: { ...view } });
  channel.stop();
  otherwise();
}

onChange((changed) => {
  const given = (names) => names.some((name) => view[name]);
  if (changed(...PLACES, ...fields.plan, "tool", "show", "edit", "check"))
    follow(marks, given(PLACES), () => each(NO_MARKS, setMarks));
  if (changed(...fields.study, "travel_asking", "tool", "check"))
    follow(overlays, view.tool === "travellers" && given(FILES), () => each(NO_OVERLAYS, setOverlay));
});
