"""A plan gives the scores of the network that one would get by editing the file."""

import math
from itertools import permutations

import networkx as nx
import numpy as np
import pytest

from rspcore import InputError, Network, Study, compute, from_networkx, load, trip
from rspcore.plans import faults_of
from rspcore.settings import Plan


def built(links, directed, n=8):
    source, target, cost = zip(*links, strict=True)
    return Network(range(n), source, target, cost=cost, directed=directed)


def random_case(seed, directed):
    """Today's links, a plan, and the arcs that are left by it, each with its link's position."""
    random = np.random.default_rng(seed)
    pairs = list(nx.gnm_random_graph(8, 8, seed=seed).edges)
    links = [(s, t, float(random.uniform(0.5, 3))) for s, t in pairs]
    if directed:
        links += [(t, s, cost) for s, t, cost in links[:5]]
    a, b = next(
        (a, b) for a, b in random.permutation(list(permutations(range(8), 2))).tolist() if {a, b} not in map(set, pairs)
    )
    closed, one_way, slow = pairs[0], pairs[1 + 5 * (seed % 2)][::-1], pairs[2]
    plan = {"close": [closed], "add": [(a, b, 0.7)], "one_way": [one_way], "cost_factor": {slow: 2.5}}
    planned = [*links, (a, b, 0.7), *[(b, a, 0.7)] * directed]
    if directed and not any(link[:2] == one_way for link in links):
        planned.append((*one_way, next(cost for *ends, cost in links if tuple(ends) == one_way[::-1])))
    arcs = []
    for k, (s, t, cost) in enumerate(planned):
        ways = [(s, t)] if directed else [(s, t), (t, s)]
        cost *= 2.5 if slow in ways else 1
        arcs += [(k, (*way, cost)) for way in ways if closed not in ways and way != one_way[::-1]]
    return links, plan, arcs


def joined(network):
    graph = nx.empty_graph(8, nx.DiGraph if network.directed else nx.Graph)
    graph.add_edges_from(zip(network.source, network.target, strict=True))
    return {(s, t) for s, t in permutations(range(8), 2) if nx.has_path(graph, s, t)}


@pytest.mark.parametrize("measure", ["simple", "net"])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_a_plan_equals_the_edited_network(seed, directed, measure):
    links, plan, arcs = random_case(seed, directed)
    today, edited = built(links, directed), built([arc for _, arc in arcs], True)
    q = np.random.default_rng(seed).integers(1, 4, 8).astype(float)
    effect = Study(today, measure=measure, source_weights=q, **plan).effect(0.7)

    expected = compute(edited, 0.7, measure=measure, source_weights=q)
    assert effect.after.nodes == pytest.approx(expected.nodes, rel=1e-10)
    on_links = np.zeros(effect.network.n_links)
    (np.add if measure == "simple" else np.maximum).at(on_links, [k for k, _ in arcs], expected.links)
    assert effect.after.links == pytest.approx(on_links, rel=1e-10)
    before = compute(today, 0.7, measure=measure, source_weights=q).links
    assert effect.before.links.tolist() == [*before, *[0] * (len(on_links) - len(before))]

    was, now = joined(today), joined(edited)
    assert effect.pairs_cut == sum(q[s] for s, _ in was - now)
    assert effect.pairs_joined == sum(q[s] for s, _ in now - was)
    for network, mean in ((today, effect.mean_cost_before), (edited, effect.mean_cost_after)):
        costs = [trip(network, s, t, 0.7).expected_cost for s, t in was & now]
        assert mean == pytest.approx(np.average(costs, weights=[q[s] for s, _ in was & now]), rel=1e-10)


def test_a_bridge_joins_pairs_and_the_report_counts_them():
    effect = Study(built([(0, 1, 1), (2, 3, 1), (3, 4, 1)], False, 5), add=["1,2"]).effect(math.inf)
    assert effect.summary() == [
        "No pair is cut off.",
        "12 origin–destination pairs are newly joined.",
        "Trips that are possible both before and after stay as long, 1.25 on average.",
    ]
    bridge = effect.to_pandas(links=True).set_index("label").loc["New link 1 – 2"]
    assert (bridge.before, bridge.change, bridge.plan) == (0, pytest.approx(12), "added")


def test_two_plans_are_set_against_each_other_on_all_their_links():
    ring = built([(k, (k + 1) % 8, 1.0) for k in range(8)], False)
    a, b = Study(ring, add=[(0, 4), (1, 5)]), Study(ring, add=[(5, 1), (2, 6)], close=[(0, 1)])
    effect = a.effect(1.0, b)
    assert effect.network.n_links == 11
    assert effect.after.links.tolist() == [*a.scores(1.0).links, 0]
    theirs = b.scores(1.0).links
    assert effect.before.links.tolist() == [*theirs[:8], 0, *theirs[8:]]
    assert effect.settings == {"add": ["0,4", "1,5"], "vs_close": ["0,1"], "vs_add": ["5,1", "2,6"]}
    assert a.compare(1.0, b).b.links.tolist() == effect.before.links.tolist()
    with pytest.raises(InputError, match="differ only in their plans"):
        a.effect(1.0, b.replace(measure="net"))


