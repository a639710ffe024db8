"""What is closed, added or changed, by the ids and names of places. `rspcore.plans` carries it out."""

from collections.abc import Hashable
from dataclasses import dataclass

from rspcore.settings import kinds
from rspcore.settings.declaring import Checked, Setting, setting, stated

#: It says how plans are judged, and so is no part of any one of them.
LIKE_FOR_LIKE = Setting(
    "like_for_like",
    kinds.SWITCH,
    None,
    "under a plan, keep today's trips and today's chances at every junction (the default with a preset or a model)",
)
#: Nor is this, since two plans that differ only in name are one, and a name alone is no plan.
PLAN_NAME = Setting("plan_name", kinds.NAME, None, "what maps, tables and reports call the plan")


@dataclass(frozen=True, kw_only=True)
class Plan(Checked):
    close: tuple[Hashable, ...] = setting(
        kinds.place("WHAT"), "close a node (id or label), a link (A,B) or a whole street (its name)", repeated=True
    )
    add: tuple[Hashable, ...] = setting(
        kinds.place("A,B[,COST]"), "add a two-way link; by default it costs what its length implies", repeated=True
    )
    one_way: tuple[Hashable, ...] = setting(
        kinds.place("A,B"),
        "allow only the way from A to B, on a link or along a street; or give a street and a heading: NAME,north",
        repeated=True,
    )
    cost_factor: tuple[Hashable, ...] = setting(
        kinds.place("WHAT,F"), "multiply the cost of a link (A,B) or a street (its name) by F", repeated=True
    )

    def __bool__(self) -> bool:
        return bool(stated(self))

    @property
    def noun(self) -> str:
        """What a message calls it."""
        return "closure" if list(stated(self)) == ["close"] else "plan"
