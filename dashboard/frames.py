"""A frame: a byte of colour for each node and link, what the plan did to them, and the legend for it all."""

from typing import Any, TypeVar

import numpy as np

from dashboard.geometry import extension, packed
from dashboard.predictions import model_words
from dashboard.style import BANDS, map_style
from dashboard.view import View
from dashboard.wording import for_page
from dashboard.work.picture import Picture
from rspcore import Scores, Trip
from rspcore.analysis import Comparison, Effect
from rspcore.arrays import Floats
from rspcore.places.links import two_way_streets
from rspcore.results.legend import KEYS, Colouring, colouring, keys_of, marked_links
from rspcore.results.result import Result
from rspcore.results.wording import beta_phrase, percent_text, travellers_phrase, typical_error
from rspcore.study.modes import mismatch, reading_for

R = TypeVar("R", bound=Result)

PLAIN = {"style": map_style(None), "layer": "both"}


def frame(picture: Picture) -> dict[str, Any]:
    view, result = picture.view, picture.result
    apart = isinstance(result, Comparison) and view.versus_as == "side"
    # The totals differ by powers of ten between settings, so each side has its own scale.
    sides = dict(zip("AB", result.computations, strict=True)) if apart else {"": result}
    signed = result.signed and not apart
    kinds = [view.colour] if view.colour in result.quantity.places else list(result.quantity.places)
    panes, rows, keys, scales = [], [], [], []
    for side, each in sides.items():
        shown = as_drawn(each, view)
        by_kind = {kind: colouring(shown, kind == "links", view.scale) for kind in ("nodes", "links")}
        low = "links" in kinds and _greys_the_lowest(shown, view)
        panes.append({**_levels(each, shown, by_kind), "plan": _plan(each, view, apart), "low": low})
        rows += [
            {"name": f"{side} {kind}".strip(), "kind": kind, "ticks": by_kind[kind].ticks, "low": low} for kind in kinds
        ]
        keys += [*(["low"] if low else []), *keys_of(as_streets(each))]
        scales.append(by_kind[kinds[-1]])
    if isinstance(result, Comparison) and apart:
        for pane, title in zip(panes, _settings(result), strict=True):
            pane["title"] = title
    each_way = view.directions == "each"
    paired = "links" in kinds and two_way_streets(result.network).network is not None
    return {
        **_headings(result, apart),
        "travellers": travellers_phrase(result),
        **_mismatch(picture),
        **model_words(picture),
        "caption": " | ".join(dict.fromkeys(scale.title for scale in scales))
        + (", each way" if each_way else ", both ways together") * paired,
        "hint": scales[0].note if signed or any(map(_past_100, result.computations)) else "",
        "note": estimate_note(*result.computations),
        "rows": rows,
        "keys": [(name, key.label) for name, key in KEYS.items() if name in keys],
        "panes": panes,
        "extension": extension(result.network),
        "style": map_style(view.palette, signed=signed, even=view.scale != "value" and not signed),
        **{"layer": kinds[0] if len(kinds) == 1 else view.colour, "signed": signed, "each": each_way},
    }


def _mismatch(picture: Picture) -> dict[str, Any]:
    """The library's warning, with a button in place of its flags."""
    if not (preset := picture.view.travellers["preset"]) or picture.study.counting.model is not None:
        return {}
    warning = for_page(mismatch(picture.study.network, preset)).removeprefix("Warning: ")
    mendable = bool(warning and reading_for(picture.study.network, preset))
    return {"mismatch": warning[:1].upper() + warning[1:], "mendable": mendable}


def as_streets(result: R) -> R:
    """With the two arcs of each two-way street as one link."""
    return result if two_way_streets(result.network).network is None else result.two_way()


def as_drawn(result: R, view: View) -> R:
    return result if view.directions == "each" else as_streets(result)


def estimate_note(*results: Scores) -> str:
    """Empty if all the results are exact."""
    if all(scores.exact for scores in results):
        return ""
    return f"Estimate: about ±{percent_text(float(f'{max(map(typical_error, results)):.2g}'))} on the leaders"


