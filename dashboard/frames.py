"""A frame: the colours of the map for a view, and all the words of its legend."""

from typing import Any

from dashboard.headline import headline
from dashboard.predictions import model_words
from dashboard.view import View
from dashboard.wording import for_page
from dashboard.work.picture import Picture
from rspcore import Scores
from rspcore.analysis import Comparison, Effect
from rspcore.analysis.via_effect import ViaEffect
from rspcore.places.links import is_streets, two_way_streets
from rspcore.results.maps.packing import extension, frame_of
from rspcore.results.maps.scene import R, Scene, as_streets
from rspcore.results.maps.style import map_style
from rspcore.results.scores import Result, typical_error
from rspcore.results.via import Via
from rspcore.results.wording import beta_phrase, percent_text, unbroken
from rspcore.study.modes import reading_for

PLAIN = {"style": map_style(None), "layer": "both"}


def frame(picture: Picture) -> dict[str, Any]:
    view, result = picture.view, picture.result
    apart = isinstance(result, Comparison) and view.versus_as == "side"
    each_way = view.directions == "each"
    # The totals differ by powers of ten between settings, so each side has its own scale.
    sides = result.computations if apart else [result]
    scenes = [Scene(side, view.colour, view.palette, view.scale, each=each_way, side=apart) for side in sides]
    drawn, legend = frame_of(scenes), scenes[0].legends[scenes[0].kinds[-1]]
    if isinstance(result, Comparison) and apart:
        for pane, title in zip(drawn["panes"], _settings(result), strict=True):
            pane["title"] = title
    if drawn["layer"] != "nodes" and two_way_streets(result.network).network is not None:
        drawn["caption"] += ", each way" if each_way else ", both ways together"
    return {
        **drawn,
        "headline": headline(result, drawn["layer"], apart=apart),
        "streets": is_streets(result.network.original or result.network),
        **_headings(result, apart),
        "travellers": result.travellers(),
        **_mismatch(picture),
        **model_words(picture),
        **_passing(result),
        "hint": legend.note if drawn["signed"] or any(map(_past_100, result.computations)) else "",
        "caveat": result.quantity.note,
        "note": estimate_note(*result.computations),
        "extension": extension(result.network),
    }


def _passing(result: Result) -> dict[str, Any]:
    """What is found of the trips that pass a place."""
    before, after = result.computations[0], result.computations[-1]
    if not (isinstance(before, Via) and isinstance(after, Via)):
        return {}
    if isinstance(result, Via):
        found = result.findings()
    elif isinstance(result, ViaEffect):
        found = result.findings()[:2]  # Plan has the rest.
    else:
        found = [f"A: {before.findings()[0]}", f"B: {after.findings()[0]}"]
    return {"findings": unbroken(" ".join(found)), "area": after.place.is_area}


def _mismatch(picture: Picture) -> dict[str, Any]:
    """The library's warning, with a button in place of its flags."""
    if not (preset := picture.view.travellers["preset"]) or picture.study.counting.model is not None:
        return {}
    warning = " ".join(map(for_page, picture.study.warnings)).removeprefix("Warning: ")
    mendable = bool(warning and reading_for(picture.study.network, preset))
    return {"mismatch": warning[:1].upper() + warning[1:], "mendable": mendable}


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
    else:
        title = quantity.heading()
    return {"title": title, "subtitle": beta_phrase(scores.network, scores.beta)}


def _settings(comparison: Comparison) -> list[str]:
    return [f"{side}: {text}" for side, text in zip("AB", comparison.sides(), strict=True)]


def _past_100(scores: Scores) -> bool:
    return scores.unit.factor * float(max(scores.nodes.max(), scores.links.max(initial=0.0))) > 100.5
