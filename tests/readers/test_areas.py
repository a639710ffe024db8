"""Features of any format, and trip weights from points and polygons."""

import geopandas
import numpy as np
import pytest
import shapely

from rspcore import InputError, load
from rspcore.readers.gis.features import read_features
from rspcore.readers.options import Options
from tests.readers.helpers import CROSS, read_node_weights


def box(*steps):
    return shapely.box(*np.array(steps) / 1000)


def saved(path, shapes, crs=4326, **columns):
    frame = geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326).to_crs(crs)
    frame.to_csv(path, index=False) if path.suffix == ".csv" else frame.to_file(path)
    return path


@pytest.fixture
def streets(write):
    """Nodes 1, 2 and 3 at 0, 1 and 3 steps along the equator; 4 and 5 a step north and south of 2."""
    return load(write("map.osm", CROSS))


@pytest.mark.parametrize("name", ["a.geojson", "a.gpkg", "a.shp", "a.shp.zip", "a.csv", "wow!/a.gpkg", "wow!/a!.shp"])
def test_features_come_in_degrees_from_any_format(tmp_path, name):
    (tmp_path / "wow!").mkdir()
    shapes = [box(0, 0, 4, 4).difference(box(1, 1, 2, 2)), box(5, 5, 6, 6).union(box(7, 7, 8, 8))]
    saved(tmp_path / name.rpartition("/")[2].replace("!", ""), shapes, 3857, homes=[3, 4])
    for path in tmp_path.glob("a.*") if "!" in name else ():
        path.rename((tmp_path / name).with_suffix(path.suffix))
    features = read_features(tmp_path / name, Options(crs="EPSG:3857"))
    assert (shapely.hausdorff_distance(features.geometries, shapes) < 1e-9).all()
    assert list(features.columns.numbers("homes")) == [3, 4]


def test_a_table_of_points_needs_degrees_or_a_reference_system(write):
    path = write("a.csv", "x;y;n\n111319,49;0;2\n")
    assert read_features(path, Options(crs="EPSG:3857")).geometries[0].x == pytest.approx(1)
    with pytest.raises(InputError, match="name their system"):
        read_features(path, Options())


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg", ".csv"])
@pytest.mark.parametrize("directed", [False, True])
def test_an_area_is_shared_by_the_length_inside(tmp_path, write, suffix, directed):
    # A one-way street counts as much as a two-way one.
    text = CROSS.replace('<tag k="name" v="Side', '<tag k="oneway" v="yes"/><tag k="name" v="Side')
    streets = load(write("map.osm", text), directed=directed, keep_all=True)
    # Half a step towards node 1, one towards 3, and a quarter each towards 4 and 5.
    path = saved(tmp_path / f"a{suffix}", [box(0.5, -0.25, 2, 0.25)], id=[1], homes=[64])
    weights = read_node_weights(streets, path)
    by_node = dict(zip(streets.nodes, weights.values, strict=True))
    assert by_node == pytest.approx({1: 4, 2: 12 + 24 + 7 + 7, 3: 8, 4: 1, 5: 1})
    assert (list(weights.amounts), weights.shapes[0].bounds) == ([64], (0.0005, -0.00025, 0.002, 0.00025))


def test_a_building_goes_to_the_street_that_it_fronts_and_a_far_one_is_counted(tmp_path, streets):
    shapes = [box(2.4, 0.1, 2.6, 0.3), box(20, 20, 21, 21), shapely.Point(0, 0)]
    weights = read_node_weights(streets, saved(tmp_path / "a.geojson", shapes, jobs=[8, 5, 1]))
    np.testing.assert_allclose(weights.values, [1, 2, 6, 0, 0])
    assert "left out 1 of 2 polygons, more than 200 m from any link (5 of 13 in weight)" in weights.note


def test_a_block_takes_the_streets_along_its_edges_whichever_way_they_were_rounded(tmp_path, streets):
    for shift in (-1e-4, 1e-4):
        path = saved(tmp_path / "a.geojson", [box(0, shift, 1 + shift, 1)], homes=[4])
        np.testing.assert_allclose(read_node_weights(streets, path).values, [1, 2, 0, 1, 0], atol=1e-3)


def test_the_total_is_conserved_with_overlapping_and_crossed_polygons(tmp_path):
    network, rng = load("helsinki"), np.random.default_rng(0)
    corners = network.positions[rng.choice(network.n_nodes, 60), None] + rng.normal(0, 1, (60, 5, 2)) * np.geomspace(
        1e-5, 2e-3, 60
    ).reshape(-1, 1, 1)
    homes = rng.uniform(0, 100, 60)
    weights = read_node_weights(network, saved(tmp_path / "a.geojson", shapely.polygons(corners), homes=homes))
    assert weights.values.sum() == pytest.approx(homes.sum(), rel=1e-12)
    assert (weights.values >= 0).all()


def test_an_area_mostly_off_the_map_is_named(tmp_path, streets):
    weights = read_node_weights(streets, saved(tmp_path / "a.geojson", [box(2, -50, 90, 50)], homes=[7]))
    assert "1 polygon mostly beyond the network's edge (7 of 7 in weight)" in weights.note


def test_the_columns_to_choose_from(tmp_path, streets, write):
    path = saved(tmp_path / "a.gpkg", [box(0, 0, 1, 1)], OBJECTID=[1], ward=["Pier"], homes=[2], jobs=[0.5])
    assert read_node_weights(streets, path, column="jobs").columns == ["homes", "jobs"]
    assert read_node_weights(streets, write("a.csv", "node,x,y,jobs\n1,0,0,2\n")).columns == ["jobs"]


def test_areas_far_from_the_network_are_refused(tmp_path, streets):
    with pytest.raises(InputError, match=r"nearest polygon is 5\.2 km"):
        read_node_weights(streets, saved(tmp_path / "a.geojson", [box(50, 0, 51, 1)]))
