"""The page's private requests, which Dash callbacks do not suit: long polls and uploads."""

from typing import Any

from flask import Blueprint, abort, request

from dashboard.channels import CHANNELS
from dashboard.polling import poll
from dashboard.work.workspace import Workspace
from rspcore import RSPError
from rspcore.readers.formats import is_node_table
from rspcore.readers.io.limits import MAX_UPLOAD_BYTES


def routes(workspace: Workspace) -> Blueprint:
    """Both kinds of post insist on a content type that a page of another site cannot send unasked."""
    blueprint = Blueprint("rsp", __name__, url_prefix="/_rsp")

    @blueprint.post("/poll/<channel>")
    def ask(channel: str) -> dict[str, Any]:
        question = request.get_json()
        if channel not in CHANNELS:
            abort(404)
        if not isinstance(question, dict) or (type(question.get("tab")), type(question.get("turn"))) != (
            str,
            int,
        ):
            abort(400)
        return poll(workspace, channel, question)

    @blueprint.post("/upload")
    def upload() -> tuple[dict[str, Any], int]:
        if request.mimetype != "application/octet-stream":
            abort(415)
        request.max_content_length = MAX_UPLOAD_BYTES
        try:
            token = workspace.uploads.save(request.args.get("name", ""), request.stream)
            return {"token": token, "listsNodes": is_node_table(workspace.uploads.path(token))}, 200
        except RSPError as error:
            return {"error": str(error)}, 507

    return blueprint
