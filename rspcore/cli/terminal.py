"""Results on standard output; reports and progress on standard error."""

import codecs
import errno
import io
import os
import shutil
import sys
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

# Seconds before the first progress report, and between reports: on a terminal, and in a log.
_LIVE, _LOGGED = (0.3, 0.1), (2.0, 10.0)
_SPELLED = {"∞": "inf", "→": "->", "−": "-", "–": "-", "—": "-", "×": "x", "≥": ">=", "≤": "<=", "±": "+/-", "©": "(c)"}
_SPELLED |= {"β": "beta", "μ": "mu", "ρ": "rho", "÷": "/", "≈": "~"}


def tolerate_code_pages() -> None:
    """Spell out what a stream cannot encode: on Windows a pipe or a file takes a code page without β."""
    codecs.register_error("rsp-spelled", _spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and codecs.lookup(stream.encoding).name != "utf-8":
            # Results go out as UTF-8, so help in ASCII is the only text that cannot be misread beside them.
            stream.reconfigure(encoding="ascii" if stream is sys.stdout else None, errors="rsp-spelled")


def _spelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    plain = _SPELLED.get(letter) or unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return plain or letter.encode("ascii", "backslashreplace").decode(), error.start + 1


class Terminal:
    """The command's two streams. On a terminal, progress is one line that is rewritten and then removed."""

    def __init__(self) -> None:
        self.quiet = False
        self.shows_results = sys.stdout is not None and sys.stdout.isatty()
        self._live = sys.stderr is not None and sys.stderr.isatty()
        self._delay, self._interval = _LIVE if self._live else _LOGGED
        self._due: float | None = None
        self._stage = ""
        self._shown = 0

    def result(self, text: str) -> None:
        """Print in UTF-8 whatever the locale, so that a redirected table equals an exported one."""
        self.clear()
        if not hasattr(sys.stdout, "buffer"):
            print(text, end="")
            return
        with _flushed(sys.stdout):
            rest = memoryview(text.encode(errors="replace"))
            # An unbuffered stream takes what fits, and reports a full disk only on the next write.
            while rest:
                rest = rest[sys.stdout.buffer.write(rest) :]

    def say(self, *lines: str) -> None:
        """Report, unless asked to be quiet."""
        if not self.quiet:
            self.clear()
            self._note("".join(f"{_printable(line)}\n" for line in lines))

    def fail(self, message: str) -> None:
        """Say in one line why the command ends."""
        self.clear()
        self._note(f"rsp: {_printable(message)}\n")

    def progress(self, stage: str, fraction: float | None) -> None:
        """The `progress` argument of the library's long functions."""
        now = time.monotonic()
        self._due = self._due or now + self._delay
        # A stage with no fraction may not report again until it ends; in a log, only compiling is worth a
        # line.
        silent_ahead = fraction is None and stage != self._stage and (self._live or stage.startswith("Compiling"))
        if self.quiet or (fraction == 0 and not self._live) or not (now >= self._due or silent_ahead):
            return
        self._due, self._stage = now + self._interval, stage
        line = _printable(f"{stage} …" if fraction is None else f"{stage}: {100 * fraction:.0f} %")
        if self._live:
            line = line[: shutil.get_terminal_size().columns - 1]
            self._note(f"\r{line:<{self._shown}}")
            self._shown = len(line)
        else:
            self._note(f"{line}\n")

    def clear(self) -> None:
        """Remove the progress line."""
        if self._shown:
            self._note(f"\r{' ' * self._shown}\r")
            self._shown = 0

    def _note(self, text: str) -> None:
        # Nobody listening to the reports is no reason to lose the result.
        if sys.stderr is not None:
            with suppress(OSError), _flushed(sys.stderr):
                sys.stderr.write(text)


@contextmanager
def _flushed(stream: TextIO) -> Iterator[None]:
    try:
        yield
        stream.flush()
    except OSError as error:
        # Python would otherwise try the same write again as it exits, and complain.
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if error.errno == errno.EINVAL:  # how Windows says that the reader of a pipe has gone
            raise BrokenPipeError from None
        raise


def _printable(text: str) -> str:
    """One line without control codes, which a name in a file could use to rewrite the screen."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
