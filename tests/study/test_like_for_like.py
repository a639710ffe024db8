"""Drawn towns, travellers and plans, against the properties of a fair comparison and against brute force."""

import math

import numpy as np
import pytest

from benchmarks.networks import street_like
from rspcore import InputError, Study
from tests.plan_oracle import Drawn, Oracle, draw_plan, draw_travellers, prohibitive, town, with_model

SEEDS = range(24)
MODELS = [*((seed, "released") for seed in SEEDS), *((seed, "fitted") for seed in SEEDS[:6])]


def close(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=1e-7, atol=1e-8 * max(np.max(np.abs(expected)), 1))


def flat(scores):
    return np.append(scores.nodes, scores.links)


def drawn(seed, *, directed=None, bans=True, net=True):
    """Today's study, a plan, and β."""
    random = np.random.default_rng(seed)
    kind = {"grid": random.random() < 0.3, "banned": random.choice([0, 0.15 * bans]), "zones": random.choice([0, 0, 2])}
    network = town(seed, directed=random.random() < 0.5 if directed is None else directed, **kind)
    travellers = draw_travellers(network, random)
    measure = "net" if net and "turn_cost" not in travellers and random.random() < 0.5 else "simple"
    beta = float(random.choice([0, 0.002, 0.02, math.inf]))
    return Study(network, measure=measure, like_for_like=True, **travellers), draw_plan(network, random), beta


def under(study, plan):
    return study.replace(**plan.settings(study.network))


def surplus(network, links):
    """What leaves each node of a directed network, less what enters it."""
    return np.bincount(network.source, links, network.n_nodes) - np.bincount(network.target, links, network.n_nodes)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("alike", [True, False])
def test_a_plan_equals_brute_force(seed, alike):
    today, plan, beta = drawn(seed, bans=alike)
    study = under(today, plan).replace(like_for_like=alike)
    oracle, effect = Oracle(today.network, plan, today.travel, beta, alike), study.effect(beta)
    before, after, share = oracle.scores(today.measure)
    close(flat(effect.before), before)
    close(flat(effect.after), after)
    for scores in (study.scores(beta), next(study.sweep([beta])), study.compare(beta, today).a):
        close(flat(scores), after)
    was, now = oracle.trips
    close([effect.pairs, effect.pairs_after, effect.after.trips], [was.sum(), now.sum(), now.sum()])
    close(effect.pairs_cut, was[~oracle.walks[1].possible].sum())
    close(effect.pairs_joined, now[~oracle.walks[0].possible].sum())
    if alike:
        assert effect.pairs_out_of_reach == effect.pairs_into_reach == effect.pairs_reweighted == 0
    if (was * now).any():
        close([effect.mean_cost_before, effect.mean_cost_after], oracle.mean_costs(share))
    if now.any():
        close(study.totals(beta).mean_cost, oracle.mean_costs(oracle.scores("simple")[2], now)[1])


@pytest.mark.parametrize("seed", SEEDS)
def test_one_trip_equals_brute_force(seed):
    today, plan, beta = drawn(seed)
    oracle, study = Oracle(today.network, plan, today.travel, beta), under(today, plan)
    for s, t in np.random.default_rng(seed).permutation(9)[:6].reshape(3, 2).tolist():
        if not oracle.walks[1].possible[s, t]:
            with pytest.raises(InputError, match="route"):
                study.trip(s, t, beta)
            continue
        alone, trip = np.outer(np.eye(9)[s], np.eye(9)[t]), study.trip(s, t, beta)
        _, after, share = oracle.scores(today.measure, alone)
        close(flat(trip), after)
        close(trip.expected_cost, max(oracle.mean_costs(share, alone)[1], trip.shortest_cost))
        assert (trip.before is not None) == oracle.walks[0].possible[s, t]


@pytest.mark.parametrize("seed", SEEDS)
def test_closing_moves_only_those_who_passed(seed):
    today, _, beta = drawn(seed, net=False)
    plan = Drawn(close=(seed % today.network.n_links,))
    oracle, effect = Oracle(today.network, plan, today.travel, beta), under(today, plan).effect(beta)
    # No trip can gain more on a link than the part that it loses, times its new passages there.
    was, now = (walked.passages for walked in oracle.walks[:2])
    used = np.minimum(was[..., [arc["link"] in plan.close for arc in oracle.arcs[0]]].sum(axis=2), 1)
    most = np.einsum("st,stb->b", oracle.trips[0] * used, now)
    assert np.all(effect.link_change <= np.bincount([arc["link"] for arc in oracle.arcs[1]], most) + 1e-7)


