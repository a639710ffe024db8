// Sending files to the server, by dropping them anywhere or choosing them. They go as they are, with progress.

import { route } from "./channel.js";
import { edit } from "./edits.js";
import { focusOn, open, reread, showDialog, takesNodes } from "./opening.js";
import { status } from "./status.js";
import { element, view } from "./view.js";

let limit;
// A node table that came before its links.
let waitingNodes = "";

const USES = { nodes: (nodes) => reread({ nodes }), focus: focusOn };

const fail = (text) => status("open", { kind: "error", text });

/** Resolves to the server's `{ token, listsNodes }`, or to nothing if the file did not get there. */
function upload(file) {
  if (file.size > limit) return fail(`${file.name} is larger than the limit of ${limit / 1e6} MB.`);
  const request = new XMLHttpRequest();
  const action = ["Cancel", () => (request.abort(), status("open"))];
  const progress = (fraction) => status("open", { kind: "busy", text: `Uploading ${file.name}`, fraction, action });
  request.open("POST", `${route("upload")}?${new URLSearchParams({ name: file.name })}`);
  request.setRequestHeader("Content-Type", "application/octet-stream");
  request.responseType = "json";
  request.upload.onprogress = (event) => progress(event.loaded / event.total);
  return new Promise((resolve) => {
    request.onabort = () => resolve();
    request.onerror = request.onload = () => {
      const { token, error } = request.response ?? {};
      if (token) status("open");
      else fail(error ?? `${file.name} could not be uploaded; check that it is a file and the server runs.`);
      resolve(token && request.response);
    };
    progress();
    request.send(file);
  });
}

/** `use` is "network", one of `USES`, or a setting of the study that takes a file. */
async function receive(files, use) {
  if (files.length > 1 && use === "counts") return fail("Drop one file of counts, and then any file of sites. Zip a shapefile's parts.");
  if (files.length > (use === "network" ? 2 : 1)) return tooMany();
  const sent = [];
  for (const file of files) if (!sent[sent.push(await upload(file)) - 1]) return;
  if (use !== "network") return (USES[use] ?? ((token) => edit("file", use, token)))(sent[0].token);
  const [nodes, links] = [true, false].map((kind) => sent.find(({ listsNodes }) => listsNodes === kind)?.token);
  if (sent.length > 1 && !(nodes && links)) return tooMany();
  if (links) open({ file: links, nodes: nodes ?? waitingNodes });
  else if (takesNodes()) reread({ nodes });
  else return wait(nodes, files[0].name);
  wait("");
}

function wait(nodes, name) {
  waitingNodes = nodes;
  const text = `${name} lists nodes. Drop the file of links that goes with it, or drop it on Travellers as weights.`;
  status("nodes", nodes && { text, action: ["Forget it", () => wait("")] });
  if (nodes) element("open-dialog").close();
}

function tooMany() {
  showDialog();
  fail("Drop one file, or a table of links together with its node table. Zip a shapefile's parts.");
}

export function chooseFile(use) {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: use === "network" });
  input.onchange = () => input.files.length && receive([...input.files], use);
  input.click();
}

export function startUploads(settings) {
  limit = settings.uploadLimit;
  const dropping = (on) => element("page").toggleAttribute("data-dropping", on);
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    dropping(true);
  });
  addEventListener("dragleave", (event) => event.relatedTarget || dropping(false));
  addEventListener("drop", (event) => {
    const { files } = event.dataTransfer;
    dropping(false);
    if (!files.length) return;
    event.preventDefault();
    const usual = view.tool === "counts" && !element("open-dialog").open ? "counts" : "network";
    receive([...files], event.target.closest?.("[data-drop]")?.dataset.drop ?? usual);
  });
}
