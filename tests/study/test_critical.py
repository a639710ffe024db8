"""Closures and candidates against one dense absorbing chain a target, and against the plans that they name."""

import math
import threading

import numpy as np
import pandas
import pytest

import rspcore
from rspcore import Cancelled, InputError, Network, Study
from rspcore.study import critical, trials
from tests.plan_oracle import Drawn, Oracle, draw_travellers, town

BETAS = (0.0, 1e-4, 0.01, 0.3, math.inf)


def brute_force(study, beta, drawn, start=None):
    """The extra cost, the trips cut off and the trips joined, and the cost of all trips."""
    after = Oracle(study.network, drawn, study.travel, beta)
    before = after if start is None else Oracle(study.network, start, study.travel, beta)
    was, paid = before.trips[start is not None], before.walks[start is not None].cost
    common, share = was * (after.trips[1] > 0), after.scores("simple")[2]
    own, without, ghost = (walked.cost for walked in after.walks[1:])
    extra = (common * (own + share * (without - ghost) - paid)).sum()
    return extra, (was - common).sum(), (after.trips[1] * (was == 0)).sum(), (was * paid).sum()


def of_plan(study, beta, **more):
    study = study.replace(like_for_like=True)
    plan = {name: (*getattr(study.plan, name), *values) for name, values in more.items()}
    effect = study.replace(**plan).effect(beta, study)
    extra = (effect.mean_cost_after - effect.mean_cost_before) * (effect.pairs - effect.pairs_cut)
    return extra, effect.pairs_cut, effect.cost_change


def named(network, names):
    return network.replace(link_labels=[names[k % len(names)] for k in range(network.n_links)])


@pytest.fixture
def screening(monkeypatch):
    monkeypatch.setattr(critical, "SMALL", 0)


@pytest.mark.parametrize("seed", range(20))
def test_every_closure_equals_brute_force(seed):
    network = town(seed, 7, directed=seed % 2 == 1, grid=seed % 7 == 3, banned=0.15, zones=seed % 3)
    study, beta = Study(network, **draw_travellers(network, np.random.default_rng(seed))), BETAS[seed % 5]
    found = study.critical(beta)
    assert len(found.leaders) == network.n_links
    for entry in found.entries:
        extra, cut, _, total = brute_force(study, beta, Drawn(close=tuple(entry.links)))
        assert entry.extra_cost == pytest.approx(extra, rel=1e-9, abs=1e-12 * total)
        assert entry.cut_off == pytest.approx(cut, rel=1e-9, abs=1e-12)
    assert (np.diff([entry.extra_cost for entry in found.entries]) <= 0).all()


@pytest.mark.parametrize("seed", range(4))
def test_streets_under_a_plan_equal_brute_force(seed):
    network = named(town(seed, directed=seed % 2 == 1), ["High Street", "7", "", "Mill Lane"])
    start = Drawn(close=(0,), factors={2: 3.0})
    study = Study(network, turn_cost=60 if seed > 1 else None, **start.settings(network))
    found = study.critical(0.01, streets=True)
    assert {entry.label for entry in found.entries} == {"High Street", "7", "Mill Lane"}
    for entry in found.entries:
        drawn = Drawn(close=(0, *entry.links), factors=start.factors)
        extra, cut, _, total = brute_force(study, 0.01, drawn, start)
        assert (entry.extra_cost, entry.cut_off) == pytest.approx((extra, cut), rel=1e-9, abs=1e-12 * total)


def test_a_plan_that_adds_and_turns_links_keeps_them_in_every_trial():
    network = town(1, directed=True)
    pairs = set(zip(network.source.tolist(), network.target.tolist(), strict=True))
    a, b = next(pair for pair in sorted(pairs) if pair[::-1] not in pairs)
    study = Study(network, add=[(0, 8, 150)], one_way=[(b, a)])
    found = study.critical(0.01)
    assert len(found.entries) == network.n_links
    for entry in found.entries:
        expected = of_plan(study, 0.01, close=entry.plan)
        assert (entry.extra_cost, entry.cut_off, entry.cost_change) == pytest.approx(expected, rel=1e-9, abs=1e-8)


