import geopandas
import numpy as np
import pytest

from rspcore import InputError, Study
from tests.counts.towns import METRE, crossroads, geojson


def matched(network, counts, **settings):
    return [(each.how, each.links) for each in Study(network, counts=counts, **settings).counts.matches]


CASES = {
    "beside a street": ((50, 8), "nearest", (1,)),
    "where a street is merely cut in two": ((3, 50.1), "nearest", (3,)),
    "between two streets": ((-50, -9), "ambiguous", (0, 4)),
    "on a junction": ((0, 0), "ambiguous", (0, 1, 2)),
    "in a field": ((60, 60), "far", (1,)),
    "a gate": ([(50, -10), (50, 10)], "gate", (1,)),
    "a short gate": ([(30, -2), (31, 2)], "gate", (1,)),
    "a gate across two streets": ([(-50, -30), (-50, 10)], "gate", (0, 4)),
    "a gate through a cut": ([(-10, 50), (10, 50)], "gate", (2,)),
    "a gate through a junction": ([(-10, -10), (10, 10)], "ambiguous", (0, 1, 2)),
    "a gate that stops short": ([(50, 3), (50, 15)], "far", (1,)),
    "the street's own line": ([(-2, 1), (98, 1)], "along", (1,)),
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("shape", "how", "links"), CASES.values(), ids=CASES)
def test_a_place_is_matched_or_else_listed(shape, how, links, directed, tmp_path):
    both_ways = (*links, *(link + 6 for link in links if directed))
    assert matched(crossroads(directed), geojson(tmp_path / "c.geojson", [shape])) == [(how, both_ways)]


def test_the_report_names_each_count_that_is_left_out(tmp_path):
    shapes = [(50, 8), (60, 60), (-50, -9), (52, 3), (70, 1), (1, 80)]
    path = geojson(tmp_path / "c.geojson", shapes, name="ABCDEF", count=[5, 6, 7, 5, 9, None])
    assert Study(crossroads(), counts=path).summary()[1:] == [
        "Matched 2 of 6 counts: 2 to the nearest link.",
        "Too far from a link (1): count 2 (B): 60 m from West Street.",
        "Ambiguous (1): count 3 (C): as near to West Street [w,c] and Back Lane [a,b].",
        "Repeated (1): count 4 (D): the same as count 1.",
        "Without a count (1): count 6 (F): 1 m from North Road.",
        "Repeated with another count, and kept (1): count 5 (E): same place as count 1.",
    ]
    corrections = ["1=none", "2=c,m", "3=w,c+a,b", (4, ("m", "n"))]
    assert matched(crossroads(), path, count_match=corrections)[:4] == [
        ("removed", ()),
        ("corrected", (2,)),
        ("corrected", (0, 4)),
        ("corrected", (3,)),
    ]
    for bad, message in (("7=w,c", "1 to 6"), ("1=w,e", "no link"), ("1=Nowhere", "names no link")):
        with pytest.raises(InputError, match=message):
            Study(crossroads(), counts=path, count_match=bad)


def test_every_format_and_reference_system_gives_the_same(tmp_path):
    path = geojson(tmp_path / "c.geojson", [(50, 8), (1, 80)], flow=[1200, 30])
    frame = geopandas.read_file(path).drop(columns="count").to_crs("EPSG:32631")
    frame.to_file(tmp_path / "c.gpkg")
    frame.to_file(tmp_path / "c.shp")
    rows = zip(frame.geometry.x, frame.geometry.y, frame.flow, strict=True)
    (tmp_path / "xy.csv").write_text("x,y,flow\n" + "".join(f"{x},{y},{n}\n" for x, y, n in rows))
    degrees = f"Survey\n\nSite;Lat;Lon;Flow\n7;{8 * METRE:.9f};{50 * METRE:.9f};1 200\n8;{80 * METRE:.9f};0,0;30\n"
    (tmp_path / "degrees.csv").write_text(degrees.replace(".", ","), "utf-16")
    forms = [frame, *(tmp_path / name for name in ("c.gpkg", "c.shp", "xy.csv", "degrees.csv"))]
    for form in [*forms, {("c", "e"): 1200, ("n", "m"): 30}]:
        counts = Study(crossroads(), counts=form, count_crs="EPSG:32631").counts
        assert [(each.count, each.links) for each in counts.used] == [(1200, (1,)), (30, (3,))]


def test_rows_by_id_go_by_direction_or_else_add_up(tmp_path):
    (path := tmp_path / "c.csv").write_text("source,target,count,site\nw,c,10,\nc,w,7,\nc,m,3,x\na,b,4,x\nw,e,1,\n")
    directed, undirected = (Study(crossroads(each), counts=path).counts for each in (True, False))
    assert [(each.count, each.links) for each in directed.used] == [(10, (0,)), (7, (6,)), (3, (2,)), (4, (4,))]
    assert directed.sites.tolist() == [0, 0, 1, 1]
    assert [(each.count, each.links) for each in undirected.used] == [(17, (0,)), (3, (2,)), (4, (4,))]
    assert "count 5: no link leads from w to e" in " ".join(directed.summary())


def test_a_count_over_several_links_is_shared_by_their_predictions(tmp_path):
    counts = Study(crossroads(), counts=geojson(tmp_path / "c.geojson", [[(-50, -30), (-50, 10)]], count=[100])).counts
    count, share = counts.by_link(np.array([30.0, 1, 1, 1, 10, 1]))
    assert np.nan_to_num(count, nan=-1).tolist() == [75, -1, -1, -1, 25, -1]
    assert share[0] == 0.75


def test_ids_that_a_spreadsheet_wrote_as_decimals_are_found(tmp_path):
    (path := tmp_path / "c.csv").write_text("source,target,count\n1.0,2.0,5\n")
    assert matched(crossroads().replace(nodes=range(7)), path) == [("ids", (1,))]


def test_counts_in_the_margin_are_left_out():
    town = crossroads().replace(inside=[1, 1, 1, 0, 0, 0, 0])
    assert matched(town, {("w", "c"): 1, ("m", "n"): 2}) == [("ids", (0,)), ("margin", (3,))]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,target,count\nw,c,-3\n", "row 2 has -3 for 'count', but a count cannot be negative"),
        ("source,target,count\nw,c,12\nc,e,many\n", "row 3 has 'many' for 'count', which is not a number"),
        ("source,target,count\nw,c,1.250\nc,e,7\n", "may be a decimal or thousands"),
        ("source,target,am,pm\nw,c,1,2\n", "any of the columns 'am', 'pm'"),
        ("source,target,note\nw,c,busy\n", "no column of numbers"),
        ("source,target,count\n1,2,3\n", "None of the counts' ids"),
        ("street,count\nWest Street,3\n", "where the counts were made"),
        ("lon,lat,count\n24.9,60.2,3\n", r"is 7,2\d\d km from the network"),
    ],
)
def test_bad_counts_are_refused(text, message, tmp_path):
    (path := tmp_path / "c.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        Study(crossroads(), counts=path)


def test_points_need_a_map(tmp_path):
    with pytest.raises(InputError, match="no longitudes and latitudes"):
        Study(crossroads().replace(geographic=False), counts=geojson(tmp_path / "c.geojson", [(1, 1)]))
