"""Today, the plan and plan B in one answer."""

from dataclasses import replace

from dashboard.view import View
from dashboard.work.jobs import Task
from dashboard.work.picture import Picture, measurable
from dashboard.work.workspace import Lookup
from rspcore.analysis import Answer, Effect


def both_plans(view: View, lookup: Lookup) -> Task[Answer]:
    return measurable(view, lookup).answer(measurable(replace(view, plan=view.plan_b), lookup).study, view.beta)


def answer_of(picture: Picture, lookup: Lookup) -> Answer | None:
    """None without a plan. One plan is answered by what the map shows; two are `Pending` until `both_plans` is done."""
    view = picture.view
    if view.plan_b and view.plan_b != view.plan:
        other = view.name_of(view.plan_b)
        names = [view.name_of(view.plan), other] if view.plan else [other or "Plan B"]
        return lookup.get(both_plans(view, lookup)).named(*names)
    return Answer.of(picture.result) if isinstance(picture.result, Effect) else None
