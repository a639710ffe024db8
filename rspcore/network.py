"""The immutable, array-based network that every reader returns and every measure takes."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.report import LoadReport, counted
from rspcore.shapes import Shapes


class Network:
    """Nodes, and links that each have a cost and a weight.

    The elimination order is computed on first use and kept, so pass the same Network for every β.

    Parameters
    ----------
    nodes
        Distinct, hashable ids.
    source, target
        The ends of each link, as positions in `nodes`. List an undirected link once. Parallel links stay
        separate; self-loops are dropped and counted in `report`.
    cost, weight
        One number a link, cost ≥ 0 and weight > 0. By default weight = 1 and cost = 1/weight.
    labels, link_labels
        Names for display; "" where there is none.
    positions, geographic
        One (x, y) row a node: (lon, lat) in WGS 84 if `geographic`, and layout positions otherwise.
    shapes
        The course of each link from its source to its target, in the coordinates of `positions`.
    backdrop
        Lines that were read but left out, for drawing in grey.
    attributes
        Numeric node columns by name, NaN where a node has no value.
    link_attributes
        What the source says of each link, by name: numbers, NaN where there is none, or else texts, "" for none.
    cost_unit
        "m", "s", or "" when unknown. β has the inverse unit.
    metres
        The length of each link, where neither its cost nor its shape tells it.
    inside
        Which nodes are ranked. The others are a margin, which trips use all the same. By default, all.
    banned_turns
        Rows of two link positions: on a directed network, a walker who minds turns never goes from one to the other.
    banned_routes
        The same for three or more links in a row, as where a U-turn across a dual carriageway is banned.
    no_through
        The positions of the nodes where trips may start or end, but which they never pass, such as a model's zones.
    numbered
        Whether the reader made up the node ids, as for GIS lines. Ids in other files then mean something else.
    original
        For a copy that a plan changed, the network whose layout and sample of nodes it keeps.
    """

    def __init__(
        self,
        nodes: Iterable[Hashable],
        source: ArrayLike,
        target: ArrayLike,
        *,
        cost: ArrayLike | None = None,
        weight: ArrayLike | None = None,
        directed: bool = False,
        labels: Sequence[str] | None = None,
        link_labels: Sequence[str] | None = None,
        positions: ArrayLike | None = None,
        geographic: bool = False,
        shapes: Shapes | None = None,
        backdrop: Shapes | None = None,
        attributes: Mapping[str, ArrayLike] | None = None,
        cost_unit: str = "",
        name: str = "",
        report: LoadReport | None = None,
        metres: ArrayLike | None = None,
        inside: ArrayLike | None = None,
        banned_turns: ArrayLike = (),
        original: "Network | None" = None,
        link_attributes: Mapping[str, ArrayLike] | None = None,
        no_through: ArrayLike = (),
        numbered: bool = False,
        banned_routes: Iterable[Sequence[int]] = (),
    ) -> None:
        self.nodes: tuple[Hashable, ...] = tuple(nodes)
        self.directed = bool(directed)
        n = len(self.nodes)
        if len(self.index) != n:
            twice = next(node for i, node in enumerate(self.nodes) if self.index[node] != i)
            raise InputError(f"Node {twice!r} is listed twice; give each node its own id.")
        tails, heads = _ends(source, "source", n), _ends(target, "target", n)
        m = len(tails)
        for what, given in (("target", heads), ("link_labels", link_labels), ("shapes", shapes)):
            if given is not None and len(given) != m:
                raise InputError(f"{what} has {len(given)} entries for {m} links; give one for each link.")
        if labels is not None and len(labels) != n:
            raise InputError(f"labels has {len(labels)} entries for {n} nodes; give one for each node.")

        kept = np.flatnonzero(tails != heads)
        self.source: Ints = _frozen(tails[kept])
        self.target: Ints = _frozen(heads[kept])
        self.weight: Floats = _frozen((np.ones(m) if weight is None else _floats(weight, "weight", m))[kept])
        self._require(self.weight > 0, self.weight, "weight", "greater than 0")
        with np.errstate(over="ignore"):
            self.cost: Floats = _frozen(1 / self.weight if cost is None else _floats(cost, "cost", m)[kept])
        self._require(self.cost >= 0, self.cost, "cost", "of 0 or more")

        self.labels: tuple[str, ...] = ("",) * n if labels is None else tuple(labels)
        self.link_labels: tuple[str, ...] = (
            ("",) * len(kept) if link_labels is None else tuple(link_labels[k] for k in kept.tolist())
        )
        self.positions: Floats | None = None if positions is None else _frozen(_floats(positions, "positions", n, 2))
        self.geographic = geographic and positions is not None
        self.shapes = shapes if shapes is None or len(kept) == m else shapes.take(kept)
        self.backdrop = backdrop
        self.attributes: Mapping[str, Floats] = {
            key: _frozen(_floats(values, f"attribute {key!r}", n)) for key, values in (attributes or {}).items()
        }
        self.link_attributes: Mapping[str, NDArray[Any]] = {
            key: _column(values, key, m, kept) for key, values in (link_attributes or {}).items()
        }
        self.cost_unit = cost_unit
        self.name = name
        self.report = (report or LoadReport()).dropping("self-loops", m - len(kept))
        self.metres: Floats | None = None if metres is None else _frozen(_floats(metres, "metres", m)[kept])
        self.inside: Mask | None = None if inside is None else _frozen(_floats(inside, "inside", n) != 0)
        banned = _ends(np.ravel(banned_turns), "banned_turns", m).reshape(-1, 2)
        self.banned_turns: Ints = _frozen(_renumbered(banned, kept, m))
        self.banned_routes = _renumbered_routes(banned_routes, kept, m)
        self.no_through: Ints = _frozen(np.unique(_ends(no_through, "no_through", n)))
        self.numbered = bool(numbered)
        self.original = original
        self._sealed = True

    def __setattr__(self, name: str, value: object) -> None:
        # The elimination order and other results are cached by identity, so a change would go unnoticed.
        if "_sealed" in self.__dict__:
            raise AttributeError(f"A Network cannot be changed; use network.replace({name}=...) for a new one.")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {self.summary()[0]}>"

    @property
    def n_nodes(self) -> int:
        return len(self.nodes)

    @property
    def n_links(self) -> int:
        return len(self.source)

    @cached_property
    def index(self) -> Mapping[Hashable, int]:
        """The position of each node id."""
        return {node: i for i, node in enumerate(self.nodes)}

    def position_of(self, node: Hashable) -> int:
        """The position of a node id, or an InputError that names it."""
        try:
            return self.index[node]
        except (KeyError, TypeError):
            hint = f"; its ids look like {self.nodes[0]!r}" if self.nodes else ""
            raise InputError(f"The network has no node {node!r}{hint}.") from None

    def ranked(self, links: bool) -> Mask:
        """Which nodes are not in the margin, or which links have both ends so."""
        inside = np.ones(self.n_nodes, bool) if self.inside is None else self.inside
        return inside[self.source] & inside[self.target] if links else inside

    def summary(self) -> list[str]:
        """What was kept, what was dropped and how it was read, a sentence a line."""
        kind = "directed" if self.directed else "undirected"
        return [
            f"Kept {counted(self.n_nodes, 'node')} and {counted(self.n_links, 'link')}, {kind}.",
            *(f"Dropped {what}: {count:,}." for what, count in self.report.dropped.items()),
            *self.report.notes,
        ]

    def replace(self, **changes: Any) -> "Network":
        """A new Network with some of the constructor's arguments changed."""
        return Network(**{**{name: getattr(self, name) for name in _ARGUMENTS}, **changes})

    def without_links(self, links: ArrayLike) -> "Network":
        """A new Network with the same nodes, less the links at the given positions."""
        return self.taking_links(np.delete(np.arange(self.n_links), _ends(links, "links", self.n_links)))

    def taking_links(self, which: Ints, backwards: Mask | None = None, **changes: Any) -> "Network":
        """A new Network of the links at these positions, in this order, with the `backwards` ones turned round."""
        back = np.zeros(len(which), bool) if backwards is None else backwards
        source, target = self.source[which], self.target[which]
        forwards = np.where(back, self.n_links, which)
        taken = {
            "source": np.where(back, target, source),
            "target": np.where(back, source, target),
            "cost": self.cost[which],
            "weight": self.weight[which],
            "link_labels": [self.link_labels[k] for k in which.tolist()],
            "shapes": None if self.shapes is None else self.shapes.take(which).turned(back),
            "metres": None if self.metres is None else self.metres[which],
            "link_attributes": {key: values[which] for key, values in self.link_attributes.items()},
            "banned_turns": _renumbered(self.banned_turns, forwards, self.n_links),
            "banned_routes": _renumbered_routes(self.banned_routes, forwards, self.n_links),
        }
        return self.replace(**taken | changes)

    def _describe_link(self, k: int) -> str:
        return f"{self.nodes[self.source[k]]!r} {'→' if self.directed else '–'} {self.nodes[self.target[k]]!r}"

    def _require(self, valid: Any, values: Floats, what: str, rule: str) -> None:
        bad = np.flatnonzero(~(valid & np.isfinite(values)))
        if len(bad):
            raise InputError(
                f"Link {self._describe_link(bad[0])} has {what} {values[bad[0]]:g}; "
                f"every {what} must be a finite number {rule}."
            )