def _headings(result: Result, apart: bool) -> dict[str, str]:
    if apart:
        return {"title": "Two settings", "subtitle": "Each coloured on its own scale"}
    scores, quantity = result.computations[-1], result.quantity
    title = "Predicted change" if scores.prediction else f"Change in {quantity.name}"
    if isinstance(result, Comparison):
        if result.subtracted:
            title += ", from B to A" if result.backwards else ", from A to B"
        else:
            measure = "share of the total score" if result.column == "share_change" else "rank"
            title = f"{'A − B' if result.backwards else 'B − A'}, in {measure}"
        return {"title": title, "subtitle": "\n".join(_settings(result))}
    if isinstance(result, Effect):
        title += ", between two plans" if result.before.changes else ""
    elif scores.prediction:
        title = "Predicted flow"
    elif isinstance(result, Trip):
        title = f"One trip: {'visits' if scores.measure == 'simple' else 'net flow'}"
    else:
        title = quantity.heading()
    return {"title": title, "subtitle": beta_phrase(scores.network, scores.beta)}


def _settings(comparison: Comparison) -> list[str]:
    return [f"{side}: {text}" for side, text in zip("AB", comparison.sides(), strict=True)]


def _past_100(scores: Scores) -> bool:
    return scores.unit.factor * float(max(scores.nodes.max(), scores.links.max(initial=0.0))) > 100.5


def _greys_the_lowest(result: Result, view: View) -> bool:
    """The palest colour vanishes into the ground, so it turns grey, but only where it does mean "hardly used"."""
    if result.signed or not result.quantity.flow or view.palette != "heat" or view.scale == "rank":
        return False
    values = result.values(True)[result.coloured(True)]
    return bool(len(values) and values.min() < values.max() / (2 * BANDS))


def _levels(result: Result, shown: Result, by_kind: dict[str, Colouring]) -> dict[str, str]:
    """Both arcs of a street that is `shown` as one get its level."""

    def levels(place: Floats) -> str:
        return packed(np.rint(255 * np.nan_to_num(place, nan=0.5 * result.signed)), np.uint8)

    links = by_kind["links"].place
    if shown is not result:
        links = links[two_way_streets(result.network).of_link]
    found = {"nodes": levels(by_kind["nodes"].place), "links": levels(links)}
    unlike = marked_links(result).get("unlike")
    return found if unlike is None else found | {"unlike": packed(unlike, np.uint8)}


def _plan(result: Result, view: View, apart: bool) -> dict[str, Any] | None:
    """Positions of links, and of `closedNodes`. A street that is drawn as one is named by its first arc."""
    network, arcs = result.network, result.changes
    new = np.arange(network.n_links) >= (network.original or network).n_links
    # Side by side, a link that only the other plan adds is not there at all.
    absent = new & apart & (True if arcs is None else ~arcs.added)
    if arcs is None:
        return {"absent": np.flatnonzero(absent).tolist()} if absent.any() else None
    first, streets = two_way_streets(network).first, as_streets(result)
    marked = {name: first[links & ~absent[first]] for name, links in marked_links(streets).items()}
    closed, one_way = (marked.get(name, first[:0]) for name in ("closed", "one_way"))
    ways = (streets.changes or arcs).one_way[np.searchsorted(first, one_way)]
    at_closed_node = np.isin([network.source[closed], network.target[closed]], arcs.closed_nodes).any(axis=0)
    return {
        "absent": np.flatnonzero(absent).tolist(),
        "closed": (np.flatnonzero(arcs.closed & ~absent) if view.directions == "each" else closed).tolist(),
        "crossed": closed[~at_closed_node].tolist(),
        "closedNodes": arcs.closed_nodes.tolist(),
        "oneWay": np.column_stack([one_way, ways]).tolist(),
        **{name: marked[name].tolist() for name in ("added", "cost") if name in marked},
    }
