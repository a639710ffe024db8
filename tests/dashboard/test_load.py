"""Eight clients drag their sliders on different networks, against a cache too small for them all."""

import gc
import os
import random
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import networkx as nx
import requests

import rspcore
from dashboard.app import workspace_of
from rspcore.readers import load
from rspcore.results.scores import Scores
from tests.dashboard.harness import Tab, offline_app, running, shows

CLIENTS = 8
SECONDS = float(os.environ.get("RSP_LOAD_SECONDS", 60))
CACHE_BYTES = 3_000_000


def drag(url, seed, folder, workspace):
    """Returns how many pictures were checked, and the largest size that the cache was seen to have."""
    chance, path = random.Random(seed), folder / f"grid-{seed}.csv"
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(14, 12 + seed))
    path.write_text("source,target,cost\n" + "".join(f"{a},{b},{chance.uniform(1, 9)}\n" for a, b in grid.edges))
    network = load(path)

    @cache
    def expected(beta, measure):
        return rspcore.compute(network, float(beta), measure=measure)

    with requests.Session() as session:
        session.trust_env = False

        def post(route, body=None, **others):
            response = session.post(url + route, json=body, timeout=120, **others)
            response.raise_for_status()
            return response.json()

        binary = {"Content-Type": "application/octet-stream"}
        tab = Tab(post)
        stops = tab.open(file=post(f"_rsp/upload?name={path.name}", data=path.read_bytes(), headers=binary)["token"])[
            "stops"
        ]
        checked = largest = 0
        end = time.monotonic() + SECONDS
        while time.monotonic() < end or checked < 5:
            measure = chance.choice(["simple", "net"])
            # Positions that the slider only passes through get one poll each, and are then superseded.
            for beta in chance.sample(stops, 3):
                reply = next(tab.replies("picture", beta=beta, measure=measure))
                assert "error" not in reply
                assert "result" not in reply or shows(reply["result"], expected(beta, measure))
            beta = chance.choice(stops)
            assert shows(tab.ask("picture", beta=beta), expected(beta, measure))
            assert tab.ask("totals")["detour"]
            checked, largest = checked + 1, max(largest, workspace.jobs.cache.size)
    return checked, largest


def test_every_client_gets_its_own_results_within_the_cache_bound(tmp_path, caplog):
    app = offline_app(cache_bytes=CACHE_BYTES)
    workspace = workspace_of(app)
    with running(app) as url, ThreadPoolExecutor(CLIENTS) as pool:
        outcomes = list(pool.map(lambda seed: drag(url, seed, tmp_path, workspace), range(CLIENTS)))
    assert not caplog.records
    assert CACHE_BYTES * 0.9 < max(largest for _, largest in outcomes) <= CACHE_BYTES

    # The cache's own count could hide a leak, so weigh the results that are really alive.
    gc.collect()
    alive = [each for each in gc.get_objects() if type(each) is Scores and each.network.name.startswith("grid-")]
    assert 0 < sum(each.nodes.nbytes + each.links.nbytes for each in alive) <= CACHE_BYTES
