import hashlib
import json
import re
import socket
import threading
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.io
import shapely

from rspcore import Cancelled, DownloadError, InputError, Study, load
from rspcore.readers import examples, place_matches
from rspcore.readers.io import cache, limits
from rspcore.readers.osm import nominatim, overpass
from tests.readers.helpers import load_as_released, pairs, said

BOX = (4.0, 52.0, 4.01, 52.01)
NODES = {1: (4.001, 52.005), 2: (4.005, 52.005), 3: (4.009, 52.005), 4: (4.005, 52.006), 5: (4.02, 52.005)}
ELEMENTS = [
    *({"type": "node", "id": id, "lon": lon, "lat": lat} for id, (lon, lat) in NODES.items()),
    {"type": "way", "id": 1, "nodes": [1, 2, 3, 5], "tags": {"highway": "primary", "name": "Oude Delft"}},
    {"type": "way", "id": 2, "nodes": [2, 4], "tags": {"highway": "footway"}},
]
POINT = {"lat": "52.005", "lon": "4.005", "geojson": {"type": "Point", "coordinates": [4.005, 52.005]}}
BOUNDARY = {"display_name": "Delft, Nederland", "geojson": shapely.box(*BOX).__geo_interface__}
INSIDE = [(1, 2), (2, 3), (2, 4)]


def answer(elements=ELEMENTS, **members):
    return json.dumps({"elements": elements, **members}).encode()


@pytest.fixture
def city(server, monkeypatch):
    monkeypatch.setattr(nominatim, "PAUSE_SECONDS", 0)
    server.answers |= {"/interpreter": answer(), "/search": json.dumps([POINT, BOUNDARY]).encode()}
    return server


def test_a_place_is_looked_up_cut_to_its_boundary_and_cached(city):
    network = load(place="Delft, Netherlands")
    assert pairs(network) == INSIDE
    assert (network.name, network.report.options) == ("Delft, Netherlands", {"place": "Delft, Netherlands"})
    assert "Nominatim found: Delft, Nederland." in said(network)
    (_, search), (_, request) = city.requests
    assert search["q"] == ["Delft, Netherlands"]
    corners = np.array(re.search(r'poly:"(.*?)"', request["data"][0])[1].split(), dtype=float).reshape(-1, 2)
    assert shapely.Polygon(corners[:, ::-1]).contains(shapely.box(*BOX))

    driving = load(place="Delft, Netherlands", network="drive")
    assert pairs(driving) == [(1, 3)]
    assert "from the cache" in said(driving)
    assert len(city.requests) == 2


def found(osm_id, group, kind, importance, box=None):
    shape = {"geojson": shapely.box(*box).__geo_interface__} if box else {}
    about = {"class": group, "type": kind, "importance": importance, "display_name": f"Delft {kind}"}
    return {**POINT, **shape, **about, "osm_type": "relation", "osm_id": osm_id}


SCHOOL = found(7, "amenity", "school", 0.9, (4.004, 52.004, 4.006, 52.007))
NAMESAKES = [
    SCHOOL,
    found(8, "place", "hamlet", 0.2, (5, 52, 5.01, 52.01)),
    found(9, "boundary", "administrative", 0.6, BOX),
]


def test_the_most_important_boundary_is_taken_and_the_others_are_offered(city):
    city.answers["/search"] = json.dumps(NAMESAKES).encode()
    network = load(place="Delft")
    assert pairs(network) == INSIDE
    assert "Use --boundary R8 for Delft hamlet (hamlet, 0.76 km²); R7 for Delft school" in said(network)
    assert "--place Delft --boundary R9" in Study(network).command("rank", beta=1)
    assert [(each.id, each.kind) for each in place_matches("Delft")] == [
        ("R9", "administrative boundary"),
        ("R8", "hamlet"),
        ("R7", "school"),
    ]
    assert pairs(load(place="Delft", boundary="r7")) == pairs(load_as_released(place="Delft")) == [(2, 4)]
    with pytest.raises(InputError, match=r"none of its matches is 'R1'\. Use --boundary R9"):
        load(place="Delft", boundary="R1")
    assert [path for path, _ in city.requests].count("/search") == 1


def test_a_school_does_not_stand_in_for_a_town_that_is_a_point(city):
    city.answers["/search"] = json.dumps([SCHOOL, found(1, "place", "town", 0.95)]).encode()
    with pytest.raises(InputError, match=r"only as a point.*--point=52.005,4.005.*--boundary R7"):
        load(place="Delft")
    assert "no boundary of a place" in said(load(place="Delft", boundary="R7"))


