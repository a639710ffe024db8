"""A report on A4 pages. Typst sets it from report.typ, which is handed the document as data and never as markup."""

import json
import shlex
from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from importlib.resources import files
from typing import Any

import typst

from rspcore.exports.canvas import drawable, font_families, font_folders
from rspcore.exports.report.document import Cell, Command, Document, Image
from rspcore.exports.text import xml_safe
from rspcore.results.wording import unbroken

#: As many as fit on a line of the command's box.
_LETTERS = 96


def pdf_bytes(document: Document) -> bytes:
    template = files(__package__).joinpath("report.typ").read_bytes()
    inputs = {"document": json.dumps(_data(document)), "fonts": json.dumps(font_families())}
    fonts: dict[str, Any] = {"font_paths": font_folders(), "ignore_system_fonts": True}
    return bytes(typst.compile(template, sys_inputs=inputs, **fonts))


def _data(part: Any) -> Any:
    if isinstance(part, Image):
        return {"svg": part.svg, "words": drawable(part.words), "heading": drawable(part.heading)}
    if isinstance(part, Command):
        return {"kind": "Command", "lines": list(continued(xml_safe(part.text)))}
    if isinstance(part, Cell):
        part = replace(part, text=drawable(part.text, part.instead))
    if is_dataclass(part):
        return {"kind": type(part).__name__} | {each.name: _data(getattr(part, each.name)) for each in fields(part)}
    if isinstance(part, list | tuple):
        return [_data(each) for each in part]
    return unbroken(drawable(part)) if isinstance(part, str) else part


def continued(command: str) -> Iterator[str]:
    """Lines that a shell joins again, since what is copied from a page keeps its line breaks."""
    line, words = "", shlex.split(command)
    for word, following in zip(words, [*words[1:], ""], strict=True):
        *full, last = _pieces(word)
        # A flag stays with its value.
        value = len(shlex.quote(following)) + 1 if word.startswith("--") and not following.startswith("--") else 0
        if line and (full or len(line) + len(last) + value + 2 > _LETTERS):
            yield f"{line}\\"
            line = ""
        yield from (f"{piece}\\" for piece in full)
        line += f"{last} "
    yield line.rstrip()


def _pieces(word: str) -> list[str]:
    """Quoted, each short enough for a line."""
    pieces = [""]
    for letter in word:
        if len(shlex.quote(pieces[-1] + letter)) > _LETTERS - 2:
            pieces.append("")
        pieces[-1] += letter
    return [*map(shlex.quote, pieces)]
