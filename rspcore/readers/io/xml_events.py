"""One streaming XML parser for every format, which never expands an entity."""

import codecs
import itertools
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from xml.parsers import expat

from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.readers.io import limits
from rspcore.readers.io.files import chunks
from rspcore.readers.io.text import marked_encoding
from rspcore.readers.options import Options

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


def parse(
    path: Path,
    options: Options,
    *,
    root: str,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None],
    text: Callable[[str], None] | None = None,
) -> None:
    """Call the handlers for everything inside the `root` element. Names keep their namespace prefixes."""
    parser = expat.ParserCreate("utf-8")

    def enter(name: str, _attributes: dict[str, str]) -> None:
        if local(name) != root:
            raise InputError(f"it holds <{name[:40]}> and not <{root}>; check what kind of file it is.")
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = text

    def refuse_entity(*_: object) -> None:
        raise InputError("it declares XML entities, which are not read; export it without them.")

    parser.buffer_text = True
    parser.StartElementHandler = enter
    parser.EntityDeclHandler = refuse_entity
    for chunk in _as_utf8(path, options):
        _feed(parser, chunk, final=False)
    _feed(parser, b"", final=True)


def _feed(parser: expat.XMLParserType, chunk: bytes, *, final: bool) -> None:
    try:
        parser.Parse(chunk, final)
    except expat.ExpatError as error:
        raise InputError(
            f"it is cut short or is not XML (line {error.lineno}: {expat.ErrorString(error.code)}); "
            "download or export it again."
        ) from None
    except InputError as error:
        raise InputError(f"line {parser.CurrentLineNumber}: {error.marked}") from None


def local(name: str) -> str:
    return name.rpartition(":")[2]


def _as_utf8(path: Path, options: Options) -> Iterator[bytes]:
    """Expat knows few encodings, and trusts a declaration that an editor has since made untrue."""
    content = chunks(path, limits.MAX_STREAMED_BYTES, options.monitor)
    first = next(content, b"")
    declared = _DECLARED.match(first)
    encoding = marked_encoding(first) or options.encoding
    if encoding is None:
        # A declaration that could be read as ASCII is not in UTF-16, whatever it says.
        encoding = declared[1].decode() if declared and b"utf" not in declared[1].lower() else "utf-8"
    try:
        "a".encode(encoding)
        decoder = codecs.getincrementaldecoder(encoding)()
        yield decoder.decode(first).lstrip().encode()
        for chunk in itertools.chain(content, [b""]):
            yield decoder.decode(chunk, final=not chunk).encode()
    except (LookupError, UnicodeError):
        raise InputError(
            f"it is not valid {encoding} text; save it as UTF-8, or give the right {mention('encoding')}."
        ) from None
