"""What a user does with the page, and what they see on it."""

import shlex
import subprocess
import sys
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

from benchmarks.browser import PAINTED

PATIENCE_MS = 120_000


def rsp(command, folder=None):
    """What a command line such as "rsp rank helsinki --beta 1" prints."""
    words = [sys.executable, "-c", "from rspcore.cli import main; main()", *shlex.split(command)[1:]]
    return subprocess.run(words, capture_output=True, check=True, cwd=folder).stdout


class Screen:
    def __init__(self, page):
        self.page = page
        self.errors = []
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(error.stack))

    def __call__(self, selector):
        return self.page.locator(selector)

    def settled(self):
        self.page.wait_for_selector(PAINTED)
        return self

    def says(self, selector, text):
        expect(self(selector)).to_contain_text(text)

    def press(self, name, within="body"):
        self(within).get_by_role("button", name=name, exact=True).click()

    def enter(self, box, text):
        self(box).fill(text)
        self(box).press("Enter")

    def set_beta(self, text):
        self.enter("#beta", text)
        self.says("#legend-subtitle", f"β = {text}")

    def choose(self, dropdown, option):
        self(dropdown).click()
        self.page.get_by_role("option", name=option).first.click()

    def address(self, name):
        """A parameter of the page's address, once it is there."""
        self.page.wait_for_function("name => new URLSearchParams(location.search).has(name)", arg=name)
        return dict(parse_qsl(urlsplit(self.page.url).query))[name]

    def on_map(self, code, pane="a"):
        """The value of a JavaScript expression in `map`, `pane` and its `box` on the screen."""
        return self.page.evaluate(
            f"""async () => {{
                const {{ map }} = await import("./assets/js/map.js"), pane = map.panes[{"ab".index(pane)}];
                const box = pane.canvas.getBoundingClientRect();
                return {code};
            }}"""
        )

    def dots(self, pane="a"):
        """(left, top, level of colour) of each node that is drawn, hottest last."""
        return self.on_map(
            """pane.drawn.nodes.map((i) => {
                const { west, north, scale } = pane.corner, [x, y] = map.geometry.nodes.subarray(2 * i);
                const [left, top] = [(x - west) * scale, (north - y) * scale];
                return [box.left + left, box.top + top, map.colours[map.panes.indexOf(pane)].nodes[i]];
            })""",
            pane,
        )

    def window(self, pane="a"):
        return self.on_map("[[pane.corner.west, pane.corner.east], [pane.corner.south, pane.corner.north]]", pane)

    def moves(self, action):
        """Do something, and wait until the map has been redrawn for another window."""
        pane = self.page.evaluate_handle("import('./assets/js/map.js').then(({ map }) => map.panes[0])")
        before = self.window()[0]
        action()
        moved = "([{ corner, plot }, old]) => `${corner.west},${corner.east}` !== `${old}` && !plot.style.transform"
        self.page.wait_for_function(moved, arg=[pane, before])

    def drag(self, *points):
        self.page.mouse.move(*points[0])
        self.page.mouse.down()
        for point in points[1:]:
            self.page.mouse.move(*point, steps=3)
        self.page.mouse.up()

    def drop(self, files, on="#map-a"):
        """`files` are texts by name."""
        make = """(files) => {
            const sent = new DataTransfer();
            for (const [name, text] of Object.entries(files)) sent.items.add(new File([text], name));
            return sent;
        }"""
        self(on).dispatch_event("drop", {"dataTransfer": self.page.evaluate_handle(make, files)})

    def download(self, name, within):
        with self.page.expect_download() as started:
            self.press(name, within)
        return started.value.path().read_bytes()