@pytest.mark.parametrize("beta", BETAS)
@pytest.mark.parametrize("directed", [False, True])
def test_candidates_equal_brute_force(beta, directed):
    study = Study(town(5, directed=directed), turn_cost=60 if directed else None)
    found = study.critical(beta, candidates=[(0, 8, 100), (2, 7, 900), (3, 8, 50)])
    for entry in found.entries:
        extra, _, joined, total = brute_force(study, beta, Drawn(add=entry.plan))
        assert (entry.saving, entry.joined) == pytest.approx((-extra, joined), rel=1e-9, abs=1e-12 * total)
    assert found.entries[0].saving > found.entries[-1].saving


@pytest.mark.parametrize("travellers", [{}, {"turn_cost": 60}])
def test_the_screen_finds_the_leaders_and_gives_no_figure_that_it_has_not_computed(screening, travellers):
    study = Study(town(3, 110), **travellers)
    found, whole = study.critical(0.05, top=5), study.critical(0.05, exact=True)
    assert [entry.plan for entry in found.leaders] == [entry.plan for entry in whole.entries[:5]]
    table, truth = found.to_pandas().set_index("close"), whole.to_pandas().set_index("close")
    assert 0 < table.exact.sum() < len(table) / 2
    assert (table.extra_cost.notna() == (table.exact == 1)).all()
    assert table["rank"].notna().sum() == 5
    assert table.cut_off.to_numpy() == pytest.approx(truth.cut_off[table.index].to_numpy(), rel=1e-9)
    assert "only screened" in " ".join(found.summary())
    assert "only screened" not in " ".join(whole.summary())


def test_the_screen_sees_the_through_trips_of_a_link_that_is_the_only_way_to_its_end():
    """Closing the first of two one-way links in a row cuts off the node between them, and sends the rest round."""
    network = Network("amb", [0, 1, 0, 2], [1, 2, 2, 0], cost=[1, 1, 10, 1], directed=True)
    by_link = {entry.plan[0]: entry for entry in Study(network).critical(math.inf).entries}
    first = by_link["a", "m"]
    assert (first.extra_cost, first.cut_off) == pytest.approx((8, 2))
    assert first.screen >= first.extra_cost * 0.999


def test_a_poor_screen_is_reported(screening):
    assert any(note.startswith("Warning: the screen") for note in Study(town(3, 110)).critical(0.0, top=5).summary())


@pytest.mark.parametrize(("directed", "streets", "zones"), [(True, False, 0), (False, True, 0), (False, False, 6)])
def test_no_closure_cuts_off_more_than_its_screen(screening, directed, streets, zones):
    network = named(town(4, 40, directed=directed, zones=zones), [f"Street {k}" for k in range(25)])
    study = Study(network, within=500)
    whole = study.critical(0.01, by="cut_off", streets=streets, exact=True)
    assert all(entry.cut_off <= entry.screen * (1 + 1e-9) for entry in whole.entries)
    found = study.critical(0.01, by="cut_off", streets=streets, top=3)
    assert not all(entry.exact for entry in found.entries)
    assert [entry.cut_off for entry in found.leaders] == pytest.approx([entry.cut_off for entry in whole.entries[:3]])
    assert found.leaders[0].cut_off > 0
    if not zones:
        assert whole.entries[0].screen <= 2.001 * whole.entries[0].cut_off


