"""The result that the map shows for a view."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from dashboard.view import Item, View
from dashboard.work import names
from dashboard.work.jobs import Task
from dashboard.work.places import holds
from dashboard.work.questions import Questions
from dashboard.work.studies import questions_of
from dashboard.work.via import NO_VIA, everyone
from dashboard.work.workspace import Lookup
from rspcore import InputError, Study, compare
from rspcore.analysis import Effect
from rspcore.results.scores import Result


class ChoiceNeeded(InputError):
    """Settings that do not go together. Each of the `offers` is a label, and changes to the view that resolve it."""

    def __init__(self, text: str, offers: Mapping[str, Mapping[str, str]]) -> None:
        super().__init__(text)
        self.offers = offers.items()


@dataclass(frozen=True, eq=False)
class Picture:
    """`parts` are one result, or the two sides of a comparison. `other` is the study that ours is set against."""

    view: View
    study: Study
    other: Study | None
    parts: Sequence[Any]

    @classmethod
    def of(cls, view: View, lookup: Lookup) -> "Picture":
        study, other, tasks = picture_tasks(view, lookup)
        parts = [lookup.get(task) for task in tasks(view.beta)]
        # Names come last, so that what is computed and kept is the same under any name.
        ours = view.name_of(view.plan)
        theirs = view.name_of((view.versus() if view.show == "compare" else view.baseline()).plan)
        if (ours or theirs) and isinstance(effect := parts[0], Effect):
            parts = [replace(effect, before=effect.before.named(theirs), after=effect.after.named(ours))]
        elif ours or theirs:
            parts = [part.named(name) for part, name in zip(parts, (ours, theirs), strict=False)]
        return cls(view, named(study, ours), other and named(other, theirs), parts)

    @cached_property
    def result(self) -> Result:
        return compare(*self.parts) if len(self.parts) > 1 else self.parts[0]

    def has(self, item: Item) -> bool:
        return holds(self.result.network, item)

    def names(self, item: Item) -> tuple[str, str]:
        return names.names(self.result.network, item, both_ways=self.view.directions == "together")


def named(study: Study, name: str | None) -> Study:
    return study.replace(plan_name=name) if name else study


def picture_tasks(view: View, lookup: Lookup) -> tuple[Study, Study | None, Callable[[float], list[Task[Any]]]]:
    """The studies, and the tasks at any β. A tool that still waits for its clicks shows the ordinary scores."""
    following = view.show == "trip" and all(view.trip)
    ours = measurable(everyone(view) if following else view, lookup)
    if view.show == "compare":
        theirs, same = measurable(view.versus(), lookup), view.texts["versus_beta"] in ("", "same")
        return ours.study, theirs.study, lambda b: [ours.scores(b), theirs.scores(b if same else view.versus_beta)]
    if following:
        return ours.study, None, lambda beta: [ours.trip(view.trip, beta)]
    if view.show == "plan" and view.plan != view.baseline().plan:
        against = questions_of(view.baseline(), lookup).study
        return ours.study, against, lambda beta: [ours.effect(against, beta)]
    return ours.study, None, lambda beta: [ours.scores(beta)]


def measurable(view: View, lookup: Lookup) -> Questions:
    """The view's questions, unless its travellers and its measure do not go together."""
    questions = questions_of(view, lookup)
    if view.via["via"] and view.measure != "simple":
        raise ChoiceNeeded(
            "Only Simple can be kept to the trips that pass a place.",
            {"Use Simple": {"measure": "simple", "versus_measure": "same"}, "Show all trips": NO_VIA},
        )
    if view.measure == "net" and questions.study.travel.turn_cost is not None:
        if questions.study.counting.model is not None:
            raise ChoiceNeeded(
                "Net gives no predictions: a counter counts every passage, so the fitted model holds for Simple.",
                {
                    "Back to Simple": {"measure": "simple", "versus_measure": "same"},
                    "Net without the model": {"aside": "yes", "turn_cost": "none"},
                },
            )
        raise ChoiceNeeded(
            "Net lets going back and forth cancel out, but these travellers never turn back, so Simple already shows "
            "what gets through. For Net, they must be free to turn back, and corners cost them nothing.",
            {"Use Simple": {"measure": "simple", "versus_measure": "same"}, "Net without turns": {"turn_cost": "none"}},
        )
    return questions
