"""A trial quantity, for which lower is better, is declared once and reads rightly everywhere."""

import json
import math
from dataclasses import dataclass, replace

import numpy as np
import pytest

from dashboard.frames import frame
from dashboard.panels import compare as compare_panel
from dashboard.panels import ranking as ranking_panel
from dashboard.panels.plan_answer import mover_parts
from dashboard.panels.ranking_rows import listing_of
from dashboard.tooltip import tooltip
from dashboard.view import Item, View
from dashboard.work.picture import Picture
from rspcore import InputError, Network, Scores, Study
from rspcore.analysis import Effect, compare
from rspcore.cli.job import _movers
from rspcore.exports import export_bytes
from rspcore.exports.contents import Contents
from rspcore.exports.look import Look
from rspcore.exports.styles import rules_for
from rspcore.exports.web.facts import facts_of
from rspcore.plans import Changes
from rspcore.results.legend import colouring
from rspcore.results.quantity import Quantity
from rspcore.results.sweep import Sweep
from rspcore.results.units import Unit
from tests.exports.readback import svg_texts

WAIT = Quantity(
    "mean wait",
    Unit(noun="s"),
    lowest_first=True,
    leading="quickest",
    over_street="mean",
    over_directions="mean",
    rise="worse",
    relative=False,
    missing="cut off",
)
# Four junctions in a row, with a link each way between neighbours.
ROW = Network(
    list("abcd"),
    [0, 1, 1, 2, 2, 3],
    [1, 0, 2, 1, 3, 2],
    cost=[100.0, 100.0, 100.0, 100.0, 100.0, 100.0],
    directed=True,
    labels=["Ash", "Beech", "Cedar", "Damson"],
    link_labels=["Long Road"] * 4 + ["Short Lane"] * 2,
    positions=np.array([[0.001 * k, 0.0] for k in range(4)]),
    geographic=True,
)
FLOW_WORDS = ("usiest", "% of trips", "Hardly used", "flow", "betweenness", "Gains", " gains", "nan", "share")


def waits(nodes=(300, 100, 200, 400), links=(10, 30, 50, 70, 20, 40), declared=WAIT, **fields):
    @dataclass(frozen=True, eq=False, kw_only=True, repr=False)
    class Waits(Scores):
        quantity = declared

    fields = {"measure": "simple", "beta": 1.0, "trips": 12.0, **fields}
    return Waits(network=ROW, nodes=np.array(nodes, float), links=np.array(links, float), **fields)


def planned(declared=WAIT):
    """Ash waits 40 s longer, Beech 10 s less, and Damson is cut off, as Short Lane is closed."""
    changes = replace(Changes.none(6), closed=np.arange(6) >= 4)
    after = waits((340, 90, 200, math.nan), (10, 30, 80, 100, 0, 0), declared, changes=changes)
    trips = {"pairs": 12.0, "pairs_cut": 6.0, "pairs_joined": 0.0, "weighted": False}
    return Effect(before=waits(declared=declared), after=after, mean_cost_before=1.0, mean_cost_after=2.0, **trips)


def picture(*parts, **settings):
    return Picture(View.parse(settings), Study(ROW), None, parts)


def no_flow(said):
    assert [word for word in FLOW_WORDS if word in str(said)] == []
    return str(said)


def rows(table, *names):
    return list(zip(*map(table.column, names), strict=True))


def test_tables_put_the_lowest_first_and_what_has_no_value_last():
    table = waits((300, math.nan, 200, 400)).table()
    assert rows(table, "rank", "node", "score") == [(1, "c", 200), (2, "a", 300), (3, "d", 400), (4, "b", None)]
    assert no_flow(repr(waits())).endswith("Lowest: Beech (100 s); Cedar (200 s); Ash (300 s).>")
    wide = Sweep([waits(), waits((1, 4, 3, 2), beta=2.0)]).wide_table(top=1)
    assert rows(wide, "node", "rank_1", "rank_2") == [("a", 3, 1), ("b", 1, 4)]


@pytest.mark.parametrize(
    ("adding", "links", "streets"),
    [
        ("mean", [20, 60, 30], [("Short Lane", 30), ("Long Road", 40)]),
        ("leading", [10, 50, 20], [("Long Road", 10), ("Short Lane", 20)]),
        ("sum", [40, 120, 60], [("Short Lane", 60), ("Long Road", 160)]),
    ],
)
def test_directions_and_streets_add_up_as_declared(adding, links, streets):
    result = waits(declared=replace(WAIT, over_street=adding, over_directions=adding))
    assert result.two_way().links.tolist() == links
    assert rows(result.street_table(), "label", "score") == [(name, pytest.approx(wait)) for name, wait in streets]


@pytest.mark.parametrize("scale", ["value", "log", "rank"])
def test_the_best_has_the_strongest_colour_and_the_legend_agrees(scale):
    shown = colouring(waits(), False, scale)
    assert np.argsort(-shown.place).tolist() == [1, 2, 0, 3]
    assert (shown.ticks[0], shown.ticks[-1]) == (
        ((0, "#4"), (1, "#1")) if scale == "rank" else ((0, "400"), (1, "100"))
    )
    assert no_flow(shown.title).startswith("Rank" if scale == "rank" else "Mean wait, s")
    rules = rules_for(waits(), waits().table(), Look(scale=scale))
    assert rules[0].label.startswith("under 1")
    assert rules[0].label.endswith(" s")
    assert rules[0].millimetres > rules[-1].millimetres


