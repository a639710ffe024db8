"""Two plans against today, with means over the same trips in all three."""

from collections.abc import Sequence
from dataclasses import replace

from rspcore.analysis import Answer, CommonTrips, Effect
from rspcore.analysis.via_effect import ViaEffect
from rspcore.plans import Planned
from rspcore.study.via import residents_trips
from rspcore.study.walks import Walks


def answer_of_two(effects: Sequence[Effect], walks: Walks, today: Planned, plans: Sequence[Planned]) -> Answer:
    """A plan's own means leave out the trips that it ends, so its "today" is not that of a plan which ends others."""
    answer, first = Answer.of(*effects), effects[0]
    sides = [(plans[0], plans[1:]), (plans[1], plans[:1])]
    # Each plan also draws its own sample of destinations.
    if any(_ends_trips(each) or each.sampled_targets for each in effects):
        flows = replace(walks, measure="simple", known={}) if walks.measure == "closeness" else walks
        answer = replace(answer, trips=[flows.common_trips(today, plan, also=other) for plan, other in sides])
    if isinstance(first, ViaEffect) and any(map(_ends_trips, answer.residents)):
        found = (residents_trips(first.after.place, walks, today, plan, other) for plan, other in sides)
        answer = replace(answer, residents=[each for each in found if each is not None])
    return answer


def _ends_trips(trips: CommonTrips) -> bool:
    return bool(trips.pairs_cut or trips.pairs_out_of_reach)
