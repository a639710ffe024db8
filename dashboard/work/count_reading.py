"""Choosing a file of counts, and how it is read.

A file that leaves a question open is no study yet. Its settings wait in the address as `asking`, while the page keeps
the counts that it had.
"""

from collections.abc import Callable, Mapping
from functools import partial

from dashboard.view import Stated, View, joined, several, toggled, unpacked
from dashboard.work.fit_tasks import SIMULATED_UNIT
from dashboard.work.model import NO_MODEL
from dashboard.work.plan_edits import Changes
from dashboard.work.studies import keywords
from dashboard.work.uploads import Uploads
from rspcore import InputError, Network, Study
from rspcore.readers.io.asking import Question
from rspcore.settings import STUDY_SETTINGS
from rspcore.settings.counting import READING_COUNTS, SIMULATED
from rspcore.study.preview import Preview

READING = sorted(READING_COUNTS)
#: These word the counts, and also say whether rows by the hour make a day's count or an hour's.
UNIT = ("count_unit", "hourly")
NO_COUNTS = {**dict.fromkeys(READING, ""), "asking": "", "count": "", "step": "counts"}


def reading_of(view: View) -> Stated:
    """How the file that the panel shows is read: the one that waits for an answer, or else the study's."""
    return Stated.of(unpacked(view.texts["asking"]) or view.texts, READING)


def study_of(view: View, network: Network, uploads: Uploads, reading: Stated) -> Study:
    return Study(network, **keywords(Stated(reading.pairs + Stated.of(view.texts, UNIT).pairs), network, uploads))


def waiting(reading: Mapping[str, str]) -> Changes:
    texts = (f"{name}={text}" for name in READING for text in several(reading.get(name, "")))
    return {"asking": joined(texts)}


def use_counts(view: View, study: Study, uploads: Uploads, token: str) -> Changes:
    """What was said of another file is forgotten, but not what was filled in before there was any."""
    before = reading_of(view)
    if token == view.travellers["counts"]:
        return {"asking": ""}
    try:
        return _tried(view, study, uploads, ({} if before["counts"] else dict(before.pairs)) | {"counts": token})
    except InputError as error:
        error.reword(f"{error.marked} (It was read as counts. To open it as a network, close Counts first.)")
        raise


def set_reading(name: str, view: View, study: Study, uploads: Uploads, text: str) -> Changes:
    """A setting that takes several values gains this one, or loses it."""
    reading = dict(reading_of(view).pairs)
    text = text if name in ("count_column", "count_where") else text.strip()
    if STUDY_SETTINGS[name].repeated and text:
        text = toggled(reading.get(name, ""), text)
    if reading.get("counts", SIMULATED) == SIMULATED:
        return {name: text}
    if name == "count_layer":
        reading = {"counts": reading["counts"], "count_crs": reading.get("count_crs", "")}
    return _tried(view, study, uploads, reading | {name: text})


def set_unit(name: str, view: View, study: Study, uploads: Uploads, text: str) -> Changes:
    """A model outlasts other words for its counts, but not other counts."""
    if study.counts is None:
        return {name: text}
    after = study_of(view.changed({name: text}), study.network, uploads, Stated.of(view.texts, READING)).counts
    same = after is not None and after.values.tolist() == study.counts.values.tolist()
    return {name: text} if same else {name: text, **NO_MODEL}


def _tried(view: View, study: Study, uploads: Uploads, reading: Mapping[str, str]) -> Changes:
    try:
        study_of(view, study.network, uploads, Stated.of(reading, READING))
    except Question:
        return waiting(reading)
    simulated = view.travellers["count_unit"] == SIMULATED_UNIT
    # A model whose own counts were lost is getting them back.
    changes = NO_COUNTS | (NO_MODEL if view.travellers["counts"] or simulated else {})
    if reading["counts"] == view.travellers["counts"]:
        changes["step"] = view.step
    return {**changes, **reading, **({"count_unit": ""} if simulated else {})}


def outdated_model(view: View, study: Study) -> list[str]:
    """A model that is written out in the address was fitted when each row was taken for a count."""
    notes = study.counts.notes if study.counts and "=" in view.travellers["model"] else ()
    if any(note.startswith("One count") for note in notes):
        return ["The model was fitted to single rows, which now make one count for each site. Fit again in Counts."]
    return []


def offers(view: View, network: Network, uploads: Uploads) -> dict[str, object]:
    """The file's `columns`, the `values` by which rows may be chosen, and any `question` with its `answers`."""
    reading, found = reading_of(view), dict[str, object]()
    if not uploads.is_token(reading["counts"]):
        return {"question": "The address names no file of counts; drop it again."} if view.texts["asking"] else found
    try:
        if view.texts["asking"]:
            try:
                study_of(view, network, uploads, reading)
                found = {"question": "It can be read now.", "answers": {"Use it": ("count_crs", reading["count_crs"])}}
            except Question as question:
                found = {"question": question.marked, "answers": question.answers}
        return found | Preview(network, **keywords(reading, network, uploads)).count_choices()
    except InputError as error:
        return {"question": error.marked} | found


#: The edits that read a file, by the parameter that they set.
READERS: dict[str, Callable[..., Changes]] = {
    **{name: partial(set_reading, name) for name in READING if name != "count_match"},
    **{name: partial(set_unit, name) for name in UNIT},
    "counts": use_counts,
}
