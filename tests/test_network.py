"""The array-based Network."""

import numpy as np
import pytest

from rspcore import InputError, Network
from rspcore.shapes import Shapes


def test_self_loops_go_with_their_names_and_shapes_and_are_reported():
    shapes = Shapes.from_lines([[(0, 0), (1, 1), (0, 0)], [(0, 0), (2, 0)], [(2, 0), (3, 1), (4, 0)]])
    network = Network("abc", [0, 0, 1], [0, 1, 2], cost=[9, 1, 2], link_labels=["loop", "ab", "bc"], shapes=shapes)
    assert network.summary() == ["Kept 3 nodes and 2 links, undirected.", "Dropped self-loops: 1."]
    rest = network.without_links([0])
    assert (rest.nodes, rest.link_labels, rest.cost.tolist()) == (("a", "b", "c"), ("bc",), [2])
    assert rest.shapes[0].tolist() == [[2, 0], [3, 1], [4, 0]]


def test_it_cannot_be_changed_from_inside_or_outside():
    cost = np.ones(1)
    network = Network("ab", [0], [1], cost=cost)
    cost[0] = 5
    assert network.cost[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        network.cost[0] = 2
    with pytest.raises(AttributeError, match="replace"):
        network.directed = True


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"nodes": "aa"}, "'a' is listed twice"),
        ({"source": [2]}, "source must be"),
        ({"target": [0.5]}, "target must be"),
        ({"target": [1, 0]}, "target has 2 entries"),
        ({"cost": [1, 2]}, "cost has shape"),
        ({"weight": ["heavy"]}, "numbers only"),
        ({"labels": ["only one"]}, "labels has 1"),
    ],
)
def test_arrays_that_do_not_match(changes, message):
    with pytest.raises(InputError, match=message):
        Network(**{"nodes": "ab", "source": [0], "target": [1], **changes})


def test_nodes_that_are_never_passed_follow_a_crop():
    from rspcore.readers.assembly.reshape import crop
    from rspcore.readers.options import Options

    places = [(9, 0), (0, 0), (1, 0), (2, 0)]
    network = Network("abcd", [0, 1, 2], [1, 2, 3], positions=places, geographic=True, no_through=[3, 0], numbered=True)
    cropped = crop(network, Options(bbox=(-1, -1, 3, 1)))
    assert ([cropped.nodes[i] for i in cropped.no_through], cropped.numbered) == (["d"], True)
