"""Experiment 3: Broadway and the FDR Drive."""

import math

import numpy as np
import shapely

from rspcore.analysis import compare
from rspcore.arrays import Floats, Mask
from rspcore.exports.canvas import canvas, saved
from rspcore.exports.maps import Pane
from rspcore.network import Network
from rspcore.paper.figures import DPI, heat_maps
from rspcore.paper.findings import Claim, Experiment, Listing, Picture, verdict
from rspcore.places.layout import METRES_A_DEGREE, layout
from rspcore.progress import Monitor
from rspcore.results.maps.geometry import Drawing
from rspcore.results.maps.scene import node_colours
from rspcore.results.maps.style import map_style
from rspcore.results.scores import Scores
from rspcore.results.tables import best_first, ranks
from rspcore.study.functions import compute

Street = tuple[tuple[float, float], ...]

# The data has no street names, so each street is a (lon, lat) line, model-labelled on the uncoloured network.
BROADWAY = (
    *(
        (-74.0134, 40.7052),
        (-74.0086, 40.7115),
        (-74.0019, 40.7194),
        (-73.9914, 40.7317),
        (-73.9908, 40.7344),
    ),
    *(
        (-73.9902, 40.7370),
        (-73.9892, 40.7415),
        (-73.9879, 40.7498),
        (-73.9859, 40.7570),
        (-73.9828, 40.7640),
    ),
)
FDR_DRIVE = (
    *(
        (-73.9770, 40.7133),
        (-73.9747, 40.7190),
        (-73.9741, 40.7246),
        (-73.9722, 40.7281),
        (-73.9740, 40.7310),
    ),
    *(
        (-73.9749, 40.7355),
        (-73.9727, 40.7400),
        (-73.9715, 40.7438),
        (-73.9687, 40.7476),
        (-73.9598, 40.7586),
    ),
)
_WITHIN_METRES = 40
_BETAS = (0.01, 0.001, 0.0001)
_LEADERS = 20
_MEASURES: tuple[str, ...] = ("simple", "net")


def along(network: Network, street: Street) -> Mask:
    """The junctions on a traced street."""
    return _metres_from(network, street) <= _WITHIN_METRES


def _metres_from(network: Network, street: Street) -> Floats:
    metres = METRES_A_DEGREE * np.array([math.cos(math.radians(street[0][1])), 1.0])
    line = shapely.LineString(np.array(street) * metres)
    return np.asarray(shapely.distance(line, shapely.points(layout(network) * metres)))


def run(network: Network, monitor: Monitor) -> Experiment:
    """The experiment on the paper's street network."""
    results: dict[tuple[str, float], Scores] = {}
    settings = [(measure, beta) for measure in _MEASURES for beta in (math.inf, *_BETAS, 0.0)]
    for done, (measure, beta) in enumerate(settings):
        monitor.step("Manhattan", done / len(settings))
        results[measure, beta] = compute(network, beta, measure=measure, cancel=monitor.cancel)
    broadway, fdr = along(network, BROADWAY), along(network, FDR_DRIVE)
    panels = {_name(*setting): scores.nodes for setting, scores in results.items()}
    standings = [
        [_name(*setting), *(str(f(scores, street)) for street in (broadway, fdr) for f in (_best, _leaders))]
        for setting, scores in results.items()
        if setting != ("simple", 0.0)
    ]
    header = ["Setting", "Broadway: best rank", f"in the top {_LEADERS}", "FDR Drive: best rank"]
    return Experiment(
        "Manhattan",
        f"{network.n_nodes:,} junctions and {network.n_links:,} links of Midtown and Lower "
        "Manhattan, undirected, with lengths in metres as costs. The paper argues from its maps; we also "
        f"count. As the data names no streets, a junction belongs to Broadway ({broadway.sum()} do) or to "
        f"the FDR Drive ({fdr.sum()}) if it lies within {_WITHIN_METRES} m of a model-labelled line along it.",
        [*_street_claims(results, broadway, fdr), *_measure_claims(results)],
        [
            Picture(
                heat_maps(network, panels, 5),
                "Simple (above) and net (below), each panel on its own scale; β is per metre. "
                "Map data © OpenStreetMap contributors.",
            ),
            Listing("How the two streets stand.", [*header, header[2]], standings),
            Picture(_key(network, broadway, fdr), "The junctions counted as Broadway (blue) and FDR Drive (red)."),
        ],
    )


