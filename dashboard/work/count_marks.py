"""The counts on the map: where each was matched, or how far the model missed it."""

import math
from bisect import bisect
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from dashboard.view import TRAVEL_ASKING, Item, Stated, View
from dashboard.work.count_edits import picked_match
from dashboard.work.count_reading import offers, reading_of
from dashboard.work.fit_tasks import Fitted, kept_fit
from dashboard.work.jobs import Task
from dashboard.work.marks import Mark
from dashboard.work.names import name
from dashboard.work.proposals import proposed
from dashboard.work.studies import questions_of
from dashboard.work.travel_reading import FIELDS, gateways_of
from dashboard.work.workspace import Lookup
from rspcore import Network, Study
from rspcore.counts.counts import LEFT_OUT, Match
from rspcore.counts.proposing import Proposal
from rspcore.counts.result import Fit
from rspcore.places.finding import link_text
from rspcore.places.layout import layout, link_shapes
from rspcore.places.links import opposite_links
from rspcore.places.naming import name_of
from rspcore.progress import Monitor
from rspcore.results.units import plain_number
from rspcore.results.wording import amount_text
from rspcore.shapes import Shapes


class Key(NamedTuple):
    label: str
    colour: str
    shape: str = "dot"


#: None of these is in the palette of the streets beneath them.
MATCHED, DOUBTFUL, UNUSED = Key("Matched", "#0072b2"), Key("To check", "#d4145a"), Key("Left out", "#5f6778")
GATEWAY = Key("Gateway", "#3547a8", "ring")
PROPOSED = Key("To count", "#00694a")
#: By the count over its held-out prediction, between `_RATIOS`.
RESIDUALS = (
    Key("under 0.5", "#01665e"),
    Key("0.5–0.8", "#5ab4ac"),
    Key("0.8–1.25", "#8a8f9c"),
    Key("1.25–2", "#b482c8"),
    Key("over 2", "#641a80"),
)
_RATIOS = (0.5, 0.8, 1.25, 2.0)
#: The reasons for being left out that the user should look into, in the order of the list.
DOUBTS = ("far", "ambiguous", "unknown", "repeated", "partial")


def key_of(match: Match) -> Key:
    doubtful = match.how in DOUBTS or match.detail.startswith("same place")
    return DOUBTFUL if doubtful else MATCHED if match.used else UNUSED


def residual_key(count: float, predicted: float) -> Key:
    return RESIDUALS[bisect(_RATIOS, count / predicted if predicted else math.inf if count else 1.0)]


def count_name(match: Match, simulated: bool) -> str:
    if simulated:
        return f"Simulated count {match.number}"
    if not match.name or match.name == str(match.number):
        return f"Count {match.number}"
    return f"Count {match.number} “{match.name}”"


def count_state(network: Network, match: Match) -> str:
    """Where a count was put, or why it is left out."""
    detail = match.worded(network).detail
    # The library tells streets apart by their ids, for which the page has the map.
    for link in match.links:
        detail = detail.replace(f" [{link_text(network, link)}]", "")
    if not match.used:
        return LEFT_OUT[match.how] + (f": {detail}" if detail else "")
    if match.how in ("nearest", "junction", "gate", "along") and key_of(match) == MATCHED:
        return detail[0].upper() + detail[1:]
    streets = " and ".join(dict.fromkeys(street_name(network, link) for link in match.links))
    notes = [
        "one direction" if one_way_only(network, match) else "",
        "corrected" if match.how == "corrected" else "",
        detail,
    ]
    return ", ".join([f"On {streets}", *filter(None, notes)])


def street_name(network: Network, link: int) -> str:
    """For the middle of a sentence."""
    return network.link_labels[link] or name_of(network, link, True).phrase


def one_way_only(network: Network, match: Match) -> bool:
    """Whether it is on one direction of a two-way street."""
    return len(match.links) == 1 and bool(opposite_links(network)[match.links[0]] >= 0)


def miss_text(count: float, predicted: float) -> str:
    return f"Counted {amount_text(count)}; predicted {plain_number(predicted)} without this count"


def count_sources(view: View, lookup: Lookup) -> Task[dict[str, Any]]:
    """What the file of counts `offers`, and what is known of the gateways."""
    loaded, uploads = lookup.loaded(view), lookup.workspace.uploads
    given = Stated.of(view.texts, (*FIELDS, TRAVEL_ASKING))

    def work(monitor: Monitor) -> dict[str, Any]:
        return offers(view, loaded.network, uploads) | gateways_of(view, loaded.network, uploads)

    reading = reading_of(view)
    placing = [reading[name] for name in ("counts", "count_layer", "count_sites", "count_place", "count_crs")]
    key = ("count sources", loaded.network, given, view.texts["asking"], *placing)
    return Task.once(key, work, lambda _: 10_000, loaded.key)


def count_marks(view: View, lookup: Lookup) -> Callable[[], dict[str, Any]]:
    """The overlay's `shapes`, the `title` and `keys` of their legend, and the picked count's `items` and `spot`."""
    study, fitted = questions_of(view, lookup).study, kept_fit(view, lookup) if view.step == "fit" else None
    gateways = lookup.get(count_sources(view, lookup))["gateways"]
    if view.step != "sites":
        return lambda: _marks(view, study, fitted, gateways)
    proposal = proposed(view, lookup).proposal
    return lambda: _with_sites(_marks(view, study, None, gateways), proposal)


