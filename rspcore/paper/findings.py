"""What an experiment hands to the report."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Verdict = Literal["Reproduced", "Partly reproduced", "Not reproduced", "Undecided"]


@dataclass(frozen=True)
class Claim:
    """A claim of the paper in our words, the test that it was put to, and the outcome."""

    statement: str
    test: str
    measured: str
    verdict: Verdict


@dataclass(frozen=True)
class Picture:
    png: bytes
    caption: str


@dataclass(frozen=True)
class Listing:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Experiment:
    title: str
    setup: str
    claims: Sequence[Claim]
    exhibits: Sequence[Picture | Listing]


def verdict(*passed: bool) -> Verdict:
    """The verdict on a claim whose parts passed or failed like this."""
    return "Reproduced" if all(passed) else "Partly reproduced" if any(passed) else "Not reproduced"
