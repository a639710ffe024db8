// Files to take away. The server makes each as a task, so a slow one shows its progress and can be cancelled.

import { Channel } from "./channel.js";
import { panelState } from "./results.js";
import { report, status } from "./status.js";
import { decode } from "./unpack.js";

const KEPT_MS = 60000;

const downloads = new Channel("download", (reply) => {
  if (reply.reopen) return dispatchEvent(new Event("rsp:other-network"));
  const file = reply.result;
  if (!file) return report("download", reply, stop);
  // The server would go on answering for as long as an estimate is being sharpened.
  stop();
  save(file);
  if (file.notes.length) status("download", { kind: "warning", text: file.notes.join(" ") });
});

function stop() {
  downloads.stop();
  status("download");
}

function save({ name, content }) {
  const href = URL.createObjectURL(new Blob([decode(content)]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}

/** Download `what`: "picture", "ranking", "sweep", "bottlenecks", "fit", "counts", "model" or "sites". */
export function download(what, suffix) {
  status("download", { kind: "busy", text: "Preparing the file" });
  downloads.ask({ ...panelState(), what, suffix });
}
