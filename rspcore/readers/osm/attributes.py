"""The tags of its ways that a street keeps."""

import re
from collections.abc import Sequence

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.readers.assembly.attributes import Attributes
from rspcore.readers.io.text import clean
from rspcore.readers.osm.speeds import posted_kmh
from rspcore.readers.osm.tags import Tags, one_way

#: Ways from this id on are our own, such as those across a square.
FIRST_MADE_UP = 2**62
TEXT_KEYS = ("ref", "service", "junction", "bridge", "tunnel", "surface", "lit", "sidewalk", "cycleway")
NAMES = ("highway", "lanes", "maxspeed", "width", "oneway", *TEXT_KEYS)
_NUMBERS = ("lanes", "maxspeed", "width")
_AMOUNT = re.compile(r"(\d{1,3}(?:[.,]\d+)?)\s*m?")

#: A value for each of `NAMES`.
Description = tuple[str | float | None, ...]


def described(tags: Tags) -> Description:
    limits = [limit for side in ("forward", "backward") if (limit := posted_kmh(tags, side))]
    return (
        tags["highway"],
        _amount(tags.get("lanes")),
        round(sum(limits) / len(limits), 1) if limits else None,
        _amount(tags.get("width")),
        "yes" if one_way(tags, "oneway") else "no",
        *[clean(tags[key]) if key in tags else "" for key in TEXT_KEYS],
    )


def _amount(text: str | None) -> float | None:
    return float(found[1].replace(",", ".")) if text and (found := _AMOUNT.fullmatch(text)) else None


def street_attributes(
    ids: Ints, descriptions: Sequence[Description], way: Ints, metres: Floats, offsets: Ints
) -> Attributes:
    """Street k has the pieces `offsets[k]:offsets[k + 1]`, each so many `metres` of a `way`. Its longest way speaks."""
    street = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
    pairs, pair = np.unique(street * len(ids) + way, return_inverse=True)
    street, way = np.divmod(pairs, len(ids))
    order = np.lexsort((ids[way], -np.bincount(pair, metres), ids[way] >= FIRST_MADE_UP, street))
    street, way = street[order], way[order]
    leads = np.diff(street, prepend=-1) > 0
    others = np.full(len(offsets) - 1, "", dtype=object)
    rest = ~leads & (ids[way] < FIRST_MADE_UP)
    for k, other in zip(street[rest].tolist(), ids[way[rest]].tolist(), strict=True):
        others[k] += f";{other}" if others[k] else str(other)
    found: Attributes = {
        "osm_id": np.where(ids < FIRST_MADE_UP, ids, np.nan)[way[leads]],
        "other_osm_ids": others,
    }
    for name, values in zip(NAMES, zip(*descriptions, strict=True), strict=True):
        found[name] = np.array(values, dtype=np.float64 if name in _NUMBERS else object)[way[leads]]
    return {
        name: values
        for name, values in found.items()
        if (values != "" if values.dtype == object else ~np.isnan(values)).any()
    }
