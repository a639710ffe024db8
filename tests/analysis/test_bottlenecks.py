import math

import numpy as np
import pytest

from rspcore import InputError, Network, load, sweep
from rspcore.analysis import hidden_bottlenecks
from rspcore.paper.manhattan import FDR_DRIVE, along
from tests.analysis.networks import made_up

FORTY = Network(range(40), [], [])


def ranked(beta, *first):
    """Scores that put these nodes first, and the rest in their own order."""
    order = [*first, *(node for node in range(40) if node not in first)]
    return made_up(FORTY, 40 - np.argsort(order), beta)


def test_only_what_both_limits_miss_is_found():
    # 30 leads in the middle only; 20 also leads at one limit; 2 climbs a single place.
    found = hidden_bottlenecks([ranked(math.inf, 20), ranked(0.1, 30, 20), ranked(0), ranked(1, 0, 2)])
    assert found.table().columns[3:] == (
        "gain",
        "peak_beta",
        "peak_rank",
        "rank_random_walk",
        "rank_shortest_paths",
    )
    assert found.table().rows == [(1, 30, "", 31.0, 0.1, 1.0, 31.0, 31.0)]
    assert found.summary()[0].startswith("One node ranks far higher")


def test_a_peak_that_is_held_is_reported_at_its_middle():
    found = hidden_bottlenecks([ranked(0), *(ranked(beta, 30) for beta in (1, 2, 3)), ranked(4), ranked(5)])
    assert found.nodes.beta[30] == 2


def test_a_tie_of_everything_at_a_limit_is_no_first_place():
    found = hidden_bottlenecks([made_up(FORTY, np.ones(40), 0), ranked(1, 30), ranked(math.inf)])
    assert found.nodes.found.tolist() == [30]
    assert found.nodes.rank_random_walk[30] == 20.5


def test_a_steady_ranking_hides_nothing():
    found = hidden_bottlenecks(ranked(beta) for beta in (0, 1, math.inf))
    assert found.table().rows == found.table(links=True).rows == []
    assert found.summary()[0].startswith("No node")


def test_a_sweep_too_short_or_mixed_is_refused():
    with pytest.raises(InputError, match="three values"):
        hidden_bottlenecks([ranked(0), ranked(1), ranked(1)])
    with pytest.raises(InputError, match="one measure"):
        hidden_bottlenecks([ranked(0), ranked(1), made_up(FORTY, np.ones(40), 2, measure="net")])


def test_manhattan_brings_out_the_fdr_drive_unprompted(shared):
    network = load(shared / "data/lowermanhattan.mat")
    peaks = hidden_bottlenecks(sweep(network)).nodes
    on_drive = along(network, FDR_DRIVE)[peaks.found]
    assert on_drive[0]
    assert on_drive[:10].sum() >= 5
    assert 1e-4 <= peaks.beta[peaks.found[0]] <= 3e-3
