"""Stopping promptly and cleanly on Ctrl-C."""

import os
import signal
import sys
import threading
from typing import Any

_GRACE_SECONDS = 1.5


class Interrupts:
    """Within the block, SIGINT and SIGTERM set `stop` and unwind the stack, which removes unfinished files.

    A compiler callback can swallow the KeyboardInterrupt, and a worker thread can be deep in a kernel, so the
    process is ended outright if it is still there after a moment.
    """

    def __init__(self) -> None:
        self.stop = threading.Event()
        self.status = 0
        self._previous: dict[int, Any] = {}

    def __enter__(self) -> None:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                self._previous[number] = signal.signal(number, self._interrupt)

    def __exit__(self, *_: object) -> None:
        if not self.stop.is_set():
            for number, handler in self._previous.items():
                signal.signal(number, handler)

    def _interrupt(self, number: int, _: object) -> None:
        # A second Ctrl-C must not break into the tidying up after the first.
        if self.stop.is_set():
            return
        self.status = 128 + number
        self.stop.set()
        sys.unraisablehook = lambda _: None
        deadline = threading.Timer(_GRACE_SECONDS, os._exit, [self.status])
        deadline.daemon = True
        deadline.start()
        raise KeyboardInterrupt
