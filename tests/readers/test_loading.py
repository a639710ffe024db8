import gzip
import threading
import zipfile

import openpyxl
import pytest

from rspcore import Cancelled, InputError, load
from rspcore.readers import link_columns
from rspcore.readers.io import limits
from tests.readers.helpers import CROSS, collection, feature, graphml, links, refusal


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "Give a file"),
        ({"source": "helsinky"}, "no such file or example; the examples are helsinki"),
        ({"source": "absent.csv"}, "absent.csv: there is no such file"),
        ({"source": "."}, "is a folder"),
        ({"source": 7}, "not this int"),
        ({"source": "helsinki", "place": "Delft"}, "not both"),
        ({"source": "helsinki", "network": "boat"}, "all, drive, walk, bike"),
        ({"source": "helsinki", "bbox": (25, 60, 24, 61)}, "west < east"),
        ({"source": "helsinki", "bbox": "24,60,25"}, "4 numbers"),
        ({"source": "helsinki", "encoding": "zip"}, "unknown"),
        ({"source": "coquimbo", "network": "walk"}, "driving only"),
        ({"point": (52, 4)}, "give both"),
        ({"point": (152, 4), "radius": 1}, "not on the globe"),
        ({"point": (52, 4), "radius": -1}, "above 0"),
        ({"place": "Delft", "bbox": (4, 52, 5, 53)}, "one of"),
        ({"place": " "}, "is empty"),
    ],
)
def test_bad_arguments(server, options, words):
    with pytest.raises(InputError, match=words):
        load(**options)
    assert not server.requests


def test_an_unknown_kind_of_file_lists_the_known_ones(write):
    assert ".graphml" in refusal(write("graph.pickle", b"\x80\x04K\x01."))


def test_the_report_is_enough_to_load_again(write):
    network = load(write("map.osm", CROSS), directed=True, cost="time", bbox=[-1, -1, 1, 1])
    assert network.report.options == {"directed": True, "cost": "time", "bbox": (-1, -1, 1, 1)}
    assert links(load(network.report.source, **network.report.options)) == links(network)
    assert link_columns(network.report.source) == link_columns("helsinki") == ["length", "time"]


@pytest.mark.parametrize(("name", "text"), [("a.osm", CROSS), ("a.csv", "u,v\n1,2")], ids=["osm", "csv"])
def test_progress_is_reported_and_cancelling_stops_it(write, name, text):
    path, stages, cancel = write(name, text), [], threading.Event()
    load(path, progress=lambda *stage: stages.append(stage))
    assert ("Reading the file", 1.0) in stages
    with pytest.raises(Cancelled):
        load(path, progress=lambda *_: cancel.set(), cancel=cancel)


@pytest.mark.parametrize("root", ["osm", "graphml", "gexf"])
def test_entities_are_never_expanded(write, root):
    text = f'<!DOCTYPE {root} [<!ENTITY a "x">]><{root}><node id="&a;"/></{root}>'
    assert "XML entities" in refusal(write(f"a.{root}", text))


def test_entities_in_a_workbook_are_never_expanded(tmp_path):
    book = openpyxl.Workbook()
    for row in (["u", "v"], [1, 2]):
        book.active.append(row)
    book.save(tmp_path / "plain.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "plain.xlsx") as plain,
        zipfile.ZipFile(tmp_path / "a.xlsx", "w") as changed,
    ):
        for name in plain.namelist():
            content = plain.read(name)
            if name.endswith("sheet1.xml"):
                content = b'<!DOCTYPE w [<!ENTITY a "2">]>' + content.replace(b"<v>2<", b"<v>&a;<")
            changed.writestr(name, content)
    assert "not an xlsx workbook" in refusal(tmp_path / "a.xlsx")


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.geojson"])
def test_a_file_cannot_point_the_reader_at_another(write, name):
    other = write("other.geojson", collection(feature([[0, 0], [1, 1]])))
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    assert "not" in refusal(write(name, f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"))


def test_a_reference_system_cannot_name_a_file(write):
    crs = {"type": "name", "properties": {"name": "+proj=longlat +ellps=WGS84 +nadgrids=@grid.gsb"}}
    assert "not understood" in refusal(write("a.geojson", collection(feature([[0, 0], [1, 1]]), crs=crs)))


def test_what_expands_too_far_is_refused(tmp_path, write, monkeypatch):
    monkeypatch.setattr(limits, "FREE_EXPANSION_BYTES", 10**6)
    padded = CROSS.replace("</osm>", " " * 3 * 10**6 + "</osm>").encode()
    for name in ("a.osm.gz", "a.csv.gz", "a.geojson.gz"):
        assert "200 times its size" in refusal(write(name, gzip.compress(padded)))
    for name in ("a.zip", "a.xlsx"):
        with zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("a.shp", padded)
        assert "200 times its size" in refusal(tmp_path / name)


@pytest.mark.parametrize(
    ("limit", "name", "text"),
    [
        ("MAX_NODES", "a.csv", "u,v\n1,2\n3,4\n"),
        ("MAX_NODES", "a.osm", CROSS),
        ("MAX_NODES", "a.graphml", graphml("".join(f'<node id="{k}"/>' for k in range(4)))),
        ("MAX_LINKS", "a.csv", "u,v\n" + "1,2\n" * 4),
        ("MAX_VERTICES", "a.osm", CROSS),
        ("MAX_VERTICES", "a.geojson", collection(feature([[k, 0] for k in range(4)]))),
        ("MAX_CELLS", "a.csv", ",a,b\na,0,1\nb,1,0\n"),
        ("MAX_LOADED_BYTES", "a.csv", "u,v\n1,2\n"),
        ("MAX_STREAMED_BYTES", "a.osm", CROSS),
    ],
    ids=range(9),
)
def test_limits(write, monkeypatch, limit, name, text):
    monkeypatch.setattr(limits, limit, 3)
    assert "which is the limit" in refusal(write(name, text))
