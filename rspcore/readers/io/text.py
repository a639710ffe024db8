"""From bytes to text, whichever program saved them."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.progress import Monitor
from rspcore.readers.io import limits
from rspcore.readers.io.files import chunks, read_bytes
from rspcore.readers.options import Options

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_INVISIBLE = str.maketrans("\xa0\u202f", "  ", "\u200b\u200e\u200f\u2060\ufeff")
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
# What other code pages look like when read as Windows-1252: long runs of accents, or signs inside words.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|\ufffd|[^\W\d][‚ƒ„†‡ˆ‰‹˜™›¡-©«¬¯-³¶¸¹»-¿÷][^\W\d]")


def clean(text: str) -> str:
    """Text in one spelling, so that names that look equal are equal."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return text.strip()


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if len(start) >= 4 and start[0] == start[2] == 0 and start[1] and start[3]:
        return "utf-16-be"
    if len(start) >= 4 and start[1] == start[3] == 0 and start[0] and start[2]:
        return "utf-16-le"
    return None


def decode(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note for the report if its encoding had to be inferred."""
    known = marked_encoding(content) or encoding
    notes = []
    try:
        text = content.decode(known or "utf-8")
    except UnicodeError:
        text = content.decode(known or "cp1252", errors="replace")
        _require_text(text)
        if known:
            raise InputError(
                f"it is not valid {known} text; save it as UTF-8, or give the right {mention('encoding')}."
            ) from None
        notes.append(_western_note(text))
    _require_text(text)
    # DOS programs end a file with Ctrl-Z, and joined files have byte-order marks in the middle.
    return text.rstrip("\x1a").replace("\ufeff", ""), notes


def first_text(path: Path, monitor: Monitor) -> str:
    """Roughly the first few thousand characters, however they are packed and encoded, to tell a format by."""
    with closing(chunks(path, limits.MAX_STREAMED_BYTES, monitor)) as content:
        start = next(content, b"")[:16_384]
    return re.sub(r"\r\n?", "\n", clean(start.decode(marked_encoding(start) or "utf-8", errors="replace")))


def numbered_lines(path: Path, options: Options) -> Iterator[tuple[int, str]]:
    """The lines of a text file that are not blank, trimmed, each with its number."""
    text, _ = decode(read_bytes(path, options.monitor), options.encoding)
    lines = re.split(r"\r\n?|\n", text)
    limits.check_count(len(lines), limits.MAX_NODES + limits.MAX_LINKS, "lines")
    for number, line in enumerate(map(clean, lines), start=1):
        if number % 20_000 == 0:
            options.monitor.step("Reading the rows", number / len(lines))
        if line:
            yield number, line


def _require_text(text: str) -> None:
    if _BINARY.search(text):
        raise InputError("it is not a text file; check what kind of file it is, and name it accordingly.")


def _western_note(text: str) -> str:
    if strange := _NOT_WESTERN.search(text):
        line = text.count("\n", 0, strange.start()) + 1
        raise InputError(
            f"line {line} is neither UTF-8 nor Western European text; "
            f"save the file as UTF-8, or name its code page, as in {mention('encoding')} cp1251."
        )
    sample = re.search(r"\b\w{0,20}[^\x00-\x7f]\w{0,20}|[^\x00-\x7f]", text)
    return (
        f"The text is not UTF-8 and was read as Windows-1252, which gives {sample and sample[0]!r}. "
        f"Use {mention('encoding')} if that looks wrong."
    )
