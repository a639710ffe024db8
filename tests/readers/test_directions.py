"""Directions that a file states: in a column, or in its first lines."""

import pytest

from rspcore import load
from tests.readers.helpers import (
    assert_shapes_join_their_nodes,
    collection,
    feature,
    links,
    load_as_released,
    pairs,
    refusal,
    said,
)

MIXED = [("a", "b"), ("b", "c"), ("c", "b")]


def table(name, *codes):
    return f"from_node_id,to_node_id,{name}\n" + "".join(
        f"{a},{b},{code}\n" for a, b, code in zip("abcde", "bcdef", codes, strict=False)
    )


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        *[("directed", codes) for codes in (("true", "false"), ("1", "0"), ("T", "F"), ("1.0", ""))],
        *[("One_Way", codes) for codes in (("yes", "no"), ("Y", "N"), ("True", "False"), ("F", "B"), ("FT", ""))],
        ("dir_flag", ("-1", "0")),
        ("is_bidirectional", ("0", "1")),
    ],
)
def test_a_column_makes_a_table_directed(write, name, codes):
    path = write("link.csv", table(name, *codes))
    assert pairs(load(path)) == pairs(load(path, directed=True)) == MIXED
    assert pairs(load(path, directed=False)) == pairs(load_as_released(path)) == MIXED[:2]
    assert f"obeyed, from {name!r}" in said(load(path))


@pytest.mark.parametrize("codes", [("F", "B", "T"), ("FT", "B", "TF"), ("1", "0", "−1"), ("FT", "N", "TF")])
def test_links_against_their_order_in_tables_and_lines(write, codes):
    assert pairs(load(write("link.csv", table("oneway", *codes)))) == [*MIXED, ("d", "c")]
    lines = (feature([[k, 0], [k + 0.5, 1], [k + 1, 0]], ONEWAY=code) for k, code in enumerate(codes))
    path = write("a.geojson", collection(*lines))
    assert pairs(load(path, directed=True)) == [(0, 1), (1, 2), (2, 1), (3, 2)]
    assert_shapes_join_their_nodes(load(path, directed=True))
    assert "Use --directed to obey 'ONEWAY'" in said(load(path))


def test_a_column_with_no_one_way_link_leaves_the_table_undirected(write):
    path = write("link.csv", table("directed", "false", "false"))
    assert not load(path).directed
    assert load(path, directed=True).n_links == 4


def test_esri_closes_a_link_with_n(write):
    network = load(write("link.csv", table("oneway", "FT", "", "N", "")))
    assert pairs(network) == [*MIXED, ("d", "e"), ("e", "d")]
    assert "closed both ways ('N' in 'oneway'): 1" in said(network)


def test_t_and_f_alone_are_not_guessed(write):
    path = write("link.csv", table("oneway", "T", "F"))
    assert "true and false or to and from" in refusal(path, directed=True)
    assert "The directions were not read: row 2" in said(load(path))
    geofabrik = write("a.geojson", collection(feature([[0, 0], [1, 0]], oneway="T", fclass="primary")))
    assert pairs(load(geofabrik, directed=True)) == [(1, 0)]


def test_a_column_called_direction_counts_only_if_asked_and_understood(write):
    path = write("link.csv", table("Dir", "1", "0"))
    assert (load(path).directed, pairs(load(path, directed=True))) == (False, MIXED)
    assert pairs(load(write("link.csv", table("direction", "N", "E")), directed=True)) == MIXED[:2]


@pytest.mark.parametrize(
    ("text", "directed"),
    [
        ("# Directed graph (saved once): a.txt\n# Nodes: 3\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", True),
        ("#\xa0Directed\xa0Node Graph\n# SrcNId\tDstNId\n1\t2\n2\t3\n", True),
        ("# Undirected graph: a.txt\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", False),
        ("% asym unweighted\n% 2 3 3\n1 2\t1\t1700000000\n2 3\t1\t1700000001\n", True),
        ("% sym unweighted\n1 2 \n2 3 \n", False),
    ],
)
def test_snap_and_konect_say_it_in_their_first_lines(write, text, directed):
    network = load(write("a.txt", text))
    assert (network.directed, links(network)) == (directed, [("1", "2", 1, 1), ("2", "3", 1, 1)])


def test_konect_weights_and_two_kinds_of_node(write):
    network = load(write("out.visits", "% bip posweighted\n1 1 4\n2 1 2\n"))
    assert links(network) == [("1", "R1", 0.25, 4), ("2", "R1", 0.5, 2)]
    assert "--weight 3" in refusal(write("out.votes", "% asym signed\n1 2 -1\n2 3 1\n"))
