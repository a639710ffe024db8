"""What the page says of a plan is the same in every tool, and is like for like unless it is told otherwise."""

import json

import numpy as np
import pytest

import rspcore
from dashboard.panels.plan_rows import plan_rows
from dashboard.tooltip import tooltip
from dashboard.view import Item
from dashboard.work.picture import Picture
from rspcore import Study
from rspcore.exports import export_bytes
from rspcore.places.finding import link_text
from tests.dashboard.harness import Tab, levels, printed
from tests.dashboard.test_counts import asked, fitted, words
from tests.exports.readback import svg_texts

STREETS = {"example": "helsinki", "network": "drive", "directed": "yes"}
ROADS = rspcore.load("helsinki", network="drive", directed=True)


@pytest.fixture
def tab(shared_app):
    made = Tab.of(shared_app)
    made.open(**STREETS, beta="0.01", tool="plan")
    return made


def shows(tab, study):
    return np.allclose([float(row["score"]) for row in tab.rows()], study.scores(0.01).to_pandas().score)


def test_a_new_plan_is_like_for_like_until_that_is_switched_off(tab):
    tab.edit("take", "street:Kaivokatu")
    for choice, flag in ((True, " --like-for-like"), (False, " --no-like-for-like")):
        assert shows(tab, Study(ROADS, close="Kaivokatu", like_for_like=choice))
        content, command = tab.download()
        assert flag in command
        assert content == printed(command)
        tab.edit("take", "street:Mikonkatu", like_for_like="no")
        tab.edit("take", "street:Mikonkatu")
    tab.edit("take", "street:Mikonkatu", close="")
    assert tab.view["like_for_like"] == "yes"


def test_a_bookmarked_plan_keeps_its_numbers_even_when_it_is_edited(tab):
    tab.open(**STREETS, beta="0.01", tool="plan", close="Kaivokatu")
    tab.edit("take", "street:Mikonkatu")
    study = Study(ROADS, close=["Kaivokatu", "Mikonkatu"], like_for_like=False)
    assert shows(tab, study)
    assert not shows(tab, study.replace(like_for_like=True))


@pytest.mark.parametrize("other", ["today", "b"])
def test_compare_has_the_colours_and_the_unit_of_plan(tab, other):
    tab.view |= {"preset": "drive", "close": "Kaivokatu", "vs_close": "Mikonkatu", "versus_beta": "same"}
    plan = tab.ask("picture", show="plan", against=other)
    compared = tab.ask("picture", show="compare", versus_plan=other, versus_as="difference")
    assert (compared["caption"], compared["rows"][0]) == (plan["caption"], plan["rows"][0])
    differ = levels(compared, "nodes") != levels(plan, "nodes")
    assert not differ.any()


def test_compare_keeps_the_fitted_unit_and_a_preset_keeps_the_fit(shared_app):
    tab = fitted(shared_app)
    before, closed = dict(tab.view), {"close": "Kaivokatu", "versus_plan": "today", "versus_beta": "same"}
    plan, compared = (tab.ask("picture", **closed, show=show, versus_as="difference") for show in ("plan", "compare"))
    assert compared["caption"].startswith("Change in vehicles")
    assert compared["rows"][0] == plan["rows"][0]
    tab.edit("preset", "walk")
    assert (tab.view["model"], tab.view["check"]) == (before["model"], before["check"])
    assert tab.ask("picture")["mendable"]


def test_a_closure_loses_also_where_beta_differs_too():
    planned = Study(ROADS, close="Kaivokatu")
    closed = planned.planned.changes.closed
    for comparison in (planned.compare(0.01, planned.today, 0.02), planned.today.compare(0.02, planned, 0.01)):
        assert np.all(comparison.values(True)[closed] < 0)
        table = comparison.to_pandas(links=True)
        assert np.all(table.plan_change[table.label == "Kaivokatu"] < 0)


