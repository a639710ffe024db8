"""What the map of each kind of result shows: its colours, its legend and the places that it names."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rspcore.analysis import Bottlenecks, Closure, Comparison
from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.exports.contents import Result
from rspcore.exports.maps import Layer
from rspcore.results import colours
from rspcore.results.colours import Scale, Ticks, short_number
from rspcore.results.scores import Scores, Trip
from rspcore.results.tables import best_first, ranks
from rspcore.results.wording import beta_phrase, setting_phrase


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
    if palette not in colours.PALETTES:
        raise InputError(f"There is no palette {palette!r}; choose {', '.join(colours.PALETTES)}.")
    stops = colours.PALETTES[palette]
    if isinstance(result, Bottlenecks):
        return _bottlenecks(result, links, stops)
    if isinstance(result, Comparison):
        change = 100 * (result.links if links else result.nodes).change
        return _difference(
            f"From {setting_phrase(result.a)} to {setting_phrase(result.b)}",
            "Change in share, percentage points",
            change,
            links,
        )
    if isinstance(result, Closure):
        return _closure(result, links)
    return _scores(result if isinstance(result, Scores) else result[0], links, stops, scale)


def _scores(scores: Scores, links: bool, stops: Sequence[str], scale: Scale) -> Scene:
    values = scores.links if links else scores.nodes
    place, rank = colours.shade(values, scale), ranks(values)
    subject = "One trip" if isinstance(scores, Trip) else f"{scores.measure.capitalize()} RSP betweenness"
    quantity = "Net flow" if scores.measure == "net" else f"Expected {'passages' if links else 'visits'}"
    # Where a trip all but never goes, the streets stay grey.
    faint = 1e-3 if scale == "value" else 1e-6
    shown = values > faint * values.max(initial=0.0) if isinstance(scores, Trip) else np.ones(len(values), bool)
    return Scene(
        title=f"{subject} at {beta_phrase(scores.network, scores.beta)}",
        layer=Layer(links, stops, np.where(shown, place, np.nan), place if scale == "value" else place**3),
        legend=quantity + {"value": "", "log": ", logarithmic", "rank": ", by rank"}[scale],
        ticks=colours.legend_ticks(values, scale),
        heading="Highest scores",
        leaders=best_first(values)[: np.count_nonzero(values)],
        figure=lambda position: f"#{rank[position]:,} · {short_number(values[position])}",
    )


def _bottlenecks(bottlenecks: Bottlenecks, links: bool, stops: Sequence[str]) -> Scene:
    peaks = bottlenecks.links if links else bottlenecks.nodes
    gain = peaks.gain[peaks.found]
    place = np.full(len(peaks.gain), np.nan)
    place[peaks.found] = colours.shade(gain, "log")
    return Scene(
        title=f"Hidden bottlenecks in {bottlenecks.sweep[0].measure} RSP betweenness",
        # The palest stops would vanish among the grey streets.
        layer=Layer(links, stops[2:], place, np.nan_to_num(0.4 + 0.9 * place)),
        legend="Rank at the better limit ÷ peak rank",
        ticks=colours.legend_ticks(gain, "log"),
        heading="Largest climbs, and where they peak",
        leaders=peaks.found,
        figure=lambda position: f"#{peaks.rank[position]:g} at β = {peaks.beta[position]:.3g}",
    )


def _closure(closure: Closure, links: bool) -> Scene:
    change = closure.link_change if links else closure.node_change
    # That a closed street loses everything is no news; the colours and the list are for where the flow goes.
    change[closure.closed_links if links else closure.closed_nodes] = 0
    shown = _difference(f"A closure: {setting_phrase(closure.after)}", "Change in score", change, links)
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
