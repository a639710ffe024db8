import csv
import io
import math

import numpy as np
import pytest
from scipy.stats import rankdata

from rspcore import Network, Scores
from rspcore.results import tables
from rspcore.results.sweep import Sweep


def scored(nodes, values, *, beta=1.0, stderr=None, **options):
    n = len(nodes)
    network = Network(nodes, range(n - 1), range(1, n), **options)
    values = np.array(values, dtype=float)
    errors = {} if stderr is None else {"samples": 2, "node_stderr": np.array(stderr), "link_stderr": values[1:]}
    return Scores(network=network, measure="simple", beta=beta, nodes=values, links=values[1:] / 2, **errors)


def parsed(table):
    return list(csv.reader(io.StringIO(tables.csv_text(table), newline="")))


@pytest.mark.parametrize("seed", range(5))
def test_ranks_agree_with_scipy(seed):
    values = np.random.default_rng(seed).integers(0, 12, 60).astype(float)
    assert tables.ranks(values).tolist() == rankdata(-values, "min").tolist()
    assert tables.mid_ranks(values).tolist() == rankdata(-values, "average").tolist()


def test_rounding_noise_is_a_tie_and_a_small_real_gap_is_not():
    assert tables.ranks(np.array([0.3, 0.1 + 0.2, 0.3 - 1e-9, 1e-200, 1e-201, 0, 0])).tolist() == [
        1,
        1,
        3,
        4,
        5,
        6,
        6,
    ]
    assert tables.difference(np.array([0.3, 1.0]), np.array([0.1 + 0.2, 1.5])).tolist() == [0, 0.5]


def test_the_node_table_is_best_first_at_full_precision():
    scores = scored("abc", [1 / 3, 2.0, 1 / 3], labels=["", "B, the hub", ""])
    assert tables.csv_text(scores.table()) == (
        'rank,node,label,score\n1,b,"B, the hub",2.0\n2,a,,0.3333333333333333\n2,c,,0.3333333333333333\n'
    )


def test_only_geographic_positions_become_lon_and_lat():
    positions = [[24.9, 60.1], [25.0, 60.2]]
    assert scored("ab", [1, 2], positions=positions).table().columns[-1] == "score"
    table = scored("ab", [1, 2], positions=positions, geographic=True, stderr=[0.1, 0.2]).table()
    assert table.columns == ("rank", "node", "label", "score", "lon", "lat", "stderr")
    assert table.rows[0] == (1, "b", "", 2.0, 25.0, 60.2, 0.2)


def test_the_link_table_names_both_ends():
    table = scored([np.int64(-5), 7, (0, 1)], [0, 2, 6], link_labels=["x", "y"]).table(links=True, top=1)
    assert table.columns == ("rank", "source", "target", "label", "score")
    assert (table.rows, table.positions) == ([(1, 7, "(0, 1)", "y", 3.0)], [1])


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "-inf", "-"])
def test_a_formula_is_made_inert(text):
    assert parsed(scored([text], [1], labels=[text]).table())[1][1:3] == [f"'{text}"] * 2


@pytest.mark.parametrize("text", ["-5", "-1.5e3", "007", "NA", "<a href>", 'say "hi"', "two\nlines", "a=b"])
def test_other_text_is_left_alone(text):
    assert parsed(scored([text], [1]).table())[1][1] == text


def test_a_carriage_return_cannot_start_a_row():
    assert len(parsed(scored(["a\r=1+1"], [1]).table())) == 2


def test_a_sweep_is_long_or_wide():
    sweep = [scored("abc", [1, 2, 3], beta=0.0), scored("abc", [3, 2, 1], beta=math.inf, stderr=[0.5, 0, 0])]
    assert parsed(Sweep(sweep).table(top=1)) == [
        ["beta", "rank", "node", "label", "score", "stderr"],
        ["0.0", "1", "c", "", "3.0", "0.0"],
        ["inf", "1", "a", "", "3.0", "0.5"],
    ]
    assert parsed(Sweep(sweep).wide_table(top=1)) == [
        ["rank", "node", "label", "score_0", "rank_0", "score_inf", "rank_inf", "stderr_inf"],
        ["1", "a", "", "1.0", "3", "3.0", "1", "0.5"],
        ["1", "c", "", "3.0", "1", "1.0", "3", "0.0"],
    ]


def test_an_empty_network_has_a_header_only():
    assert tables.csv_text(scored([], []).table()) == "rank,node,label,score\n"
