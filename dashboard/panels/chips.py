"""The chips under the legend, which say what is switched on."""

from collections.abc import Iterable
from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.controls import button, icon, tag
from dashboard.view import PLAN_FIELDS
from dashboard.work.model import NO_MODEL
from dashboard.work.travel_reading import GROUPS
from dashboard.work.via import NO_VIA

_MODES = {"compare": "Comparing", "trip": "One trip", "plan": "Change by the plan"}
_TRAVELLERS = {
    "Weighted origins": (*GROUPS["source_weights"], "source_area"),
    "Weighted destinations": (*GROUPS["target_weights"], "target_area"),
    "Trip table": GROUPS["od"],
}


def layout() -> Component:
    back = {"show": "scores", "tool": "ranking"}
    plan = {"tool": "plan", "show": "plan"}
    in_force = html.Span([plan_name("A plan"), " is in force"])
    chips = [
        button("Back to the predictions", ["edit", "model"], "chip strong", data_when="astray=yes", hidden=True),
        button("Who uses this place?", ["edit", "via"], "chip strong", data_when="pick!=", hidden=True),
        _chip(["Only trips that pass", icon("close")], "via!=", NO_VIA, "Show all trips"),
        _chip(["Fitted model", icon("close")], "model!=", NO_MODEL, "Remove the model"),
        _chip([icon("plan"), in_force], any_given(PLAN_FIELDS), plan, "Open the plan", "chip strong"),
        *(_chip([label, icon("close")], f"shown={mode}", back) for mode, label in _MODES.items()),
        *(
            _chip([label, icon("close")], any_given(names), dict.fromkeys(names, ""))
            for label, names in _TRAVELLERS.items()
        ),
    ]
    return html.Div(chips, className="chips")


def any_given(names: Iterable[str]) -> str:
    """A condition for `data_when`."""
    return "|".join(f"{name}!=" for name in names)


def plan_name(unnamed: str, *, b: bool = False) -> Component:
    """The browser fills in the name of the plan, or of plan B."""
    return tag(html.Span, data_named="vs_plan_name" if b else "plan_name", data_unnamed=unnamed)


def _chip(label: Any, when: str, changes: dict[str, str], title: str = "Switch off", css: str = "chip") -> Component:
    return button(label, ["change", changes], css, data_when=when, hidden=True, title=title)
