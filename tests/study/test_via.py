"""The trips that pass a place, against walkers who remember whether they have passed it."""

import csv
import io
import json
import math

import numpy as np
import pytest

import rspcore
from rspcore import InputError, Network, Study
from rspcore.engine.trips import demand
from rspcore.exports.contents import Contents
from rspcore.exports.look import Look
from rspcore.exports.web.facts import facts_of
from tests.plan_oracle import Drawn, Oracle, draw_plan, draw_travellers, town, with_model

BETAS = [0.0, 1e-9, 1e-4, 0.01, 0.2, 5.0, math.inf]


def draw_place(network, random):
    """Its names, its links, and the nodes in its area."""
    inside, kind = np.zeros(network.n_nodes, bool), random.choice(["links", "node", "area"])
    if kind == "links":
        links = random.permutation(network.n_links)[: random.integers(1, 4)]
        names = [(int(network.source[k]), int(network.target[k])) for k in links]
        ends = np.column_stack([network.source, network.target])
        same = [
            (ends == name).all(axis=1) | ((ends == name[::-1]).all(axis=1) & (not network.directed)) for name in names
        ]
        return names, set(np.flatnonzero(np.any(same, axis=0)).tolist()), inside
    nodes = [int(random.integers(network.n_nodes))]
    names = nodes
    if kind == "area":
        east = np.sort(network.positions[:, 0])[random.integers(1, 6)] + 1e-9
        names, inside = [f"10,60,{east},60.004"], network.positions[:, 0] < east
        nodes = np.flatnonzero(inside)
    return names, set(np.flatnonzero(np.isin([network.source, network.target], nodes).any(axis=0)).tolist()), inside


def brute_force(oracle, inside):
    """By kind of trips, under the plan: node flows, link flows, starts and ends, in one row."""
    n, share = oracle.today.n_nodes, oracle.scores("simple")[2]
    rows = np.zeros((3, 3 * n + oracle.whole.n_links))
    for kind in range(3):
        trips = oracle.trips[1] * (inside[:, None] * 1 + inside == kind)
        for arcs, walked, sign in zip(oracle.arcs[1:], oracle.walks[1:], (1, share, -share), strict=True):
            flows, passing = np.einsum("st,stb->b", trips, walked.via_passages), trips * walked.via_share
            nodes = np.bincount([arc["tail"] for arc in arcs], flows, n)
            links = np.bincount([arc["link"] for arc in arcs], flows, oracle.whole.n_links)
            rows[kind] += sign * np.concatenate([nodes, links, passing.sum(axis=1), passing.sum(axis=0)])
    return np.maximum(rows, 0.0)


def check(network, plan, travellers, beta, random, like_for_like=True):
    study = Study(network, like_for_like=like_for_like, **travellers, **plan.settings(network))
    names, links, inside = draw_place(study.planned.network, random)
    oracle = Oracle(network, plan, study.travel, beta, like_for_like, via=links)
    found, rows = study.replace(via=names).scores(beta), brute_force(oracle, inside)
    every = oracle.trips[1].sum()
    close = {"rel": 1e-9, "abs": 1e-11 * every}
    assert np.concatenate([found.nodes, found.links, found.starts, found.ends]) == pytest.approx(rows.sum(0), **close)
    assert found.trips == pytest.approx(every, rel=1e-9)
    assert list(found.kinds) == (["through", "in_out", "local"] if inside.any() else [])
    for kind, row in zip(found.kinds, rows, strict=False):
        flows = np.append(found.kind_nodes[kind], found.kind_links[kind])
        assert flows == pytest.approx(row[: len(flows)], **close)
    if not plan.add:
        assert found.passing == pytest.approx(rows[:, -network.n_nodes :].sum(), **close)
        for kind, row in zip(found.kinds, rows, strict=False):
            assert found.kinds[kind] == pytest.approx(row[-network.n_nodes :].sum(), **close)
    return found


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("beta", BETAS)
def test_any_trips_of_either_walk(beta, directed):
    passed = 0
    for seed in range(12):
        random = np.random.default_rng([seed, directed, BETAS.index(beta)])
        network = town(seed, directed=directed, grid=seed % 3 == 0, banned=0.1 * (seed % 2), zones=int(seed % 4 == 1))
        passed += check(network, Drawn(), draw_travellers(network, random), beta, random).passing > 0
    assert passed >= 8


