"""A report as one web page, with no script and nothing to fetch."""

import base64
import html
from collections.abc import Iterable
from importlib.resources import files

from rspcore.exports.report.document import Block, Cell, Command, Document, Image, Items, Map, Table, Text
from rspcore.exports.text import xml_safe
from rspcore.results.wording import unbroken

#: A cell of so few letters is a figure with its unit, which stay on one line.
_SHORT = 10


def page_bytes(document: Document) -> bytes:
    sections = "".join(
        f"<section>\n<h2>{_text(each.heading)}</h2>\n{_blocks(each.blocks)}</section>\n" for each in document.sections
    )
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>{_text(document.title)}</title>
<style>
{files(__package__).joinpath("report.css").read_text("utf-8")}</style>
</head>
<body>
<main>
<h1>{_text(document.title)}</h1>
{_blocks(document.opening)}{sections}</main>
</body>
</html>
""".encode()


def _blocks(blocks: Iterable[Block]) -> str:
    return "".join(f"{_block(block)}\n" for block in blocks)


def _block(block: Block) -> str:
    match block:
        case Text(text, "heading"):
            return f"<h3>{_text(text)}</h3>"
        case Text(text, tone):
            return f'<p class="{tone}">{_text(text)}</p>'
        case Items(texts, tone):
            return f'<ul class="{tone}">{"".join(f"<li>{_text(text)}</li>" for text in texts)}</ul>'
        case Map():
            return _map(block)
        case Command(text):
            # A line may break between words, but not after the dashes of a flag.
            words = (f"<span>{html.escape(word)}</span>" for word in xml_safe(text).split(" "))
            return f"<pre><code>{' '.join(words)}</code></pre>"
        case Table():
            return _table(block)


def _map(map_: Map) -> str:
    headed = ((f"<h3>{_text(each.heading)}</h3>" if each.heading else "") + _image(each) for each in map_.pictures)
    return (
        f'<figure class="{"tall" if map_.share < 1 else "beside" if map_.columns > 1 else "broad"}">'
        f'<div class="maps">{"".join(f"<div>{each}</div>" for each in headed)}</div>'
        f'<div class="legend">{"".join(map(_image, map_.legend))}</div>'
        f"<figcaption>{_text(map_.caption)}</figcaption></figure>"
    )


def _table(table: Table) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        roles = ("wide" if k == table.wide else "figure" if k > table.wide else "" for k in range(len(table.heads)))
        each = (f'<{tag} class="{role}">{cell}</{tag}>' for role, cell in zip(roles, cells, strict=True))
        return f"<tr>{''.join(each)}</tr>"

    head, body = row("th", map(_text, table.heads)), "\n".join(row("td", map(_cell, each)) for each in table.rows)
    return f'<div class="table"><table><thead>{head}</thead><tbody>\n{body}\n</tbody></table></div>'


def _cell(cell: Cell) -> str:
    detail = f" <small>{_text(cell.detail)}</small>" if cell.detail else ""
    text = cell.text.replace(" ", "\u00a0") if len(cell.text) <= _SHORT else cell.text
    return f'<span class="{cell.tone}">{_text(text)}</span>{detail}'


def _image(image: Image) -> str:
    content = base64.b64encode(image.svg.encode()).decode()
    return f'<img alt="{_text(image.words)}" src="data:image/svg+xml;base64,{content}">'


def _text(text: str) -> str:
    return html.escape(unbroken(xml_safe(text)))
