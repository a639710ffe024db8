"""One HTML file with the map, its slider and the top of the ranking, which needs no server and no network."""

import base64
import gzip
import hashlib
import html
import json
from collections.abc import Iterable
from string import Template
from typing import Any

from rspcore.errors import InputError
from rspcore.exports import notes
from rspcore.exports.contents import Contents
from rspcore.exports.look import Look
from rspcore.exports.text import xml_safe
from rspcore.exports.web import scripts
from rspcore.exports.web.facts import facts_of

#: What a phone still opens.
MOST_BYTES = 25_000_000
_PANE = Template(
    '<div id="map-$side" class="pane" tabindex="0" role="img" aria-label="Map. Arrow keys move it, and + and − zoom."'
    ' $hidden><div class="tiles"></div><div class="plot"><canvas></canvas><canvas></canvas></div>'
    '<div class="pane-title card"></div></div>'
)


def html_bytes(contents: Contents, look: Look) -> bytes:
    """Names reach the page as data, which its script only ever sets as text."""
    facts, script, style = facts_of(contents, look), scripts.script(), scripts.style_sheet()
    record, heading = contents.record(), notes.heading(contents, look)
    data = _squeezed(facts)
    if len(data) + len(script) + len(style) > 0.99 * MOST_BYTES:
        # A page without street names on its map is better than none.
        data = _squeezed(facts | {"streets": None})
    page = Template(scripts.own("page.html")).substitute(
        policy=f"default-src 'none'; img-src data:; style-src '{_digest(style)}'; script-src '{_digest(script)}'",
        style=style,
        script=script,
        facts=data,
        panes=_PANE.substitute(side="a", hidden="") + _PANE.substitute(side="b", hidden="hidden"),
        heading=_text(heading),
        subject=_text(contents.result.title()),
        travellers=_text(notes.travellers(contents)),
        caveat=_text(notes.caveat(contents)),
        credit=_text(contents.network.report.attribution),
        notes=_each("p", notes.notes(contents, look)),
        method=_text(notes.METHOD),
        record="".join(_each("dt", [name]) + _each("dd", [text]) for name, text in record.items()),
    )
    if len(content := page.encode()) > MOST_BYTES:
        raise InputError(
            f"The web page would take {len(content) / 1e6:.1f} MB, and the limit is {MOST_BYTES / 1e6:g} MB; "
            "export a sweep with fewer values of β, the links alone, or a smaller area."
        )
    return content


def _digest(source: str) -> str:
    return f"sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}"


def _squeezed(facts: dict[str, Any]) -> str:
    content = json.dumps(facts, separators=(",", ":"), allow_nan=False).encode()
    return base64.b64encode(gzip.compress(content, 6, mtime=0)).decode()


def _text(text: str) -> str:
    return html.escape(xml_safe(text))


def _each(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{_text(text)}</{tag}>" for text in texts)