def _with_sites(marks: dict[str, Any], proposal: Proposal) -> dict[str, Any]:
    sites = [
        {
            **{"shape": "dot", "at": _flat(at), "colour": PROPOSED.colour, "size": 19, "label": str(k + 1)},
            "title": f"Site {k + 1} to count\n{name(proposal.network, Item(True, link))}",
        }
        for k, (link, at) in enumerate(zip(proposal.sites.tolist(), proposal.places, strict=True))
    ]
    return marks | {"shapes": marks["shapes"] + sites[::-1], "keys": [PROPOSED, *marks["keys"]]}


def _marks(view: View, study: Study, fitted: Fitted | None, gateways: list[int]) -> dict[str, Any]:
    network, counts = study.network, study.counts
    counts = fitted.fit.tested.counts if fitted else counts
    matches, what = counts.matches if counts else (), "Simulated counts" if counts and counts.simulated else "Counts"
    picked = picked_match(view, matches)
    if fitted:
        title, keys, shapes = f"{what} ÷ held-out predictions", [*RESIDUALS], _residuals(fitted.fit)
    else:
        present = {key_of(each) for each in matches if each.how != "blank"}
        title, keys = what, [key for key in (MATCHED, DOUBTFUL, UNUSED) if key in present]
        shapes = _matches(network, matches, picked if view.step == "match" else None, what != "Counts")
    if gateways:
        keys.append(GATEWAY)
        shapes.append({"shape": GATEWAY.shape, "at": _flat(layout(network)[gateways]), "colour": GATEWAY.colour})
    return {"shapes": shapes, "title": title, "keys": keys, **_picked(network, picked)}


def _matches(network: Network, matches: tuple[Match, ...], correcting: Match | None, simulated: bool) -> list[Mark]:
    """The streets lie beneath, and take no clicks. Nor does the count that is being corrected, as it hides its own."""
    courses, opposite = link_shapes(network), opposite_links(network)
    links = {max(link, int(opposite[link])) for match in matches if match.used for link in match.links}
    shapes = [{"shape": "line", "at": _flat(courses[link]), "colour": "#7cc0ea", "size": 4} for link in sorted(links)]
    for match in sorted(matches, key=lambda match: key_of(match) == DOUBTFUL):
        # In a file with a column for each mode, most places may have no count of this one.
        if match.how == "blank":
            continue
        count = "no count" if math.isnan(match.count) else amount_text(match.count)
        title = f"{count_name(match, simulated)}: {count}\n{count_state(network, match)}"
        for shape in _drawn(match, _spot(network, courses, match), title):
            shapes.append(shape | {"title": "", "action": None} if match is correcting else shape)
    return shapes


def _residuals(fit: Fit) -> list[Mark]:
    """The worst misses lie on top."""
    counts, courses, shapes = fit.tested.counts, link_shapes(fit.network), []
    size = 13 if len(counts.used) < 200 else 9
    pairs = zip(counts.used, fit.tested.held_out.value.tolist(), strict=True)
    for match, predicted in sorted(pairs, key=lambda pair: abs(math.log((pair[0].count + 1) / (pair[1] + 1)))):
        title = f"{count_name(match, counts.simulated)}\n{miss_text(match.count, predicted)}"
        if spot := _spot(fit.network, courses, match):
            shapes.append(_shape("dot", spot, match, residual_key(match.count, predicted), title) | {"size": size})
    return shapes


def _drawn(match: Match, spot: list[float], title: str) -> list[Mark]:
    """A gate is too short to see from afar, so it has a dot too."""
    import shapely

    key, parts = key_of(match), [] if match.shape is None else shapely.get_parts(match.shape)
    lines = [_flat(shapely.get_coordinates(part)) for part in parts if shapely.get_dimensions(part) == 1]
    return [
        *(_shape("line", line, match, key, title) | {"size": 2} for line in lines),
        *([_shape("dot", spot, match, key, title) | {"size": 12 if key == DOUBTFUL else 9}] if spot else []),
    ]


def _shape(shape: str, at: list[float], match: Match, key: Key, title: str) -> Mark:
    return {"shape": shape, "at": at, "colour": key.colour, "title": title, "action": ["pickCount", match.number]}


def _spot(network: Network, courses: Shapes, match: Match) -> list[float]:
    """Where the count lies. One that has only a link lies along it, short of the middle, so that each way shows."""
    import shapely

    if match.shape is not None and not match.shape.is_empty and network.geographic:
        return _flat(shapely.get_coordinates(match.shape.centroid))
    if not match.links:
        return []
    course = shapely.LineString(courses[match.links[0]])
    along = 0.35 if one_way_only(network, match) else 0.5
    return _flat(shapely.get_coordinates(course.interpolate(along, normalized=True)))


def _picked(network: Network, match: Match | None) -> dict[str, Any]:
    if match is None:
        return {"items": [], "spot": []}
    return {
        "items": [str(Item(True, link)) for link in match.links],
        "spot": _spot(network, link_shapes(network), match),
    }


def _flat(points: Any) -> list[float]:
    return [*np.round(points, 7).ravel().tolist()]
