"""The file of counts: what one count is, the choice of its columns and rows, and the questions that it leaves open."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.controls import button, captioned, choice_list, entry, group, hint, icon, tag, toggles
from dashboard.panels.state import PageState
from dashboard.panels.travel_files import answering, value_toggles
from dashboard.view import Stated, several
from dashboard.wording import caption, for_page
from dashboard.work.count_reading import NO_COUNTS, reading_of
from rspcore import InputError
from rspcore.messages import marked, mention
from rspcore.places.links import is_streets
from rspcore.report import counted

#: The boxes under "How to read the file", and an example for each.
BOXES = {
    "count_missing": "such as -1, 0",
    "count_where": "such as hour=7..18",
    "count_place": "such as X,Y or link=ID",
    "count_crs": "such as EPSG:27700",
    "count_layer": "",
}


def reading_boxes() -> list[Component]:
    return [entry(caption(name), ["count_reading", name], id=name, placeholder=words) for name, words in BOXES.items()]


def reading_switch(name: str, label: str, choices: Mapping[str, str], chosen: str = "") -> Component:
    """The page presses buttons only when the view changes, so a switch that is drawn later needs `chosen`."""
    buttons = [
        button(
            text,
            ["edit", "count_reading", name, value],
            "",
            data_pressed=f"{name}={value}",
            aria_pressed="true" if value == chosen else "false",
        )
        for value, text in choices.items()
    ]
    return captioned(label, group(label, buttons, "switch"))


def file_part(state: PageState, sources: Mapping[str, Any]) -> list[Any]:
    study, reading = state.questions.study, reading_of(state.view)
    if state.view.texts["asking"]:
        return _question(state, reading, sources)
    counts = study.counts
    label = [icon("upload"), "Other counts" if counts else "Choose a file"]
    ways = [button(label, ["chooseFile", "counts"], "button" if counts else "button primary")]
    if counts is None:
        ways += [button("Try simulated counts", ["edit", "simulate"])] if is_streets(study.network) else []
        kinds = (
            "Drop your counts here, as they were published: points or lines across links, in a GIS file or a table; "
            "or a table by the ids of links or of sites. A site may have a row for each direction, hour, day and year."
        )
        return [html.P(kinds), html.Div(ways, className="buttons")]
    name = "Simulated counts" if counts.simulated else str(study.counting.counts)
    given = sum(match.how != "blank" for match in counts.matches)
    heading = html.Div([html.H3(name), html.Small(counted(given, "count"))], className="row spread")
    buttons = html.Div([*ways, button("Remove", ["change", NO_COUNTS])], className="buttons")
    if counts.simulated:
        return [heading, html.P(" ".join(counts.notes), className="estimate"), buttons]
    meaning = [html.P(note, className="verdict") for note in counts.notes if note.startswith("One count")]
    shown = ("One count", "The counts are the column", "Chose ", f"Use {mention('count_where')}")
    notes = [for_page(note) for note in counts.notes if not marked(note).startswith(shown)]
    return [
        heading,
        *meaning,
        *([hint(" ".join(notes))] if notes else []),
        buttons,
        *_columns(counts.column, sources.get("columns", ())),
        *_rows(reading, sources.get("values", {})),
    ]


def _question(state: PageState, reading: Stated, sources: Mapping[str, Any]) -> list[Any]:
    cancel = button("Cancel", ["change", {"asking": ""}])
    if "question" not in sources:
        return [hint("Reading the file…"), html.Div(cancel, className="buttons")]
    name, answers = _file_name(state, reading["counts"]), sources.get("answers", {})
    words = for_page(sources["question"]).removeprefix(f"{name}: ")
    # The buttons are the remedy.
    words = words.rpartition("; ")[0].partition("; use “")[0] + "." if answers and "; " in words else words
    parts: list[Any] = [html.H3(name), tag(html.P, words[:1].upper() + words[1:], "verdict asked", role="status")]
    listed, replies = answering("count_reading", answers)
    parts += [group("Answers", replies, "buttons")] if replies else listed
    asks_column = any(setting == "count_column" for setting, _ in answers.values())
    parts += [hint("Others can be added to it afterwards.")] if asks_column else []
    if reading["count_column"]:
        parts += _columns(reading["count_column"], sources.get("columns", ()))
    asks_rows = any(setting == "count_where" for setting, _ in answers.values())
    parts += _rows(reading, {} if asks_column or asks_rows else sources.get("values", {}))
    return [*parts, html.Div(cancel, className="buttons")]


def _file_name(state: PageState, token: str) -> str:
    try:
        return state.workspace.uploads.path(token).name
    except InputError:
        return "The counts"


def _columns(chosen: str, columns: Sequence[str]) -> list[Component]:
    edit = ["count_reading", "count_column"]
    parts = [choice_list("Column", edit, {each: each for each in (*columns, chosen)}, chosen)]
    others = [each for each in columns if f"+{each}+" not in f"+{chosen}+"]
    sums = {f"{chosen}+{each}": each for each in others}
    if len(others) > 1 and chosen in columns[:-2]:
        sums["+".join(columns[columns.index(chosen) :])] = "All that follow it"
    return [*parts, *([choice_list("Add to it", edit, {chosen: "Nothing more"} | sums, chosen)] if sums else [])]


def _rows(reading: Stated, values: Mapping[str, Sequence[str]]) -> list[Component]:
    """The values by which rows can be chosen, and a button for each other thing that was said of the rows."""
    parts, others = value_toggles("{}", "count_reading", "count_where", reading, values)
    if parts:
        parts.append(hint("Press values to use only their rows. Years that you choose are averaged."))
    said = [("count_where", each) for each in others]
    said += [(name, each) for name in ("count_rows", "count_decimal") for each in several(reading[name])]
    undo = [(f"{caption(name)}: {text}", name, "" if name == "count_decimal" else text, True) for name, text in said]
    return parts + toggles("Your answers; press one to take it back", "count_reading", undo)


def sites_part(state: PageState) -> list[Any]:
    token = reading_of(state.view)["count_sites"]
    choose = button([icon("upload"), caption("count_sites")], ["chooseFile", "count_sites"])
    remove = button("Remove it", ["edit", "count_reading", "count_sites", ""])
    words = (
        f"The places are those of {_file_name(state, token)}." if token else "If another file has the sites’ places."
    )
    return [hint(words), html.Div([choose, *([remove] if token else [])], className="buttons")]
