"""Experiment 4: the leading articles around "Network science"."""

import math
from collections.abc import Sequence

from rspcore.network import Network
from rspcore.paper.figures import heat_maps
from rspcore.paper.findings import Claim, Experiment, Listing, Picture, verdict
from rspcore.progress import Monitor
from rspcore.results.scores import Scores
from rspcore.results.tables import best_first
from rspcore.study.functions import sweep

_SETTINGS = {"Shortest paths, β = ∞": math.inf, "Simple, β = 0.1": 0.1, "Stationary distribution, β = 0": 0.0}
# The paper's three lists side by side, a rank a row.
_PRINTED = (
    ("Network science", "Graph theory", "Graph theory"),
    ("Network theory", "Social network", "Social network"),
    ("Social network", "Social network analysis", "Social networking service"),
    ("Graph theory", "Mathematics", "Myspace"),
    ("Social network analysis", "Sociology", "Social network analysis"),
    ("PageRank", "Network theory", "Pinterest"),
    ("Small-world network", "Computer science", "Orkut"),
    ("Sociology", "Social networking service", "Small world experiment"),
    ("Small world experiment", "PageRank", "Tumblr"),
    ("Orkut", "Network science", "Social network analysis software"),
)


def run(network: Network, monitor: Monitor) -> Experiment:
    """The experiment on the paper's hyperlink network."""
    monitor.step("Wikipedia")
    results = dict(zip(_SETTINGS, sweep(network, list(_SETTINGS.values()), cancel=monitor.cancel), strict=True))
    printed = dict(zip(_SETTINGS, zip(*_PRINTED, strict=True), strict=True))
    columns = [
        [ours if _same(ours, theirs) else f"{ours} (paper: {theirs})" for ours, theirs in _pairs(scores, titles)]
        for scores, titles in zip(results.values(), printed.values(), strict=True)
    ]
    rows = [[str(rank), *row] for rank, row in enumerate(zip(*columns, strict=True), start=1)]
    panels = {name: scores.nodes for name, scores in results.items()}
    return Experiment(
        "Wikipedia",
        f"{network.n_nodes} articles around “Network science” and the {network.n_links:,} hyperlinks between "
        "them, directed, each at a cost of 1. Only the simple measure is used.",
        [claim(name, scores, printed[name]) for name, scores in results.items()],
        [
            Listing("Our top tens, with the paper's entry wherever it differs.", ["Rank", *_SETTINGS], rows),
            Picture(heat_maps(network, panels, 3, "rank"), "The articles coloured by rank, in our own layout."),
        ],
    )


def claim(name: str, scores: Scores, printed: Sequence[str]) -> Claim:
    """Our leading articles against a printed list."""
    pairs = _pairs(scores, printed)
    values = scores.nodes[best_first(scores.nodes)]
    differences = [
        f"Rank {k + 1} is “{ours}” ({values[k]:,.0f}), where the paper has “{theirs}”."
        for k, (ours, theirs) in enumerate(pairs)
        if not _same(ours, theirs)
    ]
    shared = sum(any(_same(ours, theirs) for theirs in printed) for ours, _ in pairs)
    agreement = f"{shared} of the {len(printed)} titles are the same, {len(pairs) - len(differences)} in place."
    return Claim(
        f"{name}: the top ten as printed.",
        "The same ten titles, in the same order.",
        "\n".join([agreement, *differences]),
        verdict(shared == len(printed), not differences),
    )


def _pairs(scores: Scores, printed: Sequence[str]) -> list[tuple[str, str]]:
    ours = (scores.network.labels[position] for position in best_first(scores.nodes))
    return list(zip(ours, printed, strict=False))


def _same(one: str, other: str) -> bool:
    """The paper prints some titles without their hyphen."""
    return one.replace("-", " ").casefold() == other.replace("-", " ").casefold()
