// Fetches the lines of the streets' names, the first time that the map is close enough to show them.

import { Channel } from "./channel.js";
import { view } from "./view.js";

let deliver;
const channel = new Channel("streets", ({ result, done }) => done && deliver(result));

/** Gives nothing if the server has lost the network. */
export const fetchStreets = () =>
  new Promise((resolve) => {
    deliver = resolve;
    channel.ask({ view: { ...view } });
  });
