"""Experiment 2: the mean rank of the community that lies between two others, over many LFR networks."""

import math

import numpy as np
from scipy import stats

from rspcore.arrays import Floats
from rspcore.exports.canvas import RULE, canvas, saved
from rspcore.paper.figures import DPI, WIDTH
from rspcore.paper.findings import Claim, Experiment, Listing, Picture, verdict
from rspcore.progress import Monitor
from rspcore.readers.examples import lfr
from rspcore.results.tables import mid_ranks
from rspcore.study.functions import sweep

MIXINGS = (0.01, 0.05, 0.1)
MEASURES: tuple[str, ...] = ("simple", "net")
#: Falling, as on the paper's axis. The paper's text does not list its values.
BETAS = (math.inf, *(10 ** (k / 2) for k in range(2, -9, -1)), 0.0)
PAPER_RUNS = 200

_LIMITS = {"simple": "degree", "net": "current flow"}


def run(runs: int, monitor: Monitor) -> Experiment:
    """The experiment with seeds 0 to `runs` − 1 for each μ."""
    rank = mean_ranks(runs, monitor)
    rows = [
        [_beta_label(beta), *(_with_error(rank[m, u, :, b]) for m, u in np.ndindex(*rank.shape[:2]))]
        for b, beta in enumerate(BETAS)
    ]
    header = ["β", *(f"{measure}, μ = {mu:g}" for measure in MEASURES for mu in MIXINGS)]
    fewer = f" The paper uses {PAPER_RUNS}." if runs != PAPER_RUNS else ""
    caption = "The mean rank of community B, with the standard error of the mean. Lower is more central."
    return Experiment(
        "LFR networks",
        f"Each network has three communities of {lfr.COMMUNITY_SIZE} nodes, and degrees that follow a power "
        f"law with exponent −{-lfr.EXPONENT:g}, mean {lfr.MEAN_DEGREE} and maximum {lfr.MAX_DEGREE}. A share "
        "μ of the links joins different communities; those between A and C are then removed, which leaves B "
        f"in the middle. Networks for each μ: {runs}.{fewer} The generator is our own; a "
        "disconnected network is drawn again, and tied nodes take the middle of their ranks. A community no "
        "more central than the others has a mean rank of 180.5.",
        [claim(measure, rank[m]) for m, measure in enumerate(MEASURES)],
        [Picture(_chart(rank), caption), Listing("The same figures.", header, rows)],
    )


def mean_ranks(runs: int, monitor: Monitor) -> Floats:
    """Community B's mean rank by measure, μ, run and β."""
    rank = np.empty((len(MEASURES), len(MIXINGS), runs, len(BETAS)))
    for done, (u, seed) in enumerate(np.ndindex(len(MIXINGS), runs)):
        monitor.step("LFR networks", done / (len(MIXINGS) * runs))
        network = lfr.lfr_network(MIXINGS[u], seed)
        middle = network.attributes["community"] == 1
        for m, measure in enumerate(MEASURES):
            results = sweep(network, BETAS, measure=measure, cancel=monitor.cancel)
            rank[m, u, seed] = [mid_ranks(scores.nodes)[middle].mean() for scores in results]
    return rank


def claim(measure: str, rank: Floats) -> Claim:
    """The verdict for one measure, from its mean ranks by μ, run and β."""
    runs = rank.shape[1]
    # The best β is picked after the fact, so the test is corrected for the number there were to pick from.
    bar = stats.t.ppf(1 - 0.025 / (len(BETAS) - 2), runs - 1) if runs > 1 else math.inf
    passed, sentences = [], []
    for mu, table in zip(MIXINGS, rank, strict=True):
        mean = table.mean(axis=0)
        best = 1 + int(mean[1:-1].argmin())
        gains = [table[:, limit] - table[:, best] for limit in (0, -1)]
        passed.append(runs > 1 and all(gain.mean() > bar * _error(gain) for gain in gains))
        sentences.append(
            f"μ = {mu:g}: {mean[best]:.1f} at β = {_beta_label(BETAS[best])}, against {mean[0]:.1f} by "
            f"shortest paths and {mean[-1]:.1f} by {_LIMITS[measure]}; the gain over the better limit is "
            f"{_with_error(min(gains, key=np.mean), 2)} ({'' if passed[-1] else 'not '}significant)."
        )
    return Claim(
        f"For most μ, the {measure} measure at some middle β ranks community B above both limits.",
        "For at least two of the three μ, the best β beats both limits in a paired t-test at the 5 % level, "
        "corrected for the choice of β.",
        "\n".join(sentences),
        "Reproduced" if sum(passed) >= 2 else "Undecided" if runs < PAPER_RUNS else verdict(*passed),
    )


def _error(values: Floats) -> float:
    return float(values.std(ddof=1) / math.sqrt(len(values))) if len(values) > 1 else math.nan


def _with_error(values: Floats, decimals: int = 1) -> str:
    error = f" ± {_error(values):.{decimals}f}" if len(values) > 1 else ""
    return f"{values.mean():.{decimals}f}{error}"


def _beta_label(beta: float) -> str:
    return "∞" if math.isinf(beta) else f"{beta:.2g}"


def _chart(rank: Floats) -> bytes:
    places = np.array([-0.6, *range(1, len(BETAS) - 1), len(BETAS) - 0.4])
    labelled = [0, *range(1, len(BETAS) - 1, 2), len(BETAS) - 1]
    with canvas(WIDTH, 4.2, layout="constrained") as figure:
        for axes, measure, tables in zip(figure.subplots(1, 2, sharey=True), MEASURES, rank, strict=True):
            for mu, table, colour, marker in zip(
                MIXINGS, tables, ("#0072b2", "#d55e00", "#009e73"), "os^", strict=True
            ):
                errors = [_error(column) for column in table.T] if len(table) > 1 else None
                style = {"color": colour, "marker": marker, "markersize": 4, "capsize": 2, "linewidth": 1.3}
                axes.errorbar(places, table.mean(axis=0), errors, label=f"μ = {mu:g}", **style)
            labels = [_beta_label(BETAS[b]) for b in labelled]
            labels[0], labels[-1] = "∞\nshortest paths", f"0\n{_LIMITS[measure]}"
            axes.set_xticks(places[labelled], labels)
            axes.set_title(f"{measure.capitalize()} RSP betweenness", loc="left", weight="bold", size=10)
            axes.set_xlabel("β")
            axes.grid(color=RULE, linewidth=0.5)
            axes.spines[["top", "right"]].set_visible(False)
        figure.axes[0].set_ylabel("Mean rank of community B")
        figure.axes[0].legend(frameon=False)
        return saved(figure, "png", DPI)
