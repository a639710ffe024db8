"""Choosing the cost, the weight and the direction of a draft's links, and saying what was chosen."""

import re

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.readers.assembly.attributes import attributes_of
from rspcore.readers.assembly.columns import NAMED, Columns, as_text, is_missing, key, listing
from rspcore.readers.assembly.direction import orient
from rspcore.readers.assembly.draft import LINK_LABELS, WEIGHTS, Draft, joins_anew
from rspcore.readers.assembly.node_columns import describe_nodes
from rspcore.readers.options import NO_COLUMN, Options
from rspcore.report import LoadReport

_COSTS = ("cost", "costs", "length")
_OTHER_COSTS = {
    **dict.fromkeys(("distance", "dist", "time", "traveltime", "duration", "lengthkm", "distancekm"), ""),
    **dict.fromkeys(("lengthm", "distancem", "metres", "meters"), "m"),
    **dict.fromkeys(("traveltimes", "seconds"), "s"),
}
_UNIT_NAMES = {"m": ", in metres", "s": ", in seconds", "": ""}


def assemble(draft: Draft, options: Options) -> Network:
    if not draft.nodes:
        raise InputError("it has no nodes and no links; check that it is the right file.")
    links = draft.links
    cost, weight = _choose(draft, options)
    unit = draft.units.get(cost or "") or _OTHER_COSTS.get(key(cost or ""), "")
    notes = [_reading(cost, weight, unit), *draft.notes]
    named = links.find(*LINK_LABELS)
    others = links.without(cost, weight, *draft.used)
    if numeric := others.numeric():
        notes.append(f"Not used: {listing(numeric, NAMED)}. Use --cost and --weight to choose columns.")
    if texts := others.without(named, *numeric).filled():
        notes.append(f"Columns of text that were not used: {listing(texts, NAMED)}.")
    if joins_anew(options) and draft.gaps is None:
        notes.append("No lines were snapped or joined at crossings, since the file names the nodes of its links.")
    if options.network != "all":
        notes.append(f"--network {options.network} was not applied: it needs OpenStreetMap's tags.")

    described, node_notes = describe_nodes(draft.node_columns, options.crs, placed=draft.positions is not None)
    if draft.positions is not None:
        described |= {"positions": draft.positions, "geographic": draft.geographic}
    network = Network(
        draft.nodes,
        draft.source,
        draft.target,
        cost=None if cost is None else _values(draft, cost, "cost"),
        weight=None if weight is None else _values(draft, weight, "weight"),
        cost_unit=unit,
        link_labels=None if named is None else links.text(named),
        link_attributes=attributes_of(draft.stated_columns()),
        shapes=draft.shapes,
        no_through=draft.no_through,
        numbered=draft.numbered,
        report=LoadReport(dropped=draft.dropped, notes=(*notes, *node_notes), attribution=draft.attribution),
        **described,
    )
    two_way = None if draft.two_way is None else draft.two_way[draft.source != draft.target]
    return orient(network, draft.directed, options.directed, two_way)


def names_cost_or_weight(links: Columns) -> bool:
    return any(key(name) in (*_COSTS, *_OTHER_COSTS, *WEIGHTS) for name in links.filled())


def _choose(draft: Draft, options: Options) -> tuple[str | None, str | None]:
    """The cost and weight columns. A column that the user gave one role is not also found for the other."""
    links = draft.links
    cost, weight = (_named(links, name) for name in (options.cost, options.weight))
    usual_cost, usual_weight = draft.default_columns or (None, _filled(links, *draft.weight_names))
    if options.cost is None:
        usual_cost = usual_cost if draft.default_columns else _usual_cost(links, weight)
        cost = None if usual_cost == weight else usual_cost
    if options.weight is None:
        weight = None if usual_weight == cost else usual_weight
    nameless = [name for name in links.numeric() if name in links.nameless]
    if nameless and cost is None and weight is None and NO_COLUMN not in (options.cost, options.weight):
        raise InputError(
            f"column {nameless[0]} has no header to say whether it is a cost (a length) or a weight "
            f"(a strength); use --cost {nameless[0]} or --weight {nameless[0]}."
        )
    return cost, weight


def _named(links: Columns, name: str | None) -> str | None:
    return None if name is None or (name == NO_COLUMN and name not in links.cells) else links.require(name)


def _filled(links: Columns, *names: str) -> str | None:
    """The first of these columns that has any value."""
    found = (links.find(name) for name in names)
    return next((name for name in found if name and not all(map(is_missing, links.cells[name]))), None)


def _usual_cost(links: Columns, taken: str | None) -> str | None:
    if plain := _filled(links, *_COSTS):
        return plain
    others = [name for name in links.cells if key(name) in _OTHER_COSTS and name != taken]
    others = [name for name in others if _filled(links, name) and not _is_timestamp(links, name)]
    if len(others) > 1:
        raise InputError(f"any of the columns {listing(others)} could be the cost; choose one with --cost.")
    return others[0] if others else None


def _is_timestamp(links: Columns, name: str) -> bool:
    """In a list of contacts "time" says when, as a date or in seconds since 1970, and not for how long."""
    first = as_text(links.cells[name][0])
    return key(name) == "time" and bool(re.fullmatch(r"\d{9,}(\.\d*)?|\d+[-/.]\d+[-/.]\d+.*", first))


def _values(draft: Draft, column: str, role: str) -> Floats:
    values = draft.links.numbers(column)
    valid = np.isfinite(values) & (values >= 0 if role == "cost" else values > 0)
    for k in np.flatnonzero(~valid & (draft.source != draft.target))[:1].tolist():
        found = f"no value for {column!r}" if np.isnan(values[k]) else f"{values[k]:g} for {column!r}"
        rule = "of 0 or more" if role == "cost" else "greater than 0"
        raise InputError(
            f"{draft.links.where(k)} has {found}, but a {role} must be a finite number {rule}; "
            f"correct it, or use --{role} {NO_COLUMN}."
        )
    return values


def _reading(cost: str | None, weight: str | None, unit: str) -> str:
    if cost and weight:
        return f"Cost is {cost!r}{_UNIT_NAMES[unit]}; {weight!r} is the weight, read as strength."
    if cost:
        return f"Cost is {cost!r}{_UNIT_NAMES[unit]}; every link has weight 1."
    if weight:
        return (
            f"{weight!r} is the weight, read as strength, so cost = 1/weight. "
            "Use --cost instead if it is a length or a time."
        )
    return "Every link has cost 1 and weight 1."
