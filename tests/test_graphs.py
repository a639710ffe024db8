"""The networkx-style interface."""

import math

import networkx as nx
import numpy as np
import pytest

import rspcore
from rspcore import (
    InputError,
    net_betweenness,
    net_link_betweenness,
    simple_betweenness,
    simple_link_betweenness,
)

ALL_FOUR = [simple_betweenness, net_betweenness, simple_link_betweenness, net_link_betweenness]


@pytest.mark.parametrize("beta", [0, 1, math.inf])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("measure", [simple_betweenness, net_betweenness])
def test_the_smallest_graphs(measure, kind, beta):
    assert measure(kind(), beta, normalized=True) == {}
    assert measure(kind([("a", "a")]), beta, normalized=True) == {"a": 0}
    pair = kind([("a", "b"), ("b", "a")])
    assert measure(pair, beta) == pytest.approx({"a": 1, "b": 1})
    assert measure(pair, beta, normalized=True) == pytest.approx({"a": 0.5, "b": 0.5})
    assert measure(pair, beta, endpoints=False, normalized=True) == {"a": 0, "b": 0}


def test_parallel_links_share_the_flow_and_a_loop_gets_none():
    graph = nx.MultiGraph()
    graph.add_edge("a", "a", key="loop")
    graph.add_edge("a", "b", key="short", length=1)
    graph.add_edge("a", "b", key="long", length=1 + math.log(3))
    expected = {("a", "a", "loop"): 0, ("a", "b", "short"): 1.5, ("a", "b", "long"): 0.5}
    assert simple_link_betweenness(graph, 1, cost="length") == pytest.approx(expected)
    assert net_link_betweenness(graph, 1, cost="length") == pytest.approx(expected)


def test_a_weight_alone_is_a_strength_and_is_used_only_when_named():
    graph = nx.karate_club_graph()
    for _, _, data in graph.edges(data=True):
        data["inverse"] = 1 / data["weight"]
    by_weight = simple_betweenness(graph, 1, weight="weight")
    assert by_weight == simple_betweenness(graph, 1, weight="weight", cost="inverse")
    assert by_weight == simple_betweenness(rspcore.from_networkx(graph, weight="weight"), 1)
    assert simple_betweenness(graph, 1) == pytest.approx(simple_betweenness(nx.Graph(graph.edges), 1))


def test_a_node_missing_from_the_weights_has_none():
    found = simple_betweenness(nx.path_graph("abcd"), math.inf, source_weights={"a": 2}, target_weights={"c": 5})
    assert found == pytest.approx({"a": 10, "b": 10, "c": 0, "d": 0})


@pytest.mark.parametrize("function", ALL_FOUR)
@pytest.mark.parametrize(
    ("role", "value"),
    [
        *(("cost", bad) for bad in (-1, math.nan, math.inf, None, "3", [1, 2], np.ones(2), 1j)),
        ("weight", 0),
        ("weight", -2),
    ],
)
def test_a_bad_link_is_named(function, role, value):
    graph = nx.Graph([("a", "b", {"x": 1}), ("b", "c", {} if value is None else {"x": value})])
    with pytest.raises(InputError, match=f"'b'.*'c'.*{role}"):
        function(graph, 1, **{role: "x"})


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        *(({"beta": bad}, "beta") for bad in (-1, math.nan, "1", None)),
        ({"samples": 1}, "samples"),
        ({"samples": 5, "seed": -1}, "seed"),
        ({"links": "outgoing"}, "links"),
        ({"source_weights": {7: 1}}, "node 7"),
        ({"target_weights": {0: -1}}, "target_weights gives node 0"),
        ({"target_weights": {0: "many"}}, "target_weights gives node 0"),
        ({"source_weights": np.ones(2)}, "source_weights"),
    ],
)
def test_a_bad_argument_is_named(arguments, named):
    with pytest.raises(InputError, match=named):
        simple_betweenness(nx.path_graph(3), **{"beta": 1, **arguments})


def test_every_public_name_can_be_imported():
    assert sorted(name for names in rspcore._HOMES.values() for name in names) == sorted(rspcore.__all__)
    assert all(getattr(rspcore, name).__doc__ for name in rspcore.__all__)
