"""GEXF, of any version and namespace."""

from pathlib import Path

from rspcore.readers.assembly.draft import Draft
from rspcore.readers.graphs.elements import GraphFile, Values
from rspcore.readers.io import xml_events
from rspcore.readers.options import Options


def read(path: Path, options: Options) -> Draft:
    handler = _Handler()
    xml_events.parse(path, options, root="gexf", start=handler.start, end=handler.end, text=handler.text.append)
    draft = handler.graph.draft(options.decimal)
    # Gephi leaves out a weight of 1, which is the format's default.
    if weights := draft.links.cells.get("weight"):
        draft.links.cells["weight"] = [weight or 1.0 for weight in weights]
    if handler.dynamic:
        draft.notes.append("Times were ignored: every node and link is kept, with its last values.")
    return draft


class _Handler:
    def __init__(self) -> None:
        self.graph = GraphFile()
        self.text: list[str] = []
        self.dynamic = False
        self._open: list[tuple[str, Values]] = [("graph", {})]
        self._titles: dict[tuple[str, str], str] = {}
        self._owner = "node"
        self._title = ""

    def start(self, element: str, attributes: Values) -> None:
        self.text.clear()
        owner, values = self._open[-1]
        match xml_events.local(element):
            case "attvalue":
                name = attributes.get("for", attributes.get("id", ""))
                values[self._titles.get((owner, name), name)] = attributes.get("value", "")
            case "node":
                self._enter("node", self.graph.add_node(attributes), attributes)
            case "edge":
                directed = None if "type" not in attributes else _is_directed(attributes["type"])
                self._enter("edge", self.graph.add_edge(attributes, directed), attributes)
            case "position":
                values |= {axis: attributes.get(axis, "") for axis in "xy"}
            case "attributes":
                self._owner = "edge" if attributes.get("class") == "edge" else "node"
            case "attribute":
                name = attributes.get("id", "")
                self._title = self._titles[self._owner, name] = attributes.get("title", name)
                if self._title.lower() == "weight":
                    self._title = self._titles[self._owner, name] = "weight"
            case "graph":
                self.graph.directed = _is_directed(attributes.get("defaultedgetype", ""))
                self.dynamic = attributes.get("mode") == "dynamic"

    def end(self, element: str) -> None:
        match xml_events.local(element):
            case "node" | "edge":
                self._open.pop()
            case "default":
                self.graph.defaults[self._owner][self._title] = "".join(self.text)

    def _enter(self, owner: str, values: Values, attributes: Values) -> None:
        values |= {name: attributes[name] for name in ("label", "weight") if name in attributes}
        self._open.append((owner, values))


def _is_directed(kind: str) -> bool:
    return kind.strip().lower() == "directed"
