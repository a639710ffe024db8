"""Choosing the files of trips, zones, weights and gateways, and how they are read.

A file that leaves a question open is no study yet. Its settings wait in the address, while the map stays as it was.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from dashboard.view import TRAVEL_ASKING, Stated, View, joined, several, toggled, unpacked
from dashboard.wording import for_page
from dashboard.work.model import trips_of
from dashboard.work.plan_edits import Changes
from dashboard.work.studies import keywords
from dashboard.work.uploads import Uploads
from rspcore import InputError, Network, Study
from rspcore.readers.io.asking import Question
from rspcore.readers.released.rereading import guess_at
from rspcore.settings import STUDY_SETTINGS
from rspcore.settings.travellers import READING, READING_ALL
from rspcore.study.preview import Preview

#: Each file with the settings that are its own.
GROUPS = {file: (file, *names) for file, names in (READING | {"gateways": ("gateway_column", "gateway_place")}).items()}
FIELDS = (*READING_ALL, *(name for names in GROUPS.values() for name in names))


def waiting(view: View) -> dict[str, str]:
    """The changes that wait for an answer, in the order in which they were made."""
    return {name: text for name, text in unpacked(view.texts[TRAVEL_ASKING]).items() if name in FIELDS}


def asked_file(view: View) -> str:
    """The file whose change raised the question; "" if there is none, or if it was a setting of all files."""
    first = next(iter(waiting(view)), "")
    return next((file for file, names in GROUPS.items() if first in names), "")


def preview(texts: Mapping[str, str], network: Network, uploads: Uploads) -> Preview:
    return Preview(network, **keywords(Stated.of(texts, FIELDS), network, uploads))


def set_reading(name: str, view: View, study: Study, uploads: Uploads, text: str) -> Changes:
    """What was said of a file is forgotten with it. A setting that takes several values gains this one, or loses it."""
    changes = waiting(view)
    if name in GROUPS:
        # Zones may be the answer to a question about another file.
        changes = (changes if name == "zones" else {}) | dict.fromkeys(GROUPS[name], "")
    elif name not in READING_ALL and asked_file(view) and name not in (*GROUPS[asked_file(view)], *GROUPS["zones"]):
        changes = changes if asked_file(view) == "zones" else {}
    text = text if name.endswith(("_column", "_where")) else text.strip()
    if STUDY_SETTINGS[name].repeated and text:
        text = toggled(changes.get(name, view.texts[name]), text)
    changes |= {name: text}
    try:
        preview({**view.texts, **changes}, study.network, uploads).check()
    except Question:
        entries = (f"{name}={each}" for name, text in changes.items() for each in several(text) or [""])
        return {TRAVEL_ASKING: joined(entries)}
    return changes | {TRAVEL_ASKING: ""}


def question_of(view: View, network: Network, uploads: Uploads) -> dict[str, Any]:
    """The `question` that waits, and its `answers`."""
    try:
        if changes := waiting(view):
            preview({**view.texts, **changes}, network, uploads).check()
    except InputError as error:
        return {"question": error.marked, "answers": error.answers if isinstance(error, Question) else {}}
    return {}


def gateways_of(view: View, network: Network, uploads: Uploads) -> dict[str, Any]:
    """The nodes that are `gateways` and what may be chosen in their `gateway_file`, or their `fault`."""
    found: dict[str, Any] = {"gateways": []}
    if asked_file(view) == "gateways":
        found["gateway_question"] = question_of(view, network, uploads)
    try:
        if view.texts["gateways"]:
            stated = preview(view.texts, network, uploads)
            sizes = stated.files.gateways(stated.counting)
            found["gateways"] = sizes.values.nonzero()[0].tolist()
            found["gateway_file"] = {"columns": sizes.columns, "chosen": sizes.chosen}
    except InputError as error:
        found["fault"] = for_page(error)
    return found


def answered_as_before(view: View, network: Network, uploads: Uploads) -> tuple[Changes, list[str]]:
    """Earlier releases guessed where we ask, and their addresses keep that guess. The sentences say so."""
    changes, notes = dict[str, str](), list[str]()
    while True:
        try:
            preview({**view.texts, **changes}, network, uploads).check()
            break
        except InputError as error:
            if (guess := guess_at(error)) is None:
                break
            words, name, value = guess
            given = several(changes.get(name, view.texts[name]))
            if value in given:
                break
            changes[name] = joined([*given, value]) if STUDY_SETTINGS[name].repeated else value
            cause = for_page(error).partition("; ")[0]
            notes.append(f"{cause}. It was read as when this address was made (“{words}”); check that.")
    if changes and view.texts["fitted"] == trips_of(view.travellers):
        changes["fitted"] = trips_of(view.changed(changes).travellers)
    return changes, notes


#: The edits that read a file, by the parameter that they set.
READERS: dict[str, Callable[..., Changes]] = {name: partial(set_reading, name) for name in FIELDS}
