// Sending files to the server, by dropping them anywhere or choosing them. They go as they are, with progress.

import { route } from "./channel.js";
import { open, reread, showDialog } from "./opening.js";
import { status } from "./status.js";
import { change, element } from "./view.js";

let limit;

const USES = {
  network: (file) => open({ file }),
  nodes: (nodes) => reread({ nodes }),
  sources: (token) => change({ sources: `file:${token}` }),
  targets: (token) => change({ targets: `file:${token}` }),
};

function upload(file, use) {
  const fail = (text) => status("open", { kind: "error", text });
  status("open");
  if (file.size > limit) return fail(`${file.name} is larger than the limit of ${limit / 1e6} MB.`);
  const request = new XMLHttpRequest();
  const action = ["Cancel", () => (request.abort(), status("open"))];
  const progress = (fraction) => status("open", { kind: "busy", text: `Uploading ${file.name}`, fraction, action });
  request.open("POST", `${route("upload")}?${new URLSearchParams({ name: file.name })}`);
  request.setRequestHeader("Content-Type", "application/octet-stream");
  request.responseType = "json";
  request.upload.onprogress = (event) => progress(event.loaded / event.total);
  request.onerror = request.onload = () => {
    const { token, error } = request.response ?? {};
    if (!token)
      return fail(error ?? `${file.name} could not be uploaded; check that it is a file and the server runs.`);
    status("open");
    USES[use](token);
  };
  progress();
  request.send(file);
}

export function chooseFile(use) {
  const input = Object.assign(document.createElement("input"), { type: "file" });
  input.onchange = () => input.files.length && upload(input.files[0], use);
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
    if (files.length === 1) return upload(files[0], event.target.closest?.("[data-drop]")?.dataset.drop ?? "network");
    showDialog();
    status("open", {
      kind: "error",
      text: "Drop one file at a time: first the links, then add the node table here. Zip a shapefile's parts.",
    });
  });
}
