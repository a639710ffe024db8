"""The controls that panels are made of. Buttons name an action of assets/js/actions.js."""

import json
import time
from collections.abc import Iterable, Mapping
from typing import Any

from dash import dcc, html, set_props
from dash.development.base_component import Component


def tag(kind: Any, children: Any = None, css: str | None = None, **attributes: Any) -> Component:
    """An HTML element. `data_when="x=y"` becomes the attribute `data-when`, and `aria_…` alike."""
    named = {
        name.replace("_", "-") if name.startswith(("data_", "aria_")) else name: value
        for name, value in {"className": css, **attributes}.items()
        if value is not None
    }
    element: Component = kind(children, **named)
    return element


def button(label: Any, action: Iterable[Any], css: str = "button", **attributes: Any) -> Component:
    """`action` is the name of an action, followed by its arguments."""
    return tag(html.Button, label, css, data_action=json.dumps([*action]), **attributes)


def icon(name: str) -> Component:
    return tag(html.Span, css=f"icon icon-{name}", aria_hidden="true")


def icon_button(name: str, label: str, action: Iterable[Any], **attributes: Any) -> Component:
    return button(icon(name), action, "icon-button", title=label, aria_label=label, **attributes)


def switch(
    field: str,
    label: str,
    choices: Mapping[str, Any],
    css: str = "switch",
    *,
    edit: str = "",
    also: Mapping[str, str] | None = None,
) -> Component:
    """Buttons that set a field of the view and `also` others, or hand their value to an `edit`. One is pressed."""

    def action(value: str) -> list[Any]:
        return ["edit", edit, value] if edit else ["change", {field: value, **(also or {})}]

    buttons = [button(text, action(value), "", data_pressed=f"{field}={value}") for value, text in choices.items()]
    return group(label, buttons, css)


def group(label: str, controls: Any, css: str | None = None) -> Component:
    return tag(html.Div, controls, css, role="group", aria_label=label)


def toggles(label: str, edit: str, choices: Iterable[tuple[str, str, str, bool]], css: str = "toggles") -> list[Any]:
    """A button for each (words, setting, text to send, whether it is pressed), if there are any."""
    buttons = [
        button(words, ["edit", edit, name, text], "", aria_pressed=str(pressed).lower())
        for words, name, text, pressed in choices
    ]
    return [captioned(label, group(label, buttons, css))] if buttons else []


def rows_switch() -> Component:
    return switch("rows", "What to list", {"nodes": "Nodes", "links": "Links", "streets": "Streets"})


def entry(label: str, edit: Iterable[Any], css: str = "captioned", **box: Any) -> Component:
    """A box whose text, once it is entered, goes to one of `work.edits` as its last argument."""
    field = dcc.Input(type="text", autoComplete="off", spellCheck=False, **box)
    return tag(html.Label, [html.Span(label, className="caption"), field], css, data_entry=json.dumps([*edit]))


def choice_list(label: str, edit: Iterable[str], choices: Mapping[str, str], chosen: str) -> Component:
    """Like `entry`, for one of a list."""
    options = [html.Option(text, value=value, selected=value == chosen) for value, text in choices.items()]
    parts = [html.Span(label, className="caption"), html.Select(options, key=f"{chosen} {[*choices]}")]
    return tag(html.Label, parts, "captioned", data_entry=json.dumps([*edit]))


def captioned(caption: Any, control: Any) -> Component:
    return html.Div([html.Span(caption, className="caption"), control], className="captioned")


def text_box(box_id: str, caption: Any, placeholder: str = "") -> Component:
    box = dcc.Input(id=box_id, type="text", placeholder=placeholder, autoComplete="off")
    return html.Label([html.Span(caption, className="caption"), box], className="captioned")


def search_box(box_id: str, placeholder: str) -> Component:
    box = dcc.Input(id=box_id, type="search", placeholder=placeholder, debounce=0.2, autoComplete="off")
    return html.Label([html.Span(placeholder, className="unseen"), box], className="grow")


def typed_box(box_id: str, before: Any, after: Any = None) -> Component:
    """A number in a sentence, which goes to the action `typed` when the user enters it."""
    box = dcc.Input(id=box_id, type="text", autoComplete="off", spellCheck=False)
    return html.Label([before, box, after], className="typed")


def place_row(badge: Any, name: str, detail: str, action: Iterable[Any], *after: Any) -> Component:
    """A line of a list of places, which can be clicked, with a figure or controls after it."""
    words = html.Span([html.Strong(name, title=name), html.Small(detail)], className="words")
    return html.Li([button([badge, words], action, "place"), *after])


def hint(text: Any) -> Component:
    return html.P(text, className="hint")


def figure(value: str, caption: str) -> Component:
    return html.Div([html.Strong(value), html.Span(caption)], className="figure")


def downloads(what: str, suffixes: Iterable[str]) -> Component:
    names = {".xlsx": "Excel", ".geojson": "GeoJSON", ".gpkg": "GeoPackage", ".graphml": "GraphML", ".html": "Web page"}
    buttons = [
        button([icon("export"), names.get(suffix, suffix[1:].upper())], ["download", what, suffix])
        for suffix in suffixes
    ]
    return html.Div(buttons, className="buttons")


def command_box(command: str, caption: str = "The same on the command line") -> Component:
    copy = button("Copy", ["copy", command], "button quiet", aria_label="Copy the command")
    heading = html.Div([html.Span(caption, className="caption"), copy], className="row")
    return html.Div([heading, tag(html.Code, command, tabIndex=0)], className="command")


def tell_page(*action: Any) -> None:
    """From a callback, have the browser run an action."""
    set_props("command", {"data": {"action": action, "at": time.monotonic()}})


def signed(change: float, text: str) -> Component:
    """A gain or a loss, in the colours of a difference map."""
    return html.Span(text, className="gain" if change > 0 else "loss")
