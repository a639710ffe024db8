"""Seeded damage to a sample of each format: the result is a network or our own one-line error."""

import gzip
import io
import json
import os
import random
import re
import zipfile

import geopandas
import numpy as np
import openpyxl
import osmium
import pytest
import scipy.io
from scipy import sparse

from rspcore import RSPError, Study, load
from rspcore.readers import link_columns
from rspcore.readers.formats import is_node_table
from tests.readers.helpers import CROSS, collection, feature, graphml, read_node_weights

#: Raise it for a longer search.
ROUNDS = int(os.environ.get("RSP_FUZZ_ROUNDS", "80"))
TOKENS = [
    *(
        b"",
        b" ",
        b"\n",
        b"\r",
        b"\t",
        b",",
        b";",
        b'"',
        b"#",
        b"<",
        b"&",
        b"\0",
        b"\xff",
        b"[]",
        b"{}",
        b"null",
    ),
    *(
        b"0",
        b"-1",
        b"1e999",
        b"1e308",
        b"1e-320",
        b"nan",
        b"1,234",
        b"9" * 25,
        b"9" * 5000,
        b"true",
        b"\\ud800",
    ),
]
LINES = collection(
    feature([[25, 60], [25.1, 60], [25.2, 60]], name="a", oneway="yes", cost=2, u=1, v=2),
    feature([[[25.1, 60], [25.1, 60.1]]], "MultiLineString", name="b", oneway="no", cost=3.5, u=2, v=3),
    crs={"type": "name", "properties": {"name": "EPSG:4326"}},
)
NODES = "node,label,lon,lat,jobs\n1,A,0.001,0,3\n2,B,0.002,0.001,4.5\n3,C,0,0,0\n"
PLACE = '<data key="x">{0}</data><data key="y">2</data>'
TEXTS = {
    "list.csv": 'Title\nu,v,cost,weight,type\n1,2,1.5,2,directed\n2,"3",3,1,undirected\n3,1,0,4,directed\n',
    "bare.txt": "# comment\n1 2\n2 3\n3 1\n",
    "matrix.csv": ";a;b;c\na;0;1,5;0\nb;1,5;0;2\nc;0;2;0\n",
    "map.osm": CROSS,
    "lines.geojson": LINES,
    "graph.graphml": graphml(
        f'<data key="crs">epsg:4326</data><node id="a">{PLACE.format(1)}</node>'
        f'<node id="b">{PLACE.format(2)}</node>'
        '<edge source="a" target="b"><data key="geometry">LINESTRING (1 2, 1.5 3, 2 2)</data></edge>',
        '<key id="w" for="edge" attr.name="weight"><default>2</default></key>',
    ),
    "touching.geojson": collection(
        feature([[25, 60, 1], [25.1, 60, 2]], oneway="F", layer=0),
        feature([[25.05, 60, 1], [25.05, 60.1, 9]], oneway="B", layer=0),
        feature([[25.02, 59.9], [25.02, 60.1], [25.04999, 60.1]], oneway="T", layer=1),
    ),
    "wkt.csv": 'id,WKT\n1,"LINESTRING (25 60, 25.1 60)"\n2,"MULTILINESTRING Z ((25.05 60 1, 25.05 60.1 2))"\n',
    "gmns.csv": (
        "from_node_id,to_node_id,directed,geometry\n"
        '1,2.0,true,"LINESTRING (1 2, 2 2)"\n2,3,false,"LINESTRING (3 3, 2 2)"\n3,1,true,\n'
    ),
    "lengths.csv": (
        'from_node_id,to_node_id,length,cost,wkt\n1,2,0.5,0,"LINESTRING (1 2, 2 2)"\n2,3,,0,"LINESTRING (3 3, 2 2)"'
    ),
    "tags.geojson": collection(
        feature([[25, 60], [25.1, 60]], highway="primary", other_tags='"oneway"=>"-1","lanes"=>"2"'),
        feature([[25.1, 60], [25.1, 61]], highway=None, other_tags='{"railway": "rail"}'),
    ),
    "segments.geojson": collection(
        feature(
            [[25, 60], [25.1, 60]],
            subtype="road",
            names={"primary": "a"},
            access_restrictions=[{"access_type": "denied", "when": {"heading": "forward"}, "between": [0, 0.5]}],
            speed_limits=[{"max_speed": {"value": 30, "unit": "mph"}}],
            road_flags=[{"values": ["is_bridge"]}],
        ),
    ),
    "networkx.edgelist": "a b {'weight': 9, 'name': 'x'}\nb c {'weight': np.float64(1.5), 'more': [1, 2]}\n",
    "out.konect": "% bip posweighted\n% 2 2 2\n1 1\t2\n2 1\t3.5\n",
    "net.tntp": "<NUMBER OF ZONES> 1\n<NUMBER OF LINKS> 2\n~\tu\tv\tlength\t;\n1 2 4 ;\n2 3 5.5 ;\n",
    "graph.gml": (
        'graph [ directed 1 node [ id 0 label "a" graphics [ x 1 y 2 ] ] node [ id 1 label "b" ]\n'
        "edge [ source 0 target 1 value 1e-3 ] ]"
    ),
    "graph.net": '*Vertices 3\n1 "a b" 0 1\n*Arcs\n1 2 1.5 l "x"\n*Edgeslist\n2 1 3\n*Matrix\n0 1 0\n0 0 2\n0 0 0\n',
    "sparse.mtx": "%%MatrixMarket matrix coordinate real symmetric\n% remark\n3 3 2\n2 1 1.5\n3 2 2\n",
    "dense.mtx": "%%MatrixMarket matrix array integer general\n2 2\n0\n1\n2\n0\n",
    "graph.gexf": (
        '<gexf><graph><attributes class="node"><attribute id="0" title="n"><default>1</default></attribute>'
        '</attributes><node id="a"><attvalue for="0" value="2"/><viz:position x="1" y="2"/></node>'
        '<edge source="a" target="b" weight="2" type="directed"/></graph></gexf>'
    ),
}
BINARIES = ["map.osm.gz", "map.osm.pbf", "graph.mat", "packed.mat", "list.xlsx", "lines.gpkg", "lines.zip"]
BINARIES += ["lines.parquet"]