def test_refresh_downloads_again_and_is_not_recorded(city):
    load(place="Delft")
    city.answers["/interpreter"] = answer(ELEMENTS[:-1])
    assert pairs(load(place="Delft")) == INSIDE
    fresh = load(place="Delft", refresh=True)
    assert (pairs(fresh), fresh.report.options, len(city.requests)) == ([(1, 3)], {"place": "Delft"}, 4)
    city.answers["/interpreter"] = 504
    with pytest.raises(DownloadError):
        load(place="Delft", refresh=True)
    assert pairs(load(place="Delft")) == [(1, 3)]


def test_what_the_released_version_cached_still_serves(city):
    corners = "51.999800 3.999800 52.010200 3.999800 52.010200 4.010200 51.999800 4.010200 51.999800 3.999800"
    query = f'[out:json][timeout:180];(way["highway"](poly:"{corners}"););(._;>;);out;'
    cache.remember(cache.name_for(city.url, "delft"), json.dumps([BOUNDARY]).encode())
    cache.remember(cache.name_for(f"{city.url}/interpreter", query), answer(ELEMENTS[:-1]))
    city.answers["/interpreter"] = 504
    assert "lacks turn restrictions" in said(load(place="Delft"))
    city.answers["/interpreter"] = answer()
    assert pairs(load(place="Delft", refresh=True)) == INSIDE
    assert pairs(load_as_released(place="Delft")) == [(1, 3)]


def test_nominatim_is_asked_once_a_second(server, monkeypatch):
    clock, asked = [0.0], []
    waiting = SimpleNamespace(monotonic=lambda: clock[0], sleep=lambda seconds: clock.append(clock.pop() + seconds))
    monkeypatch.setattr(nominatim, "time", waiting)
    monkeypatch.setattr(nominatim, "_last_answer", {})
    server.answers["/search"] = lambda handler: (asked.append(clock[0]), handler.reply(b"[]"))
    for name in "abc":
        assert place_matches(name) == []
    assert np.diff(asked) == pytest.approx([1.03, 1.03], abs=0.031)


@pytest.mark.parametrize("area", [{"place": "Delft"}, {"bbox": BOX}, {"point": (52.005, 4.005), "radius": 345}])
def test_a_margin_is_downloaded_and_not_ranked(city, area):
    # Node 5 lies 685 m beyond the box and 682 m beyond the circle.
    assert pairs(load(**area, margin=670)) == INSIDE
    network = load(**area, margin=700)
    assert dict(zip(network.nodes, network.inside, strict=True)) == {1: True, 2: True, 4: True, 5: False}
    corners = np.array(re.search(r'poly:"(.*?)"', city.requests[-1][1]["data"][0])[1].split(), dtype=float)
    assert shapely.Polygon(corners.reshape(-1, 2)[:, ::-1]).contains(shapely.Point(NODES[5]))
    assert network.report.options == {**area, "margin": 700}


def test_a_download_has_restrictions_barriers_and_squares(city):
    def relation(id, members, **tags):
        listed = [{"type": kind, "ref": ref, "role": role} for kind, ref, role in members]
        return {"type": "relation", "id": id, "members": listed, "tags": tags}

    gate = {**ELEMENTS[2], "tags": {"barrier": "gate", "foot": "no"}}
    side = {**ELEMENTS[-1], "tags": {"highway": "residential"}}
    main = [{**ELEMENTS[-2], "id": id, "nodes": nodes} for id, nodes in ((3, [1, 2]), (4, [2, 3]))]
    outline = {"type": "way", "id": 5, "nodes": [1, 2, 4, 1]}
    turn = relation(
        1, [("way", 3, "from"), ("node", 2, "via"), ("way", 2, "to")], type="restriction", restriction="no_left_turn"
    )
    square = relation(2, [("way", 5, "outer")], type="multipolygon", highway="pedestrian")
    beyond = {**side, "id": 6, "nodes": [3, 4]}
    city.answers["/interpreter"] = answer([gate, *ELEMENTS[:5], side, *main, outline, turn, square])
    driving = load(bbox=BOX, network="drive", directed=True)
    ((into, out),) = driving.banned_turns
    assert [driving.nodes[k] for k in (driving.source[into], driving.source[out], driving.target[out])] == [1, 2, 4]
    assert all(part in city.requests[0][1]["data"][0] for part in ("rel(bw.streets)", '"multipolygon"'))
    city.answers["/interpreter"] = answer([gate, *ELEMENTS[:5], side, *main, beyond, outline, square])
    walking = said(load(bbox=BOX, network="walk", refresh=True))
    assert "entrance to entrance: 1. Barriers that cut a link: 1." in walking


def test_a_box_and_a_circle(city):
    assert pairs(load(bbox=BOX)) == INSIDE
    # Nodes 1 and 3 are 274 m from the centre, and node 4 is 111 m from it.
    assert pairs(load(point=(52.005, 4.005), radius=280)) == INSIDE
    assert pairs(load(point=(52.005, 4.005), radius=270)) == [(2, 4)]


