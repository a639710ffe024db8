"""What a frame and a tooltip say about a result, on streets small enough to check by hand."""

import base64
import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from dashboard.frames import frame
from dashboard.tooltip import tooltip
from dashboard.view import Item, View
from rspcore import Network, Study, compare
from rspcore.results.maps.packing import geometry
from rspcore.results.maps.style import GREY
from tests.dashboard.harness import levels

# A square a–b–c–d with a tail d–e. Street k is the arcs 2k and 2k + 1.
STREETS = [(0, 1), (1, 2), (2, 3), (3, 0), (3, 4)]
TOWN = Network(
    "abcde",
    *np.transpose([arc for street in STREETS for arc in (street, street[::-1])]),
    cost=np.repeat([1.0, 1.0, 1.0, 1.5, 1.0], 2),
    positions=np.array([(0.0, 0), (1, 0), (1, 1), (0, 1), (-1, 1)]),
    directed=True,
)


def picture(result, **look):
    return SimpleNamespace(result=result, view=View.parse({"colour": "both", **look}), names=lambda item: ("", ""))


def scores(network=TOWN, **settings):
    return Study(network, **settings).scores(math.inf)


def says(result, item, **look):
    def text(part):
        inner = getattr(part, "children", part)
        return " ".join(map(text, inner)) if isinstance(inner, list) else inner

    return [text(line) for line in tooltip(picture(result, **look), Item.parse(item))[2:]]


def keys(drawn):
    return drawn["keys"]


def test_a_two_way_street_shows_its_total_and_its_tooltip_each_way():
    # Only a sends trips: one to b, one to c through b, and one each to d and e.
    result = scores(source_weights={"a": 1})
    together, each = (frame(picture(result, directions=way)) for way in ("together", "each"))
    assert levels(together, "links").tolist() == [255, 255, 128, 128, 0, 0, 255, 255, 128, 128]
    assert levels(each, "links").tolist() == [255, 0, 128, 0, 0, 0, 0, 255, 128, 0]
    assert [together["caption"], each["caption"]] == ["% of trips, both ways together", "% of trips, each way"]
    assert says(result, "l6") == ["on 50 % of trips", "rank 1 of 5 · score 2", "↓ on no trips", "↑ on 50 % of trips"]
    assert says(result, "l6", directions="each")[::4] == ["on no trips", "Both ways on 50 % of trips"]


def test_a_plan_is_drawn_with_a_key_for_each_change():
    result = scores(close=["a,b", "b,a"], one_way=["c,b"], add=["a,c,1"], cost_factor=["d,e,2"])
    drawn = frame(picture(result))
    plan = drawn["panes"][0]["plan"]
    assert [plan[name] for name in ("closed", "one_way", "added", "cost")] == [[0], [[2, -1]], [10], [8]]
    assert {"closed", "added", "one_way", "cost"} <= set(keys(drawn))
    assert frame(picture(result, directions="each"))["panes"][0]["plan"]["closed"] == [0, 1, 2]
    points = np.frombuffer(base64.b64decode(drawn["extension"]["links"]["points"]), "<f4").reshape(-1, 2)
    assert (points + geometry(TOWN)["origin"]).tolist() == [[0, 0], [1, 1], [1, 1], [0, 0]]
    assert says(result, "l0")[0] == "closed"
    assert says(result, "l8")[-1] == "In the plan: cost × 2"


def test_side_by_side_a_new_link_is_only_on_its_own_side():
    today, planned = (pane["plan"] for pane in frame(picture(compare(scores(), scores(add=["a,c,1"]))))["panes"])
    assert today == {"absent": [10, 11]}
    assert (planned["absent"], planned["added"]) == ([], [10])


def test_the_margin_is_off_the_scale_and_has_no_rank():
    network = TOWN.replace(inside=np.array([True, True, True, False, False]))
    result = scores(network)
    drawn = frame(picture(result))
    assert result.nodes.argmax() == 3
    assert levels(drawn)[:3].max() == 255
    assert "margin" in keys(drawn)
    assert list(base64.b64decode(geometry(network)["margin"]["links"])) == [0] * 4 + [1] * 6
    assert says(result, "n3")[1].startswith("in the margin")
    assert says(result, "n2")[1].startswith("rank 1 of 3")


@pytest.mark.parametrize(("weights", "grey"), [(None, False), ({"a": 1}, True)])
def test_the_lowest_streets_are_grey_only_if_they_are_hardly_used(weights, grey):
    drawn = frame(picture(scores(source_weights=weights)))
    assert (GREY in levels(drawn, "links")) is grey
    assert ("low" in keys(drawn)) is grey


def test_a_trip_ends_at_its_destination_and_a_trace_has_no_exponent():
    trip = Study(TOWN).trip("a", "b", 30)
    assert says(trip, "n1") == ["the trip ends here"]
    faint = replace(trip, links=np.where(np.arange(10) == 4, 1.28e-32, np.arange(10) == 0))
    assert says(faint, "l4")[:2] == ["on < 0.001 % of trips", "rank 2 of 5 · score about 0"]


@pytest.mark.parametrize(("reach", "whole"), [(1.7, True), (10, False)])
def test_a_city_opens_whole_unless_its_stragglers_would_shrink_it_to_half(reach, whole):
    points = np.random.default_rng(0).uniform(0, 0.01, (600, 2))
    points[0] = 0.01 * reach
    city = Network(range(600), range(599), range(1, 600), cost=[1] * 599, positions=points, geographic=True)
    sent = geometry(city)
    assert (sent["home"] == sent["bounds"]) == whole