@pytest.mark.parametrize("like_for_like", [True, False])
@pytest.mark.parametrize("beta", [0.0, 0.01, math.inf])
def test_under_a_plan(beta, like_for_like):
    for seed in range(10):
        random = np.random.default_rng([seed, like_for_like])
        network = town(seed, directed=seed % 2 == 1, grid=seed % 3 == 0)
        check(network, draw_plan(network, random), draw_travellers(network, random), beta, random, like_for_like)


@pytest.fixture(scope="module")
def helsinki():
    return rspcore.load("helsinki", network="drive", directed=True)


@pytest.mark.parametrize("turn_cost", ["none", 50])
@pytest.mark.parametrize("beta", [0.05, math.inf])
def test_the_surroundings_of_local_trips_lose_nothing(helsinki, beta, turn_cost, monkeypatch):
    def links():
        return Study(helsinki.replace(), via="Fabianinkatu", within=300, turn_cost=turn_cost).scores(beta).links

    whole = links()
    monkeypatch.setattr(demand, "_LARGE", 0)
    assert links() == pytest.approx(whole, rel=1e-9, abs=1e-9)
    assert whole.max() > 10


def square(**more):
    """From a to c there are two equal ways; e hangs on d, and the diagonal is long."""
    links = {"ab": "North Street", "bc": "North Street", "ad": "", "dc": "", "de": "Yard", "ac": "Long Lane"}
    source, target = (["abcde".index(pair[end]) for pair in links] for end in (0, 1))
    points = [(0, 0), (1, 1), (2, 0), (1, -1), (1, -2)]
    cost = [100, 100, 100, 100, 50, 900]
    return Network(
        "abcde", source, target, cost=cost, link_labels=[*links.values()], positions=points, cost_unit="m", **more
    )


def test_the_report_gives_the_share_and_the_mean_length():
    found = Study(square(), via="north street", od={("a", "c"): 100, ("a", "b"): 10, ("d", "e"): 90}).scores(math.inf)
    # The way over b has the chance 1/3 × 1/2, and that over d 1/3 × 1/3.
    assert (found.passing, found.share, found.mean_length) == pytest.approx((70, 0.35, 13_000 / 70))
    assert found.summary() == ["70 trips, or 35 % of all trips, pass North Street. Their mean length is 185.7 m."]
    assert (found.starts.tolist(), found.ends.tolist()) == (
        pytest.approx([70, 0, 0, 0, 0]),
        pytest.approx([0, 10, 60, 0, 0]),
    )
    assert found.table().columns[-2:] == ("starts", "ends")


def test_nobody_is_sent_there():
    study = Study(square(), via="Long Lane")
    found = study.scores(math.inf)
    assert not found.links.any()
    assert found.summary()[0].startswith("Nobody passes Long Lane at β = ∞")
    assert study.scores(0.001).links[5] == pytest.approx(study.replace(via=None).scores(0.001).links[5], rel=1e-12)
    assert study.replace(close="Long Lane").scores(0.0).summary() == ["Nobody passes Long Lane: the plan closes it."]


def test_a_place_that_is_the_whole_network_keeps_every_trip():
    found, every = Study(square(), via=(-1.0, -3.0, 3.0, 3.0)).scores(0.01), Study(square()).scores(0.01)
    assert found.kinds == pytest.approx({"through": 0, "in_out": 0, "local": 20})
    assert found.links == pytest.approx(every.links, rel=1e-12)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"via": "Nort Street"}, "similar names are 'North Street'"),
        ({"via": "b,d"}, "There is no link 'b,d'"),
        ({"via": "7,7,8,8"}, "holds no node"),
        ({"via": "Yard", "measure": "net"}, "Only the simple measure"),
        ({"via": "Yard", "via_show": "through"}, "Only an area has through traffic"),
        ({"via_show": "starts"}, "needs a place"),
    ],
)
def test_what_cannot_be_asked_is_refused(settings, words):
    with pytest.raises(InputError, match=words):
        Study(square(), **settings)


def test_one_trip_and_scores_without_ends_are_not_passed_off_as_those_that_pass():
    study = Study(square(), via="Yard")
    for question in (lambda: study.trip("a", "c", 1.0), lambda: study.scores(1.0, endpoints=False)):
        with pytest.raises(InputError, match="--via"):
            question()


