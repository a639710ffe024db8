"""Progress reports and cancelling, shared by everything that can take long."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from rspcore.errors import Cancelled

#: Called with what is being done and the fraction done, or None where that is unknown.
Progress = Callable[[str, float | None], None]


class Cancel(Protocol):
    """Anything like a `threading.Event`."""

    def is_set(self) -> bool: ...


@dataclass(frozen=True)
class Monitor:
    """A caller's `progress` and `cancel` arguments, carried together."""

    progress: Progress | None = None
    cancel: Cancel | None = None

    def check(self) -> None:
        """Raise `Cancelled` if the caller asked to stop."""
        if self.cancel is not None and self.cancel.is_set():
            raise Cancelled("Cancelled.")

    def step(self, stage: str, fraction: float | None = None) -> None:
        """Stop if cancelled, and otherwise report progress."""
        self.check()
        if self.progress is not None:
            self.progress(stage, fraction)