def either(seed, model, **kind):
    """As `drawn`, under no model, a released one, or one fitted to counts that have nothing to do with any flow."""
    today, plan, beta = drawn(seed, **kind)
    if model is None:
        return today, plan, beta
    beta, within = (0.005, 450.0) if seed % 3 else (0.02, math.inf)
    if model == "released":
        return with_model(today, beta=beta, constant=30.0 if seed % 2 else 3.0, within=within), plan, beta
    network, turn_cost = today.network, today.travel.turn_cost
    ends = zip(network.source.tolist(), network.target.tolist(), strict=True)
    counts = dict(zip(ends, np.random.default_rng(seed).lognormal(5, 1, network.n_links).tolist(), strict=True))
    walk = {"within": within, "turn_cost": "none" if turn_cost is None else turn_cost}
    return Study(network, counts=counts, **walk).fit(beta).study, plan, beta


@pytest.mark.parametrize(("seed", "model"), [*((seed, None) for seed in SEEDS), *MODELS])
def test_closing_equals_a_prohibitive_cost(seed, model):
    today, plan, beta = either(seed, model)
    beta = beta or 1e-3
    for link in np.random.default_rng(seed).permutation(today.network.n_links).tolist():
        # Whoever has no other way pays any price, so the closure must cut nobody off.
        plan = Drawn(close=(link,), add=plan.add)
        walks = Oracle(today.network, plan, today.travel, beta).walks
        if np.array_equal(walks[0].possible, walks[2].possible):
            closed, dear = (under(today, each).scores(beta) for each in (plan, prohibitive(plan)))
            # In net an open arc shows the flow of its opposite too.
            shown = np.append(np.ones(9, bool), ~closed.changes.closed | (today.measure == "simple"))
            close(flat(dear)[shown], flat(closed)[shown])
            return
    pytest.skip("every link is someone's only way")


@pytest.mark.parametrize(("seed", "model"), [*((seed, None) for seed in SEEDS), *MODELS])
def test_a_useless_link_changes_nothing(seed, model):
    today, _, beta = either(seed, model)
    beta, possible = beta or 1e-3, Oracle(today.network, Drawn(), today.travel, 0.0).walks[0].possible
    apart = ~np.eye(9, dtype=bool)
    apart[today.network.source, today.network.target] = apart[today.network.target, today.network.source] = False
    for a, b in np.random.default_rng(seed).permutation(np.argwhere(apart)).tolist():
        plan = Drawn(add=((a, b, 1e6),))
        if np.array_equal(Oracle(today.network, plan, today.travel, 0.0).walks[1].possible, possible):
            break
    else:
        pytest.skip("every new link would be someone's only way")
    effect = under(today, plan).effect(beta)
    close(flat(effect.after), flat(effect.before))
    close(effect.before.links[: today.network.n_links], today.scores(beta).links)
    assert not effect.cost_change


@pytest.mark.parametrize("seed", SEEDS)
def test_changes_balance_but_for_trips_cut_off_or_newly_possible(seed):
    today, plan, beta = drawn(seed, directed=True, net=False)
    effect = under(today, plan).effect(beta)
    was, now = Oracle(today.network, plan, today.travel, beta).trips
    gained = np.where((was > 0) & (now > 0), 0, now - was)
    close(surplus(effect.network, effect.link_change), gained.sum(axis=1) - gained.sum(axis=0))
    assert effect.after.links.min() >= 0


@pytest.mark.parametrize(("seed", "model"), MODELS)
def test_with_a_model_all_that_does_not_balance_is_reported(seed, model):
    today, plan, _ = either(seed, model, directed=True)
    effect = under(today, plan).effect()
    after, carried = effect.after, effect.after.carried
    assert after.prediction is not None
    assert after.links.min() >= 0
    assert not after.links[effect.closed_links].any()
    assert "No count has tested the change" in " ".join(effect.summary())
    assert ("Cut off" in " ".join(effect.summary())) == (carried.cut_off > 0)
    if not effect.pairs_joined:
        off = np.abs(surplus(effect.network, effect.link_change)).sum() / 2
        assert off <= carried.cut_off + carried.unbalanced + 1e-6


def test_a_sampled_change_to_a_fitted_estimate_is_an_estimate():
    network = street_like(200)
    links = zip(network.source[::8].tolist(), network.target[::8].tolist(), strict=True)
    counts = {(network.nodes[a], network.nodes[b]): 50.0 + a for a, b in links}
    today = Study(network, counts=counts, within=math.inf, turn_cost="none").fit(0.02).study
    after = today.replace(close=[network.nodes[100]]).scores(samples=16)
    assert not after.exact
    assert after.link_stderr.any()
