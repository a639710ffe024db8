"""Plans on the page: what a click does, and that a plan holds in every tool."""

import pytest

import rspcore
from dashboard.panels.ranking_rows import listing_of
from dashboard.view import joined
from rspcore.exports import export_bytes
from rspcore.places.finding import find_links
from rspcore.places.links import opposite_links
from tests.dashboard.harness import Tab, offline_app, printed, shows

DRIVE = {"example": "helsinki", "network": "drive", "beta": "0.05", "tool": "plan", "show": "plan"}
THERE, BACK = "4435014132,25345665", "25345665,4435014132"


@pytest.fixture(scope="module")
def city():
    return rspcore.load("helsinki", network="drive", directed=True)


@pytest.fixture
def tab(shared_app):
    made = Tab.of(shared_app)
    made.open(**DRIVE, directed="yes")
    return made


def item(city, name):
    return f"l{find_links(city, name)[0]}"


def test_a_plan_holds_in_every_tool(tab, city):
    study = rspcore.Study(city, close=["Kaivokatu"], like_for_like=True)
    ends = [city.nodes[city.source[city.link_labels.index(name)]] for name in ("Simonkatu", "Kaisaniemenkatu")]
    trip = {"show": "trip", "rows": "links", "from": str(ends[0]), "to": str(ends[1])}
    assert sum(float(row["score"]) for row in tab.rows(**trip) if row["label"] == "Kaivokatu") > 1
    tab.edit("take", "street:Kaivokatu")
    assert shows(tab.ask("picture"), study.trip(*ends, 0.05))
    assert not [row for row in tab.rows() if row["label"] == "Kaivokatu"]
    assert shows(tab.ask("picture", show="scores"), study.scores(0.05))
    assert shows(tab.ask("picture", show="compare"), study.scores(float("inf")), pane=1)
    totals = tab.ask("totals")
    assert float(totals["detour"]) == pytest.approx(100 * study.totals(0.05).detour, rel=5e-3)
    assert totals["subject"].startswith("The plan’s routes")
    for what in ("picture", "ranking", "sweep", "bottlenecks"):
        content, command = tab.download(what)
        assert "--close Kaivokatu" in command
        assert content == printed(command)


def test_a_click_closes_both_directions_and_one_is_a_choice(tab, city):
    tab.edit("take", item(city, THERE))
    assert tab.several("close") == [THERE, BACK]
    assert shows(
        tab.ask("picture", show="scores"), rspcore.Study(city, close=[THERE, BACK], like_for_like=True).scores(0.05)
    )
    tab.edit("swap", "close", [THERE, BACK], [BACK])
    assert shows(tab.ask("picture"), rspcore.Study(city, close=[BACK], like_for_like=True).scores(0.05))
    tab.edit("take", item(city, THERE))
    assert tab.view["close"] == ""


def test_a_two_way_street_is_counted_and_ranked_once(tab, city):
    streets = city.n_links - (opposite_links(city) >= 0).sum() // 2
    assert f"{streets} links" in tab.open(**tab.view)["texts"]["network-size"]
    scores = rspcore.compute(city, 0.05)
    together, apart = (listing_of(scores, "links", together=choice) for choice in (True, False))
    assert (len(together.order), len(apart.order)) == (streets, city.n_links)
    row = together.row_of(f"link:{BACK}")
    assert row == together.row_of(f"link:{THERE}")
    assert together.scores[row] == sum(scores.links[find_links(city, arc)[0]] for arc in (THERE, BACK))
    assert "↔" in together.names(row)[1]


def test_a_street_is_listed_once_and_lit_whole(tab, city):
    tab.edit("take", item(city, THERE), tool="ranking", show="scores", rows="streets")
    assert tab.view["pick"] == "street:Fabianinkatu"
    assert len(tab.ask("marks")["picked"][0]["items"]) == city.link_labels.count("Fabianinkatu")
    expected = printed("rsp rank helsinki --network drive --directed --beta 0.05 --streets")
    assert tab.download("ranking")[0] == expected


def test_one_segment_of_a_closed_street_reopens(tab, city):
    tab.edit("take", item(city, THERE), extent="street")
    assert tab.view["close"] == "Fabianinkatu"
    tab.edit("take", item(city, THERE), extent="block")
    assert len(tab.several("close")) == city.link_labels.count("Fabianinkatu") - 2
    assert not {THERE, BACK} & {*tab.several("close")}


def test_adding_one_way_and_factors(tab, city):
    link = f"{city.nodes[0]},{city.nodes[60]}"
    for node in ("n0", "n60"):
        tab.edit("take", node, edit="add")
    assert tab.view["add"] == link
    assert "number" in tab.edit("amount", "add", [link], "far")
    tab.edit("amount", "add", [link], "12,5")
    tab.edit("take", f"l{city.n_links}", edit="one_way")
    tab.edit("take", item(city, THERE), edit="cost_factor")
    tab.edit("amount", "cost_factor", tab.several("cost_factor"), "3")
    study = rspcore.Study(
        city, add=[f"{link},12.5"], one_way=[link], cost_factor=[f"{THERE},3", f"{BACK},3"], like_for_like=True
    )
    assert shows(tab.ask("picture", show="scores"), study.scores(0.05))
    tab.edit("take", f"l{city.n_links}", edit="close")
    assert (tab.view["add"], tab.view["one_way"]) == ("", "")


def test_plan_a_against_plan_b(tab, city):
    rows = tab.rows(close="Kaivokatu", vs_close="Bulevardi", against="b")
    effect = rspcore.Study(city, close=["Kaivokatu"]).effect(0.05, rspcore.Study(city, close=["Bulevardi"]))
    assert [float(row["before"]) for row in rows] == effect.before.nodes[effect.table().positions].tolist()
    assert "--vs-close Bulevardi" in tab.download()[1]


def test_a_missing_place_is_named_and_nothing_else_is_lost(tab):
    given = {**DRIVE, "close": joined(["Kaivokatu", "Kaivokatuu"]), "add": "1,2", "measure": "net", "from": "nowhere"}
    street, link, node = tab.open(**given)["warnings"]
    assert "'Kaivokatuu'" in street
    assert "no node '1'" in link
    assert "'nowhere'" in node
    assert [tab.view[name] for name in ("close", "add", "measure", "beta")] == ["Kaivokatu", "", "net", "0.05"]
    assert "Cannot close" in tab.edit("swap", "close", [], ["Atlantis"])
    assert tab.view["close"] == "Kaivokatu"


def test_ids_with_commas_and_colons_and_parallel_links_are_named_exactly():
    network = rspcore.Network(["Paris, TX", "l7", "a:b", "4"], [0, 0, 1, 2, 3], [1, 1, 2, 3, 0], cost=[1, 2, 3, 4, 5])
    tab = Tab.of(offline_app(network))
    tab.open(beta="1", tool="plan")
    tab.edit("take", "l1")
    expected = rspcore.Study(network, close=[("Paris, TX", "l7", 2)], like_for_like=True).scores(1)
    assert tab.download()[0] == export_bytes(expected, ".csv")
    for node in ("n0", "n2"):
        assert tab.edit("take", node, edit="add") is None
    assert tab.view["add"] == "Paris, TX,a:b,3"
    tab.edit("take", "n2", tool="ranking")
    assert tab.ask("marks")["picked"][0]["item"] == "n2"
