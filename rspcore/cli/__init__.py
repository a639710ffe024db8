"""The `rsp` command. Nothing heavy is imported until the arguments are parsed, so that help comes at once."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from rspcore.cli.arguments import parse
from rspcore.cli.interrupts import Interrupts
from rspcore.cli.terminal import Terminal, tolerate_code_pages
from rspcore.errors import RSPError

_FAILED = 1
_BROKEN_PIPE = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. Every failure is one line on standard error."""
    tolerate_code_pages()
    terminal, interrupts = Terminal(), Interrupts()
    try:
        with interrupts:
            arguments = parse(sys.argv[1:] if argv is None else argv)
            terminal.quiet = arguments.quiet
            module = import_module("rspcore.cli.serving" if arguments.command == "serve" else "rspcore.cli.commands")
            getattr(module, arguments.command)(arguments, terminal, interrupts.stop)
    except (Exception, KeyboardInterrupt) as error:
        # A library that is interrupted may raise anything in its turn.
        if interrupts.stop.is_set():
            terminal.fail("stopped.")
            return interrupts.status
        if isinstance(error, BrokenPipeError):
            return _BROKEN_PIPE
        if os.environ.get("RSP_DEBUG"):
            raise
        terminal.fail(f"error: {_explained(error)}")
        return _FAILED
    finally:
        terminal.clear()
    return 0


def _explained(error: BaseException) -> str:
    if isinstance(error, RSPError | OSError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory; use a smaller network, or an estimate with --samples."
    return f"Unexpected {type(error).__name__}: {error}. Set RSP_DEBUG=1 to see where it came from."
