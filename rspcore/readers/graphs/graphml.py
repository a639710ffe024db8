"""GraphML. networkx would ignore defaults, refuse mixed directions and expand entities, so expat reads it."""

from pathlib import Path

import numpy as np

from rspcore.errors import InputError
from rspcore.readers.assembly.draft import Draft
from rspcore.readers.assembly.node_columns import coordinates
from rspcore.readers.assembly.osmnx_files import adopt_osmnx
from rspcore.readers.gis.crs import to_degrees
from rspcore.readers.graphs.elements import GraphFile, Values
from rspcore.readers.io import xml_events
from rspcore.readers.options import Options
from rspcore.shapes import Shapes


def read(path: Path, options: Options) -> Draft:
    handler = _Handler()
    xml_events.parse(path, options, root="graphml", start=handler.start, end=handler.end, text=handler.text.append)
    draft = handler.graph.draft(options.decimal)
    draft.y_axis, about = handler.y_axis, handler.open[0]
    _, positions, geographic = coordinates(draft.node_columns, options.crs or about.get("crs") or None)
    if geographic and positions is not None and not np.isnan(positions).any():
        draft.positions = positions
        if "geometry" in draft.links.cells and len(draft.source):
            draft.shapes = _shapes(draft, options.crs or about.get("crs") or "EPSG:4326")
            draft.used.append("geometry")
    draft.kept_as["geometry"] = None
    if about.get("created_with", "").startswith("OSMnx"):
        adopt_osmnx(draft)
        draft.name_junctions()
    draft.adopt(about)
    return draft


class _Handler:
    def __init__(self) -> None:
        self.graph = GraphFile()
        self.text: list[str] = []
        #: The values of the graph, and of each node or edge that the parser is inside.
        self.open: list[Values] = [{}]
        self.y_axis: str | None = None
        self._names: dict[str, str] = {}
        self._key: Values = {}
        self._data = ""
        self._graphs = 0
        self._in_label = False

    def start(self, element: str, attributes: Values) -> None:
        if self._in_label:  # yEd's labels hold their text and then elements about its placing
            self._label()
        self._in_label = xml_events.local(element) in ("NodeLabel", "EdgeLabel")
        self.text.clear()
        match xml_events.local(element):
            case "data":
                self._data = self._names.get(attributes.get("key", ""), attributes.get("key", ""))
            case "node":
                self.open.append(self.graph.add_node(attributes))
            case "edge":
                stated = attributes.get("directed")
                directed = None if stated is None else stated.strip().lower() in ("true", "1")
                self.open.append(self.graph.add_edge(attributes, directed))
            case "key":
                self._key = attributes
                self._names[attributes.get("id", "")] = attributes.get("attr.name", attributes.get("id", ""))
            case "graph" if len(self.open) == 1:
                self._graphs += 1
                if self._graphs > 1:
                    raise InputError("it holds more than one graph; save each in a file of its own.")
                self.graph.directed = attributes.get("edgedefault", "").strip().lower() == "directed"
            case "hyperedge":
                raise InputError("it has hyperedges; replace them with links between two nodes.")
            case "Geometry":  # yEd, whose y runs downwards
                self.open[-1] |= {axis: attributes.get(axis, "") for axis in "xy"}
                self.y_axis = "down"

    def end(self, element: str) -> None:
        if self._in_label:
            self._label()
        text = "".join(self.text).strip()
        self.text.clear()
        match xml_events.local(element):
            case "data" if text:
                self.open[-1][self._data] = text
            case "node" | "edge":
                self.open.pop()
            case "default" if text:
                for owner, defaults in self.graph.defaults.items():
                    if self._key.get("for", "all") in (owner, "all"):
                        defaults[self._names.get(self._key.get("id", ""), "")] = text

    def _label(self) -> None:
        self._in_label = False
        if text := "".join(self.text).strip():
            self.open[-1].setdefault("label", text)


def _shapes(draft: Draft, crs: str) -> Shapes:
    """Each link's own line, turned to start at its source, or a straight one where it has none."""
    import shapely

    assert draft.positions is not None
    starts, ends = draft.positions[draft.source], draft.positions[draft.target]
    with np.errstate(all="ignore"):
        lines = shapely.from_wkt(draft.links.text("geometry"), on_invalid="ignore")
    drawn = np.flatnonzero((shapely.get_type_id(lines) == 1) & ~shapely.is_empty(lines))
    offsets = np.append(0, np.cumsum(shapely.get_num_points(lines[drawn])))
    own = Shapes(offsets, to_degrees(shapely.get_coordinates(lines[drawn]), crs))
    parts = list(np.stack([starts, ends], axis=1))
    for j, k in enumerate(drawn.tolist()):
        backwards = np.abs(own[j][-1] - starts[k]).sum() < np.abs(own[j][0] - starts[k]).sum()
        parts[k] = own[j][::-1] if backwards else own[j]
    return Shapes.from_lines(parts)
