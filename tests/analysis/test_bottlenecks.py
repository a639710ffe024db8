import math

import numpy as np
import pytest

from rspcore import InputError, Network, Study, load, sweep
from rspcore.analysis import hidden_bottlenecks
from rspcore.paper.manhattan import FDR_DRIVE, along
from rspcore.places.labels import nearby_name
from tests.analysis.networks import made_up, village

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


def test_a_bound_on_the_detour_moves_or_drops_a_peak():
    results = [ranked(0), ranked(1, 30, 35), ranked(2, 0, 1, 30), ranked(math.inf)]
    detours = {1: 6.5, 2: 0.2}
    found = hidden_bottlenecks(results, detours=detours)
    assert [(row[1], row[-1]) for row in found.table().rows] == [(30, 6.5), (35, 6.5)]
    found = hidden_bottlenecks(results, detours=detours, max_detour=0.5)
    assert [(row[1], row[-1]) for row in found.table().rows] == [(30, 0.2)]
    assert found.reading(30, links=False) == "#3 at a detour of 20 %"
    with pytest.raises(InputError, match="the least is 20 %"):
        hidden_bottlenecks(results, detours=detours, max_detour=0.1)
    with pytest.raises(InputError, match="detours must give"):
        hidden_bottlenecks(results, max_detour=0.1)


def test_a_chain_of_neighbours_is_one_place():
    path = Network(range(40), range(39), range(1, 40))
    results = [made_up(path, each.nodes, each.beta) for each in (ranked(0), ranked(1, 31, 25, 30, 32), ranked(2))]
    found = hidden_bottlenecks(results, merge=True)
    assert [(row[1], row[-1]) for row in found.table().rows] == [(31, 3), (25, 1)]
    assert np.flatnonzero(np.isfinite(found.values(links=False))).tolist() == [25, 30, 31, 32]


def test_a_place_without_a_name_takes_those_of_the_nearest_streets():
    network = village().replace(labels=["", "High Street", "", "", ""])
    assert nearby_name(network, 4, links=False) in ("near Back Lane and Töölönkatu", "near @home and Töölönkatu")
    assert nearby_name(network, 1, links=False, exact=True) == "High Street, near Back Lane"
    assert nearby_name(network.replace(link_labels=None), 4, links=False) == ""


def test_helsinki_has_a_few_named_places_at_bearable_detours():
    study = Study(load("helsinki"))
    rows = study.bottlenecks([0, 0.0005, 0.02, 0.05, math.inf], max_detour=0.5, merge=True).to_pandas()
    assert 2 <= len(rows) <= 8
    assert rows.label[0] == "Fabianinkatu × Kaisaniemenkatu"
    assert rows.label.is_unique
    assert rows.detour[0] == study.totals(0.05).detour
    with pytest.raises(InputError, match="max_detour is 'half'"):
        study.bottlenecks(max_detour="half")


def test_manhattan_brings_out_the_fdr_drive_unprompted(shared):
    network = load(shared / "data/lowermanhattan.mat")
    peaks = hidden_bottlenecks(sweep(network)).nodes
    on_drive = along(network, FDR_DRIVE)[peaks.found]
    assert on_drive[0]
    assert on_drive[:10].sum() >= 5
    assert 1e-4 <= peaks.beta[peaks.found[0]] <= 3e-3
