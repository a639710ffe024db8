"""Long polling: a page asks a channel's question again and again until it hears that the work is done."""

import time
from typing import Any

from dashboard.channels import CHANNELS, Answer, Question
from dashboard.view import View
from dashboard.wording import for_page
from dashboard.work.picture import ChoiceNeeded
from dashboard.work.workspace import Lookup, OtherNetwork, Pending, Workspace
from rspcore import RSPError

# A poll comes back this often with progress, and sooner with a result.
_POLL_SECONDS = 0.3


def poll(workspace: Workspace, channel: str, question: Question) -> dict[str, Any]:
    """Wait a little for a result other than the one with the question's `stamp`. No view means "stop"."""
    jobs, listener = workspace.jobs, (question["tab"][:64], channel)
    deadline = time.monotonic() + _POLL_SECONDS
    with jobs.changed:
        while True:
            if not jobs.begin(listener, question["turn"]):
                return {"done": True}
            lookup = Lookup(workspace)
            answer, ending = _look_up(channel, question, lookup)
            try:
                jobs.claim(listener, lookup.tasks, lookup.ahead)
            except RSPError as error:
                ending = {"error": for_page(error)}
            if ending is not None:
                return {"done": True, **ending}
            stamp = str([state.revision for state in lookup.states])
            unfinished = [state for state in lookup.states if not (state.done or state.error)]
            news = answer is not None and stamp != question.get("stamp")
            if news or not unfinished or time.monotonic() >= deadline:
                break
            jobs.changed.wait(deadline - time.monotonic())
    reply: dict[str, Any] = {"done": not unfinished}
    if unfinished:
        reply |= {"stage": unfinished[0].stage or "Computing", "fraction": unfinished[0].fraction}
    if answer is not None and news:
        reply |= {"stamp": stamp, "result": answer()}
    return reply


def warm_up(workspace: Workspace) -> None:
    """Ask what the first page will ask, so that the answers are ready by the time the browser is."""
    view: dict[str, str] = {}
    for channel in ("open", "picture"):
        reply: dict[str, Any] = {}
        while "result" not in reply:
            if reply.get("done"):
                return
            reply = poll(workspace, channel, {"tab": "", "turn": 0, "view": view})
        view = reply["result"].get("view", view)
    # Sharpening an estimate is for a page to ask.
    poll(workspace, "picture", {"tab": "", "turn": 1})


def _look_up(channel: str, question: Question, lookup: Lookup) -> tuple[Answer | None, dict[str, Any] | None]:
    """The answer so far, if any, or the last word of a conversation that ends without one."""
    if "view" not in question:
        return None, {}
    try:
        return CHANNELS[channel](View.parse(question["view"]), question, lookup), None
    except Pending:
        return None, None
    except OtherNetwork:
        return None, {"reopen": True}
    except ChoiceNeeded as error:
        return None, {"error": str(error), "offers": [[label, "change", changes] for label, changes in error.offers]}
    except RSPError as error:
        return None, {"error": for_page(error)}