_ARGUMENTS = (
    *("nodes", "source", "target", "cost", "weight", "directed", "labels", "link_labels", "positions"),
    *("geographic", "shapes", "backdrop", "attributes", "link_attributes", "cost_unit", "name", "report", "metres"),
    *("inside", "banned_turns", "banned_routes", "no_through", "numbered"),
)


def _frozen(array: Any) -> Any:
    array.flags.writeable = False
    return array


def _renumbered(pairs: Ints, kept: Ints, count: int) -> Ints:
    """Rows of positions among `count` links as positions in `kept`, less the rows that lose a link."""
    if not len(pairs):
        return pairs
    position = np.full(count + 1, -1)
    position[kept] = np.arange(len(kept))
    return np.asarray(position[pairs][(position[pairs] >= 0).all(axis=1)])


def _renumbered_routes(routes: Iterable[Sequence[int]], kept: Ints, count: int) -> tuple[tuple[int, ...], ...]:
    by_length: dict[int, list[Sequence[int]]] = {}
    for route in routes:
        if len(route) < 3:
            raise InputError("A banned route has three or more links; give a pair in banned_turns.")
        by_length.setdefault(len(route), []).append(route)
    tables = (_ends(np.ravel(rows), "banned_routes", count).reshape(-1, size) for size, rows in by_length.items())
    return tuple(tuple(route) for table in tables for route in _renumbered(table, kept, count).tolist())


