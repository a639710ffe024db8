// Changes to the view that only the server can work out, such as the id of what was clicked.

import "./answer.js";
import { Channel } from "./channel.js";
import { isInSight } from "./framing.js";
import { boxOf, focus, map } from "./map.js";
import { changeReading } from "./opening.js";
import { refreshPanel, results } from "./results.js";
import { report, status } from "./status.js";
import { change, element, fields, isStepping, onChange, only, view } from "./view.js";

const MOST_UNDONE = 100;
let plan;
let undoing = false;
let queue = Promise.resolve();

const edits = new Channel("edit", (reply, question) => {
  if (reply.reopen) return dispatchEvent(new Event("rsp:other-network"));
  const { result } = reply;
  // The server would go on answering for as long as an estimate is being sharpened.
  if (result) stop();
  else report("edit", reply, stop);
  if (result && question.view.check === view.check) {
    if (result.warning) status("warnings", { text: result.warning, kind: "warning" });
    if (result.reread) return changeReading(result.reread);
    change(result.changes);
    if (question.goThere) goTo(result.items);
  }
  // Whatever came of it, the boxes go back to the truth.
  if (result || reply.done) refreshPanel(true, Boolean(reply.error));
});

function stop() {
  edits.stop();
  status("edit");
}

/** Each edit starts from the view that the one before it left, however quickly they come. */
function ask(edit, goThere = false) {
  const { shown } = results;
  queue = queue.then(() => edits.ask({ view: { ...view }, shown, edit, goThere }));
}

/** Ask for one of the edits of dashboard/work/edits.py. */
export const edit = (...nameAndArguments) => ask(nameAndArguments);

/** Hand an item of the map, or a place by its id, to the open tool. */
export const take = (place, goThere) => (place ? ask(["take", place], goThere) : change({ pick: "" }));

/** Make the plan plan B, or swap the two. Its name goes with it, as what is left here is to become another plan. */
export function keepPlan(swap) {
  const pairs = fields.plan.map((name, k) => [name, fields.planB[k]]);
  const copies = pairs.flatMap(([a, b]) => [[b, view[a]], ...(swap ? [[a, view[b]]] : [])]);
  const names = { plan_name: swap ? view.vs_plan_name : "", vs_plan_name: view.plan_name };
  change({ ...Object.fromEntries(copies), ...names, ...(swap ? {} : { against: "b" }) });
}

/** The plans that led to this one. Each step of the browser's history has its own, so Back and Forward restore them. */
const earlierPlans = () => (history.state?.check === view.check ? history.state.plans : []);
const remember = (plans) => history.replaceState({ check: view.check, plans: plans.slice(-MOST_UNDONE) }, "");

/** Take back the last change to the plan, whatever else has changed since. */
export function undoPlan() {
  if (!earlierPlans().length) return;
  undoing = true;
  change({ ...earlierPlans().at(-1), link_from: "" });
  undoing = false;
}

onChange((changed) => {
  if (changed("tool", "check")) status("edit");
  const names = [...fields.plan, ...fields.planB, "plan_name", "vs_plan_name", "like_for_like"];
  if (isStepping() && changed(...names))
    remember(undoing ? earlierPlans().slice(0, -1) : [...earlierPlans(), plan]);
  plan = only([...names, "against"], view);
  element("plan-undo").disabled = !earlierPlans().length;
});

/** A plan's effect lies all round it, so the map stays if what was changed can be seen. */
function goTo(items) {
  const box = boxOf(items);
  if (!(view.tool === "plan" && box && isInSight(box, map.panes[0].size))) focus(items);
}
