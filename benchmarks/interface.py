"""How quickly the dashboard answers, in a real browser: `python -m benchmarks.interface [PART ...]`.

The parts are slider, start, sydney and large. Headless Chromium draws without WebGL or a graphics card, as on a
remote desktop.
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
from functools import partial

from playwright.sync_api import Browser, BrowserContext, Page, ViewportSize

import rspcore
from benchmarks.browser import LAUNCH, PAINTED, chromium
from benchmarks.measuring import at_most, chosen_parts, seconds, show_stolen_time
from benchmarks.networks import SHARED, real
from dashboard.precompiling import compiling_ahead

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

# The start and Sydney must meet their targets with a fifth to spare.
_SPARE = 0.8

# Reading a pixel back waits for the canvas to be drawn, and the animation frame for the page to show it.
_TIMED = """async (argument) => {{
    let canvas = document.querySelector("#map-a canvas");
    const painted = () => new Promise((resolve) => addEventListener("rsp:painted", resolve, {{ once: true }}));
    {prepare};
    const start = performance.now();
    {action};
    canvas.getContext("2d").getImageData(0, 0, 1, 1);
    await new Promise(requestAnimationFrame);
    const seconds = (performance.now() - start) / 1000;
    document.getElementById("bare")?.remove();
    return seconds;
}}"""
_SLIDE = _TIMED.format(
    prepare='const slider = document.querySelector("#slider input"), done = painted()',
    action='slider.stepUp(argument); slider.dispatchEvent(new Event("input", { bubbles: true })); await done',
)
_TYPE = _TIMED.format(prepare="const done = painted()", action='rsp("typed", "beta", argument); await done')
# None of the page's drawing code: straight links in 32 bands on a canvas of its own, and the hot nodes as dots.
_BARE = _TIMED.format(
    prepare="""const { map } = await import("./assets/js/map.js");
    const { links: { offsets, points }, nodes } = map.geometry, [levels] = map.colours;
    const { west, north, scale } = map.panes[0].corner;
    canvas = canvas.parentNode.parentNode.appendChild(Object.assign(canvas.cloneNode(), { id: "bare" }));
    const context = canvas.getContext("2d");
    context.getImageData(0, 0, 1, 1);
    await new Promise((resolve) => setTimeout(resolve, 200))""",
    action="""const at = (xy, k) => [(xy[2 * k] - west) * scale, (north - xy[2 * k + 1]) * scale];
    const bands = Array.from({ length: 32 }, () => []);
    levels.links.forEach((level, k) => bands[level >> 3].push(k));
    bands.forEach((band, heat) => {
        Object.assign(context, { strokeStyle: `hsl(${60 - 4 * heat} 80% 50%)`, lineWidth: 1 + heat / 10 });
        for (let first = 0; first < band.length; first += 50) {
            context.beginPath();
            for (const k of band.slice(first, first + 50)) {
                context.moveTo(...at(points, offsets[k]));
                context.lineTo(...at(points, offsets[k + 1] - 1));
            }
            context.stroke();
        }
    });
    for (const i of levels.order.subarray(0, 200)) {
        context.beginPath();
        context.arc(...at(nodes, i), 4, 0, 7);
        context.fill();
    }""",
)


@contextmanager
def _page(
    browser: Browser | BrowserContext, code: str, *arguments: str, query: str = ""
) -> Iterator[tuple[Page, float]]:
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
            page.goto(url[0] + query)
            # This looks in every animation frame, where `wait_for_selector` would look only twice a second.
            page.wait_for_function("painted => document.querySelector(painted)", arg=PAINTED, timeout=_PATIENCE_MS)
            yield page, time.perf_counter() - start
        finally:
            page.close()
            server.terminate()


def _rsp_serve(*source: str, port: int = 0) -> tuple[str, ...]:
    return (_RSP, "serve", *source, "--port", str(port), "--no-browser", "--tile-url", "none")


def _moves(page: Page, steps: list[int], pause_ms: int) -> list[tuple[float, float, float]]:
    """For each step: the β that it leads to, the seconds until that is shown, and those of a bare redraw."""
    moves = []
    for step in steps:
        page.wait_for_timeout(pause_ms)
        redraw = page.evaluate(_BARE)
        page.wait_for_timeout(200)
        taken = page.evaluate(_SLIDE, step)
        moves.append((float(page.get_attribute("#page", "data-shown") or ""), taken, redraw))
    return moves


def slider(browser: Browser) -> None:
    network, there_and_back = real("manhattan"), [-1] * 6 + [1] * 6
    stops = rspcore.beta_stops(network)
    query = f"?beta={stops[2 * len(stops) // 3]}"
    # With no room in the cache, every position is computed when the slider gets there.
    with _page(browser, _SERVE.format(arguments='real("manhattan"), cache_bytes=0'), query=query) as (page, _):
        new = _moves(page, there_and_back, 1000)
    with _page(browser, _SERVE.format(arguments='real("manhattan")'), query=query) as (page, _):
        _moves(page, there_and_back, 0)
        page.wait_for_timeout(2000)
        known = _moves(page, there_and_back, 700)
    rspcore.compute(network, new[0][0])
    engine = statistics.median(seconds(partial(rspcore.compute, network, beta)) for beta, _, _ in new)
    cases = (("a new β", new, engine, 0.06), ("a stop already computed", known, 0.0, 0.03))
    for name, moves, computing, slack in cases:
        _, move, redraw = map(statistics.median, zip(*moves, strict=True))
        print(f"Manhattan, {name}: {move:.3f} s to the screen; engine {computing:.3f} s, bare redraw {redraw:.3f} s")
        at_most(f"over engine + redraw + {1000 * slack:g} ms", move / (computing + redraw + slack), 1)


def start(browser: Browser) -> None:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as profile:
        returning = browser.browser_type.launch_persistent_context(profile, **LAUNCH)
        for visitor, kind in ((browser, "with an empty cache"), (returning, "that saw the first")):
            starts = []
            for _ in range(6):
                with _page(visitor, *_rsp_serve(port=port)) as (_unused, taken):
                    starts.append(taken)
            at_most(f"second start to the coloured city, browser {kind}, s", statistics.median(starts[1:]), 5 * _SPARE)
        returning.close()


def _first_pictures(page: Page, name: str, target: float) -> None:
    for measure in ("simple", "net"):
        page.evaluate("measure => rsp('change', { measure })", measure)
        waits = [page.evaluate(_TYPE, beta) for beta in ("0.00011", "0.0011", "0.011")]
        at_most(f"{name}, {measure}, slowest first picture of three new β, s", max(waits), target)


def sydney(browser: Browser) -> None:
    links, nodes = (str(SHARED / "data" / name) for name in ("sydney.csv", "sydney-nodes.csv"))
    with _page(browser, *_rsp_serve(links, "--nodes", nodes)) as (page, _):
        _first_pictures(page, "Sydney", 3 * _SPARE)


def large(browser: Browser) -> None:
    with _page(browser, _SERVE.format(arguments="street_like(300_000)")) as (page, taken):
        print(f"300,000 nodes, from generating them to the first picture: {taken:.1f} s")
        _first_pictures(page, "300,000 nodes", 15)


def main() -> None:
    parts = chosen_parts(slider, start, sydney, large)
    with compiling_ahead() as children:  # what a first start leaves behind; benchmarks.first_minute times it
        for child in children:
            child.wait()
    with chromium() as browser:
        for part in parts:
            part(browser)
            show_stolen_time()


if __name__ == "__main__":
    main()
