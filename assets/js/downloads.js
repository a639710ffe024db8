// Files to take away. The server makes each as a task, so a slow one shows its progress and can be cancelled.

import { Channel, decode } from "./channel.js";
import { panelState } from "./results.js";
import { report, status } from "./status.js";

const KEPT_MS = 60000;
let saved;

const downloads = new Channel("download", (reply, question) => {
  if (reply.reopen) return dispatchEvent(new Event("rsp:other-network"));
  const file = reply.result;
  if (file && saved !== question) save(file);
  if (file) saved = question;
  if (saved !== question) report("download", reply, () => (downloads.stop(), status("download")));
  else if (file) status("download", file.notes.length ? { text: file.notes.join(" ") } : undefined);
});

function save({ name, content }) {
  const href = URL.createObjectURL(new Blob([decode(content)]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}

/** Download `what`: "picture", "ranking", "sweep" or "bottlenecks". */
export function download(what, suffix) {
  status("download", { kind: "busy", text: "Preparing the file" });
  downloads.ask({ ...panelState(), what, suffix });
}
