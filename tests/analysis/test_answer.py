"""Named plans, and today beside one or two of them."""

import math
import re

import numpy as np
import pytest

from rspcore import InputError, Network, Study, load
from rspcore.analysis import common_trips
from rspcore.exports.contents import Contents
from rspcore.exports.titles import question
from rspcore.measures import compute
from rspcore.places.finding import link_text
from rspcore.results.plan_words import changes_in_words
from rspcore.settings import Effort
from tests.analysis.networks import from_pairs, village
from tests.analysis.test_chosen_trips import mean_cost
from tests.measures.test_demand import every_travel
from tests.oracle import random_network, trip_matrix
from tests.study.test_pivot import MIDDLE, river


def ring_with_a_far_farm() -> Network:
    return from_pairs(["ab", "bc", "cd", "da", "df"], cost=[100, 100, 100, 100, 5000], cost_unit="m")


def test_a_name_is_recorded_and_changes_nothing():
    today = Study(village())
    plan = today.replace(close=["Back Lane"])
    named = plan.replace(plan_name=" Quiet\n$lane$ ")
    assert named.planned is plan.planned
    assert named.trip_mix is plan.trip_mix
    assert today.replace(plan_name="Nothing") == today == named.today
    assert not today.replace(plan_name="Nothing").plan
    other = named.replace(close=["@home"], plan_name="Other")
    effect = named.effect(0.01, other)
    np.testing.assert_array_equal(effect.link_change, plan.effect(0.01, other).link_change)
    record = Contents(effect).record()
    assert (record["plan_name"], record["vs_plan_name"]) == ("Quiet $lane$", "Other")
    assert "--plan-name 'Quiet $lane$' --vs-close @home --vs-plan-name Other" in named.command(effect, against=other)
    comparison = named.compare(0.01, other)
    assert comparison.of_plans
    assert comparison.sides() == ["“Quiet $lane$”", "“Other”"]
    with pytest.raises(InputError, match="at most 60"):
        plan.replace(plan_name="x" * 61)


@pytest.mark.parametrize("measure", ["simple", "closeness"])
def test_cutting_off_a_far_place_does_not_flatter_a_plan(measure):
    cutting = Study(ring_with_a_far_farm(), close=["d,f"], measure=measure, plan_name="No farm")
    answer = cutting.answer(math.inf, cutting.replace(close=["a,b"], plan_name=None))
    assert answer.columns == ["Today", "No farm", "Plan B"]
    # On the ring alone: 16 blocks for 12 pairs, and 20 once it is a path.
    rows = dict(answer.rows)
    common = rows["Average trip: trips that both plans leave"]
    assert [cell[:2] for cell in common] == [("133.3 m", ""), ("133.3 m", "0 %"), ("166.7 m", "+25 %")]
    assert [cell.value for cell in rows["Pairs cut off"]] == ["–", "8", "none"]
    assert answer.headline == (
        "With “No farm”, trips stay as long on average and 8 pairs are cut off (all start or end at what is closed); "
        "with plan B, trips get 0.943 % longer and nobody is cut off."
    )
    # Plan B keeps the figure that it has alone, with the farm's trips.
    assert "get 0.943 % longer" in cutting.replace(close=["a,b"]).answer(math.inf).headline
    assert [cell.value for cell in rows["Average trip: change, as in the headline"]] == ["–", "0 %", "+0.943 %"]


@pytest.mark.parametrize("directed", [False, True])
def test_means_can_be_kept_to_the_trips_of_a_third_network(directed):
    whole = random_network(2, 40, directed=directed, connected=False, extra=1.8 if directed else 1.1)
    networks = [whole.without_links(range(k, k + 6)) for k in (0, 6, 12)]
    narrowed = 0
    for travel in every_travel(40, 0):
        was, now, third = (trip_matrix(each, travel) for each in networks)
        scores = [compute(each, 0.7, "simple", travel, Effort()) for each in networks[:2]]
        found = common_trips(*scores, travel, Effort(), also=networks[2:])
        means = [mean_cost(each, was * (now > 0) * (third > 0), None) for each in networks[:2]]
        assert [found.mean_cost_before, found.mean_cost_after] == pytest.approx(means)
        narrowed += (was * now * (third == 0)).any()
    assert narrowed


