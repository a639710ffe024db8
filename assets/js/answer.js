// Plan's table has a column for plan B, which the map does not need. It is asked for once the map is painted.

import { Channel } from "./channel.js";
import { refreshPanel, results } from "./results.js";
import { report, status } from "./status.js";
import { fields, fill, onChange, view } from "./view.js";

const answers = new Channel("answer", (reply) => {
  report("answer", reply, stop);
  if (reply.result || reply.done) refreshPanel(true);
});

function stop() {
  answers.stop();
  status("answer");
}

function ask() {
  const { shown, current } = results;
  const differs = current && fields.planB.some((name) => shown[name]) && fields.planB.some((name, k) => shown[name] !== shown[fields.plan[k]]);
  if (differs && view.tool === "plan") answers.ask({ view: shown });
}

addEventListener("rsp:painted", () => requestAnimationFrame(ask));

onChange((changed) => {
  if (changed("plan_name", "vs_plan_name", "check")) fill({ "plan-name": view.plan_name, "plan-b-name": view.vs_plan_name });
  if (!changed("tool", "check", "beta", ...fields.study, ...fields.planB)) return;
  stop();
  if (changed("tool")) requestAnimationFrame(ask);
});
