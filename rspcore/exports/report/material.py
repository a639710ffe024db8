"""All that a report is written from."""

from collections.abc import Sequence
from dataclasses import dataclass

from rspcore.analysis import Answer
from rspcore.counts.model import Model
from rspcore.counts.result import Fit
from rspcore.exports.look import Look
from rspcore.measures import TripSet
from rspcore.network import Network
from rspcore.results.scores import Result, Scores


@dataclass(frozen=True)
class Material:
    """`found` is the answer for one plan or two, or any other result. `links` is whether to list links or nodes.

    `command` writes the report again from its `files`; it is empty where the study was given its data in Python.
    """

    found: Answer | Result
    links: bool
    look: Look
    today: Network
    travel: TripSet
    model: Model | None
    fit: Fit | None
    command: str
    files: Sequence[str]

    @property
    def results(self) -> Sequence[Result]:
        return self.found.effects if isinstance(self.found, Answer) else [self.found]

    @property
    def scores(self) -> Scores:
        """One of its computations, for what all have in common."""
        return self.results[0].computations[-1]
