"""Matplotlib, set up for pictures that look the same everywhere and show users' text as it is."""

import io
import os
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib.style
from matplotlib import font_manager
from matplotlib.figure import Figure

from rspcore.exports.text import xml_safe

INK, MUTED, RULE = "#1c2330", "#5d6675", "#d5d9e0"

# The first comes with Matplotlib. The others add Chinese, Japanese and Korean where they are installed.
_FAMILIES = ("DejaVu Sans", "Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS")
# Matplotlib's settings and fonts belong to the whole process, and the dashboard exports from several threads.
_lock = threading.RLock()


@contextmanager
def canvas(width: float, height: float, **options: Any) -> Iterator[Figure]:
    """A figure of this size in inches, to be drawn and saved within the block."""
    style = {
        # An SVG's reader may have none of the fonts.
        "font.family": [*font_families(), "sans-serif"],
        "font.sans-serif": font_families()[:1],
        # Text stays text, and the same figure gives the same bytes.
        "svg.fonttype": "none",
        "pdf.fonttype": 42,
        "svg.hashsalt": "rsp",
        "agg.path.chunksize": 20_000,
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


def saved(figure: Figure, kind: str, dpi: int, record: Mapping[str, str] | None = None) -> bytes:
    """The figure as a "png", "svg" or "pdf" file, with the record in its text chunks or as its description."""
    record = {name: xml_safe(text) for name, text in (record or {}).items()}
    title, lines = record.get("title", ""), "\n".join(f"{name}: {text}" for name, text in record.items())
    chunks = {name.encode("ascii", "replace").decode()[:79]: text for name, text in record.items()}
    metadata: dict[str, dict[str, Any]] = {
        "png": {"Software": None, **chunks},
        "svg": {"Title": title, "Description": lines, "Creator": None, "Date": None},
        "pdf": {"Title": title, "Subject": lines, "Creator": None, "CreationDate": None},
    }
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=dpi, metadata=metadata[kind])
    return buffer.getvalue()


def drawable(text: str, instead: str | None = None) -> str:
    """The text on one line. If the fonts lack some letters: `instead`, or else a ? for each of them."""
    line = " ".join(text.split())
    shown = "".join(letter if ord(letter) in _letters() else "?" for letter in line)
    return shown if shown == line or instead is None else drawable(instead)


@cache
def font_families() -> list[str]:
    installed = set(font_manager.get_font_names())
    return [family for family in _FAMILIES if family in installed]


def font_folders() -> list[str]:
    """Where the `font_families` are, for another typesetter to have the same letters."""
    return sorted({os.path.dirname(font_manager.findfont(family)) for family in font_families()})


@cache
def _letters() -> frozenset[int]:
    fonts = (font_manager.get_font(font_manager.findfont(family)) for family in font_families())
    return frozenset(code for font in fonts for code in font.get_charmap())