@pytest.mark.parametrize(
    "travellers", [{}, {"turn_cost": 60, "od": {(s, (s + k) % 121): 1.0 + k for s in range(121) for k in (3, 4, 61)}}]
)
def test_solving_only_near_a_closure_changes_no_figure(monkeypatch, travellers):
    rails = [(k, k + 2) for k in range(118)]
    source, target = np.array([*rails, *((k, k + 1) for k in range(0, 120, 4)), (60, 120)]).T
    points = [(10 + k // 2 * 0.0018, 60 + k % 2 * 0.0009) for k in range(120)] + [(10.054, 59.999)]
    cost = np.random.default_rng(0).uniform(90, 130, len(source))
    ladder = Network(range(121), source, target, cost=cost, positions=points, geographic=True)
    study, near = Study(ladder, within=400, **travellers), []
    monkeypatch.setattr(critical, "SMALL", 0)
    monkeypatch.setattr(trials, "LARGE", 0)
    cost_of = trials._cost
    monkeypatch.setattr(trials, "_cost", lambda walks, planned: near.append(walks) or cost_of(walks, planned))
    for by in ("extra_cost", "cut_off"):
        for entry in study.critical(0.05, top=2, by=by).leaders:
            expected = of_plan(study, 0.05, close=entry.plan)
            assert (entry.extra_cost, entry.cut_off, entry.cost_change) == pytest.approx(expected, rel=1e-9, abs=1e-9)
    assert sum(walks.kinds[0].targets is not None for walks in near) > 10


def test_a_fitted_model_is_judged_by_its_own_trips():
    network = rspcore.load("helsinki", network="drive")
    study = rspcore.fit(network, "simulated", beta=0.01, turn_cost=100, within=1000).study
    found = study.critical(streets=True, top=3)
    for entry in found.leaders[:2]:
        expected = of_plan(study, None, close=entry.plan)
        assert (entry.extra_cost, entry.cut_off, entry.cost_change) == pytest.approx(expected, rel=1e-9)
    assert "of the modelled trips" in " ".join(found.summary())


def test_the_margin_is_not_ranked():
    network = town(0).replace(inside=np.arange(9) < 6)
    assert len(Study(network).critical(0.01).entries) == network.ranked(True).sum() < network.n_links


def test_progress_counts_the_plans_and_cancel_stops_them():
    stop, seen = threading.Event(), []

    def progress(stage, fraction):
        seen.append((stage, fraction))
        if stage == "Computing every plan" and fraction > 0.3:
            stop.set()

    with pytest.raises(Cancelled):
        Study(town(0)).critical(0.01, progress=progress, cancel=stop)
    assert seen[-1][0] == "Computing every plan"
    assert 0.3 < seen[-1][1] < 0.5


def test_files_of_candidates_name_their_ends_by_id_by_place_or_as_lines(tmp_path):
    network = town(5)
    (a, b), study = network.positions[[0, 8]].tolist(), Study(network)
    line = f'{{"type": "LineString", "coordinates": [{a}, {b}]}}'
    files = {
        "ids.csv": "name;from;to\nBridge;0;8\n",
        "places.csv": f"name,from_lon,from_lat,to_lon,to_lat\nBridge,{a[0]},{a[1]},{b[0]},{b[1]}\n",
        "lines.geojson": f'{{"type": "Feature", "properties": {{"name": "Bridge"}}, "geometry": {line}}}',
    }
    expected = -of_plan(study, 0.05, add=[(0, 8)])[0]
    for name, text in files.items():
        (tmp_path / name).write_text(text)
        (entry,) = study.critical(0.05, candidates=tmp_path / name).entries
        assert (entry.label, entry.plan, entry.saving) == ("Bridge", ((0, 8),), pytest.approx(expected))
    frame = pandas.DataFrame({"source": [0, 0], "target": [8, 8], "cost": [500, 5]})
    assert [entry.plan for entry in study.critical(0.05, candidates=frame).entries] == [((0, 8, 5),), ((0, 8, 500),)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,target\n0,8\n1,99\n", "row 3 names '99', which is no node"),
        ("source,target\n4,4\n", "row 2.*both ends are the same node"),
        ("source,target,cost\n0,8,-1\n", "row 2 has -1 for 'cost'"),
        ("from_lon,from_lat,to_lon,to_lat\n60,10,60.001,10.001\n", "from the nearest node"),
        ("colour,size\nred,3\n", "'source' and 'target'"),
        ("source,target\n", "no rows|no data|nothing"),
    ],
)
def test_a_bad_file_of_candidates_is_refused(tmp_path, text, message):
    (tmp_path / "new.csv").write_text(text)
    with pytest.raises(InputError, match=f"new.csv.*({message})"):
        Study(town(5)).critical(0.05, candidates=tmp_path / "new.csv")


@pytest.mark.parametrize(
    ("settings", "question", "message"),
    [
        ({}, {"streets": True}, "No link of this network has a name"),
        ({}, {"top": 0}, "1 or more"),
        ({}, {"by": "flow"}, "choose 'extra_cost' or 'cut_off'"),
        ({}, {"samples": 4}, "take no sample"),
        ({}, {"candidates": []}, "no candidates"),
        ({}, {"candidates": [(0, 8)], "streets": True}, "single links"),
        ({"like_for_like": False}, {}, "always judged like for like"),
        ({"via": [3]}, {}, "judged by all trips"),
        ({"close": list(range(9))}, {}, "No link is open"),
    ],
)
def test_what_cannot_be_answered_is_refused(settings, question, message):
    with pytest.raises(InputError, match=message):
        Study(town(0), **settings).critical(0.01, **question)
