"""What a plan's report says, and that it says one thing."""

import math

import numpy as np
import pytest

from benchmarks.networks import street_like
from rspcore import InputError, Network, Study
from rspcore.analysis import Answer
from rspcore.exports.contents import Contents
from rspcore.results.change import from_to, own_change, signed_percent
from rspcore.results.units import Unit
from tests.analysis.networks import from_pairs

SHARES, VEHICLES = Unit(0.1, "trips", share=True, least=0.001), Unit(noun="vehicles", least=1.0)


def staircase():
    """From a to e by three right angles and 400 m."""
    points = np.array([(0, 0), (1, 0), (1, 1), (2, 1), (2, 2)]) * 1e-3
    return Network("abcde", range(4), range(1, 5), cost=[100] * 4, positions=points, geographic=True, cost_unit="m")


def test_a_longer_way_without_corners_is_judged_better():
    plan = Study(staircase(), turn_cost=100, od={("a", "e"): 10}, add=[("a", "e", 500)])
    effect, trip = plan.effect(math.inf), plan.trip("a", "e", math.inf)
    assert [effect.cost_change, trip.cost_change, effect.length_change] == pytest.approx([-2 / 7, -2 / 7, 0.25])
    assert effect.mean_cost_after == pytest.approx(plan.totals(math.inf).mean_cost)
    beside = "counting corners as travellers do; the length alone goes from 400 m to 500 m (+25 %)."
    assert f"Trips cost 28.6 % less, from 700 m to 500 m on average, {beside}" in effect.summary()
    assert trip.summary()[-1] == f"Against today it costs 28.6 % less, from 700 m to 500 m, {beside}"
    rows = [(caption, cells[1].change) for caption, cells in Answer.of(effect).rows[1:3]]
    assert rows == [("Average effort, with a corner penalty", "−28.6 %"), ("Average length", "+25 %")]
    assert "trips take 28.6 % less effort" in Answer.of(effect).headline


def test_a_street_is_read_by_the_block_that_changes_most():
    pairs = ["ab", "bc", "cd", "bd"]
    network = from_pairs(pairs, cost=[1, 1, 1, 1], link_labels=["High Street", "High Street", "Back Lane", "Cut"])
    trips = {("a", "b"): 2000, ("b", "c"): 470, ("b", "d"): 560, ("c", "d"): 1}
    effect = Study(network, od=trips, close=["Cut"]).effect(math.inf)
    row = effect.to_pandas(streets=True).set_index("label").loc["High Street"]
    assert row[["score", "before", "change"]].tolist() == pytest.approx([2000, 2000, 560])
    assert row[["changed_source", "changed_target"]].tolist() == ["b", "c"]
    assert row[["changed_before", "changed_after"]].tolist() == pytest.approx([470, 1030])
    assert effect.reading(1, True) == effect.street_reading(1) == "+119 %, from 470 to 1,030 trips"
    assert effect.readings(True) == [effect.reading(k, True) for k in range(4)]
    assert effect.movers(gaining=False) == []


def test_near_empty_streets_do_not_lead():
    network = from_pairs(["ab", "bc", "ac", "xy", "yz", "xz"], cost=[1] * 6)
    trips = {("a", "c"): 500, ("a", "b"): 900, ("x", "z"): 5, ("x", "y"): 0.1}
    assert Study(network, od=trips, close=["a,c", "x,z"]).effect(math.inf).movers() == [0, 1, 3, 4]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (own_change(SHARES, 4.66, 10.3), ("+121 %", "from 0.466 to 1.03 % of trips")),
        (own_change(VEHICLES, 1030, 1031), ("+0.0971 %", "from 1,030 to 1,031 vehicles")),
        (own_change(VEHICLES, 1e-6, 40), ("new", "from < 1 to 40 vehicles")),
        (own_change(VEHICLES, 0.1, 0.4), ("almost no change", "at < 1 vehicles")),
        (from_to(staircase(), 643.87, 643.91), "from 643.87 m to 643.91 m"),
        (signed_percent(-1e-7), "≈ 0 %"),
        (signed_percent(0.00018, 0.000074), "+0.0180 ± 0.0074 %"),
    ],
)
def test_words_for_a_change(words, expected):
    assert words == expected


def test_a_change_too_small_to_show_is_not_given_as_two_equal_numbers():
    effect = Study(staircase(), cost_factor=["a,b,1.000001"]).effect(math.inf)
    assert effect.summary()[1].startswith("Trips stay almost as long, 200 m on average")
    assert Answer.of(effect).rows[1].cells[1].change == "≈ 0 %"


def test_a_saving_from_a_closure_is_explained():
    network = from_pairs(["ab", "bc", "ac"], cost=[1, 1, 1])
    effect = Study(network, od={("a", "c"): 1}, close=["a,b"], like_for_like=True).effect(0.1)
    assert effect.cost_change < 0
    assert effect.summary()[2].startswith("No route gets better")


