"""Choosing the cost, the weight and the direction of a draft's links, and saying what was chosen."""

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.network import Network
from rspcore.readers.assembly.attributes import attributes_of
from rspcore.readers.assembly.columns import NAMED, Columns, is_number, listing
from rspcore.readers.assembly.costs import filled, unit_of, usual_cost
from rspcore.readers.assembly.direction import orient
from rspcore.readers.assembly.draft import LINK_LABELS, Draft, joins_anew
from rspcore.readers.assembly.node_columns import describe_nodes
from rspcore.readers.options import NO_COLUMN, Options
from rspcore.report import LoadReport

_UNIT_NAMES = {"m": ", in metres", "s": ", in seconds", "": ""}


def assemble(draft: Draft, options: Options) -> Network:
    if not draft.nodes:
        raise InputError("it has no nodes and no links; check that it is the right file.")
    links = draft.links
    cost, weight = _choose(draft, options)
    unit = unit_of(draft, cost or "")
    notes = [_reading(cost, weight, unit), *draft.notes]
    named = links.find(*LINK_LABELS)
    attributes = attributes_of(draft.stated_columns())
    others = links.without(cost, weight, *draft.used)
    known = {name for name, values in attributes.items() if values.dtype != object and name not in draft.kept_as}
    numbers = known | set(others.without(*known).numeric())
    if numeric := [name for name in others.cells if name in numbers]:
        notes.append(
            f"Not used: {listing(numeric, NAMED)}. Use {mention('cost')} and {mention('weight')} to choose columns."
        )
    if texts := others.without(named, *numeric).filled():
        notes.append(f"Columns of text that were not used: {listing(texts, NAMED)}.")
    if numeric or texts:
        notes.append("Unused columns stay with their links, for the tooltip, the exports and a fit to counts.")
    if joins_anew(options) and draft.gaps is None:
        notes.append("No lines were snapped or joined at crossings, since the file names the nodes of its links.")
    if options.network != "all" and not draft.street_kinds:
        notes.append(f"{mention('network', options.network)} was not applied: it needs OpenStreetMap's tags.")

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
        link_attributes=attributes,
        metres=draft.metres,
        shapes=draft.shapes,
        no_through=draft.no_through,
        numbered=draft.numbered,
        report=LoadReport(
            dropped=draft.dropped,
            notes=(*notes, *node_notes),
            attribution=draft.attribution,
            street_kinds=draft.street_kinds,
            has_directions=draft.has_directions or bool(draft.directed),
            unit_costs=_unit_costs(draft, cost),
        ),
        **described,
    )
    two_way = None if draft.two_way is None else draft.two_way[draft.source != draft.target]
    return orient(network, draft.directed, options.directed, two_way)


def _unit_costs(draft: Draft, cost: str | None) -> dict[str, str]:
    """For metres and for seconds, a column that has them for every link; the cost itself if it will do."""
    links = draft.links
    names = [name for name in sorted(links.cells, key=lambda name: name != cost) if unit_of(draft, name)]
    whole = [name for name in names if name == cost or all(map(is_number, set(links.cells[name])))]
    return {unit_of(draft, name): name for name in reversed(whole)}


def _choose(draft: Draft, options: Options) -> tuple[str | None, str | None]:
    """The cost and weight columns. A column that the user gave one role is not also found for the other."""
    links = draft.links
    cost, weight = (_named(links, name) for name in (options.cost, options.weight))
    default_cost, usual_weight = draft.default_columns or (None, filled(links, *draft.weight_names))
    if options.cost is None:
        default_cost = default_cost if draft.default_columns else usual_cost(draft, weight)
        cost = None if default_cost == weight else default_cost
    if options.weight is None:
        weight = None if usual_weight == cost else usual_weight
    nameless = links.without(*links.cells.keys() - links.nameless).numeric()
    if nameless and cost is None and weight is None and NO_COLUMN not in (options.cost, options.weight):
        raise InputError(
            f"column {nameless[0]} has no header to say whether it is a cost (a length) or a weight "
            f"(a strength); use {mention('cost')} {nameless[0]} or {mention('weight')} {nameless[0]}."
        )
    return cost, weight


def _named(links: Columns, name: str | None) -> str | None:
    return None if name is None or (name == NO_COLUMN and name not in links.cells) else links.require(name)


def _values(draft: Draft, column: str, role: str) -> Floats:
    values = draft.links.numbers(column)
    valid = np.isfinite(values) & (values >= 0 if role == "cost" else values > 0)
    for k in np.flatnonzero(~valid & (draft.source != draft.target))[:1].tolist():
        found = f"no value for {column!r}" if np.isnan(values[k]) else f"{values[k]:g} for {column!r}"
        rule = "of 0 or more" if role == "cost" else "greater than 0"
        raise InputError(
            f"{draft.links.where(k)} has {found}, but a {role} must be a finite number {rule}; "
            f"correct it, or use {mention(role)} {NO_COLUMN}."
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
            f"Use {mention('cost')} instead if it is a length or a time."
        )
    return "Every link has cost 1 and weight 1."
