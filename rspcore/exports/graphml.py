"""GraphML for Gephi and networkx."""

import io
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np

from rspcore.errors import InputError
from rspcore.exports.contents import Contents
from rspcore.exports.text import xml_safe
from rspcore.places.layout import flat_layout
from rspcore.results.link_columns import with_attributes
from rspcore.results.tables import Table

# Gephi draws a node about ten units wide, so positions in degrees would pile them all up.
_CANVAS = 2000.0
#: networkx and Gephi put values of their own under these names.
_RESERVED = ("id", "key", "geometry", "self", "u_for_edge", "v_for_edge")


def graphml_bytes(contents: Contents) -> bytes:
    """The whole graph, whatever `top` says, with costs, weights, positions and both tables as attributes."""
    whole = replace(contents, top=None)
    network, changes = whole.network, whole.result.changes
    ids = [xml_safe(str(node)) for node in network.nodes]
    if len(set(ids)) < len(ids):
        raise InputError("Two node ids read the same as text, which GraphML cannot hold; rename one of them.")

    graph = nx.MultiDiGraph() if network.directed else nx.MultiGraph()
    graph.graph.update({name: xml_safe(value) for name, value in whole.record_for_loading().items()})
    points = flat_layout(network)
    if len(points):
        points = (points - points.mean(axis=0)) * _CANVAS / (np.ptp(points, axis=0).max() or 1.0)
    tables = {kind: _columns(whole.table(kind, wide=True)) for kind in whole.result.quantity.places}
    node_columns, link_columns = tables.get("nodes", {}), tables.get("links", {})
    every_link = Table((), [()] * network.n_links, list(range(network.n_links)))
    ours = {name for columns in link_columns.values() for name in columns}
    attributes = _columns(with_attributes(every_link, network, (*ours, *_RESERVED)))
    for i, (x, y) in enumerate(points.tolist()):
        label = xml_safe(network.labels[i]) or ids[i]
        graph.add_node(ids[i], label=label, x=x, y=y, **node_columns.get(i, {}))
    # A closed link is there only if the table says that it is closed.
    for k in (k for k in range(network.n_links) if k in link_columns or not (changes and changes.closed[k])):
        graph.add_edge(
            ids[network.source[k]],
            ids[network.target[k]],
            key=k,
            label=xml_safe(network.link_labels[k]),
            cost=float(network.cost[k]),
            weight=float(network.weight[k]),
            **link_columns.get(k, {}),
            **attributes[k],
        )
    buffer = io.BytesIO()
    nx.write_graphml(graph, buffer)
    return buffer.getvalue()


def _columns(table: Table) -> dict[int, dict[str, Any]]:
    structural = ("node", "source", "target", "label")
    return {
        position: {
            xml_safe(name): xml_safe(cell) if isinstance(cell, str) else cell
            for name, cell in zip(table.columns, row, strict=True)
            if name not in structural and cell is not None
        }
        for position, row in zip(table.positions, table.rows, strict=True)
    }