@pytest.mark.parametrize("directions", [False, True])
def test_a_picture_gives_the_correlation_of_the_links_that_it_draws(directions):
    comparison = Study(ROADS).compare(0.01, other_beta=0.1)
    ours, other = (comparison, comparison.two_way())[:: 1 if directions else -1]
    words = " ".join(svg_texts(export_bytes(comparison, ".svg", links=True, directions=directions)))
    assert f"{ours.links.correlation:.4f}" in words
    assert f"{other.links.correlation:.4f}" not in words


@pytest.mark.parametrize("rows", [{"links": True}, {"streets": True}])
def test_a_picture_leads_with_each_streets_own_change(rows):
    effect = Study(ROADS, preset="drive", close="Kaivokatu").effect()
    texts = svg_texts(export_bytes(effect, ".svg", **rows))
    assert "Like for like" in " ".join(texts)
    for link in effect.movers(3):
        assert {ROADS.link_labels[link], *effect.street_change(link)} <= {*texts}


def test_under_a_plan_the_dock_has_no_mean_of_its_own(tab):
    assert "average" in tab.ask("totals", preset="drive")["subject"]
    assert tab.ask("totals", close="Kaivokatu")["subject"] == "The plan’s routes cost"


def test_a_name_is_in_every_word_and_file_and_computes_nothing(tab, monkeypatch):
    tab.ask("picture", close="Kaivokatu", vs_close="Mikonkatu", show="plan", against="b")
    tab.ask("answer")
    tab.ask("sweep")
    monkeypatch.setattr("rspcore.measures.compute", None)
    assert "too long" in tab.edit("name", "plan_name", "x" * 61)
    tab.edit("name", "plan_name", " Calm  station ")
    tab.edit("name", "vs_plan_name", "Rival")
    words = tab.ask("picture")["headline"]
    assert "“Calm station” brings" in words
    assert "than “Rival”" in words
    assert tab.ask("answer") == {"ready": True}
    for what in ("sweep", "picture"):
        content, command = tab.download(what, ".geojson")
        assert json.loads(content)["metadata"]["plan_name"] == "Calm station"
        assert "--plan-name 'Calm station'" in command
    assert "--vs-plan-name Rival" in command


def test_an_address_opens_without_a_name_that_is_too_long(tab):
    assert "too long" in tab.open(**STREETS, beta="0.01", close="Kaivokatu", plan_name="x" * 61)["warnings"][0]
    assert "panes" in tab.ask("picture")


def test_the_links_of_one_street_are_one_change():
    blocks = [link_text(ROADS, k) for k, label in enumerate(ROADS.link_labels) if label == "Mikonkatu"]
    rows, count = plan_rows(Study(ROADS, close=blocks, cost_factor=[f"{each},2" for each in blocks[:2]]))
    assert (len(rows), count) == (2, "2 changes")
    assert "Strong(children='Mikonkatu'" in str(rows[1])


def test_a_graphs_bottlenecks_have_no_bound_unless_one_is_stated(tab):
    tab.ask("sweep", tool="bottlenecks")
    assert "--max-detour 0.5" in tab.download("bottlenecks")[1]
    tab.open(example="communities", tool="bottlenecks")
    tab.ask("sweep")
    content, command = tab.download("bottlenecks")
    assert b",B3," in content
    assert content == printed(command)
    tab.ask("sweep", max_detour="0.5")
    assert tab.rows("bottlenecks") == []


def test_a_tooltip_has_one_figure_for_after_though_trips_are_cut_off(tab, shared_app):
    tab.ask("picture", close="Kaivokatu", show="plan")
    picture = asked(tab, shared_app, Picture.of)
    effect = picture.result
    node = int(np.argmax(effect.node_change))
    after = effect.unit.amount(effect.after.nodes[node])
    assert after != effect.after.unit.amount(effect.after.nodes[node])
    assert words(tooltip(picture, Item(False, node))).count(after) == 2
