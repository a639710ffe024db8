"""Which attributes of the links an estimate may learn from, and their columns."""

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.results.tables import mid_ranks

if TYPE_CHECKING:
    from rspcore.counts.counts import Counts

#: Given in place of names, this chooses none.
NONE = "none"

_ID = re.compile(r"(^| )((osm|object|link|edge|way|seg|segment|node|g|f|uu|gu|to)?ids?|ref|key|index|nr)( |$)")
_TRAFFIC = re.compile(
    r"(^| )(counts?|counted|obs|observed|v|vol\w*|\w*flows?|load|trips?|peds?|pedestrians|people|cars|vehicles"
    r"|veh|cyclists|bikes|[avpb]?a?[aw]?dt|aawdt|aadf|aadb|ådt|dtv\w*|tmja|imd|[vpb]p[hd]|vmt|vkt|voc|pce|los)( |$)"
    r"|aadt|volume|traffic(?! calming| signal)|trafi[ck]|verkehr|intensi|footfall|congest"
)
_RESULT = re.compile(
    r"(^| )(score|rank|before|change|stderr|residual|held|rsp|cc|nach|nain|btw|bt[ae]\w*)( |$)"
    r"|predict|estimat|forecast|model(led|ed)?( |$)|assign|betweenness|centralit|closeness|choice|integration"
)
_PLAIN = re.compile(
    r"(^| )(name|label|source|target|from|to|start|end|x|y|lon|lat|date|year|version|user|geometry)( |$)"
)
_KNOWN = re.compile(r"class|highway|kind|type|categor|function|hierarch|lane|speed|capacit|width|slope|grade|gradient")
_LENGTH = re.compile(r"(^| )(len\w*|dist\w*|met(re|er)s|km|miles|cost|weight|seconds|minutes|time|fftt)( |$)")
_MOST_KINDS, _MOST_STEPS, _MOST_PICKED = 40, 12, 8


def attribute_choices(network: Network) -> list[str]:
    """The attributes that a user may choose."""
    return [name for name, values in network.link_attributes.items() if not _barred(name, values)]


def chosen_columns(network: Network, wanted: Sequence[str], counts: "Counts | None") -> Mapping[str, Floats]:
    """Columns by link for the `wanted` attributes or, if none are named, for the picked ones."""
    attributes = network.link_attributes
    if list(wanted) == [NONE] and NONE not in attributes:
        return {}
    for name in wanted:
        if name not in attributes:
            offered = ", ".join(map(repr, attribute_choices(network)))
            remedy = f"choose among {offered}" if offered else "they have none that a fit could use"
            raise InputError(f"The links have no attribute {name!r} to learn from; {remedy}.")
        if reason := _barred(name, attributes[name]) or _copied(attributes[name], counts):
            raise InputError(
                f"A fit cannot learn from {name!r}: {reason}. Leave it out, or rename it if it is something else."
            )
    return {name: _columns(attributes[name]) for name in wanted or picked_attributes(network, counts)}


def picked_attributes(network: Network, counts: "Counts | None") -> list[str]:
    """Those that plainly describe a link, the familiar ones first."""
    offered = {name: network.link_attributes[name] for name in attribute_choices(network)}
    usable = [name for name, values in offered.items() if _describes(name, values) and not _copied(values, counts)]
    return sorted(usable, key=lambda name: not _KNOWN.search(_words(name)))[:_MOST_PICKED]


def is_class(values: NDArray[Any]) -> bool:
    """Whether the values are kinds, be they words or codes, and not amounts."""
    return values.dtype.kind == "O" or len(np.unique(values)) <= _MOST_STEPS


def class_attribute(network: Network, used: Sequence[str]) -> str | None:
    """The attribute that is most like a road's class."""
    kinds = [name for name in used if is_class(network.link_attributes[name])]
    patterns = "highway|class", "function|hierarch|categor", "kind|type"
    return next((name for each in patterns for name in kinds if re.search(each, _words(name))), None)


def kinds_of(values: NDArray[Any]) -> NDArray[np.int64]:
    return np.unique(values, return_inverse=True)[1]


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


def _barred(name: str, values: NDArray[Any]) -> str:
    words, known = _words(name), _known(values)
    distinct = len(np.unique(known))
    # "class_id" is a class, and "lane_count" no count of traffic.
    describes = bool(_KNOWN.search(words)) and distinct <= _MOST_KINDS
    own_number = distinct > max(_MOST_KINDS, 0.9 * len(known)) and (known.dtype.kind == "O" or not (known % 1).any())
    if (_ID.search(words) and not describes) or (own_number and not _LENGTH.search(words)):
        return "it is an id, which says nothing of a link that was not counted"
    if _TRAFFIC.search(re.sub(r"lanes? count|free flow|free ?flow", "", words)):
        return "it seems to hold counts, so the test would be of numbers that the fit had seen"
    if _RESULT.search(words):
        return "it seems to be an earlier result, which may have seen the counts"
    if known.dtype.kind == "O" and distinct > 5 * _MOST_KINDS:
        return f"it has {distinct:,} different texts, too many to be kinds of link"
    return "it is the same on every link" if len(np.unique(values)) < 2 else ""


def _describes(name: str, values: NDArray[Any]) -> bool:
    """An amount under a name that says nothing could be anything, a count too, and is left to the user."""
    words, (_, sizes) = _words(name), np.unique(values, return_counts=True)
    if _PLAIN.search(words) or _LENGTH.search(words) or sizes.max() > 0.99 * len(values):
        return False
    if values.dtype.kind == "O":
        return len(sizes) <= _MOST_KINDS
    return bool(_KNOWN.search(words)) or (len(sizes) <= _MOST_STEPS and len(_known(values)) > len(values) / 2)


def _copied(values: NDArray[Any], counts: "Counts | None") -> str:
    """Counts that were joined to the links under any name give themselves away."""
    if counts is None or values.dtype.kind == "O" or len(np.unique(counts.values)) <= _MOST_STEPS:
        return ""
    theirs = counts.cover @ np.nan_to_num(values)
    if np.ptp(theirs) and np.corrcoef(mid_ranks(theirs), mid_ranks(counts.values))[0, 1] > 0.98:
        return "it repeats the counts, so the test would be of numbers that the fit had seen"
    return ""


def _known(values: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(values[values != ""] if values.dtype.kind == "O" else values[~np.isnan(values)])


def _columns(values: NDArray[Any]) -> Floats:
    """A column for each kind. An amount goes by its rank, as road models give connectors a capacity of 99,999."""
    columns = []
    if values.dtype.kind != "O":
        known, ranks = ~np.isnan(values), np.zeros(len(values))
        ranks[known] = mid_ranks(values[known])
        ranks[known] = (ranks[known] - ranks[known].mean()) / (ranks[known].std() or 1.0)
        columns = [0.6 * ranks, ~known]
    if is_class(values):
        kind = kinds_of(values)
        columns += [kind == each for each in np.argsort(-np.bincount(kind), kind="stable")[:_MOST_KINDS]]
    table = np.column_stack(columns).astype(np.float64)
    return np.asarray(table - table.mean(axis=0))
