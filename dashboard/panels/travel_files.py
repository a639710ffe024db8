"""The travellers' files: the choice of their columns and rows, and the questions that they leave open."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.controls import button, choice_list, entry, group, hint, icon, tag, toggles
from dashboard.view import TRAVEL_ASKING, Stated, View, several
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
    listed, replies = answering("file", answers)
    if needs_zones:
        replies.insert(0, button([icon("upload"), "File of zones"], ["chooseFile", "zones"], "button primary"))
    asking = tag(html.P, words, "verdict asked", role="status")
    return [asking, *listed, group("Answers", [*replies, cancel], "buttons answers")]


def answering(edit: str, answers: Mapping[str, tuple[str, str]]) -> tuple[list[Component], list[Component]]:
    """A list to choose from where there are many answers, or else a button for each."""
    if len(answers) > _MOST_BUTTONS and len(settings := {setting for setting, _ in answers.values()}) == 1:
        choices = {"": "Choose…"} | {value: label for label, (_, value) in answers.items()}
        return [choice_list(caption(setting := settings.pop()), [edit, setting], choices, "")], []
    return [], [button(label, ["edit", edit, *answer]) for label, answer in answers.items()]


def column_choices(setting: str, file: Mapping[str, Any], *, each: bool = True) -> list[Component]:
    """`each` offers to count 1 for each row."""
    columns, chosen = file.get("columns"), "+".join(file.get("chosen", ())) or NO_COLUMN
    if not columns:
        return []
    choices = {name: name for name in (*columns, chosen)} | ({NO_COLUMN: "1 each"} if each else {})
    parts = [choice_list("Column" if each else "Matrix", ["file", setting], choices, chosen)]
    sums = {f"{chosen}+{name}": name for name in columns if file["chosen"] and name not in file["chosen"]}
    if sums:
        parts.append(choice_list("Add to it", ["file", setting], {chosen: "Nothing more"} | sums, chosen))
    return parts


def row_choices(view: View, file: Mapping[str, Any]) -> list[Component]:
    parts, others = value_toggles("Only these of {}", "file", "od_where", view.travellers, file.get("labels", {}))
    return [*parts, *toggles("Only these rows", "file", [(each, "od_where", each, True) for each in others])]


def value_toggles(
    label: str, edit: str, setting: str, stated: Stated, values: Mapping[str, Sequence[str]]
) -> tuple[list[Any], list[str]]:
    """A button for each value by which rows can be chosen, and the choices made that have no such button."""
    chosen, parts, offered = several(stated[setting]), [], set[str]()
    for name, texts in values.items():
        own = {f"{name}={text}": text for text in texts}
        parts += toggles(label.format(name), edit, [(own[each], setting, each, each in chosen) for each in own])
        offered |= own.keys()
    return parts, [each for each in chosen if each not in offered]


def answers_given(view: View) -> list[Component]:
    words = {
        "travel_decimal": f"Decimal mark: {view.texts['travel_decimal']}",
        "skip_unplaced": "Rows without a place are left out",
    }
    given = [(text, name, "", True) for name, text in words.items() if view.texts[name]]
    return toggles("Your answers; press one to take it back", "file", given)
