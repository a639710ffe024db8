from itertools import pairwise

import plotly.graph_objects as go
import pytest

from dashboard.figures import sweep_figure
from rspcore.results.colours import PALETTES
from rspcore.results.maps.style import map_style


def test_plotly_accepts_the_chart():
    chart = go.Figure(sweep_figure(["0", "1", "∞"], [("Main", [3, 1, 2])], 1.5, share=False))
    assert chart.data[0].y == (3, 1, 2)
    assert chart.layout.shapes[0].x0 == 1.5


def test_names_stay_text_in_the_chart():
    (trace,) = sweep_figure(["0"], [('<a href="x">%{y}</a>', [1])], 0, share=True)["data"]
    assert "<" not in trace["meta"]
    assert "%{" not in trace["meta"]


@pytest.mark.parametrize("palette", PALETTES)
def test_levels_run_through_the_palette_and_hotter_links_are_wider(palette):
    style = map_style(palette)
    assert [style["bands"][style["bandOf"][level]]["colour"] for level in (1, 255)] == [
        PALETTES[palette][0],
        PALETTES[palette][-1],
    ]
    assert all(a["width"] < b["width"] for a, b in pairwise(style["bands"][:-1]))


def test_no_change_is_the_thinnest_band_of_a_difference():
    style = map_style("heat", signed=True)
    assert style["bands"][style["bandOf"][128]] == min(style["bands"], key=lambda band: band["width"])


@pytest.mark.parametrize("lowest", [1, 5, 9, 40, 700, 30_000])
def test_the_rank_axis_always_has_a_few_whole_ticks(lowest):
    axis = sweep_figure(["0", "∞"], [("Hub", [1, lowest])], 0, share=False)["layout"]["yaxis"]
    assert axis["tickvals"][0] == 1
    assert 3 <= len(axis["tickvals"]) <= 8
    assert 10 ** axis["range"][0] > lowest >= 1 > 10 ** axis["range"][1]
