"""`focus` and `margin`: what is loaded, and what is ranked."""

import shlex

import numpy as np
import pytest

from rspcore import InputError, Study, load
from rspcore.cli import main
from rspcore.readers.options import names_file
from tests.readers.helpers import STEP, collection, feature, node, osm, refusal, said, way

SIZE = 9
#: Holds the nine middle junctions of the grid.
MIDDLE = (0.0029, 0.0029, 0.0051, 0.0051)
ROWS = [[(x, y) for x in range(SIZE)] for y in range(SIZE)]
LINES = ROWS + [[(y, x) for x, y in row] for row in ROWS]


@pytest.fixture(params=["osm", "geojson"])
def grid(request, write):
    if request.param == "geojson":
        return write("grid.geojson", collection(*(feature(np.divide(line, 1000).tolist()) for line in LINES)))
    nodes = [node(10 * x + y + 1, x, y) for row in ROWS for x, y in row]
    return write("grid.osm", osm(*nodes, *(way(k, [10 * x + y + 1 for x, y in line]) for k, line in enumerate(LINES))))


def spots(network, which=slice(None)):
    return {tuple(point) for point in np.rint(network.positions[which] * 1000).astype(int).tolist()}


def square(low, high):
    return {(x, y) for x in range(low, high + 1) for y in range(low, high + 1)}


def test_a_focus_keeps_everything_and_ranks_the_inside(grid):
    network, whole = load(grid, focus=MIDDLE), load(grid)
    assert (network.nodes, network.n_links) == (whole.nodes, whole.n_links)
    assert spots(network, network.inside) == square(3, 5)
    assert f"Nodes inside the area: 9; in the margin: {whole.n_nodes - 9}." in said(network)


@pytest.mark.parametrize("area", ["focus", "bbox"])
def test_a_margin_keeps_what_is_so_near(grid, area):
    network = load(grid, **{area: MIDDLE}, margin=1.1 * STEP)
    # The corners of the next ring are 1.27 steps away.
    along = {tuple(point) for point in np.rint(network.shapes.points * 1000).tolist()}
    assert along == square(2, 6) - {(2, 2), (2, 6), (6, 2), (6, 6)}
    assert spots(network, network.inside) == square(3, 5)
    assert network.report.options == {area: MIDDLE, "margin": 1.1 * STEP}
    assert spots(load(grid, **{area: MIDDLE}, margin=0)) <= square(3, 5)


def test_a_box_still_crops_beside_a_focus(grid):
    network = load(grid, focus=MIDDLE, margin=1.1 * STEP, bbox=(0, 0, 0.0055, 1))
    assert {x for x, _ in spots(network)} == {2, 3, 4, 5}


def test_a_focus_as_corners_and_as_a_file(grid, write):
    triangle = [(0.0029, 0.0029), (0.0053, 0.0029), (0.0029, 0.0053)]
    file = write("ward.geojson", collection(feature([[*triangle, triangle[0]]], "Polygon")))
    for focus in (triangle, ",".join(map(str, np.ravel(triangle))), file, str(file)):
        network = load(grid, focus=focus)
        assert spots(network, network.inside) == {(x, y) for x, y in square(3, 5) if x + y <= 8}


def test_the_command_repeats_the_margin(capsys):
    network = load("helsinki", focus="24.94,60.168,24.948,60.172", margin=100)
    assert main(shlex.split(Study(network).command("rank", beta=1))[1:]) == 0
    printed = capsys.readouterr()
    assert network.summary()[-1] in printed.err
    assert len(printed.out.splitlines()) - 1 == network.inside.sum() < network.n_nodes < load("helsinki").n_nodes


def test_a_focus_that_cannot_be_used(grid, write):
    assert "longitude comes first" in refusal(grid, focus=(1, 1, 2, 2))
    assert "near the focus" in refusal(grid, focus=(1, 1, 2, 2), margin=10)
    assert "outside the area" in refusal(grid, focus=(1, 1, 2, 2), margin=10, bbox=MIDDLE)
    assert "encloses nothing" in refusal(grid, focus=(0, 0, 1, 1, 2, 2))
    assert "ward.gpkg: there is no such file" in refusal(grid, focus="ward.gpkg")
    assert "polygon" in refusal(grid, focus=write("line.geojson", collection(feature([[0, 0], [1, 1]]))))
    assert "no longitude and latitude" in refusal(write("plain.csv", "source,target\na,b\n"), focus=MIDDLE)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"margin": 100}, "needs an area"),
        ({"margin": -1, "bbox": MIDDLE}, "0 or more"),
        ({"focus": "1,2,3"}, "is no area"),
        ({"focus": (385000, 6672000, 386000, 6673000)}, "not on the globe"),
        ({"boundary": "R1"}, "give both"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(InputError, match=words):
        load("helsinki", **options)


def test_numbers_never_name_a_file():
    assert not any(map(names_file, ["-74,40.5, -73,4e1", "1,2", "..", "5"]))
    assert all(map(names_file, ["ward.gpkg", "2020,2021.zip", "/1", "1,2,3,4/x"]))
