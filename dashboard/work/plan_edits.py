"""What clicks and buttons do to a plan. Each function gives the parameters that change."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from dashboard.view import NAME_FIELDS, PLAN_FIELDS, Stated, View, joined, parse_number, several
from dashboard.work.names import noun
from dashboard.work.places import arc_text, entry_items, items_of, street_of
from dashboard.work.studies import plan_keywords
from rspcore import InputError, Network, Study
from rspcore.places.finding import id_pairs, link_text, links_between
from rspcore.places.layout import flat_layout
from rspcore.places.links import opposite_links
from rspcore.plans import Entry, entries_of, faults_of, with_added
from rspcore.settings import Plan, text_of

Changes = dict[str, str]

_FIRST_FACTOR = "2"
_OTHER_WAY = {"north": "south", "south": "north", "east": "west", "west": "east"}


def take(view: View, study: Study, place: str) -> Changes:
    """Do to a place what the Plan tool is set to do, or undo it if it is done already."""
    today, network = study.network, with_added(study.network, study.plan)
    kind, _, name = place.partition(":")
    entries = entries_of(today, study.plan)
    if kind == "node":
        return _take_node(view, study, entries, place)
    if view.edit == "add":
        raise InputError(f"A new link runs between two {noun(today, False)}s; choose those.")
    links = [item.position for item in items_of(network, place)]
    # An arc that a one-way order turned round stands for the arc that it was made from.
    links = links or [link for tail, head, _ in id_pairs(today, name) for link in links_between(today, head, tail)]
    if not links:
        raise InputError("That link is not part of this plan; swap the plans to change plan B.")
    if links[0] >= today.n_links and view.edit != "one_way":
        if view.edit == "cost_factor":
            raise InputError("This is a new link, so type its cost in the list of changes.")
        ends = {network.source[links[0]], network.target[links[0]]}
        added = [text for each in entries if each.setting == "add" and set(each.nodes) == ends for text in each.texts]
        return swap(view, study, "add", added, [])
    if kind == "link" and view.extent == "street" and links[0] < today.n_links:
        kind, _, name = (place := street_of(today, links[0])).partition(":")
        links = [item.position for item in items_of(today, place)]
    opposite = opposite_links(network)
    links = list(dict.fromkeys([*links, *(int(opposite[link]) for link in links if opposite[link] >= 0)]))
    touched = [each for each in entries if each.setting == view.edit and set(each.links) & set(links)]
    old = [text for each in touched for text in each.texts]
    covered = {link for each in touched for link in each.links}
    if touched and (kind == "link" or covered >= set(links)):
        return swap(view, study, view.edit, old, _remainder(today, touched, set(links)))
    if view.edit == "one_way":
        new = [f"{name},{_heading(network, links)}" if kind == "street" else link_text(network, links[0])]
    else:
        new = [name] if kind == "street" else [link_text(today, link) for link in links]
    return swap(view, study, view.edit, old, _with_factor(new, _FIRST_FACTOR) if view.edit == "cost_factor" else new)


def judged(view: View, changes: Changes) -> Changes:
    """The changes, and like for like if they begin a plan. One that is to meet plan B is judged as that was."""
    begins = not view.plan and any(changes.get(name) for name in PLAN_FIELDS)
    return changes | {"like_for_like": "yes"} if begins and not (view.plan_b and view.like_for_like) else changes


def swap(view: View, study: Study, setting: str, old: Sequence[str], new: Sequence[str]) -> Changes:
    """Put `new` values of a setting where the `old` ones were. What depended on a removed link goes with it."""
    if setting not in PLAN_FIELDS:
        raise InputError(f"A plan has no {setting!r}; reload the page.")
    texts = several(view.plan[setting])
    at = next((k for k, text in enumerate(texts) if text in old), len(texts))
    kept = [text for text in texts if text not in old]
    changes = {setting: joined(dict.fromkeys([*kept[:at], *new, *kept[at:]]))}
    if setting == "add" and not new:
        changes["one_way"] = sound_part(study.network, view.changed(changes).plan)[0]["one_way"]
    return changes


def set_amount(view: View, study: Study, setting: str, texts: Sequence[str], typed: str) -> Changes:
    """Give an added link another cost, or with nothing typed the one that its length implies; or change a factor."""
    if setting == "add":
        entry = next((each for each in entries_of(study.network, study.plan) if list(each.texts) == texts), None)
        ends = [str(study.network.nodes[node]) for node in entry.nodes] if entry else []
        cost = [text_of(parse_number(typed, "The cost"))] if typed.strip() else []
        return swap(view, study, setting, texts, [",".join([*ends, *cost])] if entry else [])
    if not 0 < (factor := parse_number(typed.lstrip("×x* "), "The factor")) < math.inf:
        raise InputError(f"The factor must be a number above 0, not {typed!r}.")
    return swap(view, study, setting, texts, _with_factor((text.rpartition(",")[0] for text in texts), text_of(factor)))


def set_name(view: View, study: Study, field: str, typed: str) -> Changes:
    if field not in NAME_FIELDS:
        raise InputError(f"A plan has no {field!r}; reload the page.")
    return {field: study.replace(plan_name=typed).plan_name or ""}


def turned_round(network: Network, entry: Entry) -> str:
    """The one-way order that runs the other way."""
    text = entry.texts[0]
    if entry.street:
        return f"{entry.street},{_OTHER_WAY[text.rpartition(',')[2].strip().lower()]}"
    tail, head, which = next(id_pairs(network, text))
    return text_of((network.nodes[head], network.nodes[tail], *([which.stop] if which.stop else [])))


def sound_part(today: Network, plan: Stated) -> tuple[Changes, list[str]]:
    """The plan without what cannot be carried out on this network, and the error of each part that was left out."""
    faults = list(faults_of(today, Plan(**plan_keywords(plan))))
    faulty = {(setting, text) for setting, text, _ in faults}
    kept = {name: joined(text for text in several(plan[name]) if (name, text) not in faulty) for name in PLAN_FIELDS}
    return kept, [error for _, _, error in faults]


def _take_node(view: View, study: Study, entries: list[Entry], place: str) -> Changes:
    name, today = place.partition(":")[2], study.network
    if view.edit == "close":
        items = items_of(today, place)
        old = [
            text for each in entries if each.setting == "close" and entry_items(each) == items for text in each.texts
        ]
        return swap(view, study, "close", old, [] if old else [name])
    if view.edit != "add":
        raise InputError(f"Choose a link for this, not a {noun(today, False)}.")
    if view.link_from in ("", name):
        return {"link_from": "" if view.link_from else name}
    text = f"{view.link_from},{name}"
    # Where no length can be told, the link starts at the usual cost, which the list then offers to change.
    if any(faults_of(today, Plan(add=(text,)))):
        text += f",{text_of(float(np.median(today.cost)) if today.n_links else 1)}"
    return {**swap(view, study, "add", [], [text]), "link_from": ""}


def _remainder(today: Network, entries: Iterable[Entry], taken: set[int]) -> list[str]:
    """What is left of closures and factors when some of their links are taken out, block by block."""
    texts = []
    for entry in entries:
        if entry.setting != "one_way":
            left = [link_text(today, link) for link in entry.links if link not in taken]
            texts += left if entry.amount is None else _with_factor(left, text_of(entry.amount))
        elif entry.street:
            texts += [arc_text(today, link, tail) for link, tail in entry.tails.items() if link not in taken]
    return texts


def _with_factor(names: Iterable[str], factor: str) -> list[str]:
    return [f"{name},{factor}" for name in names]


def _heading(network: Network, links: list[int]) -> str:
    width, height = np.ptp(flat_layout(network)[[*network.source[links], *network.target[links]]], axis=0)
    return "east" if width > height else "north"
