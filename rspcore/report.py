"""What a load did."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from rspcore.messages import message


@dataclass(frozen=True)
class LoadReport:
    """Where a network came from and how it was read.

    `options` holds the `rspcore.load` keywords that were not left at their defaults, so that
    `load(source, **options)` gives the network again. `dropped` maps a plural phrase that says what and why
    ("self-loops") to a count. `notes` are sentences, such as which column is the cost. `gaps` are the
    (lon, lat) of the gaps between pieces that loading with a snap of `snap_to_join` metres would close.
    """

    source: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    dropped: Mapping[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    attribution: str = ""
    gaps: tuple[tuple[float, float], ...] = ()
    snap_to_join: float | None = None
    #: How else the source can be read: the values of `network` that it tells apart, whether it says which links
    #: are one-way, and the `cost` that gives each unit.
    street_kinds: tuple[str, ...] = ()
    has_directions: bool = False
    unit_costs: Mapping[str, str] = field(default_factory=dict)
    #: For `readers.released`, which reads the source again as an earlier release did.
    reading: object = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "notes", tuple(map(message, self.notes)))

    def dropping(self, what: str, count: int) -> "LoadReport":
        """This report with `count` more of `what` dropped."""
        if not count:
            return self
        return replace(self, dropped={**self.dropped, what: self.dropped.get(what, 0) + count})


def counted(count: int, noun: str) -> str:
    """For example "1 link" or "1,200 links"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
