"""What a report holds, whatever sets it. Every string is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Text:
    text: str
    tone: Literal["plain", "lead", "small", "heading"] = "plain"


@dataclass(frozen=True)
class Items:
    texts: Sequence[str]
    tone: Literal["plain", "warning"] = "plain"


@dataclass(frozen=True)
class Cell:
    """`detail` goes under the text. `instead` stands for a name whose letters the fonts lack."""

    text: str
    detail: str = ""
    tone: Literal["plain", "strong", "red", "blue", "badge"] = "plain"
    instead: str | None = None


@dataclass(frozen=True)
class Table:
    """The column `wide` takes the spare room, and those after it hold figures."""

    heads: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    wide: int = 0


@dataclass(frozen=True)
class Image:
    """An SVG picture, and what it shows in words."""

    svg: str
    words: str
    heading: str = ""


@dataclass(frozen=True)
class Map:
    """The pictures stand in `columns`. One that is tall takes a `share` of the width, with its legend beside it."""

    pictures: Sequence[Image]
    legend: Sequence[Image]
    caption: str
    columns: int = 1
    share: float = 1.0


@dataclass(frozen=True)
class Command:
    text: str


Block = Text | Items | Table | Map | Command


@dataclass(frozen=True)
class Section:
    heading: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    """`opening` stands under the title, before the first heading."""

    place: str
    title: str
    opening: Sequence[Block]
    sections: Sequence[Section]
