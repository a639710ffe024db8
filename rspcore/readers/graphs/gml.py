"""The Graph Modelling Language, through networkx."""

import re
from pathlib import Path
from typing import Any

import networkx as nx

from rspcore.errors import InputError
from rspcore.readers.assembly.columns import as_cell, as_text
from rspcore.readers.assembly.draft import Draft
from rspcore.readers.graphs.elements import GraphFile, Values, name_by_labels
from rspcore.readers.io import limits
from rspcore.readers.io.files import read_bytes
from rspcore.readers.io.text import decode
from rspcore.readers.options import Options

# networkx reads 1e-05 as the number 1 and then a key "e", knows NaN only in capitals, and refuses parallel links
# unless the graph announces them. Strings and comments are matched only to be passed over.
_TO_MEND = re.compile(r'"[^"]*"|#.*|(?<![\w.])(?:(\d+)([eE][+-]?\d+)|(NaN|Inf)\b|(graph\s*\[))')
#: These programs save a drawing as it stands on the screen.
_SCREEN = re.compile(r'^\s*Creator\s+"(yFiles|yEd|Cytoscape)', re.I | re.M)


def read(path: Path, options: Options) -> Draft:
    text, notes = decode(read_bytes(path, options.monitor), options.encoding)
    if text.lstrip().startswith("<"):
        raise InputError("it is the GML of a GIS, not that of graphs; save it as a GeoPackage or as GeoJSON.")
    limits.check_count(text.count("["), limits.MAX_NODES + limits.MAX_LINKS, "nodes and links")
    try:
        parsed = nx.parse_gml(_TO_MEND.sub(_mended, text), label=None)
    except Exception as error:  # networkx lets through whatever an odd value makes Python raise
        why = f" ({str(error)[:200]})" if isinstance(error, nx.NetworkXError) else ""
        raise InputError(f"it is cut short or is not GML{why}; download or export it again.") from None
    graph = GraphFile()
    graph.directed = parsed.is_directed()
    for node, values in parsed.nodes(data=True):
        graph.add_node({"id": _text(node)}).update(_flat(values))
    for tail, head, values in parsed.edges(data=True):
        graph.add_edge({"source": _text(tail), "target": _text(head)}, None).update(_flat(values))
    draft = graph.draft(options.decimal or ".")
    name_by_labels(draft)
    draft.notes += notes
    draft.y_axis = "down" if _SCREEN.search(text[:1000]) else None
    # Gephi, and the networks that are best known in this format, call a link's weight its value.
    draft.weight_names += ("value",)
    return draft


def _mended(found: re.Match[str]) -> str:
    if found[1]:
        return f"{found[1]}.0{found[2]}"
    return f"{found[4]} multigraph 1 " if found[4] else found[3].upper() if found[3] else found[0]


def _text(value: Any) -> str:
    return as_text(as_cell(value))


def _flat(values: dict[str, Any]) -> Values:
    """Of the nested values only a position is read; the rest are kept as text, to be named as unused."""
    flat = {name: _text(value) for name, value in values.items()}
    if isinstance(drawn := values.get("graphics"), dict) and {"x", "y"} <= set(drawn):
        del flat["graphics"]
        flat = {axis: _text(drawn[axis]) for axis in "xy"} | flat
    return flat