def test_arguments_name_the_servers(city):
    city.answers = {"/a/interpreter": city.answers["/interpreter"], "/b/search": city.answers["/search"]}
    network = load(place="Delft", overpass_url=f"{city.url}/a/interpreter", nominatim_url=f"{city.url}/b/")
    assert pairs(network) == INSIDE
    with pytest.raises(InputError, match="not a web address"):
        load(bbox=BOX, overpass_url="overpass")


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        (429, "rate limiting"),
        (504, "too busy"),
        (403, r"has blocked this program or this network \(HTTP 403\)"),
        (406, "has blocked"),
        (404, "check its address"),
        (answer(remark="runtime error: Query timed out"), r"gave up partway \(runtime error"),
        (answer()[:-30], "cut short"),
        (answer(ELEMENTS[1:]), "cut short or incomplete"),
        (lambda handler: handler.reply(answer()[:50], promised=999), "broke off"),
    ],
    ids=range(9),
)
def test_a_failed_download_has_its_own_message_and_is_not_kept(city, reply, words):
    city.answers["/interpreter"] = reply
    with pytest.raises(DownloadError, match=words):
        load(bbox=BOX)
    assert len(city.requests) == 1
    assert not list(cache.downloads().glob("*"))


@pytest.mark.parametrize(
    ("results", "error", "words"),
    [
        ([], InputError, "Atlantis: no place of that name"),
        ([POINT], InputError, "--point=52.005,4.005"),
        ({"error": "blocked"}, DownloadError, "cannot be read"),
    ],
)
def test_a_place_without_a_boundary(city, results, error, words):
    city.answers["/search"] = json.dumps(results).encode()
    with pytest.raises(error, match=words):
        load(place="Atlantis")


def test_no_network(server):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(DownloadError, match=r"Overpass \(127.0.0.1\) cannot be reached"):
            load(bbox=BOX, overpass_url=f"http://127.0.0.1:{closed.getsockname()[1]}")


def test_waiting_is_bounded(city, monkeypatch):
    monkeypatch.setattr(overpass, "WAIT_SECONDS", 0.2)
    city.answers["/interpreter"] = lambda _: city.closing.wait()
    with pytest.raises(DownloadError, match=r"did not answer within 0\.2 s"):
        load(bbox=BOX)


def test_waiting_can_be_cancelled(city):
    cancel = threading.Event()
    city.answers["/interpreter"] = lambda _: (cancel.set(), city.closing.wait())
    with pytest.raises(Cancelled):
        load(bbox=BOX, cancel=cancel)


def test_large_areas_are_pointed_to_extracts(city, monkeypatch):
    with pytest.raises(InputError, match="geofabrik"):
        load(bbox=(0, 45, 10, 55))
    assert not city.requests
    assert "operators ask" in said(load(bbox=(3.8, 51.8, 4.3, 52.2)))
    monkeypatch.setattr(limits, "MAX_LOADED_BYTES", 100)
    with pytest.raises(DownloadError, match="limit"):
        load(bbox=BOX)


def test_a_damaged_or_unwritable_cache_does_no_harm(city, monkeypatch, write):
    load(place="Delft")
    for entry in cache.downloads().iterdir():
        entry.write_bytes(b'{"elem')
    assert pairs(load(place="Delft")) == INSIDE
    monkeypatch.setenv("RSP_CACHE_DIR", str(write("a file", "not a folder")))
    assert pairs(load(place="Delft")) == INSIDE


def test_the_papers_data_is_checked_and_cached(server, tmp_path, monkeypatch):
    scipy.io.savemat(tmp_path / "made.mat", {"A": [[0, 1], [0, 0]]})
    content = server.answers["/wikipedia_networkscience.mat"] = (tmp_path / "made.mat").read_bytes()
    with pytest.raises(DownloadError, match="SHA-256"):
        load("wikipedia")
    assert not list(cache.downloads().glob("*"))

    monkeypatch.setitem(examples.PAPER_SHA256, "wikipedia_networkscience.mat", hashlib.sha256(content).hexdigest())
    assert pairs(load("wikipedia")) == pairs(load("wikipedia")) == [(0, 1)]
    assert len(server.requests) == 2
    (cache.downloads() / "wikipedia_networkscience.mat").write_bytes(content[:-1])
    assert pairs(load("wikipedia")) == [(0, 1)]


def test_the_checksums_are_those_of_the_papers_files(server, shared):
    server.answers |= {f"/{name}": (shared / "data" / name).read_bytes() for name in examples.PAPER_SHA256}
    manhattan, wikipedia = load("manhattan"), load("wikipedia")
    assert (manhattan.n_nodes, manhattan.n_links, manhattan.geographic, manhattan.cost_unit) == (
        2250,
        3863,
        True,
        "m",
    )
    assert (wikipedia.n_nodes, wikipedia.n_links, wikipedia.directed) == (151, 4144, True)
    assert wikipedia.labels[3] == "Graph theory"
