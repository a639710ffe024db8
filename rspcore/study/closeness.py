"""A study's closeness, and who loses by its plan. Costs are added up as flows are, and only then divided."""

from dataclasses import replace

from rspcore import analysis
from rspcore.analysis.cost_effect import Kept, as_closeness, kept_trips, with_correction
from rspcore.measures.blending import summed
from rspcore.plans import Planned
from rspcore.results.closeness import Closeness, mean_of, pooled_closeness
from rspcore.results.scores import Scores
from rspcore.study.walks import Walks


def closeness_under(walks: Walks, planned: Planned) -> Closeness:
    """Of all kinds of trips together, on the plan's links."""
    kinds = []
    for k, own in enumerate(map(as_closeness, walks.by_kind(planned.travelled))):
        if correction := _correction(walks, planned, k):
            extra = sum((weight * as_closeness(each).spent for weight, each in correction), 0 * own.spent)
            own = own.with_costs(mean_of(with_correction(own.spent, extra), own.sent), own.cost_stderr)
        kinds.append(own)
    whole = kinds[0] if len(kinds) == 1 else pooled_closeness(kinds, as_closeness(summed(kinds)))
    return analysis.on_plan(whole, planned)


def kept_by_kind(walks: Walks, before: Planned, after: Planned) -> tuple[Walks, list[Kept]]:
    """With the walks that were used: exact ones, where the samples of the two sides would be of different trips."""
    sides = zip(walks.by_kind(before.travelled), walks.by_kind(after.travelled), walks.kinds, strict=True)
    kinds = []
    for k, each in enumerate(sides):
        kept = kept_trips(*each, walks.effort, (_correction(walks, before, k), _correction(walks, after, k)))
        if kept is None:
            return kept_by_kind(replace(walks, effort=replace(walks.effort, samples=None), known={}), before, after)
        kinds.append(kept)
    return walks, kinds


def _correction(walks: Walks, planned: Planned, k: int) -> list[tuple[float, Scores]]:
    """For kind k, with the share that the flows allow, so that both tell of the same mean cost."""
    if planned.correction is None:
        return []
    share = replace(walks, measure="simple", known={}).share(planned)
    terms = zip((share, -share), planned.correction, strict=True)
    return [(weight, walks.by_kind(term.travelled)[k]) for weight, term in terms]
