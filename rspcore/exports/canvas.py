"""Matplotlib, set up for pictures that look the same everywhere and show users' text as it is."""

import io
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib.style
from matplotlib import font_manager
from matplotlib.figure import Figure

INK, MUTED, RULE = "#1c2330", "#5d6675", "#d5d9e0"

# The first comes with Matplotlib. The others add Chinese, Japanese and Korean where they are installed.
_FAMILIES = ("DejaVu Sans", "Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS")
# Matplotlib's settings and fonts belong to the whole process, and the dashboard exports from several threads.
_lock = threading.RLock()


@contextmanager
def canvas(width: float, height: float, **options: Any) -> Iterator[Figure]:
    """A figure of this size in inches, to be drawn and saved within the block."""
    style = {
        "font.family": _families(),
        "font.size": 10,
        "text.color": INK,
        "text.parse_math": False,
        "axes.edgecolor": RULE,
        "axes.labelcolor": MUTED,
        "xtick.color": MUTED,
        "ytick.color": MUTED,
    }
    with _lock, matplotlib.style.context(["default", style]):
        yield Figure(figsize=(width, height), **options)


def png(figure: Figure, dpi: int, metadata: Mapping[str, str] | None = None) -> bytes:
    """The figure as a PNG file, with `metadata` in its text chunks."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=dpi, metadata={"Software": None, **(metadata or {})})
    return buffer.getvalue()


def drawable(text: str, instead: str | None = None) -> str:
    """The text on one line. If the fonts lack some letters: `instead`, or else a ? for each of them."""
    line = " ".join(text.split())
    shown = "".join(letter if ord(letter) in _letters() else "?" for letter in line)
    return shown if shown == line or instead is None else drawable(instead)


@cache
def _families() -> list[str]:
    installed = set(font_manager.get_font_names())
    return [family for family in _FAMILIES if family in installed]


@cache
def _letters() -> frozenset[int]:
    fonts = (font_manager.get_font(font_manager.findfont(family)) for family in _families())
    return frozenset(code for font in fonts for code in font.get_charmap())
