import math
import re

import networkx as nx
import numpy as np
import pytest

from rspcore import InputError, Study, from_networkx
from rspcore.results.maps.style import KEYS
from tests.analysis.networks import village


def two_way_village():
    return village().taking_links(np.tile(np.arange(6), 2), np.arange(12) >= 6, directed=True)


STUDIES = {
    "streets": lambda: Study(village(), close=["Back Lane"], add=["-5,30"], one_way=["30,4"]),
    "directed": lambda: Study(two_way_village(), one_way=["30,4"], cost_factor=["High Street,2"]),
    "graph": lambda: Study(from_networkx(nx.grid_2d_graph(3, 3)), close=[(1, 1)]),
}
QUESTIONS = {
    "scores": lambda study: study.scores(0.01),
    "trip": lambda study: study.trip(study.network.nodes[0], study.network.nodes[2], 0.01),
    "sweep": lambda study: study.sweep([0, math.inf]),
    "bottlenecks": lambda study: study.bottlenecks([0, 0.01, math.inf], merge=True),
    "comparison": lambda study: study.compare(0.01, study.today),
    "effect": lambda study: study.effect(0.01),
}


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize("study", STUDIES)
def test_every_result_goes_into_a_notebook(study, question):
    result = QUESTIONS[question](STUDIES[study]())
    network = result.network
    nodes, links = result.to_geopandas(), result.to_geopandas(links=True)
    for frame, is_links in ((nodes, False), (links, True)):
        table = result.table(links=is_links)
        assert (list(frame.columns), len(frame)) == ([*table.columns, "geometry"], len(table.rows))
        assert (frame.crs is not None) == network.geographic
        assert result.to_pandas(links=is_links).equals(frame.drop(columns="geometry"))
    assert set(nodes.node) <= set(network.nodes)
    points = dict(zip(nodes.node, nodes.geometry, strict=True))
    assert all(line.coords[0] == points[end].coords[0] for end, line in zip(links.source, links.geometry, strict=True))
    assert re.fullmatch(r"<.{20,400}>", repr(result))
    assert not re.search(r"\de[-+]\d|array", repr(result))

    figure = result.plot(links=study != "graph")
    named = {trace.name for trace in figure.data if trace.name} - {KEYS["low"].label}
    marked = {"streets": ("closed", "added", "one_way"), "directed": ("one_way", "cost"), "graph": ("closed",)}
    assert named == {KEYS[key].label for key in marked[study]}
    assert [len(frame.data) for frame in figure.frames] == [len(figure.data)] * 2 * (question == "sweep")


def test_a_plot_reads_as_the_screen_does_and_keeps_names_as_text():
    scores = Study(two_way_village()).scores(math.inf)
    hover = scores.plot().data[-1]
    assert len(hover.hovertext) == 6
    assert "Töölönkatu<br>on 40 % of trips" in hover.hovertext
    assert (hover.marker.colorbar.title.text, hover.marker.colorbar.ticktext[-1]) == ("% of trips", "40 %")
    assert any(text.startswith("&lt;a href&gt;<br>") for text in scores.plot(links=False).data[-1].hovertext)
    assert "% of trips" in repr(scores)


def test_a_street_is_one_row_with_each_block_once():
    streets = Study(two_way_village()).scores(0.01).to_geopandas(streets=True).set_index("label")
    assert len(streets.geometry["High Street"].geoms) == 2
    assert streets["length"]["High Street"] == 450
    with pytest.raises(InputError, match="no streets"):
        STUDIES["graph"]().scores(1).to_pandas(streets=True)
