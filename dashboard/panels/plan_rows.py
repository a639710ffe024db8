"""The list of what a plan changes, with the controls that adjust each change."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.controls import button, entry, icon_button, place_row
from dashboard.view import Item
from dashboard.work.names import name, names
from dashboard.work.places import entry_items
from dashboard.work.plan_edits import turned_round
from rspcore import Network, Study
from rspcore.places.finding import link_text
from rspcore.places.links import opposite_links, two_way_streets
from rspcore.plans import Entry, entries_of, with_added
from rspcore.report import counted

_BADGES = {"close": "×", "add": "+", "one_way": "→", "cost_factor": "≈"}
_MOST_LISTED = 100


def plan_rows(study: Study) -> tuple[list[Component], str]:
    """The rows, with the latest change of each kind first, and how many changes there are."""
    network = with_added(study.network, study.plan)
    entries = entries_of(study.network, study.plan)[::-1]
    count = counted(len(entries), "change") if entries else "No changes yet"
    if len(entries) > _MOST_LISTED:
        count += f", of which {_MOST_LISTED} are listed"
    return [_row(network, each) for each in entries[:_MOST_LISTED]], count


def _row(network: Network, change: Entry) -> Component:
    def swap(*new: str) -> list[Any]:
        return ["edit", "swap", change.setting, change.texts, new]

    def offer(label: str, *new: str) -> Component:
        return button(label, swap(*new), "button quiet")

    title, detail = _words(network, change)
    controls = []
    if change.setting == "one_way":
        controls = [offer("Turn round", turned_round(network, change))]
    elif change.amount is not None:
        label = f"Cost, {network.cost_unit}".rstrip(", ") if change.setting == "add" else "Cost ×"
        edit = ["amount", change.setting, change.texts]
        controls = [entry(label, edit, "amount", value=f"{change.amount:.6g}")]
    elif not change.street and len(change.links) == 2 == len(change.texts):
        controls = [offer("Close one direction only", change.texts[0])]
    elif (back := _open_opposite(network, change)) is not None:
        other = link_text(network, back)
        controls = [offer("The other direction", other), offer("Both", *change.texts, other)]
    badge = html.Span(_BADGES[change.setting], className=f"badge {change.setting}")
    remove = icon_button("close", "Reopen" if change.setting == "close" else "Remove", swap())
    adjust = html.Div(controls, className="adjust") if controls else None
    return place_row(badge, title, detail, ["visit", [*map(str, entry_items(change))], {}], remove, adjust)


def _words(network: Network, change: Entry) -> tuple[str, str]:
    if change.setting == "add":
        return " – ".join(name(network, item) for item in entry_items(change)), "new link"
    done = {"close": "closed", "one_way": "one-way", "cost_factor": "cost changed"}[change.setting]
    if change.street:
        count = len(set(two_way_streets(network).of_link[list(change.links)].tolist()))
        heading = " to the " + change.texts[0].rpartition(",")[2] if change.setting == "one_way" else ""
        return change.street, f"{done}{heading}, {counted(count, 'link')}"
    title, ids = names(network, entry_items(change)[0], both_ways=len(change.texts) > 1)
    if change.setting == "one_way":
        tails = change.tails
        heads = {int(network.source[link] + network.target[link] - tail) for link, tail in tails.items()}
        start, end = (min(ends, default=0) for ends in (set(tails.values()) - heads, heads - set(tails.values())))
        return title, f"one-way, {name(network, Item(False, start))} → {name(network, Item(False, end))}"
    if len(change.texts) > 1:
        done += " both ways"
    elif _open_opposite(network, change) is not None:
        done += " in one direction only"
    return title, ", ".join(filter(None, (done, ids)))


def _open_opposite(network: Network, change: Entry) -> int | None:
    """For a change to one direction of a two-way street, the other."""
    back = int(opposite_links(network)[change.links[0]]) if len(change.links) == 1 else -1
    return None if back < 0 else back
