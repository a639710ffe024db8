"""New links: where they run, and what they cost."""

import math
from collections.abc import Hashable, Iterable

import numpy as np

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.finding import halves, hint, named_node, nearest_node, pieces_of, rejoined
from rspcore.places.globe import great_circle_lengths
from rspcore.places.links import link_metres
from rspcore.settings import Plan, text_of
from rspcore.settings.kinds import number
from rspcore.shapes import Shapes


def new_links(network: Network, names: Iterable[Hashable]) -> Network:
    """The network's nodes with only the links to be added. On a directed network each is two arcs."""
    rows = list(dict.fromkeys(_read(network, name) for name in names))
    if network.directed:
        rows = [arc for tail, head, cost in rows for arc in ((tail, head, cost), (head, tail, cost))]
    source, target = (np.array([row[end] for row in rows], np.int64) for end in (0, 1))
    points = network.positions
    shapes = None if points is None else Shapes.straight(points[source], points[target])
    ends = np.sort([source, target], axis=0).T.tolist()
    cost = [row[2] for row in rows]
    on_ground = network.geographic and shapes is not None and rows
    return network.replace(
        source=source,
        target=target,
        cost=cost,
        weight=np.full(len(rows), np.median(network.weight) if network.n_links else 1.0),
        link_labels=[f"New link {network.nodes[a]} – {network.nodes[b]}" for a, b in ends],
        shapes=None if network.shapes is None else shapes,
        metres=great_circle_lengths(shapes) if shapes is not None and on_ground else None,
        banned_turns=(),
        banned_routes=(),
        link_attributes={
            key: np.full(len(rows), "" if values.dtype == object else np.nan)
            for key, values in network.link_attributes.items()
        },
    )


def with_links_of(network: Network, others: Network) -> Network:
    """`network` followed by the links of `others`, which has the same nodes."""
    if not others.n_links:
        return network
    ours, theirs = link_metres(network), link_metres(others)
    shapes = network.shapes
    return network.replace(
        **{name: np.append(getattr(network, name), getattr(others, name)) for name in _BY_LINK},
        link_labels=network.link_labels + others.link_labels,
        link_attributes={
            key: np.append(values, others.link_attributes[key]) for key, values in network.link_attributes.items()
        },
        shapes=None if shapes is None or others.shapes is None else shapes.followed_by(others.shapes),
        metres=None if ours is None or theirs is None else np.append(ours, theirs),
        original=network.original or network,
    )


_BY_LINK = ("source", "target", "cost", "weight")


def _read(network: Network, name: Hashable) -> tuple[int, int, float]:
    pieces, text = pieces_of(name), text_of(name)
    for ends, cost in ((pieces, None), (pieces[:-1], pieces[-1])):
        # Four numbers that are not two ids are two points.
        points = [(rejoined(ends[:2]), rejoined(ends[2:]))] if len(ends) == 4 else []
        found = [[named_node(network, end) for end in pair] for pair in halves(ends)]
        found += [[nearest_node(network, text_of(end)) for end in pair] for pair in points]
        for tail, head in found:
            if tail is None or head is None:
                continue
            if tail == head:
                raise InputError(f"Cannot add {text!r}: both ends are the same node; choose two different ones.")
            if cost is not None and not 0 <= number(cost) < math.inf:
                raise InputError(f"Cannot add {text!r}: its cost {cost!r} is not a number of 0 or more.")
            return tail, head, _implied_cost(network, tail, head, text) if cost is None else number(cost)
    missing = next((end for end in pieces[:2] if named_node(network, end) is None), None)
    cause = "give two nodes, A,B" if missing is None or len(pieces) < 2 else f"the network has no node {missing!r}"
    raise InputError(f"Cannot add {text!r}: {cause}{hint(network, missing or name, network.labels)}.")


def _implied_cost(network: Network, tail: int, head: int, text: str) -> float:
    """The straight distance, at the network's median cost a unit of length."""
    points = network.positions
    if network.n_links and not network.cost_unit and np.ptp(network.cost) == 0:
        return float(network.cost[0])
    if points is not None:
        distance = float(_lengths(network, Shapes.straight(points[[tail]], points[[head]]))[0])
        if network.geographic and network.cost_unit == "m":
            return distance
        lengths = link_metres(network) if network.geographic else None
        if lengths is None:
            lengths = _lengths(network, Shapes.straight(points[network.source], points[network.target]))
        if lengths.any():
            return distance * float(np.median(network.cost[lengths > 0] / lengths[lengths > 0]))
    raise InputError(f"Cannot add {text!r}: the network has no positions to tell its length; give a cost, A,B,COST.")


def _lengths(network: Network, straight: Shapes) -> Floats:
    if network.geographic and len(straight):
        return great_circle_lengths(straight)
    return np.asarray(np.hypot(*(straight.points[1::2] - straight.points[::2]).T))


def with_added(today: Network, plan: Plan) -> Network:
    return with_links_of(today, new_links(today, plan.add)) if plan.add else today
