"""Layers of streets whose rules are packed into their cells, as GDAL and Overture write them."""

import json
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.readers.assembly.columns import Columns, is_missing
from rspcore.readers.assembly.one_way import CLOSED
from rspcore.readers.gis import overture
from rspcore.readers.gis.features import Features
from rspcore.readers.options import Options
from rspcore.readers.osm import access, attributes
from rspcore.readers.osm.tags import is_street
from rspcore.readers.steps import replaceable
from rspcore.results.link_columns import is_result

_PAIR = re.compile(r'"((?:[^"\\]|\\.)*)"\s*=>\s*"((?:[^"\\]|\\.)*)"')
#: The tags that become columns: those that a street keeps, and those that name it or tell its level.
_UNPACKED = (*attributes.NAMES, "name", "layer")


@dataclass(frozen=True)
class StreetLayer:
    """The features that are streets of the network, and the rules in `column` for travelling them.

    `way(k, start, stop)` is the direction of feature k between two fractions of its length.
    """

    features: Features
    column: str
    way: Callable[[int, float, float], int | None]
    dropped: Counter[str]
    attribution: str

    def ways(self, owner: Ints, metres: Floats) -> Ints:
        """The direction of each piece. The pieces of a feature follow each other."""
        whole = np.bincount(owner, metres)
        stop = np.cumsum(metres) - (np.cumsum(whole) - whole)[owner]
        spans = np.stack([stop - metres, stop]) / np.where(whole > 0, whole, 1)[owner]
        found = map(self.way, owner.tolist(), *spans.tolist())
        return np.array([CLOSED if way is None else way for way in found], dtype=np.int64)


@replaceable
def street_layer(features: Features, options: Options) -> StreetLayer | None:
    if is_result(features.columns.cells):
        return None
    columns = features.columns
    if column := columns.find("other_tags", "all_tags"):
        rows = _tags(columns, column)
        columns = _with_columns(columns, rows, _UNPACKED)
        streets = [is_street(tags) for tags in rows]
        ways = [access.direction(tags, options.network if is_street(tags) else "all") for tags in rows]
        layer = StreetLayer(features, column, lambda k, *_: ways[k], Counter(), "© OpenStreetMap contributors")
    elif overture.has_segments(columns):
        try:
            segments = overture.Segments(columns, options.network)
        except InputError as error:
            if options.directed or options.network != "all":
                raise
            features.notes.append(f"Overture's names, classes and rules were not read: {error.marked}")
            return None
        columns = _with_columns(columns, segments.plain, overture.UNPACKED)
        streets = segments.streets
        layer = StreetLayer(features, overture.RULES, segments.way, Counter(), overture.ATTRIBUTION)
        features.notes += segments.notes
    else:
        return None
    # A layer without any street is about something else, such as railways.
    return _keeping(layer, columns, streets if any(streets) else [True] * len(streets), options)


def _keeping(layer: StreetLayer, columns: Columns, streets: list[bool], options: Options) -> StreetLayer:
    kept = []
    for k, street in enumerate(streets):
        if not street:
            layer.dropped["lines that are not streets in use (railways, rivers, fences, plans)"] += 1
        elif layer.way(k, 0, 1) is None and all(layer.way(k, at / 10, (at + 1) / 10) is None for at in range(10)):
            layer.dropped[f"ways that are not in the {options.network} network"] += 1
        else:
            kept.append(k)
    if streets and not kept:
        raise InputError(f"it has no streets of the {options.network} network; try {mention('network', 'all')}.")
    features = replace(layer.features, geometries=layer.features.geometries[kept], columns=columns.take(kept))
    return replace(layer, features=features, way=lambda k, start, stop: layer.way(kept[k], start, stop))


def _tags(columns: Columns, packed: str) -> list[dict[str, str]]:
    """Each row's tags, from its own columns and from the packed one. GDAL spells `oneway:bicycle` with "_"."""
    texts = columns.text(packed)
    unpacked = {text: _unpacked(text) for text in set(texts)}
    rows = [dict(unpacked[text]) for text in texts]
    for name in columns.without(packed).cells:
        tag = re.sub(r"^(oneway|cycleway)_", r"\1:", name)
        for tags, text in zip(rows, columns.text(name), strict=True):
            if text and not is_missing(text):
                tags[tag] = text
    return rows


def _unpacked(text: str) -> dict[str, str]:
    """PostgreSQL's hstore, or the JSON that GDAL writes on request."""
    if text.startswith("{"):
        try:
            return {name: str(value) for name, value in json.loads(text).items()}
        except (ValueError, RecursionError):
            return {}
    return {name: re.sub(r"\\(.)", r"\1", value) if "\\" in value else value for name, value in _PAIR.findall(text)}


def _with_columns(columns: Columns, rows: list[dict[str, str]], names: tuple[str, ...]) -> Columns:
    more = {name: [row.get(name, "") for row in rows] for name in names if columns.find(name) is None}
    return replace(columns, cells=columns.cells | {name: cells for name, cells in more.items() if any(cells)})
