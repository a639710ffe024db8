"""Small networks and made-up scores for the tests of the analyses and the exports."""

import numpy as np

from rspcore import Network, Scores
from rspcore.report import LoadReport
from rspcore.shapes import Shapes


def from_pairs(pairs, **options):
    nodes = list(dict.fromkeys(node for pair in pairs for node in pair))
    source, target = ([nodes.index(pair[end]) for pair in pairs] for end in (0, 1))
    return Network(nodes, source, target, **options)


def made_up(network, nodes, beta=1.0, **fields):
    fields = {"measure": "simple", "links": np.ones(network.n_links), **fields}
    return Scores(network=network, beta=beta, nodes=np.array(nodes, dtype=float), **fields)


def village():
    """Five junctions with awkward names, bent streets, two parallel links and a dead end."""
    positions = np.array([[24.940, 60.170], [24.944, 60.170], [24.944, 60.172], [24.940, 60.172], [24.947, 60.173]])
    source, target = [0, 1, 2, 3, 1, 2], [1, 2, 3, 0, 2, 4]
    bends = [(positions[s] + positions[t]) / 2 + 1e-4 * k for k, (s, t) in enumerate(zip(source, target, strict=True))]
    return Network(
        [-5, 2, 30, 4, 12_345_678_901],
        source,
        target,
        cost=[220.0, 230.0, 225.0, 210.0, 300.0, 200.0],
        labels=["=1+1", "<a href>", "Töölöntori × Runeberginkatu", "#N/A", "$5 & $\\6"],
        link_labels=["High Street", "High Street", "@home", "", "Back Lane", "Töölönkatu"],
        positions=positions,
        geographic=True,
        shapes=Shapes.from_lines(
            [positions[s], b, positions[t]] for s, b, t in zip(source, bends, target, strict=True)
        ),
        cost_unit="m",
        name="Village",
        report=LoadReport("village.osm", {"network": "walk"}, attribution="© OpenStreetMap contributors"),
    )