@pytest.mark.parametrize("travellers", [{}, {"within": 1e5}])
def test_an_answer_says_what_a_street_carries_and_where_trips_are_cut_off(travellers):
    labels = ["Ring"] * 3 + ["Bridge", "Farm Lane"]
    points = np.array([(0, 0), (1, 0), (1, 1), (2, 1), (3, 1)]) * 1e-3
    town = Network(
        "abcde", [0, 1, 2, 2, 3], [1, 2, 0, 3, 4], cost=[100] * 5, link_labels=labels, positions=points, geographic=True
    )
    plan = Study(town, close=["Bridge"], **travellers)
    answer = plan.answer(math.inf, plan.replace(close=[], add=["a,e,100"]))
    # 12 of the 20 pairs cross the bridge. Only those between a or b and e have no end on it.
    assert (answer.effects[0].pairs_cut, answer.effects[0].pairs_cut_at_closure) == (12, 8)
    assert answer.heading == "% of today’s trips"
    bridge, new = ([cell.value for cell in row.cells] for row in answer.rows[:2])
    assert (answer.rows[0].caption[:6], bridge[:2], new[:2]) == ("Bridge", ["60 %", "closed"], ["–", "–"])
    assert bridge[2] == new[2] == "30 %"
    assert "cut off (most start or end on the closed street)" in answer.headline
    assert "about 67 % start or end on the closed street" in answer.basis
    assert "such as Farm Lane" in answer.basis


def test_a_sample_gives_no_sign_to_a_streets_slight_change():
    plan = Study(load("helsinki", network="drive"), cost_factor=["Kaivokatu,1.001"], like_for_like=True)
    exact, sampled = (plan.answer(0.01, **how).rows[0].cells[1].change for how in ({}, {"samples": 32}))
    assert (exact[0], sampled) == ("−", "≈ 0 %")


def test_an_answer_loses_no_sentence_and_puts_the_warnings_apart():
    plan = river().replace(close=[MIDDLE, ("N6", "farm")])
    answer, effect = plan.answer(), plan.effect()
    assert sorted(answer.warnings + answer.notes) == sorted(effect.summary())
    assert effect.after.prediction.trust in answer.warnings
    assert f"about {round(effect.after.carried.cut_off, -2):,.0f} {effect.unit.noun} are cut off" in answer.headline
    assert answer.heading.lower() == effect.unit.noun.lower()
    assert not any(effect.unit.noun in row.caption for row in answer.rows)
    assert answer.rows[0].cells[0].change.startswith("likely ")
    changes = [cell.change for row in answer.rows for cell in row.cells[1:]] + [
        effect.street_change(effect.movers()[0])[0]
    ]
    assert max(len(re.sub(r"\D", "", each).strip("0")) for each in changes) == 2
    assert any("not predictions" in each for each in plan.answer(0.2).warnings)
    against = plan.effect(against=plan.replace(close=[MIDDLE]))
    assert any(each.startswith("Against today: Cut off") for each in against.summary())
    with pytest.raises(InputError, match="no plan"):
        plan.today.answer()
    with pytest.raises(InputError, match="differ only"):
        plan.answer(None, plan.replace(measure="net"))


@pytest.mark.parametrize("directed", [False, True])
def test_changes_are_worded_by_street_however_they_were_given(directed):
    city = load("helsinki", network="drive", directed=directed)
    by_ids = [link_text(city, k) for k, label in enumerate(city.link_labels) if label == "Kaivokatu"]
    assert len(by_ids) > 5
    ends = city.nodes[3], city.nodes[90], 50
    plan = Study(city, close=by_ids, add=[ends], one_way=["Fabianinkatu,north"], cost_factor=["Bulevardi,2"])
    # The link that only the other plan adds counts as closed under this one, but is none of its changes.
    effect = plan.effect(math.inf, plan.today.replace(add=[(city.nodes[5], city.nodes[70])]))
    close, add, one_way, cost = changes_in_words(effect.after)
    assert (close, cost) == ("Close Kaivokatu", "Multiply the cost of Bulevardi by 2")
    assert one_way == "Make Fabianinkatu one-way, towards the north"
    assert re.fullmatch(r"Add a new link between \D+ and \D+ \(50 m\)", add)


def test_a_comparison_with_today_is_not_called_one_of_two_plans():
    plan = Study(village(), close=["Back Lane"], plan_name="Quiet")
    assert question(plan.compare(0.01, plan.today), links=True).endswith("where does “Quiet” differ from today?")


def test_a_graphs_changes_go_by_its_nodes():
    plan = Study(ring_with_a_far_farm(), close=["f", "a,b"], add=["a,c,5"], one_way=["d,c"])
    assert changes_in_words(plan.scores(1.0)) == [
        *("Close f", "Close a – b"),
        *("Add a new link a – c (5 m)", "Make c – d one-way, towards c"),
    ]


def test_closeness_says_that_its_means_count_corners():
    answer = Study(village(), measure="closeness", turn_cost=100, close=["@home"]).answer(0.01)
    assert " more effort on average" in answer.headline
    assert answer.rows[0].caption == "Average effort, with a corner penalty"


def test_a_headline_gives_the_plain_length_where_corners_tell_the_same():
    plan = Study(village(), turn_cost=100, close=["@home"])
    effect = plan.effect(0.01)
    assert effect.length_change != pytest.approx(effect.cost_change, rel=0.01)
    assert f"trips get {100 * effect.length_change:.3g} % longer" in plan.answer(0.01).headline