def test_a_plan_says_what_becomes_of_through_traffic():
    trips = {("a", "c"): 100, ("d", "e"): 7, ("a", "e"): 20}
    study = Study(square(), via="0.5,-3,1.5,-0.5", od=trips, like_for_like=True)
    assert study.scores(math.inf).summary()[1:] == [
        "Of these, 59.7 % go through the area, 29.9 % go in or out, and 10.4 % are local."
    ]
    effect = study.replace(cost_factor=[("d", "c", 1.01)]).effect(0.5)
    kept = 2 * math.exp(-0.5) / (3 + 2 * math.exp(-0.5)) / 0.4
    assert effect.after.kinds["through"] / effect.before.kinds["through"] == pytest.approx(kept)
    assert "Through traffic here falls by 28 %, from 40 to 28.8 trips." in effect.summary()
    assert "Local traffic here stays the same, at 7 trips." in effect.summary()
    assert effect.cost_change == study.replace(via=None, cost_factor=[("d", "c", 1.01)]).effect(0.5).cost_change


def test_a_plan_says_how_much_farther_the_residents_travel():
    trips = {("d", "c"): 30, ("e", "d"): 10, ("a", "b"): 500}
    study = Study(square(), via="0.5,-3,1.5,-0.5", od=trips, like_for_like=True, close="d,c")
    # From d the way to c is now over a and b.
    sentence = "Residents of the area travel 150 m farther on an average trip, from 87.5 m to 237.5 m."
    assert sentence in study.effect(math.inf).summary()
    assert "25 % of the residents' trips are cut off." in study.replace(close="Yard").effect(math.inf).summary()


def test_a_link_that_the_plan_adds_has_nobody_today():
    study = Study(square(), add=[("b", "e", 10)], via="b,e", like_for_like=True)
    effect = study.effect(0.1)
    assert (effect.before.passing, effect.after.passing > 0) == (0, True)
    assert effect.after.links[-1] == pytest.approx(study.replace(via=None).scores(0.1).links[-1])
    assert len(study.effect(0.1, study.replace(add=[("b", "d", 10)])).table(links=True).rows) == 8


def test_a_models_trips_are_scaled_to_its_estimate_on_the_place():
    network = town(3)
    study, link = with_model(Study(network), beta=0.02, constant=3000.0), (network.source[2], network.target[2])
    found, estimate = study.replace(via=[link]).scores(), study.scores()
    assert found.links[2] == pytest.approx(estimate.links[2])
    assert found.unit.noun == estimate.unit.noun
    assert found.starts.sum() == pytest.approx(found.passing)
    assert "% of all modelled trips" in found.summary()[0]
    assert study.replace(via=[link], close=[link]).effect().after.passing == 0


def test_closures_are_not_ranked_by_the_trips_that_pass():
    with pytest.raises(InputError, match="judged by all trips"):
        Study(square(), via="Yard").critical(0.1)


def test_a_web_page_gives_the_share_at_each_stop():
    study = Study(square(), via="Long Lane")
    facts = facts_of(Contents(study.sweep([0.0, math.inf]), links=True), Look())
    assert [stop["meaning"] for stop in facts["stops"]] == [study.scores(beta).summary()[0] for beta in (0.0, math.inf)]


def test_a_rat_run_leads_the_streets(helsinki, tmp_path):
    study = Study(helsinki, via="24.946,60.165,24.953,60.172", via_show="through", preset="drive")
    found = study.scores()
    table = found.street_table()
    first = dict(zip(table.columns, table.rows[0], strict=True))
    assert first["score"] == first["through"] > 0
    assert found.summary()[2].startswith("Most through traffic in the area is on ")
    for suffix in (".csv", ".geojson", ".gpkg", ".graphml", ".xlsx", ".svg", ".html"):
        study.export(found, tmp_path / f"via{suffix}", links=True)
    row = next(csv.DictReader(io.StringIO((tmp_path / "via.csv").read_text())))
    assert float(row["through"]) == found.links.max()
    assert "local" in json.loads((tmp_path / "via.geojson").read_text())["features"][0]["properties"]
    again = rspcore.load(tmp_path / "via.graphml")
    assert not {"through", "in_out", "local", "in_area"} & again.link_attributes.keys()
    assert "Through traffic of the area" in (tmp_path / "via.svg").read_text()
    assert "--via 24.946,60.165,24.953,60.172 --via-show through" in study.command("rank")
