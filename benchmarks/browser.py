"""A headless Chromium that can draw the map, for the benchmarks and the tests."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright

#: Matches once the map shows the colours that the page asks for.
PAINTED = "#page[data-shown]:not([data-stale])"


@contextmanager
def chromium() -> Iterator[Browser]:
    """The Chromium on PATH, or else Playwright's own."""
    found = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=found, args=["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
        )
        try:
            yield browser
        finally:
            browser.close()
