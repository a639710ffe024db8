"""The edits of the Counts tool: simulated counts, gateways, correcting the match, and fixing part of the search."""

from collections.abc import Iterable, Sequence

import numpy as np

from dashboard.view import View, joined, parse_number, several
from dashboard.wording import caption
from dashboard.work.count_reading import NO_COUNTS, use_counts
from dashboard.work.distances import Distances
from dashboard.work.fit_tasks import SIMULATED_UNIT, use_model
from dashboard.work.model import NO_MODEL
from dashboard.work.places import items_of
from dashboard.work.plan_edits import Changes
from dashboard.work.uploads import Uploads
from rspcore import InputError, Network, Study
from rspcore.counts.attributes import NONE, picked_attributes
from rspcore.counts.counts import Match
from rspcore.counts.model_file import is_model_file
from rspcore.places.finding import link_text
from rspcore.places.layout import link_shapes
from rspcore.places.links import opposite_links
from rspcore.settings import STUDY_SETTINGS, text_of
from rspcore.settings.counting import SIMULATED


def simulate(view: View, study: Study) -> Changes:
    return {**NO_COUNTS, **NO_MODEL, "counts": SIMULATED, "count_unit": SIMULATED_UNIT, "hourly": ""}


def fix(view: View, study: Study, name: str, typed: str) -> Changes:
    """An empty box leaves β, the turn cost or the reach to the search."""
    if not (typed := typed.strip()):
        return {f"fix_{name}": ""}
    if name == "beta":
        return {"fix_beta": text_of(parse_number(typed, "β"))}
    if typed.lower() in ("none", "any"):
        return {f"fix_{name}": "none" if name == "turn_cost" else "inf"}
    cost = Distances.of(study).read(typed, f"“{caption(name)}”", short=name == "turn_cost")
    return {f"fix_{name}": text_of(STUDY_SETTINGS[name].checked(cost))}


def learnt_from(view: View, study: Study) -> list[str]:
    """The attributes that a fit would use."""
    named = several(view.travellers["learn_from"])
    return [name for name in named if name != NONE] if named else picked_attributes(study.network, study.counts)


def learn_from(view: View, study: Study, name: str) -> Changes:
    """Take up an attribute, or drop it."""
    used = learnt_from(view, study)
    wanted = [each for each in used if each != name] if name in used else [*used, name]
    return {
        "learn_from": "" if {*wanted} == {*picked_attributes(study.network, study.counts)} else joined(wanted) or NONE
    }


def use_counts_or_model(view: View, study: Study, uploads: Uploads, token: str) -> Changes:
    """Whatever is dropped on the page while Counts is open."""
    return (use_model if is_model_file(uploads.path(token)) else use_counts)(view, study, uploads, token)


def picked_match(view: View, matches: Sequence[Match]) -> Match | None:
    return next((match for match in matches if str(match.number) == view.texts["count"]), None)


def is_gate(match: Match) -> bool:
    return match.shape is not None and match.shape.length > 0 and match.how != "along"


def take(view: View, study: Study, place: str) -> Changes | None:
    """Put the picked count on a street. A gate gains it, or loses it. None if no count is being corrected."""
    network = study.network
    match = picked_match(view, study.counts.matches) if study.counts and view.step == "match" else None
    if match is None:
        return None
    if not (links := [item.position for item in items_of(network, place) if item.is_link]):
        raise InputError("A count lies on one of today’s links; click along one, between its ends.")
    link = _nearest(network, links, match)
    street = _street(network, link)
    if match.shape is None and network.directed:
        # A table by ids counts each direction on its own.
        return correction(view, network, match.number, [_aligned(network, street, match) if match.links else link])
    if is_gate(match) and (match.used or match.how == "repeated"):
        street = {*match.links} - street if street & {*match.links} else {*match.links} | street
    return correction(view, network, match.number, street)


def put(view: View, study: Study, number: str, links: list[str]) -> Changes:
    """`links` are as a plan names them. None leaves the count out."""
    return _corrected(view, number, "+".join(links) or "none")


def uncorrect(view: View, study: Study, number: str) -> Changes:
    return _corrected(view, number, "")


def correction(view: View, network: Network, number: int, links: Iterable[int]) -> Changes:
    return _corrected(view, str(number), "+".join(link_text(network, link) for link in sorted(links)) or "none")


def corrections(text: str) -> dict[str, str]:
    """What `count_match` says, by the number of the count."""
    return dict(each.partition("=")[::2] for each in several(text))


def _corrected(view: View, number: str, what: str) -> Changes:
    every = corrections(view.travellers["count_match"]) | {number: what}
    return {"count_match": joined(f"{each}={links}" for each, links in every.items() if links)}


def _street(network: Network, link: int) -> set[int]:
    return {link, int(opposite_links(network)[link])} - {-1}


def _nearest(network: Network, links: list[int], match: Match) -> int:
    """Of a whole street that was found by name, the segment beside the count."""
    if len(links) == 1:
        return links[0]
    if match.shape is None:
        raise InputError("This count has no position, so choose one link of the street.")
    import shapely

    shapes = link_shapes(network)
    return min(links, key=lambda link: match.shape.distance(shapely.LineString(shapes[link])))


def _aligned(network: Network, arcs: set[int], match: Match) -> int:
    """The one that points most nearly as the count's link does."""
    shapes = link_shapes(network)

    def heading(link: int) -> float:
        return float(np.dot(shapes[link][-1] - shapes[link][0], shapes[match.links[0]][-1] - shapes[match.links[0]][0]))

    return max(arcs, key=heading)
