"""`.osm` files. pyosmium hides JOSM's `action="delete"` and Overpass's remarks, so expat reads them."""

from pathlib import Path

from rspcore.errors import InputError
from rspcore.readers.io import xml_events
from rspcore.readers.options import Options
from rspcore.readers.osm.restrictions import Member
from rspcore.readers.osm.ways import Ways


def read(path: Path, options: Options) -> Ways:
    handler = _Handler(Ways(options))
    xml_events.parse(path, options, root="osm", start=handler.start, end=handler.end)
    return handler.ways


class _Handler:
    def __init__(self, ways: Ways) -> None:
        self.ways = ways
        self.reads_relations = ways.minds_turns or ways.crosses_squares
        #: The kind of the object that is being read, or "" for one that is skipped.
        self.kind = ""
        self.id = 0
        self.refs: list[int] = []
        self.members: list[Member] = []
        self.tags: dict[str, str] = {}

    def start(self, name: str, attributes: dict[str, str]) -> None:
        try:
            if name == "node":
                if self._is_live(attributes) and "lon" in attributes:
                    self.kind, self.id, self.tags = name, _id(attributes["id"]), {}
                    self._add_node(self.id, attributes)
            elif self.kind == "way" and name == "nd":
                self.refs.append(_id(attributes["ref"]))
                if "lon" in attributes:  # Overpass's "out geom"
                    self._add_node(self.refs[-1], attributes)
            elif self.kind == "node" and name == "tag":
                self.tags[attributes.get("k", "")] = attributes.get("v", "").strip()
            elif self.kind and name == "tag":
                self.tags[attributes["k"]] = attributes["v"].strip()
            elif self.kind == "relation" and name == "member":
                self.members.append(Member(attributes["type"][:1], _id(attributes["ref"]), attributes.get("role", "")))
            elif (name == "way" or (name == "relation" and self.reads_relations)) and self._is_live(attributes):
                self.kind, self.id, self.refs, self.members, self.tags = name, _id(attributes["id"]), [], [], {}
        except InputError:
            raise
        except (KeyError, ValueError, OverflowError):
            raise InputError(f"a <{name}> has a missing or unreadable attribute; correct it.") from None
        if name == "remark":
            raise InputError("Overpass marked it as incomplete; download it again, or a smaller area.")

    def end(self, name: str) -> None:
        if name != self.kind:
            return
        self.kind = ""
        if name == "way":
            self.ways.set_aside(self.id, self.refs)
            if self.ways.wants(self.tags):
                self.ways.add_way(self.id, self.refs, self.tags)
        elif name == "relation":
            self.ways.add_relation(self.id, self.members, self.tags)
        elif self.tags:
            self.ways.tag_node(self.id, self.tags)

    def _add_node(self, node: int, attributes: dict[str, str]) -> None:
        self.ways.add_node(node, float(attributes["lon"]), float(attributes["lat"]))

    def _is_live(self, attributes: dict[str, str]) -> bool:
        if attributes.get("action") == "delete" or attributes.get("visible") == "false":
            self.ways.dropped["objects marked as deleted"] += 1
            return False
        return True


def _id(text: str) -> int:
    if abs(number := int(text)) >= 2**62:
        raise OverflowError
    return number