def test_without_like_for_like_every_trip_is_accounted_for():
    ring = from_pairs(["ab", "bc", "ca", "cd"], cost=[1] * 4)
    today = Study(ring, decay=1 / math.log(2), od={("a", "b"): 200, ("a", "d"): 400}, close=["a,b", "c,d"])
    apart, alike = (today.replace(like_for_like=each).effect(math.inf) for each in (False, True))
    assert [apart.pairs, apart.pairs_cut, apart.pairs_reweighted, apart.after.trips] == pytest.approx(
        [200, 100, -50, 50]
    )
    assert apart.summary()[:3] == [
        "100 of 200 trips (50 %) are cut off.",
        "On balance the other pairs lose 50 trips (25 %), as their least costs change.",
        "In all there are 75 % fewer trips.",
    ]
    assert [alike.pairs_reweighted, alike.after.trips] == pytest.approx([0, 100])


def test_like_for_like_says_that_nobody_takes_a_bridge_to_an_island():
    plan = Study(from_pairs(["ab", "cd"], cost=[1, 1]), within=10, add=["b,c,1"], like_for_like=True)
    words = " ".join(plan.effect(1.0).summary())
    assert "nobody travels between them" in words
    assert "No pair is newly joined" not in words
    assert plan.replace(like_for_like=False).effect(1.0).pairs_joined == 8


def test_like_for_like_is_the_default_with_a_preset_alone():
    plan = Study(staircase(), close=["a,b"])
    assert not plan.planned.like_for_like
    assert plan.replace(preset="walk").planned.like_for_like
    assert not plan.replace(preset="walk", like_for_like=False).planned.like_for_like
    assert plan.replace(like_for_like=True) != plan
    assert plan.replace(like_for_like=True).effect(1.0, plan.today).pairs_cut == 8
    with pytest.raises(InputError, match="differ only in their plans"):
        plan.replace(like_for_like=True).effect(1.0, plan.replace(close=["b,c"]))


@pytest.mark.parametrize("travellers", [{}, {"decay": 500, "turn_cost": 0}])
def test_an_estimated_headline_has_an_honest_error(travellers):
    network = street_like(500)
    today = Study(network, like_for_like=True, **travellers)
    link = np.argsort(today.scores(0.02).links)[-20]
    start, end = network.nodes[network.source[link]], network.nodes[network.target[link]]
    plan = today.replace(close=[(start, end)], add=[(start, network.nodes[0], 400)])
    exact, estimates = plan.effect(0.02), [plan.effect(0.02, samples=48, seed=seed) for seed in range(16)]
    assert exact.cost_change_stderr is None
    off = np.array([(each.cost_change - exact.cost_change) / each.cost_change_stderr for each in estimates])
    assert 0.3 < np.sqrt(np.mean(off**2)) < 1.7
    assert "±" in Answer.of(estimates[0]).rows[-2].cells[1].change
    assert "± is one standard error" in " ".join(estimates[0].summary())


@pytest.mark.parametrize("turn_cost", [None, 0])
def test_todays_trips_reach_a_shortcut_on_a_very_large_network(turn_cost, monkeypatch):
    """There each job keeps only its surroundings, which a new link widens."""
    network = street_like(1500)
    far = [(network.nodes[k], network.nodes[-k], 1) for k in (1, 2, 3)]
    settings = {"within": 300, "turn_cost": turn_cost, "like_for_like": True, "add": far, "close": [network.nodes[9]]}
    whole = Study(network, **settings).scores(0.1)
    monkeypatch.setattr("rspcore.engine.trips.demand._LARGE", 0)
    np.testing.assert_allclose(Study(network.replace(), **settings).scores(0.1).links, whole.links, atol=1e-9)


@pytest.mark.parametrize("factors", [["a,b,1e308"], ["a,b,1e200", "b,a,1e200"]])
def test_a_plan_that_cannot_be_carried_out_changes_nothing(factors):
    plan = Study(staircase(), preset="walk", close=["d,e"])
    before = plan.scores().links
    with pytest.raises(InputError, match="no number is that large; close it instead"):
        plan.replace(cost_factor=factors, add=["a,e"])
    assert plan.settings == {"close": ["d,e"], "preset": ["walk"]}
    np.testing.assert_array_equal(plan.scores().links, before)


def test_a_files_record_says_like_for_like_where_that_was_the_default():
    plan = Study(staircase(), preset="walk", close=["d,e"])
    assert Contents(plan.effect()).record()["like_for_like"] == "yes"
    assert Contents(plan.replace(like_for_like=False).effect()).record()["like_for_like"] == "no"