@pytest.fixture(scope="module")
def drive():
    return load("helsinki", network="drive")


def test_a_plan_holds_in_every_question(drive):
    study = Study(drive, close="Kaivokatu")
    closed = np.array(drive.link_labels) == "Kaivokatu"
    ends = [drive.nodes[drive.source[drive.link_labels.index(name)]] for name in ("Simonkatu", "Kaisaniemenkatu")]
    assert study.today.trip(*ends, 0.05).links[closed].max() > 0.5
    results = [study.trip(*ends, 0.05), study.sweep([0, 1]), study.bottlenecks([0, 0.01, 1]), study.compare(0, None, 1)]
    for result in results:
        assert not any(scores.links[closed].any() for scores in result.computations)
        assert result.settings == {"close": ["Kaivokatu"]}
        assert "Kaivokatu" not in set(result.to_pandas(links=True).label)
    without = Study(drive.without_links(np.flatnonzero(closed)))
    assert study.totals(0.05).mean_cost == pytest.approx(without.totals(0.05).mean_cost, rel=1e-12)
    assert study.find_beta(detour=0.1) == study.today.find_beta(detour=0.1)


def test_a_new_link_costs_what_its_length_implies():
    places = {"positions": [(24, 60), (24, 60.001), (24, 60.003)], "geographic": True}
    for unit, cost, implied in (("m", 150.0, 333.585), ("s", 10.0, 30.0)):
        town = Network("abc", [0], [1], cost=[cost], cost_unit=unit, **places)
        for ends in ("a,c", "60,24,60.003,24"):
            assert Study(town, add=ends).scores(1).network.cost[-1] == pytest.approx(implied, rel=1e-5)
    with pytest.raises(InputError, match="give a cost"):
        Study(built([(0, 1, 1), (1, 2, 2)], False), add="0,2")


def high_street(directed):
    """Four blocks that wind north and a bit back, and a ring road that joins their ends."""
    links = [(0, 1), (2, 1), (2, 3), (3, 4), (0, 4)]
    links += [(t, s) for s, t in links] * directed
    return Network(
        "abcde",
        *zip(*links, strict=True),
        directed=directed,
        link_labels=(["High Street"] * 4 + ["Ring"]) * (1 + directed),
        positions=[(0, 0), (0, 2), (1, 1.5), (1, 3), (0, 4)],
    )


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    ("order", "left"),
    [("High Street,north", "ab bc cd de"), ("high street, South", "ba cb dc ed"), ("d,b", "ab ba cb dc de ed")],
)
def test_a_whole_street_or_a_stretch_becomes_one_way(order, left, directed):
    travelled = Study(high_street(directed), one_way=order).planned.travelled
    arcs = sorted("abcde"[s] + "abcde"[t] for s, t in zip(travelled.source, travelled.target, strict=True))
    assert arcs == sorted([*left.split(), "ae", "ea"])


@pytest.mark.parametrize(
    ("setting", "value", "message"),
    [
        ("close", "Hihg Street", "similar names are 'High Street'"),
        ("add", "a,z", "no node 'z'"),
        ("add", "a,a", "same node"),
        ("add", "a,c,-1", "not a number of 0 or more"),
        ("one_way", "High Street", "without a direction"),
        ("one_way", "Low Street,north", "no pair of ids"),
        ("cost_factor", "High Street", "factor above 0"),
        ("cost_factor", "High Street,0", "factor above 0"),
        ("cost_factor", "a,c,2", "no link 'a,c'"),
    ],
)
def test_a_missing_place_is_named_and_nothing_else_is_lost(setting, value, message):
    study = Study(high_street(False), close="Ring", measure="net")
    with pytest.raises(InputError, match=message):
        study.replace(**{setting: value})
    assert study.settings == {"measure": ["net"], "close": ["Ring"]}
    plan = {"close": ["Ring"], "add": ["a,d"], "one_way": ["d,a"]}
    plan[setting] = [*plan.get(setting, []), value]
    assert [fault[:2] for fault in faults_of(study.network, Plan(**plan))] == [(setting, value)]


def test_ids_of_any_type_can_be_planned():

    grid = from_networkx(nx.grid_2d_graph(3, 3))
    changes = Study(grid, close=[(1, 1), ((0, 0), (0, 1))], add=[((0, 0), (2, 2))]).planned.changes
    assert changes.summary() == ["Closed 1 node and 5 links.", "Added 1 link."]


def test_trips_by_length_are_told_as_shares():
    lane = built([(0, 1, 100), (1, 2, 300), (3, 4, 200)], False, 5)
    effect = Study(lane, ends="length", close="0,1", add="2,3,50").effect(1.0)
    assert effect.summary()[:2] == [
        "30.4 % of the trips are cut off.",
        "New trips that are newly joined add 122 % to all trips.",
    ]
