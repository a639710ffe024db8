import pytest

from rspcore import InputError, Study
from rspcore.places.areas import area_weights
from rspcore.places.finding import find_node, link_text
from tests.analysis.networks import from_pairs, village


def find_closed(network, texts):
    """The nodes that a plan closes or else its links."""
    changes = Study(network, close=texts).planned.changes
    nodes = [network.nodes[i] for i in changes.closed_nodes]
    return nodes, [] if nodes else changes.closed.nonzero()[0].tolist()


@pytest.mark.parametrize(("text", "node"), [("-5", -5), ("töölöntori x  runeberginkatu", 30), ("60.1719, 24.9401", 4)])
def test_a_node_is_found_by_id_label_or_point(text, node):
    assert find_node(village(), text) == node


def test_an_id_is_exact_and_comes_before_a_label():
    network = from_pairs([("007", "7"), ("7", "x")], labels=["", "", "7"])
    assert [find_node(network, text) for text in ("007", "7")] == ["007", "7"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("99", "ids look like '-5'"),
        ("Toolontori x Runeberginkatu", "similar names are 'Töölöntori"),
        ("24.94,60.17", "latitude first"),
        ("nan,nan", "no node"),
    ],
)
def test_a_miss_says_what_to_try(text, message):
    with pytest.raises(InputError, match=message):
        find_node(village(), text)


def test_a_shared_label_is_not_guessed():
    with pytest.raises(InputError, match="2 nodes are called 'gate'; give one of their ids: a, c"):
        find_node(from_pairs(["ab", "bc"], labels=["Gate", "", "Gate"]), "gate")


@pytest.mark.parametrize(
    ("text", "closed"),
    [
        ("30", ([30], [])),
        ("#n/a", ([4], [])),
        ("2,-5", ([], [0])),
        ("2, 30", ([], [1, 4])),
        ("2,30,2", ([], [4])),
        ("high street", ([], [0, 1])),
    ],
)
def test_what_can_be_closed(text, closed):
    assert find_closed(village(), [text]) == closed


@pytest.mark.parametrize("text", ["-5,30", "2,30,3", "2,30,0", "Low Street", ""])
def test_closing_nothing_is_an_error(text):
    with pytest.raises(InputError):
        find_closed(village(), [text])


@pytest.mark.parametrize("directed", [False, True])
def test_every_link_has_a_text_that_finds_it_alone(directed):
    pairs = [("a,b", "c"), ("c", "a,b"), ("1", "2"), ("1", "2"), ("2", "c")]
    network = from_pairs(pairs, directed=directed)
    assert [find_closed(network, [link_text(network, k)])[1] for k in range(5)] == [[k] for k in range(5)]


def test_areas_are_boxes_or_polygons_and_add_up():
    box, triangle = (24.939, 60.169, 24.945, 60.171), [(24.946, 60.172), (24.948, 60.172), (24.947, 60.174)]
    assert area_weights(village(), [box, box, triangle]).tolist() == [1, 1, 0, 0, 1]


def test_a_lasso_that_crosses_itself_keeps_both_loops():
    network = from_pairs(["ab", "bc"], positions=[(-1, 0), (1, 0), (0, 1)])
    assert area_weights(network, [[(-2, -2), (2, 2), (2, -2), (-2, 2)]]).tolist() == [1, 1, 0]


@pytest.mark.parametrize(("area", "message"), [((0, 0, 1, 1), "holds no node"), ((0, 0, 1), "An area is")])
def test_a_useless_area_is_refused(area, message):
    with pytest.raises(InputError, match=message):
        area_weights(village(), [area])
