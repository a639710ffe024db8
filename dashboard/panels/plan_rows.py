"""The list of what a plan changes, a row for each street, with the controls that adjust it."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from dash import html
from dash.development.base_component import Component

from dashboard.controls import button, entry, icon_button, place_row
from dashboard.work.places import entry_items
from dashboard.work.plan_edits import turned_round
from rspcore import Network, Study
from rspcore.places.finding import link_text
from rspcore.places.links import opposite_links, two_way_streets
from rspcore.places.naming import Name, name_of
from rspcore.plans import Entry, entries_of, with_added
from rspcore.report import counted
from rspcore.results.plan_words import by_street, direction

_BADGES = {"close": "×", "add": "+", "one_way": "→", "cost_factor": "≈"}
_DONE = {"close": "closed", "add": "added", "one_way": "one-way", "cost_factor": "cost changed"}
_MOST_LISTED = 100


class _Change(NamedTuple):
    """The entries that do the same on one street, or a single one."""

    name: Name
    entries: list[Entry]


def plan_rows(study: Study) -> tuple[list[Component], str]:
    """The rows, with the latest change of each kind first, and how many changes there are."""
    network = with_added(study.network, study.plan)
    changes = _changes(network, entries_of(study.network, study.plan)[::-1])
    count = counted(len(changes), "change") if changes else "No changes yet"
    if len(changes) > _MOST_LISTED:
        count += f", of which {_MOST_LISTED} are listed"
    return [_row(network, each) for each in changes[:_MOST_LISTED]], count


def _changes(network: Network, entries: list[Entry]) -> list[_Change]:
    alike: defaultdict[tuple[str, float | None], list[int]] = defaultdict(list)
    for each in entries:
        alike[each.setting, each.amount] += () if each.street else each.links
    names = {(*key, k): name for key, links in alike.items() for name, own in by_street(network, links) for k in own}
    changes: dict[object, _Change] = {}
    for each in entries:
        if each.street or not each.links:
            changes[each.setting, each.texts] = _Change(_own_name(network, each), [each])
        else:
            name = names[each.setting, each.amount, each.links[0]]
            changes.setdefault((each.setting, each.amount, name), _Change(name, [])).entries.append(each)
    return list(changes.values())


def _own_name(network: Network, change: Entry) -> Name:
    if change.street:
        return Name(change.street)
    if change.setting != "add":
        return name_of(network, change.nodes[0], False)
    # Added links come last.
    joining = np.flatnonzero((network.source == change.nodes[0]) & (network.target == change.nodes[1]))
    return name_of(network, int(joining[-1]), True)


def _row(network: Network, change: _Change) -> Component:
    first, texts = change.entries[0], [text for each in change.entries for text in each.texts]
    alone = len(change.entries) == 1 and not first.street

    def swap(*new: str) -> list[Any]:
        return ["edit", "swap", first.setting, texts, new]

    def offer(label: str, *new: str) -> Component:
        return button(label, swap(*new), "button quiet")

    controls = []
    if first.setting == "one_way":
        controls = [offer("Turn round", *(turned_round(network, each) for each in change.entries))]
    elif first.amount is not None:
        label = f"Cost, {network.cost_unit}".rstrip(", ") if first.setting == "add" else "Cost ×"
        controls = [entry(label, ["amount", first.setting, texts], "amount", value=f"{first.amount:.6g}")]
    elif alone and len(first.links) == 2 == len(texts):
        controls = [offer("Close one direction only", texts[0])]
    elif alone and len(first.links) == 1 and (back := int(opposite_links(network)[first.links[0]])) >= 0:
        other = link_text(network, back)
        controls = [offer("The other direction", other), offer("Both", *texts, other)]
    badge = html.Span(_BADGES[first.setting], className=f"badge {first.setting}")
    remove = icon_button("close", "Reopen" if first.setting == "close" else "Remove", swap())
    adjust = html.Div(controls, className="adjust") if controls else None
    visit = ["visit", [str(item) for each in change.entries for item in entry_items(each)], {}]
    return place_row(badge, str(change.name), _detail(network, change.entries), visit, remove, adjust)


def _detail(network: Network, entries: list[Entry]) -> str:
    links = np.array([link for each in entries for link in each.links], np.int64)
    done, opposite = _DONE[entries[0].setting], opposite_links(network)[links]
    count = len(set(two_way_streets(network).of_link[links].tolist()))
    if entries[0].setting == "one_way":
        tails = np.array([each.tails[link] for each in entries for link in each.links], np.int64)
        done += " " + direction(network, tails, network.source[links] + network.target[links] - tails)
    elif (opposite >= 0).any():
        both = np.isin(opposite[opposite >= 0], links)
        done += " both ways" if both.all() else ", partly in one direction" if both.any() else " in one direction only"
    return f"{done}, {counted(count, 'link')}" if count > 1 else done