def _name(measure: str, beta: float) -> str:
    if beta == 0:
        return "Degree, β = 0" if measure == "simple" else "Current flow, β = 0"
    return f"{measure.capitalize()}, β = {'∞' if math.isinf(beta) else f'{beta:g}'}"


def _best(scores: Scores, street: Mask) -> int:
    return int(ranks(scores.nodes)[street].min())


def _leaders(scores: Scores, street: Mask) -> int:
    return int(street[best_first(scores.nodes)[:_LEADERS]].sum())


def _street_claims(results: dict[tuple[str, float], Scores], broadway: Mask, fdr: Mask) -> list[Claim]:
    shortest, current = results["simple", math.inf], results["net", 0.0]
    best = {measure: [_best(results[measure, beta], fdr) for beta in _BETAS] for measure in _MEASURES}
    away = _metres_from(shortest.network, BROADWAY)[best_first(shortest.nodes)[:_LEADERS]]
    return [
        Claim(
            "Shortest paths concentrate on Broadway and overlook the FDR Drive.",
            f"Broadway holds most of the top {_LEADERS} junctions at β = ∞, and the FDR Drive none.",
            f"Broadway holds {_leaders(shortest, broadway)} and the FDR Drive {_leaders(shortest, fdr)}; "
            f"the Drive's best rank is {_best(shortest, fdr)}. The first junction lies {away[0]:.0f} m from "
            f"Broadway, and none of the {_LEADERS} is more than {away.max():.0f} m from it.",
            verdict(2 * _leaders(shortest, broadway) > _LEADERS, not _leaders(shortest, fdr)),
        ),
        Claim(
            "At a lower β, both measures put junctions of the FDR Drive first.",
            "For each measure, the Drive has rank 1 at one of the paper's three values of β.",
            "\n".join(
                f"{measure.capitalize()}: its best rank is "
                + ", ".join(f"{rank} at β = {beta:g}" for rank, beta in zip(found, _BETAS, strict=True))
                + "."
                for measure, found in best.items()
            ),
            verdict(*(1 in found for found in best.values())),
        ),
        Claim(
            "Current flow also brings out the FDR Drive, but Broadway fades.",
            f"The Drive has more of the top {_LEADERS} than at β = ∞, and Broadway fewer.",
            f"The Drive holds {_leaders(current, fdr)} and Broadway {_leaders(current, broadway)}.",
            verdict(
                _leaders(current, fdr) > _leaders(shortest, fdr),
                _leaders(current, broadway) < _leaders(shortest, broadway),
            ),
        ),
    ]


def _measure_claims(results: dict[tuple[str, float], Scores]) -> list[Claim]:
    walk = results["simple", 0.0]
    degree = np.bincount(np.concatenate([walk.network.source, walk.network.target]))
    spread = float(np.ptp(walk.nodes / degree) / (walk.nodes / degree).mean())
    gap = float(np.abs(results["net", math.inf].nodes / results["simple", math.inf].nodes - 1).max())
    agreement = [compare(results["simple", b], results["net", b]).nodes.correlation or 0.0 for b in _BETAS]
    return [
        Claim(
            "The two measures meet at β = ∞, and the simple one is proportional to degree at β = 0.",
            "Both hold at every junction to a relative 1e-9.",
            f"The largest relative deviations are {gap:.1g} and {spread:.1g}.",
            verdict(gap < 1e-9, spread < 1e-9),
        ),
        Claim(
            "The simple and the net measure give much the same picture.",
            "Their rank correlation (Spearman) is at least 0.9 at each of the three values of β.",
            f"It is {', '.join(f'{r:.3f} at β = {b:g}' for r, b in zip(agreement, _BETAS, strict=True))}.",
            verdict(*(correlation >= 0.9 for correlation in agreement)),
        ),
    ]


def _key(network: Network, broadway: Mask, fdr: Mask) -> bytes:
    drawing = Drawing(network)
    place = np.where(fdr, 0.85, np.where(broadway, 0.15, np.nan))
    with canvas(3 * drawing.aspect, 3) as figure:
        Pane(drawing, figure.add_axes((0, 0, 1, 1)), node_colours(network, place, map_style("heat", signed=True)))
        return saved(figure, "png", DPI)
