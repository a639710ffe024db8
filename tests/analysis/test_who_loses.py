"""Closeness under a plan, against one dense chain a target; and what the report says of who loses."""

import math

import numpy as np
import pytest

import rspcore
from rspcore import InputError, Network, Study
from tests.plan_oracle import Oracle, draw_plan, draw_travellers, town, with_model


@pytest.mark.parametrize("seed", range(48))
def test_drawn_plans(seed):
    random, alike = np.random.default_rng([5, seed]), seed % 4 > 0
    network = town(seed, directed=seed % 2 == 1, banned=0.1 * alike, zones=int(seed % 5 == 0))
    plan, beta = draw_plan(network, random), [0, 1e-3, 0.02, 1, math.inf, 0.005][seed // 4 % 6]
    settings = plan.settings(network) | draw_travellers(network, random)
    study = Study(network, measure="closeness", like_for_like=alike, **settings)
    oracle, effect = Oracle(network, plan, study.travel, beta, alike), study.effect(beta)
    before, own, without, ghost = (walked.cost for walked in oracle.walks)
    after, (was, now) = own + oracle.scores("simple")[2] * (without - ghost), oracle.trips
    common = was * (now > 0)
    with np.errstate(invalid="ignore"):
        wanted = [(q * c).sum(axis=1) / q.sum(axis=1) for q, c in ((now, after), (common, before), (common, after))]
        lost = 1 - common.sum(axis=1) / was.sum(axis=1)
    found = study.scores(beta).mean_cost, effect.before.values(False), effect.after.values(False)
    np.testing.assert_allclose(found, wanted, rtol=1e-9)
    np.testing.assert_allclose(effect.lost, lost, atol=1e-10)
    np.testing.assert_allclose(effect.node_change, wanted[2] - wanted[1], atol=1e-9 * np.nanmax(wanted))
    flows = study.replace(measure="simple").effect(beta)
    assert (effect.mean_cost_after, effect.pairs_cut) == pytest.approx((flows.mean_cost_after, flows.pairs_cut))


@pytest.fixture
def ring():
    """A ring of 100 s links, with a long dead end at node 0."""
    names = ["North"] * 2 + ["East"] * 2 + ["South"] * 2 + ["Lane"] * 2
    ends = [0, 1, 2, 3, 4, 5, 0, 6], [1, 2, 3, 4, 5, 0, 6, 7]
    network = Network(range(8), *ends, cost=[100] * 6 + [900, 100], link_labels=names, cost_unit="s")
    return Study(network, measure="closeness", like_for_like=True)


def test_cutting_off_a_far_suburb_brings_nobody_nearer(ring):
    effect = ring.replace(close=[(0, 6)]).effect(math.inf)
    assert (effect.after.nodes > effect.before.nodes).all()
    assert not effect.node_change.any()
    assert effect.after.table() == ring.replace(close=[(0, 6)]).scores(math.inf).table()
    assert np.flatnonzero(effect.cut_off()).tolist() == [6, 7]
    assert effect.summary()[0] == "2 places are cut off from most of their trips, on Lane."
    assert effect.reading(7, False) == "cut off from 85.7 % of its trips"
    assert [row[1] for row in effect.table(top=2).rows] == [6, 7]
    assert effect.street_table().rows[0][1] == "Lane"


def test_the_report_says_whose_trips_get_longer(ring):
    effect = ring.replace(close=[(2, 3)]).effect(math.inf)
    # Of their seven trips, 2 and 3 go 400 s farther to each other, and 200 s farther to the other's next neighbour.
    assert effect.node_change * 7 == pytest.approx([0, 200, 1200 - 600, 600, 200, 0, 0, 0])
    assert effect.summary()[0].startswith("Residents of these streets travel longer, on an average trip: East, +71.4 s")
    table = effect.street_table()
    assert dict(zip(table.columns, table.rows[0], strict=True))["change"] == pytest.approx(500 / 7)
    back = ring.effect(math.inf, ring.replace(close=[(2, 3)]))
    assert back.summary()[0].startswith("Residents of these streets travel less, on an average trip: East, −71.4 s")


def test_nobody_lives_on_a_new_link():
    study = Study(Network("abcd", [0, 1, 2], [1, 2, 3]), measure="closeness", add=[("a", "d", 1)], like_for_like=True)
    assert "pay less, on an average trip: a – b, −0.333; c – d, −0.333." in study.effect(math.inf).summary()[0]


@pytest.mark.parametrize("turn_cost", [None, 40])
def test_a_model_pools_its_kinds_of_trips(turn_cost):
    study = with_model(Study(town(1, 12), turn_cost=turn_cost), beta=0.02, constant=5)
    study = study.replace(measure="closeness", close=[3])
    found, effect = study.scores(), study.effect()
    assert len(study.trip_mix.parts) > 1
    assert found.prediction is None
    assert (effect.length_change is None) == bool(turn_cost)
    assert "No count has tested" in " ".join(found.notes)
    assert found.spent.sum() / found.sent.sum() == pytest.approx(study.totals().mean_cost, rel=1e-10)
    assert effect.cost_change == pytest.approx(study.replace(measure="simple").effect().cost_change, rel=1e-9)


@pytest.mark.parametrize(("closed", "sampled"), [("A1,A2", True), ("A1", False)])
def test_the_two_sides_share_their_sample_or_are_exact(closed, sampled):
    effect = Study(rspcore.load("communities"), measure="closeness", close=[closed]).effect(1, samples=12)
    assert [side.exact for side in effect.computations] == [not sampled] * 2
    assert ("estimate from 12" in " ".join(effect.summary())) == sampled
    with pytest.raises(InputError, match="no streets to rank"):
        effect.street_table()
