"""A fitted model under a plan, in a town whose two banks are joined by three bridges."""

from dataclasses import replace

import numpy as np
import pytest

from rspcore import Network, Study
from rspcore.settings import Effort
from rspcore.study.pivot import pivoted
from rspcore.study.walks import Walks
from tests.plan_oracle import with_model

WEST, MIDDLE, EAST = (("s1", "n1"), ("s3", "n3"), ("s5", "n5"))


def river(*, directed=False):
    """Each bank is a ladder of two streets. Nobody in the model has a reason to take the lane."""
    nodes = [f"{row}{k}" for row in "SsnN" for k in range(7)] + ["farm"]
    pairs = [(f"{row}{k}", f"{row}{k + 1}") for row in "SsnN" for k in range(6)]
    pairs += [(f"{a}{k}", f"{b}{k}") for a, b in ("Ss", "nN") for k in range(7)]
    pairs += [WEST, MIDDLE, EAST, ("N6", "farm"), ("S0", "S6")]
    cost = [*np.random.default_rng(0).uniform(80, 120, len(pairs) - 1), 50_000]
    if directed:
        pairs, cost = pairs + [pair[::-1] for pair in pairs], cost * 2
    source, target = ([nodes.index(pair[end]) for pair in pairs] for end in (0, 1))
    network = Network(nodes, source, target, cost=cost, cost_unit="m", directed=directed)
    return with_model(Study(network), beta=0.1, constant=3000.0)


def on(scores, *pairs):
    network = scores.network
    ends = [{network.nodes[a], network.nodes[b]} for a, b in zip(network.source, network.target, strict=True)]
    return sum(flow for flow, each in zip(scores.links, ends, strict=True) if each in map(set, pairs))


def both_ways(*pairs):
    return [*pairs, *(pair[::-1] for pair in pairs)]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("closed", [[MIDDLE], [WEST, MIDDLE]])
def test_all_who_crossed_the_river_still_do(closed, directed):
    effect = river(directed=directed).replace(close=both_ways(*closed)).effect()
    assert on(effect.after, *closed) == 0
    assert on(effect.after, WEST, MIDDLE, EAST) == pytest.approx(on(effect.before, WEST, MIDDLE, EAST), rel=1e-5)
    assert effect.after.carried.cut_off == 0
    assert "No trip is cut off." in effect.summary()


def test_one_closure_is_the_change_in_modelled_trips_scaled_to_its_estimate():
    today = river()
    modelled = sum(
        Study(today.network, close=[MIDDLE], like_for_like=True, within=part.within)
        .replace(source_weights=part.sources, target_weights=part.targets)
        .effect(0.1)
        .link_change
        for part in today.trip_mix.parts
    )
    effect = today.replace(close=[MIDDLE]).effect()
    (link,) = effect.closed_links
    expected = effect.before.links + modelled * effect.before.links[link] / -modelled[link]
    np.testing.assert_allclose(effect.after.links, np.maximum(expected, 0), atol=1e-9)


def test_the_people_of_a_dead_end_are_reported_as_cut_off():
    effect = river().replace(close=[("N6", "farm")]).effect()
    people = on(effect.before, ("N6", "farm"))
    assert effect.after.carried.cut_off == pytest.approx(people, rel=1e-5)
    assert effect.after.nodes[-1] == 0
    number = effect.unit.number(effect.after.carried.cut_off)
    assert f"Cut off, since no other route is left: {number} " in " ".join(effect.summary())
    assert effect.cut_off_amount()[0] == number


def test_people_whom_no_modelled_trip_explains_go_round():
    effect = river().replace(close=[("S0", "S6")]).effect()
    assert on(effect.before, ("S0", "S6")) == pytest.approx(3000)
    across = [("S2", "S3"), ("s2", "s3"), ("n2", "n3"), ("N2", "N3")]
    assert on(effect.after, *across) - on(effect.before, *across) == pytest.approx(3000, rel=0.01)
    assert effect.after.carried[:2] == (0, 0)


@pytest.mark.parametrize("like_for_like", [None, False])
def test_a_new_link_carries_only_those_who_choose_it(like_for_like):
    today = river().replace(like_for_like=like_for_like)
    assert today.replace(add=[("s0", "n0", 1e6)]).scores().links[-1] == 0
    effect = today.replace(add=[("s0", "n0", 100)]).effect()
    assert 0 < effect.after.links[-1] < on(effect.before, WEST)
    if like_for_like is None:
        crossing = on(effect.after, WEST, MIDDLE, EAST, ("s0", "n0"))
        assert crossing == pytest.approx(on(effect.before, WEST, MIDDLE, EAST), rel=1e-5)
    assert "No count has tested the change" in " ".join(effect.after.notes)


def test_a_bridge_that_replaces_all_others_takes_all_their_people():
    effect = river().replace(close=[WEST, MIDDLE, EAST], add=[("s2", "n2", 100)]).effect()
    assert effect.after.links[-1] == pytest.approx(on(effect.before, WEST, MIDDLE, EAST), rel=1e-5)


def test_what_would_go_below_zero_is_reported():
    today = river(directed=True)
    plan, estimate = today.replace(close=both_ways(MIDDLE)), today.scores()
    quiet = (today.network.source == today.network.index["S3"]) & (today.network.target == today.network.index["s3"])
    lost = -plan.effect().link_change[quiet][0]
    assert lost > 1
    low = pivoted(replace(estimate, links=np.where(quiet, 1.0, estimate.links)), walks_of(plan), *[plan.planned] * 2)
    assert low.links[quiet] == 0
    assert low.carried.unbalanced == pytest.approx(lost - 1)
    assert f"Left unbalanced, since no link can go below 0: {low.unit.amount(lost - 1)} on one link." in low.notes


def walks_of(study):
    return Walks(study.network, study.trip_mix.parts, "simple", study.preset_beta, Effort())


def test_every_tool_shows_the_same_people():
    plan = river().replace(close=[MIDDLE], add=[("s0", "n0", 100)], cost_factor=[(*EAST, 2)])
    after = plan.effect().after
    for scores in (plan.scores(), next(plan.sweep([0.1])), plan.compare(other=plan.today).a):
        np.testing.assert_array_equal(scores.links, after.links)
    other = plan.scores(0.05)
    assert other.prediction is None
    assert "not predictions" in other.notes[-1]
