"""Opening networks in a real browser."""

import json
import re

from playwright.sync_api import expect
from werkzeug.exceptions import NotFound
from werkzeug.middleware.dispatcher import DispatcherMiddleware

from tests.dashboard.harness import mock_service, offline_app, running

MARKUP = '<a href="http://127.0.0.1/">x</a><img src=x>'


def test_a_dropped_file_opens_says_how_it_was_read_and_a_bad_one_changes_nothing(visit, server):
    screen = visit(server + "?example=communities")
    screen.drop({"ties.csv": "source,target,weight\na,b,2\nb,c,4\nc,c,1\n"})
    screen.says("#network-name", "ties.csv")
    note = screen("#status").get_by_text("cost = 1/weight")
    expect(note).to_be_hidden()
    screen("#status summary").click()
    expect(note).to_be_visible()
    screen.says("#ranking-count", "3 of 3")

    screen.drop({"broken.graphml": "<graphml><graph><node"})
    screen.says("#open-status", "broken.graphml")
    screen.page.keyboard.press("Escape")
    screen.set_beta("0.5")
    screen.says("#network-name", "ties.csv")


def test_a_node_table_comes_before_with_or_after_its_links(visit, server):
    screen = visit(server + "?example=communities")
    links, nodes = "source,target\na,b\nb,c\n", "node,label,x,y\na,A,0,0\nb,{},1,0\nc,C,1,1\n"
    screen.drop({"nodes.csv": nodes.format("Before")})
    screen.says("#status", "lists nodes")
    screen.drop({"links.csv": links})
    screen.says(".ag-row[row-index='0']", "Before")
    screen.drop({"nodes.csv": nodes.format("Together"), "links.csv": links})
    screen.says(".ag-row[row-index='0']", "Together")
    screen.set_beta("0.25")
    screen.drop({"nodes.csv": nodes.format("After")})
    screen.says(".ag-row[row-index='0']", "After")
    screen.says("#legend-subtitle", "β = 0.25")


def test_columns_are_picked_and_names_stay_text(visit, server, tmp_path):
    screen = visit(server + "?example=communities")
    (tmp_path / "rail.csv").write_text("from,to,peak,night\na,b,2,9\nb,c,4,9\n")
    (tmp_path / "stations.csv").write_text('id,label\na,=1+1\nb,"{}"\nc,NA\n'.format(MARKUP.replace('"', '""')))

    def choose_file(button, name):
        with screen.page.expect_file_chooser() as chooser:
            screen("#open-dialog").get_by_role("button", name=button).click()
        chooser.value.set_files(tmp_path / name)

    screen.press("Open")
    choose_file("Drop a file", "rail.csv")
    screen.says("#status", "Not used: 'peak', 'night'")
    screen.press("Open")
    screen.choose("#read-cost", "peak")
    screen.press("Read again")
    screen.says("#status", "Not used: 'night'")

    screen.press("Open")
    choose_file("Add a node table", "stations.csv")
    screen.says(".ag-row[row-index='0']", MARKUP)
    screen.page.mouse.move(*screen.dots()[-1][:2])
    screen.says("#tooltip", MARKUP)
    screen.press("Export")
    screen.says("#export-files code", "rsp rank rail.csv --cost peak --nodes stations.csv")
    assert b"'=1+1" in screen.download("CSV", "#export-files")
    screen.press("Sweep")
    screen.says("#sweep-lines", MARKUP)
    expect(screen("#page img, #page a[href^='http://127']")).to_have_count(0)


def test_selections_do_not_follow_into_another_network(visit, server):
    screen = visit(server + "?tool=closures&closed=l3000,n2000")
    screen.says("#plan-results", "pairs are cut off")
    screen.press("Open")
    screen("#open-dialog").get_by_role("button", name="Three communities").first.click()
    screen.says("#ranking-count", "18 of 18")
    assert "close" not in screen.page.url


def test_the_page_works_under_a_path(visit, monkeypatch):
    monkeypatch.setenv("DASH_REQUESTS_PATHNAME_PREFIX", "/rsp/")
    app = offline_app()
    app.server.wsgi_app = DispatcherMiddleware(NotFound(), {"/rsp": app.server.wsgi_app})
    with running(app) as url:
        screen = visit(url + "rsp/?example=communities")
        screen.says("#ranking-count", "18 of 18")
        screen.page.close()


def test_a_bookmark_of_a_lost_upload_says_what_to_do(visit, server):
    screen = visit(server + "?file=" + "0" * 32)
    screen.says("#open-status", "drop it on the page again")
    screen.says("#network-name", "Helsinki")


def test_streets_by_name_by_point_and_by_the_view(visit):
    def answer(path):
        if "interpreter" in path:
            nodes = [
                {"type": "node", "id": k + 1, "lon": 4.35 + k % 4 / 1000, "lat": 52 + k // 4 / 1000} for k in range(16)
            ]
            lines = [range(4 * k + 1, 4 * k + 5) for k in range(4)] + [range(k + 1, 17, 4) for k in range(4)]
            tags = {"highway": "residential", "name": "Markt"}
            ways = [{"type": "way", "id": k + 1, "nodes": [*line], "tags": tags} for k, line in enumerate(lines)]
            return json.dumps({"elements": nodes + ways}).encode()
        ring = [[4.34, 51.99], [4.36, 51.99], [4.36, 52.01], [4.34, 52.01], [4.34, 51.99]]
        place = {"osm_type": "relation", "geojson": {"type": "Polygon", "coordinates": [ring]}}
        matches = [{**place, "osm_id": k + 1, "display_name": name} for k, name in enumerate(["Delft", "Delft South"])]
        return json.dumps(matches * ("Delft" in path)).encode()

    with mock_service(answer) as (osm, asked), running(offline_app(overpass_url=osm, nominatim_url=osm)) as url:
        screen = visit(url + "?example=communities")
        screen.press("Open")
        screen.enter("#place", "Atlantis")
        screen.says("#open-status .error", "Atlantis")
        screen.enter("#place", "Delft")
        screen.says("#network-name", "Delft")
        screen.says(".ag-row[row-index='0']", "Markt")
        screen.press("Other matches")
        screen("#other-matches").get_by_role("button", name="Delft South").click()
        expect(screen.page).to_have_url(re.compile("boundary=R2"))
        downloads = sum("interpreter" in path for path in asked)
        screen.settled().press("Open")
        screen.press("Download again")
        expect(screen("#open-dialog")).to_be_hidden()
        assert sum("interpreter" in path for path in asked) == downloads + 1

        screen.press("Open")
        screen.press("Use the map’s view")
        screen.says("#network-name", "Area 4.3")
        screen.settled().press("Open")
        screen.enter("#place", "52.001, 4.351")
        screen.says("#network-name", "1500 m around 52.001, 4.351")
        screen.settled().page.close()
