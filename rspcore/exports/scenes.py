"""What the map of each kind of result shows: its colours, its legend and the places that it names."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rspcore.analysis import Bottlenecks, Comparison, Effect
from rspcore.arrays import Floats, Ints
from rspcore.exports.maps import Layer
from rspcore.results import colours
from rspcore.results.colours import Scale, Ticks, short_number
from rspcore.results.result import Result
from rspcore.results.scores import Scores, Trip
from rspcore.results.tables import best_first, ranking
from rspcore.settings import MEASURES


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene:
    """`leaders` are the positions to name under `heading`, in order, each with its `figure(position)`."""

    title: str
    layer: Layer
    legend: str
    ticks: Ticks
    heading: str
    leaders: Ints
    figure: Callable[[int], str]


def scene(result: Result, *, links: bool, palette: str, scale: Scale) -> Scene:
    """The scene for a result. That of a sweep is its first β's."""
    stops = colours.palette_stops(palette)
    if isinstance(result, Bottlenecks):
        return _bottlenecks(result, links, stops)
    if isinstance(result, Comparison):
        return _difference(result.title(), "Change in share, percentage points", result.values(links), links)
    if isinstance(result, Effect):
        return _effect(result, links)
    return _scores(result.computations[0], links, stops, scale)


def _scores(scores: Scores, links: bool, stops: Sequence[str], scale: Scale) -> Scene:
    values, listed = scores.values(links), scores.listed(links)
    place, (order, rank) = np.full(len(values), np.nan), ranking(values, listed)
    place[listed] = colours.shade(values[listed], scale)
    quantity = MEASURES[scores.measure].quantities[links]
    # Where a trip all but never goes, the streets stay grey.
    faint = 1e-3 if scale == "value" else 1e-6
    shown = values > faint * values.max(initial=0.0) if isinstance(scores, Trip) else np.ones(len(values), bool)
    return Scene(
        title=scores.title(),
        layer=Layer(links, stops, np.where(shown, place, np.nan), place if scale == "value" else place**3),
        legend=quantity + {"value": "", "log": ", logarithmic", "rank": ", by rank"}[scale],
        ticks=colours.legend_ticks(values[listed], scale),
        heading="Highest scores",
        leaders=order[values[order] > 0],
        figure=lambda position: f"#{rank[position]:,} · {short_number(values[position])}",
    )


def _bottlenecks(bottlenecks: Bottlenecks, links: bool, stops: Sequence[str]) -> Scene:
    peaks = bottlenecks.links if links else bottlenecks.nodes
    gain = peaks.gain[peaks.found]
    place = np.full(len(peaks.gain), np.nan)
    place[peaks.found] = colours.shade(gain, "log")
    return Scene(
        title=bottlenecks.title(),
        # The palest stops would vanish among the grey streets.
        layer=Layer(links, stops[2:], place, np.nan_to_num(0.4 + 0.9 * place)),
        legend="Rank at the better limit ÷ peak rank",
        ticks=colours.legend_ticks(gain, "log"),
        heading="Largest climbs, and where they peak",
        leaders=peaks.found,
        figure=lambda position: f"#{peaks.rank[position]:g} at β = {peaks.beta[position]:.3g}",
    )


def _effect(effect: Effect, links: bool) -> Scene:
    change = effect.values(links) * effect.listed(links)
    # That a closed street loses everything is no news; the colours and the list are for where the flow goes.
    change[effect.closed_links if links else effect.closed_nodes] = 0
    shown = _difference(effect.title(), "Change in score", change, links)
    return replace(shown, heading="Largest gains", leaders=shown.leaders[change[shown.leaders] > 0])


def _difference(title: str, legend: str, change: Floats, links: bool) -> Scene:
    place = colours.shade_change(change)
    return Scene(
        title=title,
        layer=Layer(links, colours.DIVERGING, place, np.abs(2 * place - 1) ** 1.5),
        legend=legend,
        ticks=colours.change_ticks(change),
        heading="Largest changes",
        leaders=best_first(np.abs(change))[: np.count_nonzero(change)],
        figure=lambda position: ("+" if change[position] > 0 else "−") + short_number(abs(change[position])),
    )
