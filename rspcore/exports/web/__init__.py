"""One HTML file with the map, its slider and the top of the ranking, which needs no server and no network."""

import base64
import gzip
import hashlib
import html
import json
from collections.abc import Iterable
from importlib.resources import files
from string import Template

from rspcore.errors import InputError
from rspcore.exports import notes
from rspcore.exports.contents import Contents
from rspcore.exports.look import Look
from rspcore.exports.text import xml_safe
from rspcore.exports.web.packing import packed

#: What most mail servers still deliver, and a phone still opens.
MOST_BYTES = 20_000_000


def html_bytes(contents: Contents, look: Look) -> bytes:
    """Names reach the page as data, which its script only ever sets as text."""
    facts, arrays = packed(contents, look)
    script, style = _source("map.js") + _source("page.js"), _source("page.css")
    record, heading = contents.record(), notes.heading(contents, look)
    page = Template(_source("page.html")).substitute(
        policy=f"default-src 'none'; img-src data:; style-src '{_digest(style)}'; script-src '{_digest(script)}'",
        style=style,
        script=script,
        facts=_squeezed(json.dumps(facts, separators=(",", ":"), allow_nan=False).encode()),
        arrays=_squeezed(arrays),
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


def _source(name: str) -> str:
    return files(__name__).joinpath(name).read_text("utf-8")


def _digest(source: str) -> str:
    return f"sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}"


def _squeezed(content: bytes) -> str:
    return base64.b64encode(gzip.compress(content, 6, mtime=0)).decode()


def _text(text: str) -> str:
    return html.escape(xml_safe(text))


def _each(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{_text(text)}</{tag}>" for text in texts)