def test_a_plan_reads_in_the_unit_and_a_closed_link_does_not_lead():
    effect = planned()
    expected = ["+40 s, from 300 to 340 s", "−10 s, from 100 to 90 s", "no change", "cut off, from 400 s"]
    assert effect.readings(False) == [effect.reading(k, False) for k in range(4)] == expected
    assert rows(effect.table(), "node", "change") == [("b", -10), ("c", 0), ("a", 40), ("d", None)]
    assert effect.table(links=True).column("closed") == [0, 0, 0, 0, 1, 1]
    assert rows(effect.street_table(), "label", "closed") == [("Long Road", 0), ("Short Lane", 1)]
    assert list(_movers(effect)) == ["Rises: Long Road, near Short Lane, +30 s, from 60 to 90 s."]
    assert "Where mean wait rises" in no_flow(mover_parts(effect))


@pytest.mark.parametrize(("rise", "worst", "leader"), [("worse", 0, "+40 s"), ("better", 1, "−10 s")])
def test_what_gets_worse_is_red_and_listed(rise, worst, leader):
    effect = planned(replace(WAIT, rise=rise))
    shown = colouring(effect, False)
    assert shown.place[worst] > 0.5 > shown.place[1 - worst]
    assert shown.ticks[-1][1][0] == leader[0]
    assert "Red is worse" in shown.note
    texts = svg_texts(export_bytes(effect, ".svg"))
    assert {leader, f"Largest {'rises' if rise == 'worse' else 'falls'} in mean wait, s"} <= {*texts}
    no_flow(texts)
    rules = {rule.label: rule.colour for rule in rules_for(effect, effect.table(), Look())}
    assert rules["from +20 s" if rise == "worse" else "under −20 s"] == "#9c1127"
    assert "Cut off" in rules


def test_two_settings_are_subtracted_and_two_quantities_are_compared_by_rank():
    two = compare(waits(), waits((300, 100, 500, 400), beta=2.0))
    assert rows(two.table(top=1), "node", "change", "rank_a", "rank_b") == [("c", 300, 2, 4)]
    assert two.reading(2, False) == "+300 s, from 200 to 500 s"
    shown = picture(two.a, two.b, versus_as="difference")
    assert "+300 s" in no_flow(compare_panel._movers(shown, shown.result, False))
    assert frame(shown)["title"] == "Change in mean wait, from A to B"
    flow = Scores(network=ROW, measure="simple", beta=1.0, nodes=np.array([2.0, 4, 3, 1]), links=np.ones(6))
    unlike = compare(waits(), flow)
    assert unlike.nodes.correlation == pytest.approx(1)
    assert unlike.table().column("rank_change") == [0, 0, 0, 0]


def test_pictures_the_web_page_and_plots():
    texts = svg_texts(export_bytes(waits(), ".svg"))
    assert {"Quickest nodes", "Mean wait, s", "#1 · 100"} <= {*texts}
    assert texts.index("Beech") < texts.index("Damson")
    by_street = svg_texts(export_bytes(waits(), ".svg", streets=True))
    assert {"Quickest streets, on average", "#1 · 30"} <= {*by_street}
    no_flow([texts, by_street])
    page = json.dumps(facts_of(Contents(waits()), Look()))
    assert ("Quickest nodes" in page, "Mean wait, s" in page, "Busiest" in page) == (True, True, False)
    figure = waits().plot(links=False)
    assert figure.layout.title.text.startswith("Mean wait at β = 1")
    assert "Beech<br>100 s" in figure.data[-1].hovertext


def test_the_dashboard():
    result = waits()
    said = frame(picture(result))
    assert (said["title"], said["keys"]) == ("Mean wait", [])
    assert no_flow(said["caption"]).startswith("Mean wait, s")
    assert "rank 1 of 4" in no_flow(tooltip(picture(result), Item(False, 1)))
    listing = listing_of(planned(), "nodes", together=True)
    cells = [ranking_panel._cells(listing, WAIT, row) for row in listing.order]
    assert [(each["name"], each["score"], each["change"]) for each in cells] == [
        ("Beech", "90", "−10 s"),
        ("Cedar", "200", "0"),
        ("Ash", "340", "+40 s"),
        ("Damson", "–", "cut off"),
    ]
    no_flow([list(each.values()) for each in cells])


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".geojson", ".gpkg", ".graphml", ".svg", ".html"])
def test_a_quantity_of_nodes_alone_is_exported_without_links(suffix):
    effect = planned(replace(WAIT, places=("nodes",)))
    for result in (effect.after, effect, compare(effect.before, effect.after)):
        content = export_bytes(result, suffix, both=True)
        assert suffix in (".xlsx", ".gpkg", ".html") or b"nan" not in content.lower().replace(b"dominant", b"")
        with pytest.raises(InputError, match="Mean wait has values only for nodes"):
            export_bytes(result, suffix, links=True)
    if suffix == ".geojson":
        assert json.loads(export_bytes(effect, suffix))["features"][-1]["properties"]["score"] is None


def test_a_quantity_of_nodes_alone_is_shown_on_nodes():
    effect = planned(replace(WAIT, places=("nodes",)))
    assert frame(picture(effect, colour="links"))["layer"] == "nodes"
    assert " s" not in str(tooltip(picture(effect), Item(True, 0)))
    assert list(_movers(effect)) == ["Rises: Ash, +40 s, from 300 to 340 s.", "Falls: Beech, −10 s, from 100 to 90 s."]
    assert "Beech<br>100 s" in effect.before.plot().data[-1].hovertext
    with pytest.raises(InputError, match="only for nodes"):
        listing_of(effect, "links", together=True)
