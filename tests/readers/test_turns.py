"""Overpass gets one query at a time, never the same twice, and the pause that it asks for."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from rspcore import Cancelled, DownloadError, InputError, load
from rspcore.readers.io import http
from tests.readers.test_downloads import BOX, ELEMENTS, answer

OTHER_BOX = (4.0, 52.0, 4.011, 52.01)


def until_waiting(**options):
    """Load until the first word of waiting, and return that."""
    cancel, stages = threading.Event(), []

    def progress(stage, _):
        if stage.startswith("Waiting"):
            stages.append(stage)
            cancel.set()

    with pytest.raises(Cancelled):
        load(**options, progress=progress, cancel=cancel)
    return stages[0]


def held(server):
    """Make the server keep its answers back. Returns the events of being asked, and of being free to answer."""
    asked, free = threading.Event(), threading.Event()
    server.answers["/interpreter"] = lambda handler: (asked.set(), free.wait(60), handler.reply(answer()))
    return asked, free


@pytest.mark.parametrize(("second", "queries"), [({"bbox": BOX, "network": "drive"}, 1), ({"bbox": OTHER_BOX}, 2)])
def test_threads_take_turns_and_share_an_answer(server, second, queries):
    (asked, free), meanwhile = held(server), []

    def progress(stage, _):
        if stage.startswith("Waiting") and not free.is_set():
            meanwhile.append(len(server.requests))
            free.set()

    with ThreadPoolExecutor() as pool:
        first = pool.submit(load, bbox=BOX)
        asked.wait(60)
        assert load(**second, progress=progress).n_links
        assert first.result().n_links
    assert (meanwhile, len(server.requests)) == ([1], queries)


def test_processes_take_turns_and_share_a_pause(server):
    asked, free = threading.Event(), threading.Event()
    server.answers["/interpreter"] = lambda handler: (asked.set(), free.wait(60), handler.send_error(429))
    code = f"import rspcore; rspcore.load(bbox={BOX})"
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE, env=os.environ) as other:
        assert asked.wait(60)
        assert "another download" in until_waiting(bbox=OTHER_BOX)
        free.set()
        assert b"try again in 30 s" in other.stderr.read()
    assert "asked again" in until_waiting(bbox=OTHER_BOX)
    assert len(server.requests) == 1


def test_the_pause_ends(server, monkeypatch):
    monkeypatch.setattr(http, "PAUSE_SECONDS", 0.3)
    moments = []
    server.answers["/interpreter"] = lambda handler: (moments.append(time.time()), handler.send_error(429))
    for _ in range(2):
        with pytest.raises(DownloadError, match="rate limiting"):
            load(bbox=BOX)
    assert moments[1] >= moments[0] + 0.3


@pytest.mark.parametrize("status", [429, 503])
def test_a_long_pause_is_an_error_at_once(server, status):
    def refuse(handler):
        handler.send_response(status)
        handler.send_header("Retry-After", "3600")
        handler.end_headers()

    server.answers["/interpreter"] = refuse
    for words in ("rate limiting|too busy", "try again in 60 minutes"):
        with pytest.raises(DownloadError, match=words):
            load(bbox=BOX)
    assert len(server.requests) == 1


def test_a_cancelled_query_is_left_to_end_before_the_next(server):
    asked, free = held(server)
    with pytest.raises(Cancelled):
        load(bbox=BOX, cancel=asked)
    assert "asked again" in until_waiting(bbox=OTHER_BOX)
    assert len(server.requests) == 1
    free.set()
    assert load(bbox=OTHER_BOX).n_links


def test_an_answer_without_roads_still_serves_the_walkers(server):
    server.answers["/interpreter"] = answer([*ELEMENTS[:5], ELEMENTS[-1]])
    with pytest.raises(InputError, match="no streets"):
        load(bbox=BOX, network="drive")
    assert load(bbox=BOX, network="walk").n_links == len(server.requests) == 1


@pytest.mark.parametrize("status", [403, 406])
def test_a_blocked_user_is_not_told_to_get_round_it(server, status):
    server.answers["/interpreter"] = status
    with pytest.raises(DownloadError, match=r"; load a file instead, or ask its operators\.$"):
        load(bbox=BOX)
