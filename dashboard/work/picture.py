"""The results that the map shows for a view."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from dashboard.view import Item, View
from dashboard.work.jobs import Task
from dashboard.work.tasks import Study
from dashboard.work.workspace import Needs
from rspcore.analysis import Effect, compare
from rspcore.results.result import Result
from rspcore.results.scores import Scores, Trip


@dataclass(frozen=True, eq=False)
class Picture:
    """`scores` is what the ranking lists: the first setting of a comparison, or the state after a closure."""

    view: View
    study: Study
    scores: Scores
    versus: Scores | None = None
    closure: Effect | None = None

    @classmethod
    def of(cls, view: View, needs: Needs) -> "Picture":
        study = Study.of(view, needs)
        first, *others = map(needs.get, picture_tasks(view, study))
        if isinstance(first, Effect):
            return cls(view, study, first.after, closure=first)
        return cls(view, study, first, *others)

    @cached_property
    def result(self) -> Result:
        return self.closure or (self.scores if self.versus is None else compare(self.scores, self.versus))

    def has(self, item: Item) -> bool:
        return self.study.site.has(item)

    def names(self, item: Item) -> tuple[str, str]:
        return self.study.site.names(item)

    @property
    def trip(self) -> Trip | None:
        return self.scores if isinstance(self.scores, Trip) else None

    @property
    def results(self) -> list[Scores]:
        other = self.closure.before if self.closure else self.versus
        return [self.scores] if other is None else [self.scores, other]


def picture_tasks(view: View, study: Study) -> list[Task[Any]]:
    """A tool that still waits for its clicks shows the ordinary scores."""
    if view.show == "compare":
        return [study.scores(view), study.scores(view.versus())]
    if view.show == "trip" and view.origin and view.destination:
        return [study.trip(view)]
    if view.show == "closures" and view.closed:
        return [study.closure(view)]
    return [study.scores(view)]
