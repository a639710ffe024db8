"""`.osm` files. pyosmium hides JOSM's `action="delete"` and Overpass's remarks, so expat reads them."""

from pathlib import Path

from rspcore.errors import InputError
from rspcore.readers.io import xml_events
from rspcore.readers.options import Options
from rspcore.readers.osm.ways import Ways


def read(path: Path, options: Options) -> Ways:
    handler = _Handler(Ways(options))
    xml_events.parse(path, options, root="osm", start=handler.start, end=handler.end)
    return handler.ways


class _Handler:
    def __init__(self, ways: Ways) -> None:
        self.ways = ways
        self.way: int | None = None
        self.refs: list[int] = []
        self.tags: dict[str, str] = {}

    def start(self, name: str, attributes: dict[str, str]) -> None:
        try:
            if name == "node":
                if self._is_live(attributes) and "lon" in attributes:
                    self._add_node(int(attributes["id"]), attributes)
            elif self.way is not None and name == "nd":
                self.refs.append(int(attributes["ref"]))
                if "lon" in attributes:  # Overpass's "out geom"
                    self._add_node(self.refs[-1], attributes)
            elif self.way is not None and name == "tag":
                self.tags[attributes["k"]] = attributes["v"].strip()
            elif name == "way" and self._is_live(attributes):
                self.way, self.refs, self.tags = int(attributes["id"]), [], {}
        except InputError:
            raise
        except (KeyError, ValueError, OverflowError):
            raise InputError(f"a <{name}> has a missing or unreadable attribute; correct it.") from None
        if name == "remark":
            raise InputError("Overpass marked it as incomplete; download it again, or a smaller area.")

    def end(self, name: str) -> None:
        if name == "way" and self.way is not None:
            if self.ways.wants(self.tags):
                self.ways.add_way(self.way, self.refs, self.tags)
            self.way = None

    def _add_node(self, node: int, attributes: dict[str, str]) -> None:
        self.ways.add_node(node, float(attributes["lon"]), float(attributes["lat"]))

    def _is_live(self, attributes: dict[str, str]) -> bool:
        if attributes.get("action") == "delete" or attributes.get("visible") == "false":
            self.ways.dropped["objects marked as deleted"] += 1
            return False
        return True
