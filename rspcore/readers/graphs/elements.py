"""What GraphML and GEXF have in common: nodes and edges that each carry some named values."""

from collections.abc import Callable

import numpy as np

from rspcore.errors import InputError
from rspcore.readers.assembly.columns import Columns, listing
from rspcore.readers.assembly.draft import Draft, number_nodes
from rspcore.readers.io import limits
from rspcore.readers.io.text import clean

Values = dict[str, str]


class GraphFile:
    """Collects elements as they are parsed. `add_node` and `add_edge` return the values to fill in."""

    def __init__(self) -> None:
        self.directed = False
        self.defaults: dict[str, Values] = {"node": {}, "edge": {}}
        self._nodes: dict[str, Values] = {}
        self._edges: list[Values] = []
        self._tails: list[str] = []
        self._heads: list[str] = []
        self._one_way: list[bool] = []

    def add_node(self, attributes: Values) -> Values:
        node = _required(attributes, "node", "id")
        if node in self._nodes:
            raise InputError(f"the node {listing([node])} is declared twice; give each node its own id.")
        limits.check_count(len(self._nodes) + 1, limits.MAX_NODES, "nodes")
        return self._nodes.setdefault(node, {})

    def add_edge(self, attributes: Values, directed: bool | None) -> Values:
        self._tails.append(_required(attributes, "edge", "source"))
        self._heads.append(_required(attributes, "edge", "target"))
        self._one_way.append(self.directed if directed is None else directed)
        self._edges.append({})
        limits.check_count(len(self._edges), limits.MAX_LINKS, "links")
        return self._edges[-1]

    def draft(self, decimal: str | None) -> Draft:
        nodes, source, target = number_nodes(self._tails, self._heads, self._nodes)
        draft = Draft(
            nodes=nodes,
            source=source,
            target=target,
            directed=self.directed,
            links=columns_of(
                self._edges,
                self.defaults["edge"],
                lambda k: f"the link from {listing([nodes[source[k]]])} to {listing([nodes[target[k]]])}",
                decimal,
            ),
            node_columns=columns_of(
                [self._nodes.get(node, {}) for node in nodes],
                self.defaults["node"],
                lambda i: f"the node {listing([nodes[i]])}",
                decimal,
            ),
        )
        if self._one_way:
            draft.declare(np.array(self._one_way))
        if undeclared := len(nodes) - len(self._nodes):
            draft.notes.append(f"Nodes that only links mention: {undeclared:,}.")
        return draft


def name_by_labels(draft: Draft) -> None:
    """Where a format only numbers its nodes, their labels are the ids that people know, if each has its own."""
    if "label" in draft.node_columns.cells:
        labels = draft.node_columns.text("label")
        if len(set(labels) - {""}) == len(labels):
            draft.nodes = labels
        else:
            draft.notes.append("Some labels are missing or shared, so the nodes' numbers are their ids.")


def _required(attributes: Values, element: str, name: str) -> str:
    if not (value := clean(attributes.get(name, ""))):
        raise InputError(f"an element <{element}> has no {name}; correct it.")
    return value


def columns_of(items: list[Values], defaults: Values, where: Callable[[int], str], decimal: str | None) -> Columns:
    names = dict.fromkeys([*(name for item in items for name in item), *defaults])
    limits.check_count(len(names) * len(items), limits.MAX_CELLS, "attribute values")
    return Columns(
        {name: [clean(item.get(name, defaults.get(name, ""))) for item in items] for name in names},
        where,
        decimal,
    )