def sample(name, folder):
    path = folder / f"sample-{name}"
    if name in TEXTS:
        return TEXTS[name].encode()
    if name.endswith(".gz"):
        return gzip.compress(CROSS.encode(), mtime=0)
    if name.endswith(".pbf"):
        with osmium.SimpleWriter(osmium.io.File(str(path), "pbf,pbf_compression=none")) as writer:
            for item in osmium.FileProcessor(osmium.io.FileBuffer(CROSS.encode(), "osm")):
                writer.add(item)
    elif name.endswith(".mat"):
        variables = {"C": sparse.csc_array([[0, 1.5], [2, 0]]), "A": [[0, 1], [1, 0]], "coords": np.eye(2)}
        variables["titles"] = np.array(["a", "bc"], dtype=object)
        scipy.io.savemat(path, variables, do_compression=name == "packed.mat")
    elif name.endswith(".xlsx"):
        book = openpyxl.Workbook()
        for row in (["u", "v", "cost"], ["a", 2, 1.5]):
            book.active.append(row)
        book.save(path)
    else:
        frame = geopandas.GeoDataFrame.from_features(json.loads(LINES), crs=4326)
        if name.endswith(".parquet"):
            pytest.importorskip("pyarrow")
            frame.to_parquet(path, compression=None)
        else:
            frame.to_file(path := path.with_suffix(".shp.zip") if name.endswith(".zip") else path)
    return path.read_bytes()


def damaged(content, rng):
    if content.startswith(b"PK") and rng.random() < 0.7:  # or the checksums would catch nearly everything
        buffer = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(content)) as whole, zipfile.ZipFile(buffer, "w") as changed:
            victim = rng.choice(whole.namelist())
            for name in whole.namelist():
                changed.writestr(name, damaged(whole.read(name), rng) if name == victim else whole.read(name))
        return buffer.getvalue()
    for _ in range(rng.randint(1, 3)):
        start, kind = rng.randrange(len(content) + 1), rng.random()
        if kind < 0.05:
            content = content[:start]
        elif kind < 0.45:
            content = content[:start] + rng.randbytes(1) + content[start + 1 :]
        elif kind < 0.6:
            stop = rng.randrange(len(content) + 1)
            content = content[:start] + content[stop:]
        elif words := list(re.finditer(rb'[\w.]+|"\w*"|\[[^][]*\]', content)):
            word = rng.choice(words)
            content = content[: word.start()] + rng.choice([*TOKENS, rng.choice(words)[0]]) + content[word.end() :]
    return content


def survives(read, content, path):
    """Counts the damaged copies that `read` refuses. Any other exception fails the test."""
    path.write_bytes(content)
    read()
    rng, refusals = random.Random(path.name), []
    for _ in range(ROUNDS):
        path.write_bytes(damaged(content, rng))
        try:
            read()
        except RSPError as error:
            refusals.append(str(error))
    assert all(len(message.splitlines()) == 1 and len(message) < 1000 for message in refusals)
    return len(refusals)


