"""How quickly the dashboard answers, in a real browser: `python -m benchmarks.interface [PART ...]`.

The parts are slider, start, sydney and large. Headless Chromium draws without a graphics card, so drawing
is slower here than on a user's screen.
"""

import re
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, BrowserContext, Page, ViewportSize

from benchmarks.browser import LAUNCH, PAINTED, chromium
from benchmarks.measuring import at_most
from benchmarks.networks import SHARED

_WINDOW = ViewportSize(width=1366, height=768)
_PATIENCE_MS = 600_000
_RSP = "from rspcore.cli import main; main()"
_SERVE = """
import sys
from benchmarks.networks import real, street_like
from dashboard import create_app, server
app, listener = create_app({arguments}, tile_url="none"), server.listen("127.0.0.1", 0)
print(f"http://127.0.0.1:{{listener.getsockname()[1]}}/", file=sys.stderr, flush=True)
server.wsgi_server(app.server, listener).run()
"""

# Reading a pixel back waits for WebGL to finish, and the animation frame for the page to show it.
_TIMED = """async (argument) => {{
    const plot = document.querySelector("#map-a .plot");
    const painted = () => new Promise((resolve) => addEventListener("rsp:painted", resolve, {{ once: true }}));
    const start = performance.now();
    {action};
    const gl = plot.querySelector(".gl-canvas-context").getContext("webgl");
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    await new Promise(requestAnimationFrame);
    return (performance.now() - start) / 1000;
}}"""
_PRESS = _TIMED.format(
    action="""const done = painted();
    const thumb = document.querySelector("#slider [role=slider]");
    thumb.dispatchEvent(new KeyboardEvent("keydown", { key: argument, bubbles: true }));
    await done"""
)
_TYPE = _TIMED.format(action='const done = painted(); rsp("typed", "beta", argument); await done')
_RESTYLE = _TIMED.format(
    action="""const last = plot.data.length - 1;
    await Plotly.restyle(plot, { "marker.color": [[...plot.data[last].marker.color].reverse()] }, [last])"""
)


@contextmanager
def _page(browser: Browser | BrowserContext, code: str, *arguments: str) -> Iterator[tuple[Page, float]]:
    """A page of a new server, and the seconds from starting that server to the first coloured map."""
    page = browser.new_page()
    page.set_viewport_size(_WINDOW)
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", code, *arguments], stderr=subprocess.PIPE, text=True) as server:
        try:
            said = ""
            while not (url := re.search(r"http://127\S+", said)):
                if not (line := server.stderr and server.stderr.readline()):
                    raise SystemExit(said)
                said += line
            page.goto(url[0])
            page.wait_for_selector(PAINTED, timeout=_PATIENCE_MS)
            yield page, time.perf_counter() - start
        finally:
            page.close()
            server.terminate()


def _rsp_serve(*source: str, port: int = 0) -> tuple[str, ...]:
    return (_RSP, "serve", *source, "--port", str(port), "--no-browser", "--tile-url", "none")


def slider(browser: Browser) -> None:
    # With no room in the cache, every position is computed when the slider gets there.
    with _page(browser, _SERVE.format(arguments='real("manhattan"), cache_bytes=0')) as (page, _):
        moves, restyles = [], []
        for key in ["ArrowLeft"] * 6 + ["ArrowRight"] * 9:
            page.wait_for_timeout(2000)
            restyles.append(page.evaluate(_RESTYLE))
            page.wait_for_timeout(300)
            moves.append(page.evaluate(_PRESS, key))
    move, restyle = statistics.median(moves), statistics.median(restyles)
    print(f"Manhattan, slider to repainted map, uncached: {move:.3f} s; bare restyle: {restyle:.3f} s")
    at_most(f"the slider takes {move / restyle:.2f} times as long, which is more by, s", move - restyle, 0.2)


def start(browser: Browser) -> None:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as profile:
        returning = browser.browser_type.launch_persistent_context(profile, **LAUNCH)
        for visitor, kind in ((browser, "with an empty cache"), (returning, "that saw the first")):
            seconds = []
            for _ in range(6):
                with _page(visitor, *_rsp_serve(port=port)) as (_unused, taken):
                    seconds.append(taken)
            at_most(f"second start to the coloured city, browser {kind}, s", statistics.median(seconds[1:]), 5)
        returning.close()


def _first_pictures(page: Page, name: str, target: float) -> None:
    for measure in ("simple", "net"):
        page.evaluate("measure => rsp('change', { measure })", measure)
        seconds = [page.evaluate(_TYPE, beta) for beta in ("0.00011", "0.0011", "0.011")]
        at_most(f"{name}, {measure}, slowest first picture of three new β, s", max(seconds), target)


def sydney(browser: Browser) -> None:
    links, nodes = (str(SHARED / "data" / name) for name in ("sydney.csv", "sydney-nodes.csv"))
    with _page(browser, *_rsp_serve(links, "--nodes", nodes)) as (page, _):
        _first_pictures(page, "Sydney", 3)


def large(browser: Browser) -> None:
    with _page(browser, _SERVE.format(arguments="street_like(300_000)")) as (page, seconds):
        print(f"300,000 nodes, from generating them to the first picture: {seconds:.1f} s")
        _first_pictures(page, "300,000 nodes", 15)


def main() -> None:
    parts = {part.__name__: part for part in (slider, start, sydney, large)}
    if unknown := set(sys.argv[1:]) - set(parts):
        raise SystemExit(f"There is no part {unknown.pop()!r}; choose from {', '.join(parts)}.")
    with chromium() as browser:
        for name in sys.argv[1:] or parts:
            parts[name](browser)


if __name__ == "__main__":
    main()
