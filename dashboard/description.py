"""What a page is told of a network when it opens it."""

from typing import Any

from dashboard import frames
from dashboard.view import DEFAULTS
from dashboard.wording import Routine, for_page
from dashboard.work.loaded import Loaded
from dashboard.work.names import noun
from dashboard.work.opening import Opened
from rspcore import Network
from rspcore.places.links import two_way_streets
from rspcore.readers import EXAMPLES
from rspcore.report import counted
from rspcore.results.maps.packing import geometry
from rspcore.settings import text_of

_KINDS = {"walk": "walking", "bike": "cycling", "drive": "driving"}
_MOST_GAPS = 500
_GAP_COLOUR = "#d4145a"


def description(loaded: Loaded, opened: Opened) -> dict[str, Any]:
    network, report = loaded.network, loaded.network.report
    return {
        "name": network.name or "Network",
        "view": {name: opened.view.texts[name] for name in DEFAULTS},
        "stops": [text_of(stop) for stop in loaded.stops],
        "geometry": geometry(network),
        "plain": frames.PLAIN,
        "report": report_of(network),
        "warnings": [for_page(each) for each in sorted(opened.warnings, key=lambda each: isinstance(each, Routine))],
        "routine": all(isinstance(each, Routine) for each in opened.warnings),
        "gaps": _gaps(network),
        "otherMatches": "boundary" in report.options,
        "fromFile": bool(report.source) and report.source not in EXAMPLES,
        "texts": {
            "network-name": network.name or "Network",
            "network-size": " · ".join([*_counts(network), *_reading(network)]),
            "attribution": report.attribution,
            "beta-unit": f"/{network.cost_unit or 'cost'}",
        },
    }


def report_of(network: Network) -> list[str]:
    """What the load did. The first line stands for the rest."""
    first, *rest = map(for_page, network.summary())
    if (pairs := two_way_streets(network)).network is not None:
        both = counted(int((pairs.first != pairs.second).sum()), "link")
        first = f"Kept {' and '.join(_counts(network))}, directed; both ways are open on {both}."
    return [first, *rest]


def _reading(network: Network) -> list[str]:
    report = network.report
    kind = _KINDS.get(report.options.get("network", "")) if report.street_kinds else None
    return [*([kind] if kind else []), *(["directed"] if network.directed else [])]


def _counts(network: Network) -> list[str]:
    """The two directions of a link count once."""
    links = len(two_way_streets(network).first)
    return [counted(network.n_nodes, noun(network, False)), counted(links, "link")]


def _gaps(network: Network) -> dict[str, Any] | None:
    gaps, snap = network.report.gaps, network.report.snap_to_join
    if not gaps or snap is None:
        return None
    action = ["reread", {"snap": text_of(snap)}]
    at = [value for point in gaps[:_MOST_GAPS] for value in point]
    return {
        "text": f"The lines do not join at {counted(len(gaps), 'gap')} of up to {snap:g} m, ringed on the map.",
        "offer": ["Close the gaps", *action],
        "rings": {"shape": "ring", "at": at, "colour": _GAP_COLOUR, "title": "A gap between two pieces"},
    }
