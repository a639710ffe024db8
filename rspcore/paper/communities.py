"""Experiment 1: three communities of six in a row."""

import math

import numpy as np

from rspcore.arrays import Floats
from rspcore.network import Network
from rspcore.paper.figures import heat_maps
from rspcore.paper.findings import Claim, Experiment, Picture, verdict
from rspcore.progress import Monitor
from rspcore.results.tables import mid_ranks, ranks
from rspcore.study.functions import sweep

_BETWEEN = [10 ** (k / 2) for k in range(-8, 3)]
# Scores within this factor of each other count as alike.
_ALIKE = 1.1


def run(network: Network, monitor: Monitor) -> Experiment:
    """The experiment on the example `communities`."""
    community = network.attributes["community"]
    crossing = community[network.source] != community[network.target]
    gate = np.isin(np.arange(network.n_nodes), [network.source[crossing], network.target[crossing]])
    middle, outer = ~gate & (community == 1), ~gate & (community != 1)

    def lead(values: Floats) -> float:
        return float(values[middle].min() / values[outer].max())

    def beaten(values: Floats) -> int:
        return int((ranks(values)[community != 1] > ranks(values)[middle].max()).sum())

    def middle_rank(values: Floats) -> float:
        return float(mid_ranks(values)[community == 1].mean())

    shortest, between, walk = (s.nodes for s in sweep(network, [math.inf, 0.01, 0.0], cancel=monitor.cancel))
    current, *net = (s.nodes for s in sweep(network, [0.0, *_BETWEEN], measure="net", cancel=monitor.cancel))
    best_net, outside = min(map(middle_rank, net)), int((community != 1).sum())
    claims = [
        Claim(
            "Shortest paths pick out the gateways, and leave the middle community's inner nodes "
            "looking like the outer communities' own.",
            "Every gateway outscores every inner node, and the inner nodes are within 10 % of each other.",
            f"The lowest gateway scores {shortest[gate].min():.4g}; inner nodes score "
            f"{shortest[middle].min():.4g} in the middle and {shortest[outer].max():.4g} outside.",
            verdict(shortest[gate].min() > shortest[~gate].max(), 1 / _ALIKE < lead(shortest) < _ALIKE),
        ),
        Claim(
            "At β = 0.01 the middle community's inner nodes stand out, as they do at neither limit.",
            "They outrank every node of the outer communities there, and at neither limit.",
            f"They outrank {beaten(between)} of the {outside} there, {beaten(shortest)} at β = ∞ and "
            f"{beaten(walk)} at β = 0. In score the margin is small: {lead(between):.3f} times the other "
            f"inner nodes', against {lead(shortest):.3f} and {lead(walk):.3f}.",
            verdict(beaten(between) == outside > max(beaten(shortest), beaten(walk))),
        ),
        Claim(
            "The random walk cannot tell the nodes apart.",
            "All nodes tie at β = 0.",
            f"The scores run from {walk.min():.6g} to {walk.max():.6g}.",
            verdict(ranks(walk).max() == 1),
        ),
        Claim(
            "Current flow ranks the middle community above where shortest paths put it, "
            "and no β of the net measure improves on that.",
            f"The community's mean rank, at both limits and at {len(_BETWEEN)} values from 0.0001 to 10.",
            f"Its mean rank is {middle_rank(current):.3g} by current flow, {middle_rank(shortest):.3g} by "
            f"shortest paths, and at best {best_net:.3g} in between.",
            verdict(middle_rank(current) < middle_rank(shortest), best_net >= middle_rank(current)),
        ),
    ]
    panels = {"Shortest paths, β = ∞": shortest, "Simple, β = 0.01": between, "Degree, β = 0": walk}
    return Experiment(
        "Three communities",
        "Eighteen nodes with five links each form three groups of six in a row. A gateway has a link to "
        "another group; the other nodes are inner nodes. The graph is built from the paper's description.",
        claims,
        [Picture(heat_maps(network, panels, 3), "Simple RSP betweenness, each panel on its own scale.")],
    )
