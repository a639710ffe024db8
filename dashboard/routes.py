"""The page's private requests, which Dash callbacks do not suit: long polls and uploads."""

import time
from importlib import resources
from typing import Any

from flask import Blueprint, Response, abort, request, send_file

from dashboard.channels import CHANNELS, Answer, Question
from dashboard.work.workspace import Needs, OtherNetwork, Pending, Workspace
from rspcore.errors import RSPError
from rspcore.readers.limits import MAX_UPLOAD_BYTES

# A poll comes back this often with progress, and sooner with a result.
_POLL_SECONDS = 0.3


def routes(workspace: Workspace) -> Blueprint:
    """Both kinds of post insist on a content type that a page of another site cannot send unasked."""
    blueprint = Blueprint("rsp", __name__, url_prefix="/_rsp")

    @blueprint.post("/poll/<channel>")
    def poll(channel: str) -> dict[str, Any]:
        question = request.get_json()
        if channel not in CHANNELS:
            abort(404)
        if not isinstance(question, dict) or (type(question.get("tab")), type(question.get("turn"))) != (
            str,
            int,
        ):
            abort(400)
        return _poll(workspace, channel, question)

    @blueprint.post("/upload")
    def upload() -> tuple[dict[str, str], int]:
        if request.mimetype != "application/octet-stream":
            abort(415)
        request.max_content_length = MAX_UPLOAD_BYTES
        try:
            return {"token": workspace.uploads.save(request.args.get("name", ""), request.stream)}, 200
        except RSPError as error:
            return {"error": str(error)}, 507

    @blueprint.get("/plotly.js")
    def plotly() -> Response:
        return send_file(str(resources.files("plotly") / "package_data" / "plotly.min.js"), conditional=True)

    return blueprint


def _poll(workspace: Workspace, channel: str, question: Question) -> dict[str, Any]:
    """Wait a little for a result other than the one with the question's `stamp`. No view means "stop"."""
    jobs, listener = workspace.jobs, (question["tab"][:64], channel)
    deadline = time.monotonic() + _POLL_SECONDS
    with jobs.changed:
        while True:
            if not jobs.begin(listener, question["turn"]):
                return {"done": True}
            needs = Needs(workspace)
            answer, ending = _look_up(channel, question, needs)
            try:
                jobs.claim(listener, needs.tasks, needs.ahead)
            except RSPError as error:
                ending = {"error": str(error)}
            if ending is not None:
                return {"done": True, **ending}
            stamp = str([state.revision for state in needs.states])
            unfinished = [state for state in needs.states if not state.done]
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


def _look_up(channel: str, question: Question, needs: Needs) -> tuple[Answer | None, dict[str, Any] | None]:
    """The answer so far, if any, or the last word of a conversation that ends without one."""
    if "view" not in question:
        return None, {}
    try:
        return CHANNELS[channel](question, needs), None
    except Pending:
        return None, None
    except OtherNetwork:
        return None, {"reopen": True}
    except RSPError as error:
        return None, {"error": str(error)}
