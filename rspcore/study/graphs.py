"""The networkx-style interface: a graph in, a dictionary out."""

from collections.abc import Hashable
from decimal import Decimal
from numbers import Real
from typing import Any

from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.results.scores import Scores
from rspcore.study.functions import compute


def from_networkx(G: Any, *, cost: str | None = None, weight: str | None = None) -> Network:
    """The Network of a Graph, DiGraph, MultiGraph or MultiDiGraph, in the order of `G.nodes` and `G.edges`.

    `cost` and `weight` name edge attributes. Without `cost`, cost = 1/weight; without `weight`, weight = 1.
    The edges' attributes, but for a geometry, become `link_attributes`.
    """
    from rspcore.readers.assembly.attributes import attributes_of
    from rspcore.readers.assembly.columns import Columns, as_cell

    network = _bare_network(G, cost, weight)
    rows = [data for u, v, data in G.edges(data=True) if u != v]
    names = [name for name in dict.fromkeys(name for row in rows for name in row) if name != "geometry"]
    columns = Columns({str(name): [as_cell(row.get(name)) for row in rows] for name in names}, decimal=".")
    return network.replace(link_attributes=attributes_of(columns))


def _bare_network(G: Any, cost: str | None, weight: str | None) -> Network:
    if not hasattr(G, "is_multigraph"):
        raise InputError(f"G is a {type(G).__name__}; pass a networkx graph or an rspcore.Network.")
    index = {node: i for i, node in enumerate(G)}
    edges = list(iter(G.edges(data=True)))  # asked for its length, the view would walk the graph twice
    return Network(
        index,
        [index[u] for u, _, _ in edges],
        [index[v] for _, v, _ in edges],
        cost=_attribute(edges, cost, "cost"),
        weight=_attribute(edges, weight, "weight"),
        directed=G.is_directed(),
        name=str(G.name),
    )


def simple_betweenness(
    G: Any,
    beta: float,
    *,
    cost: str | None = None,
    weight: str | None = None,
    endpoints: bool = True,
    normalized: bool = False,
    **options: Any,
) -> dict[Any, float]:
    """Simple RSP betweenness: each node's expected visits, summed over all trips.

    `G` is a networkx graph, with `cost` and `weight` as in `from_networkx`, or a `Network`. See `compute` for
    the other arguments.
    """
    return _by_node(_scores(G, beta, "simple", cost, weight, endpoints, normalized, options))


def net_betweenness(
    G: Any,
    beta: float,
    *,
    cost: str | None = None,
    weight: str | None = None,
    endpoints: bool = True,
    normalized: bool = False,
    **options: Any,
) -> dict[Any, float]:
    """Net RSP betweenness: half the net flow over each node's links. Arguments as in `simple_betweenness`."""
    return _by_node(_scores(G, beta, "net", cost, weight, endpoints, normalized, options))


def simple_link_betweenness(
    G: Any,
    beta: float,
    *,
    cost: str | None = None,
    weight: str | None = None,
    normalized: bool = False,
    **options: Any,
) -> dict[Any, float]:
    """Each link's expected passages, keyed as in `G.edges`: (u, v), or (u, v, key) on a multigraph.

    A self-loop scores 0. The links of a `Network` are keyed by their positions.
    """
    return _by_link(G, _scores(G, beta, "simple", cost, weight, True, normalized, options))


def net_link_betweenness(
    G: Any,
    beta: float,
    *,
    cost: str | None = None,
    weight: str | None = None,
    normalized: bool = False,
    **options: Any,
) -> dict[Any, float]:
    """Each link's net flow, keyed as in `simple_link_betweenness`. Two opposite arcs both show their net flow."""
    return _by_link(G, _scores(G, beta, "net", cost, weight, True, normalized, options))


def _scores(
    G: Any,
    beta: float,
    measure: str,
    cost: str | None,
    weight: str | None,
    endpoints: bool,
    normalized: bool,
    options: dict[str, Any],
) -> Scores:
    if isinstance(G, Network) and (cost is not None or weight is not None):
        raise InputError("A Network already has its costs and weights; leave out cost= and weight=.")
    network = G if isinstance(G, Network) else _bare_network(G, cost, weight)
    return compute(network, beta, measure=measure, endpoints=endpoints, normalized=normalized, **options)


def _by_node(scores: Scores) -> dict[Any, float]:
    return dict(zip(scores.network.nodes, scores.nodes.tolist(), strict=True))


def _by_link(G: Any, scores: Scores) -> dict[Any, float]:
    if isinstance(G, Network):
        return dict(enumerate(scores.links.tolist()))
    values = iter(scores.links.tolist())
    return {edge: 0.0 if edge[0] == edge[1] else next(values) for edge in G.edges}


def _attribute(edges: list[tuple[Hashable, Hashable, Any]], name: str | None, role: str) -> list[Any] | None:
    if name is None:
        return None
    values = [data.get(name) for _, _, data in edges]
    if all(issubclass(kind, Real | Decimal) for kind in set(map(type, values))):
        return values
    for k, ((u, v, _), value) in enumerate(zip(edges, values, strict=True)):
        if u == v:
            values[k] = 1.0  # the Network drops self-loops, whatever they hold
        elif value is None:
            raise InputError(f"Link ({u!r}, {v!r}) has no attribute {name!r}; give every link its {role}.")
        elif not isinstance(value, Real | Decimal):
            raise InputError(f"Link ({u!r}, {v!r}) has {name} = {value!r}; its {role} must be a number.")
    return values
