// A fitted model predicts only at its own β, measure and travellers. A change to those waits for the user's word.

import { isPredicting } from "./conditions.js";
import { element } from "./dom.js";
import { refreshPanel, results } from "./results.js";
import { status } from "./status.js";
import { fields, onChange, setGuard, view } from "./view.js";

const TEXT = "This would end the predictions: the model holds only for the β, measure and travellers it was fitted with.";
// Until the map says otherwise a model is taken to predict, so that it is guarded before it is first drawn.
let left = false;
let focused;

const differs = (name, value) => value !== view[name] && !(name === "beta" && Number(value) === Number(view.beta));

setGuard((changes, again) => {
  // These come from fitting, opening or removing a model, and from going back to it.
  if ("model" in changes || "fitted" in changes) left = false;
  else if (view.model && !left && fields.model.some((name) => name in changes && differs(name, changes[name]))) {
    ask(again);
    return false;
  }
  return true;
});

function ask(again) {
  const answer = (leave) => {
    status("leaving");
    focused?.focus();
    left = leave;
    if (leave) again();
  };
  if (!element("status-leaving")) focused = document.activeElement;
  const offers = [["Leave the predictions", () => answer(true)]];
  status("leaving", { kind: "question", text: TEXT, offers, action: ["Keep them", () => answer(false)] });
  element("status-leaving").lastChild.focus();
  // The panel's boxes go back to the truth.
  refreshPanel(true, true);
}

addEventListener("rsp:painted", () => {
  if (results.current) left = !isPredicting();
});

addEventListener("keydown", ({ key }) => key === "Escape" && element("status-leaving")?.lastChild.click());

onChange((changed) => {
  if (changed("check", "model")) left = false;
  if (changed("check", "model", "tool", ...fields.model)) status("leaving");
});
