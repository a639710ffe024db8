"""A real browser, on a real server, that fails its test on any console error or outside request."""

from contextlib import ExitStack
from functools import cache
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks.browser import chromium
from dashboard.app import workspace_of
from tests.dashboard.harness import offline_app, running
from tests.dashboard.screen import PATIENCE_MS, Screen


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=PATIENCE_MS)
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def server():
    with running(offline_app()) as url:
        yield url


@pytest.fixture
def visit(browser, caplog):
    """`visit(url)` opens a tab and waits for its coloured map."""
    screens, outside = [], []

    def is_outside(url):
        return urlsplit(url).scheme in ("http", "https") and urlsplit(url).hostname != "127.0.0.1"

    with ExitStack() as stack:

        @cache
        def device(width, height, density):
            context = browser.new_context(viewport={"width": width, "height": height}, device_scale_factor=density)
            stack.callback(context.close)
            context.set_default_timeout(PATIENCE_MS)
            context.route(is_outside, lambda route: (outside.append(route.request.url), route.abort()))
            return context

        def open_tab(url, width=1366, height=768, density=1):
            screens.append(Screen(device(width, height, density).new_page()))
            screens[-1].page.goto(url)
            return screens[-1].settled()

        yield open_tab
        assert outside == []
        assert [record for record in caplog.get_records("call") if record.name.startswith("dashboard")] == []
        assert [error for screen in screens for error in screen.errors] == []


@pytest.fixture(scope="module")
def shared_app():
    """An app without a browser, whose networks are loaded once for all the tests of a file."""
    app = offline_app()
    yield app
    workspace_of(app).jobs.close()