@pytest.mark.parametrize("name", [*TEXTS, *BINARIES])
def test_damaged_networks(tmp_path, name):
    path, directions = tmp_path / name, random.Random(0)

    def read():
        link_columns(path)
        is_node_table(path)
        network = load(path, directed=directions.choice([None, True, False]), join_crossings=name.startswith("touch"))
        assert np.isfinite(network.cost).all()
        assert network.positions is None or np.isfinite(network.positions).all()
        " ".join([*network.summary(), *network.labels, *map(str, network.nodes)]).encode()

    assert survives(read, sample(name, tmp_path), path) > 0


def test_damaged_node_tables(tmp_path, write):
    edges, path = write("links.csv", "u,v\n1,2\n2,3\n"), tmp_path / "nodes.csv"
    assert survives(lambda: load(edges, nodes=path), NODES.encode(), path) > 0


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("ids.csv", NODES),
        ("points.csv", NODES.replace("node", "id")),
        (
            "points.geojson",
            collection(feature([0, 0], "Point", jobs=2), feature([[0, 0]], "MultiPoint", jobs=1)),
        ),
        ("areas.geojson", collection(feature([[[0, -0.001], [0.002, 0], [0, 0.001], [0, -0.001]]], "Polygon", n=2))),
        ("areas.csv", 'n,wkt\n2,"POLYGON ((0 0.0001, 0.0005 0.0001, 0 0.0005, 0 0.0001))"\n3,POINT (0 0)\n'),
    ],
    ids=["ids", "points", "geojson", "areas", "wkt"],
)
def test_damaged_weights(tmp_path, write, name, text):
    network, path = load(write("map.osm", CROSS)), tmp_path / name

    def read():
        values = read_node_weights(network, path).values
        assert (np.isfinite(values) & (values >= 0)).all()

    assert survives(read, text.encode(), path) > 0


@pytest.mark.parametrize(
    "text",
    [
        "origin,destination,trips\n1,2,3\n2,3,4.5\n",
        "o_lon,o_lat,d_lon,d_lat\n0,0,0.003,0\n",
        ",1,2\n1,0,3\n2,1.5,0\n",
        "<TOTAL OD FLOW> 5\n<END OF METADATA>\nOrigin 1\n2 : 1.5; 3 : 3.5;\n",
        "Trips\n\nfrom\\to;2;3;Total\n1;1,5;3;4,5\nTotal;1,5;3;4,5\n",
        'mode,n,wkt\ncar,2,"LINESTRING (0 0, 0.003 0)"\nbus,1,"LINESTRING (0 0, 0.003 0)"\n',
    ],
    ids=["ids", "places", "matrix", "tntp", "totals", "lines"],
)
def test_damaged_trip_tables(tmp_path, write, text):
    network, path = load(write("map.osm", CROSS)), tmp_path / "trips.txt"

    def read():
        values = Study(network, od=path).travel.table.data
        assert (np.isfinite(values) & (values > 0)).all()

    assert survives(read, text.encode(), path) > 0


@pytest.mark.parametrize(
    "text",
    [
        "node,zone\n1,7\n2,7\n3,8\n",
        "zone,lon,lat\n7,0.0001,0\n8,0.0025,0\n",
        'id,wkt\n7,"POLYGON ((0 -1, 0.0015 0, 0 1, 0 -1))"\n8,POINT (0.003 0)\n',
    ],
    ids=["nodes", "centres", "wkt"],
)
def test_damaged_zones(tmp_path, write, text):
    network, path, trips = load(write("map.osm", CROSS)), tmp_path / "zones.csv", write("od.csv", "from,to\n7,8\n")

    def read():
        assert Study(network, od=trips, zones=path).travel.table.sum(axis=0).sum() == pytest.approx(1)

    assert survives(read, text.encode(), path) > 0


def test_damaged_tntp_nodes(tmp_path, write):
    edges, path = write("net.tntp", TEXTS["net.tntp"]), tmp_path / "node.tntp"
    assert survives(lambda: load(edges, nodes=path), b"Node X Y ;\n1 0 1.5 ;\n2 1 1 ;\n3 2 0 ;\n", path) > 0


def test_damaged_overpass_answers(tmp_path, server):
    nodes = [{"type": "node", "id": k, "lon": k / 1000, "lat": 0.001} for k in (1, 2)]
    way = {"type": "way", "id": 1, "nodes": [1, 2], "tags": {"highway": "path", "name": "a", "maxspeed": "5"}}
    path = tmp_path / "answer.json"

    def read():
        server.answers["/interpreter"] = path.read_bytes()
        load(bbox=(0, 0, 0.01, 0.01 + len(server.requests) / 1e5))  # a new box, to get past the cache

    assert survives(read, json.dumps({"elements": [*nodes, way]}).encode(), path) > 0
