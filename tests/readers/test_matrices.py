import numpy as np
import pytest
import scipy.io
from scipy import sparse

from rspcore import load
from tests.readers.helpers import links, pairs, refusal, said

PATH = [("a", "b", 0.5, 2), ("b", "c", 0.25, 4)]


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c\na,0,2,0\nb,2,0,4\nc,0,4,0\n",
        "Friendships\n\nfrom/to;a;b;c\na;;2,0\nb;2,0;-;4\nc;;4\n",
        "a b c\na 0 2 0\nb 2 0 4\nc 0 4 0\n",
        "a,b,c\n0,2,0\n2,0,4\n0,4,0\n",
        ",C,A,B\na,0,0,2\nb,4,2,0\nc,0,0,4\n",
    ],
)
def test_a_symmetric_matrix_is_undirected_weights(write, text):
    network = load(write("matrix.csv", text))
    assert links(network) == PATH
    assert not network.directed
    assert "cost = 1/weight" in said(network)


def test_entries_can_be_costs_and_nodes_without_links_stay(write):
    network = load(write("matrix.csv", "0,2,0\n2,0,0\n0,0,0\n"), cost="value")
    assert network.nodes == ("0", "1", "2")
    assert links(network) == [("0", "1", 2, 1)]


def test_an_asymmetric_matrix_runs_from_row_to_column(write):
    path = write("matrix.csv", ",u,v,w\nu,1,2,0\nv,0,0,4\nw,0,0,0\n")
    network = load(path)
    assert network.directed
    assert pairs(network) == [("u", "v"), ("v", "w")]
    assert network.report.dropped == {"self-loops": 1}
    assert "Only one triangle" in said(network)
    assert not load(path, directed=False).directed


def test_distances_without_names_are_not_taken_for_names(write):
    distances = np.abs(np.subtract.outer(*[np.array([0, 1, 3, 7, 15])] * 2))
    network = load(write("matrix.txt", "\n".join(" ".join(map(str, row)) for row in distances)), cost="value")
    assert (network.n_nodes, network.n_links, network.cost.max()) == (5, 10, 15)


def test_a_square_edge_list_is_not_taken_for_a_matrix(write):
    rows = "".join(f"{k},{k + 1},1,2,3\n" for k in range(5))
    assert load(write("links.csv", "source,target,cost,lanes,speed\n" + rows)).n_nodes == 6
    assert pairs(load(write("links.txt", "1 2 5\n2 3 6\n3 4 7\n"), cost="3")) == [
        ("1", "2"),
        ("2", "3"),
        ("3", "4"),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (",a,b,c\na,0,1,0\nb,1,0,1\n", "'c' on one side only"),
        (",a,b\na,0,1\nb,1,0\nTotal,1,1\n", "'Total' on one side only"),
        (",a,b\n,km,km\na,0,1\nb,1,0\n", "on one side only"),
        (",a,b\na,0,x\nb,1,0\n", "row 2 has 'x'"),
        (",a,b\na,0,-1\nb,-1,0\n", "from 'a' to 'b' has -1"),
        (",a,a\na,0,1\na,1,0\n", "names the node 'a' twice"),
    ],
)
def test_bad_matrices_are_refused(write, text, words):
    assert words in refusal(write("matrix.csv", text))


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("form", [np.array, sparse.csc_array])
def test_matlab_weights_costs_and_titles(tmp_path, form, compressed):
    weights, costs = (
        np.array([[0, 2, 0], [0, 0, 3], [1, 0, 0.0]]),
        np.array([[9, 0, 9], [9, 9, 5], [7, 9, 9.0]]),
    )
    variables = {"A": form(weights), "C": form(costs), "titles": np.array(["x", "yy", ""], dtype=object)}
    variables |= {"coords": [[0, 0], [1, 0], [0, 1]], "other": {"a": 1}}
    scipy.io.savemat(tmp_path / "graph.mat", variables, do_compression=compressed)
    network = load(tmp_path / "graph.mat")
    assert links(network) == [(0, 1, 0, 2), (1, 2, 5, 3), (2, 0, 7, 1)]
    assert network.labels == ("x", "yy", "")
    assert network.positions is not None
    assert not network.geographic


def test_bad_matlab_files_are_refused(tmp_path, write):
    path = tmp_path / "graph.mat"
    scipy.io.savemat(path, {"B": np.eye(2)})
    assert "only 'B'" in refusal(path)
    scipy.io.savemat(path, {"A": np.ones((2, 3))})
    assert "not a square matrix" in refusal(path)
    assert "cut short" in refusal(write("cut.mat", path.read_bytes()[:-9]))
    assert "not a MATLAB file" in refusal(write("text.mat", "source,target\n"))
