"""The travellers' files: the choice of their columns and rows, and the questions that they leave open."""

from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.controls import button, captioned, choice_list, entry, hint, icon, tag
from dashboard.view import TRAVEL_ASKING, View, several
from dashboard.wording import caption, for_page
from dashboard.work.travel_reading import GROUPS, waiting
from rspcore.messages import mention
from rspcore.readers.options import NO_COLUMN

#: The boxes under "How to read the files", and an example for each.
BOXES = {
    "travel_missing": "such as -1, x",
    "travel_crs": "such as EPSG:27700",
    "od_place": "such as A,B or X1,Y1,X2,Y2",
    "od_layer": "",
    "zone_place": "such as X,Y or node=ID",
    "zone_layer": "",
    "source_place": "such as X,Y or zone=ID",
    "target_place": "such as X,Y or zone=ID",
}
_MOST_BUTTONS = 12


def reading_boxes() -> list[Component]:
    def box(name: str) -> Component:
        file = next((file for file, names in GROUPS.items() if name in names), "")
        when = f"{file}!=|{TRAVEL_ASKING}!=" if file else None
        field = entry(caption(name), ["file", name], id=name, placeholder=BOXES[name])
        return tag(html.Div, field, data_when=when)

    return list(map(box, BOXES))


def box_texts(view: View) -> list[str]:
    return [{**view.texts, **waiting(view)}[name] for name in BOXES]


def question(asked: Mapping[str, Any] | None) -> list[Component]:
    """None while the file is being read."""
    cancel = button("Cancel", ["change", {TRAVEL_ASKING: ""}])
    if not asked:
        return [hint("Reading the file…"), html.Div(cancel, className="buttons")]
    words, answers = for_page(asked["question"]), asked["answers"]
    needs_zones = f"with {mention('zones')}" in asked["question"]
    # The buttons are the remedy.
    words = f"{words.partition('; ')[0]}." if answers and "; " in words and not needs_zones else words
    parts = [tag(html.P, words, "verdict asked", role="status")]
    replies = [button(label, ["edit", "file", *answer]) for label, answer in answers.items()]
    if len(answers) > _MOST_BUTTONS and len(settings := {setting for setting, _ in answers.values()}) == 1:
        choices = {"": "Choose…"} | {value: label for label, (_, value) in answers.items()}
        replies, parts = [], [*parts, choice_list(caption(setting := settings.pop()), ["file", setting], choices, "")]
    if needs_zones:
        replies.insert(0, button([icon("upload"), "File of zones"], ["chooseFile", "zones"], "button primary"))
    return [*parts, tag(html.Div, [*replies, cancel], "buttons answers", role="group", aria_label="Answers")]


def column_choices(setting: str, file: Mapping[str, Any], *, each: bool = True) -> list[Component]:
    """`each` offers to count 1 for each row."""
    columns, chosen = file.get("columns"), "+".join(file.get("chosen", ())) or NO_COLUMN
    if not columns:
        return []
    choices = {name: name for name in (*columns, chosen)} | ({NO_COLUMN: "1 each"} if each else {})
    parts = [choice_list("Column" if each else "Matrix", ["file", setting], choices, chosen)]
    sums = {f"{chosen}+{name}": name for name in columns if file["chosen"] and name not in file["chosen"]}
    return [
        *parts,
        *([choice_list("Add to it", ["file", setting], {chosen: "Nothing more"} | sums, chosen)] if sums else []),
    ]


def toggles(label: str, choices: list[tuple[str, str, str, bool]]) -> list[Component]:
    """A button for each (words, setting, text to send, whether it is pressed)."""
    buttons = [
        button(words, ["edit", "file", name, text], "", aria_pressed=str(pressed).lower())
        for words, name, text, pressed in choices
    ]
    return [captioned(label, tag(html.Div, buttons, "toggles", role="group", aria_label=label))] if buttons else []


def row_choices(view: View, file: Mapping[str, Any]) -> list[Component]:
    chosen = several(view.travellers["od_where"])
    offered = {name: {f"{name}={text}": text for text in texts} for name, texts in file.get("labels", {}).items()}
    parts = [
        part
        for name, own in offered.items()
        for part in toggles(
            f"Only these of {name}", [(text, "od_where", each, each in chosen) for each, text in own.items()]
        )
    ]
    others = [each for each in chosen if not any(each in own for own in offered.values())]
    return [*parts, *toggles("Only these rows", [(each, "od_where", each, True) for each in others])]


def answers_given(view: View) -> list[Component]:
    words = {
        "travel_decimal": f"Decimal mark: {view.texts['travel_decimal']}",
        "skip_unplaced": "Rows without a place are left out",
    }
    given = [(text, name, "", True) for name, text in words.items() if view.texts[name]]
    return toggles("Your answers; press one to take it back", given)
