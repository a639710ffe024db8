"""How quickly the dashboard answers, in a real browser: `python -m benchmarks.interface [PART ...]`.

The parts are slider, start, sydney and large. Headless Chromium draws without a graphics card, so drawing
is slower here than on a user's screen.
"""

import re
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, Page

from benchmarks.browser import PAINTED, chromium
from benchmarks.networks import SHARED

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
def _page(browser: Browser, code: str, *arguments: str) -> Iterator[tuple[Page, float]]:
    """A page of a new server, and the seconds from starting that server to the first coloured map."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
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


def _rsp_serve(*source: str) -> tuple[str, ...]:
    return (_RSP, "serve", *source, "--port", "0", "--no-browser", "--tile-url", "none")


def _report(what: str, seconds: float, target: float) -> bool:
    print(f"{what}: {seconds:.3f} s (target {target:g} s) {'ok' if seconds <= target else 'MISSED'}", flush=True)
    return seconds <= target


def slider(browser: Browser) -> bool:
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
    return _report(f"  the slider takes {move / restyle:.2f} times as long, which is more by", move - restyle, 0.2)


def start(browser: Browser) -> bool:
    seconds = []
    for _ in range(4):
        with _page(browser, *_rsp_serve()) as (_unused, taken):
            seconds.append(taken)
    return _report("A second start of rsp serve, to the coloured city", statistics.median(seconds[1:]), 5)


def _first_pictures(page: Page, name: str, target: float) -> bool:
    met = True
    for measure in ("simple", "net"):
        page.evaluate("measure => rsp('change', { measure })", measure)
        seconds = [page.evaluate(_TYPE, beta) for beta in ("0.00011", "0.0011", "0.011")]
        met &= _report(f"{name}, {measure}, first picture for a new β, slowest of three", max(seconds), target)
    return met


def sydney(browser: Browser) -> bool:
    links, nodes = (str(SHARED / "data" / name) for name in ("sydney.csv", "sydney-nodes.csv"))
    with _page(browser, *_rsp_serve(links, "--nodes", nodes)) as (page, _):
        return _first_pictures(page, "Sydney", 3)


def large(browser: Browser) -> bool:
    with _page(browser, _SERVE.format(arguments="street_like(300_000)")) as (page, seconds):
        print(f"300,000 nodes, from generating them to the first picture: {seconds:.1f} s")
        return _first_pictures(page, "300,000 nodes", 15)


def main() -> None:
    parts = {part.__name__: part for part in (slider, start, sydney, large)}
    if unknown := set(sys.argv[1:]) - set(parts):
        raise SystemExit(f"There is no part {unknown.pop()!r}; choose from {', '.join(parts)}.")
    with chromium() as browser:
        met = [parts[name](browser) for name in sys.argv[1:] or parts]
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