def _ends(values: ArrayLike, what: str, limit: int) -> Ints:
    array = np.asarray(values)
    if array.ndim != 1 or (
        array.size and (array.dtype.kind not in "iu" or not 0 <= array.min() <= array.max() < limit)
    ):
        raise InputError(f"{what} must be a flat list of whole-number positions from 0 to {limit - 1}.")
    return array.astype(np.int64)


def _floats(values: ArrayLike, what: str, *shape: int) -> Floats:
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{what} must hold numbers only.") from None
    if array.shape != shape and (array.size or shape[0]):
        raise InputError(f"{what} has shape {array.shape}; it must have shape {shape}.")
    return array.reshape(shape)


def _column(values: ArrayLike, name: str, count: int, kept: Ints) -> NDArray[Any]:
    """A frozen array of floats, or of Python texts. That of another Network is shared."""
    array = np.asarray(values)
    if array.shape != (count,):
        raise InputError(f"link attribute {name!r} has shape {array.shape}; give one value for each of {count} links.")
    shared = array.flags.owndata and not array.flags.writeable
    if array.dtype.kind in "biuf":
        array = array.astype(np.float64, copy=False)
    elif array.dtype.kind != "O" or not (shared or set(map(type, array)) <= {str}):
        array = np.array(["" if each is None else str(each) for each in array.tolist()], object)
    column: NDArray[Any] = _frozen(array if shared and len(kept) == count else array[kept])
    return column
