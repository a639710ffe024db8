"""Fitting an address to the network that its source gives, keeping all of it that can be kept."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from dashboard.view import NAME_FIELDS, PLAN_FIELDS, TRAVEL_FIELDS, Stated, View, joined, several
from dashboard.work.count_reading import READING, outdated_model, waiting
from dashboard.work.jobs import Task
from dashboard.work.loaded import Loaded
from dashboard.work.model import NO_MODEL, recorded
from dashboard.work.places import items_of, node_items
from dashboard.work.plan_edits import sound_part
from dashboard.work.released import from_second_release, is_released, translated, with_released_boundary
from dashboard.work.studies import keywords, plan_keywords, questions_of
from dashboard.work.travel_reading import FIELDS, GROUPS, answered_as_before
from dashboard.work.uploads import Uploads
from dashboard.work.via import NO_VIA
from dashboard.work.view_transfer import NODE_FIELDS, carried
from dashboard.work.workspace import Lookup, OtherNetwork, Workspace
from rspcore import InputError, Network, RSPError, Study
from rspcore.places.links import is_streets, two_way_streets
from rspcore.plans import with_added
from rspcore.progress import Monitor
from rspcore.readers.io.asking import Question
from rspcore.settings import STUDY_SETTINGS, Plan, text_of
from rspcore.settings.travellers import READING_ALL

#: A new page on streets opens where trips are this much longer than their shortest routes.
_FIRST_DETOUR = 0.1


@dataclass(frozen=True)
class Opened:
    """`warnings` say what the view asked for that it did not get."""

    view: View
    warnings: list[str] = field(default_factory=list)

    def changed(self, changes: Mapping[str, str], warnings: list[str] | None = None) -> "Opened":
        return Opened(self.view.changed(changes), self.warnings + (warnings or []))


def open_view(view: View, earlier: View | None, lookup: Lookup) -> tuple[Loaded, Opened]:
    """`earlier` is the view on the page, if `view` is that with its source read in another way."""
    workspace, view = lookup.workspace, with_released_boundary(view, lookup)
    loaded, before = lookup.get(workspace.loading(view.source)), None
    if earlier is not None:
        # Without the earlier reading, places are still found by id.
        with suppress(OtherNetwork, RSPError):
            before = lookup.loaded(earlier).network

    def place(monitor: Monitor) -> Opened:
        return _placed(view, loaded, before, workspace, monitor, expected=earlier is not None)

    key = ("opening", loaded.network, tuple(view.texts.items()), earlier and earlier.source)
    placed = opened = lookup.get(Task.once(key, place, None))

    def answered(monitor: Monitor) -> Opened:
        return placed.changed(*answered_as_before(placed.view, loaded.network, workspace.uploads))

    def mended(monitor: Monitor) -> Opened:
        return _mended(answered(monitor), loaded, workspace.uploads)

    try:
        # A study reads its gateways only once it has a model.
        if placed.view.travellers["gateways"]:
            opened = lookup.get(Task.once(("answering", key), answered, None))
        questions = questions_of(opened.view, lookup)
    except InputError:
        opened = lookup.get(Task.once(("mending", key), mended, None))
        questions = questions_of(opened.view, lookup)
    opened = opened.changed(recorded(opened.view), outdated_model(opened.view, questions.study))
    if opened.view.texts["beta"]:
        return loaded, opened.changed({"beta": text_of(opened.view.beta)})
    # Past the middle, trips are neither aimless nor perfect.
    beta = questions.study.preset_beta or loaded.stops[int(0.62 * len(loaded.stops))]
    if is_streets(loaded.network) and questions.study.preset_beta is None:
        beta = lookup.get(questions.stop_near(_FIRST_DETOUR, loaded.stops, beta))
    return loaded, opened.changed({"beta": text_of(beta)})


def _placed(
    view: View, loaded: Loaded, before: Network | None, workspace: Workspace, monitor: Monitor, *, expected: bool
) -> Opened:
    network, opened = loaded.network, Opened(view)
    changed = view.check not in ("", loaded.check)
    if is_released(view.texts):
        opened = opened.changed(*translated(view.texts, network, workspace, monitor))
    elif before is not None and before is not network:
        opened = opened.changed(*carried(view.texts, before, network))
    elif changed and not expected and (mended := from_second_release(view.texts, network, monitor)):
        opened, changed = opened.changed(*mended), False
    elif changed and not expected:
        warning = "The network has changed since this address was made. Its places were found by id; check them and β."
        opened = opened.changed({"at": ""}, [warning])
    elif not (view.check or view.texts["beta"] or view.travellers) and is_streets(network):
        opened = opened.changed({"ends": "length"})
    # The model itself knows only the size of its network, which other costs leave as it was.
    if view.travellers["model"] and changed:
        warning = "The model was fitted on the network as it was before, so it was removed. Fit again in Counts."
        opened = opened.changed(NO_MODEL, [warning])
    for name in NAME_FIELDS:
        try:
            STUDY_SETTINGS["plan_name"].checked(view.texts[name])
        except InputError:
            opened = opened.changed({name: ""}, ["A plan’s name in this address is too long, so it was left out."])
    for prefix, plan in (("", opened.view.plan), ("vs_", opened.view.plan_b)):
        kept, faults = sound_part(network, plan)
        changes = {prefix + name: kept[name] for name in PLAN_FIELDS}
        called = (
            f"“{name}”" if (name := opened.view.texts[f"{prefix}plan_name"]) else "plan B" if prefix else "the plan"
        )
        opened = opened.changed(changes, [f"{fault} It was left out of {called}." for fault in faults])
    opened = _with_known_places(opened, network)
    settled = {"check": loaded.check, "versus_beta": opened.view.texts["versus_beta"] or "inf"}
    if view.colour == "auto":
        # The links of a dense graph, once coloured, hide its nodes.
        settled["colour"] = "nodes" if len(two_way_streets(network).first) > 3 * network.n_nodes else "both"
    return opened.changed(settled)


def _with_known_places(opened: Opened, network: Network) -> Opened:
    view = opened.view
    for name, role in NODE_FIELDS.items():
        ids = several(view.texts[name])
        missing = [each for each in ids if not node_items(network, each)]
        warnings = [f"The network has no node {each!r} ({role}), so it was left out." for each in missing]
        opened = opened.changed({name: joined(each for each in ids if each not in missing)}, warnings)
    if view.pick and not items_of(with_added(network, Plan(**plan_keywords(view.plan))), view.pick):
        kind, _, name = view.pick.partition(":")
        opened = opened.changed({"pick": ""}, [f"The network has no {kind} {name!r} to select."])
    if view.via:
        try:
            Study(
                network, **plan_keywords(view.plan), via=several(view.via["via"]), via_show=view.via["via_show"] or None
            )
        except InputError as error:
            opened = opened.changed(NO_VIA, [f"{error.marked} The map shows all trips."])
    return opened


def _mended(opened: Opened, loaded: Loaded, uploads: Uploads) -> Opened:
    """Without those of the travellers' settings that cannot be had. A file and its column stand or fall together."""
    counts = [each for each in READING if each != "count_match"]
    groups = [*([name] for name in READING_ALL), *map(list, GROUPS.values())]
    others = [name for name in TRAVEL_FIELDS if name not in FIELDS and (name == "counts" or name not in counts)]
    groups += [counts if name == "counts" else [name] for name in others]
    study = Study(loaded.network)
    for names in groups:
        if stated := Stated.of(opened.view.texts, names):
            try:
                study = study.replace(**keywords(stated, loaded.network, uploads))
            except InputError as error:
                lost = [*names, *(["count_match"] if "counts" in names else [])]
                if "counts" in names and isinstance(error, Question):
                    warning = "The file of counts leaves a question open; answer it in Counts."
                    if opened.view.texts["model"]:
                        warning += " The model was fitted without that answer, so fit again."
                    opened = opened.changed(dict.fromkeys(lost, "") | waiting(opened.view.texts), [warning])
                    continue
                what = "the counts" if "counts" in names else "it"
                opened = opened.changed(dict.fromkeys(lost, ""), [f"{error.marked} The map does without {what}."])
    return opened
