import numpy as np
import pytest
from scipy.stats import spearmanr

from rspcore import InputError, Network
from rspcore.analysis import compare
from tests.analysis.networks import from_pairs, made_up

THREE = from_pairs(["ab", "bc"])


def test_the_correlation_is_spearmans_with_ties():
    a, b = np.random.default_rng(1).integers(1, 9, (2, 50))
    network = Network(range(50), [], [])
    correlation = compare(made_up(network, a), made_up(network, b)).nodes.correlation
    assert correlation == pytest.approx(spearmanr(a, b).statistic)


def test_movers_are_ordered_by_the_change_in_their_share():
    table = compare(made_up(THREE, [1, 3, 4]), made_up(THREE, [400, 200, 200])).table()
    assert table.columns[3:] == ("share_change", "rank_a", "rank_b", "score_a", "score_b")
    assert table.rows == [
        (1, "a", "", 0.375, 3, 1, 1.0, 400.0),
        (2, "c", "", -0.25, 1, 2, 4.0, 200.0),
        (3, "b", "", -0.125, 2, 2, 3.0, 200.0),
    ]


def test_a_change_of_scale_alone_moves_nothing():
    values = np.array([0.1, 0.7, 0.3])
    assert not compare(made_up(THREE, values), made_up(THREE, values * 1e7 / 3)).nodes.change.any()


def test_no_correlation_is_claimed_with_a_constant():
    comparison = compare(made_up(THREE, [0.3, 0.1 + 0.2, 0.3]), made_up(THREE, [1, 2, 3]))
    assert comparison.nodes.correlation is None
    assert "undefined" in comparison.summary()[1]


def test_an_estimate_keeps_its_error():
    rough = made_up(THREE, [1, 2, 3], samples=2, node_stderr=np.ones(3))
    assert compare(made_up(THREE, [1, 2, 3]), rough).table().columns[-1] == "stderr_b"


def test_different_networks_are_refused():
    with pytest.raises(InputError, match="different networks"):
        compare(made_up(THREE, [1, 2, 3]), made_up(from_pairs(["ab", "ac"]), [1, 2, 3]))
