"""The one description of what is studied, of which every question is asked."""

import math
import os
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar, Unpack

from rspcore import analysis, measures
from rspcore.analysis import Answer, Bottlenecks, Comparison, Critical, Effect
from rspcore.analysis.bottlenecks import check_flows
from rspcore.analysis.correcting import corrected, share_of_correction
from rspcore.analysis.cost_effect import CostEffect
from rspcore.atomic import write_atomically
from rspcore.errors import InputError
from rspcore.exports import export
from rspcore.measures import NoRoute, TripSet
from rspcore.measures.request import checked_beta
from rspcore.messages import mention
from rspcore.network import Network
from rspcore.places.finding import find_node
from rspcore.places.links import metres_per_cost
from rspcore.plans import Planned, carry_out
from rspcore.results.scores import Result, Scores
from rspcore.results.sweep import Sweep
from rspcore.results.totals import TripTotals
from rspcore.results.trip import Trip
from rspcore.settings import (
    LIKE_FOR_LIKE,
    MEASURE,
    PLAN_NAME,
    STUDY_SETTINGS,
    Counting,
    Effort,
    EffortKeywords,
    Plan,
    TravellerSettings,
    ViaSettings,
    settings_of,
    stated,
)
from rspcore.settings.counting import READING_COUNTS
from rspcore.settings.kinds import names_data, number
from rspcore.study.answering import answer_of_two
from rspcore.study.closeness import closeness_under, kept_by_kind
from rspcore.study.command import FROM_PYTHON, command_for, question_behind
from rspcore.study.counting import matched_counts
from rspcore.study.critical import TOP, CriticalQuestion, Wanted
from rspcore.study.modes import mismatch
from rspcore.study.pivot import pivoted
from rspcore.study.reporting import Report, check_report
from rspcore.study.trip_mix import TripMix
from rspcore.study.via import check_via, via_effect, via_scores
from rspcore.study.walks import Walks, terms_of

if TYPE_CHECKING:
    from rspcore.counts.counts import Counts
    from rspcore.counts.proposing import Proposal
    from rspcore.counts.result import Fit
    from rspcore.study.count_questions import CountQuestions

S = TypeVar("S", bound=Scores)

_GROUPS = {"plan": Plan, "travellers": TravellerSettings, "counting": Counting, "passing": ViaSettings}
_SINGLE = (MEASURE, PLAN_NAME, LIKE_FOR_LIKE)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Study:
    """A network, a plan for it, who travels on it, and the measure. It is immutable, and can be a cache key.

    The keywords are the command's flags with underscores, such as `measure="net"`, `close=["High Street"]` or
    `source_weights="homes.csv"`; docs/python.md lists them. Files are read and places are found at once.

    Every question takes `samples`, `seed`, `client`, `progress` and `cancel`, as `rspcore.compute` does.
    """

    network: Network
    measure: str
    plan: Plan
    plan_name: str | None
    #: As it was stated. `planned.like_for_like` says what holds.
    like_for_like: bool | None
    travellers: TravellerSettings
    counting: Counting
    #: The place that trips must pass to be scored. `totals` and a fit take all trips.
    passing: ViaSettings
    planned: Planned
    trip_mix: TripMix
    #: The counts, matched to today's links.
    counts: "Counts | None"

    def __init__(self, network: Network, **settings: Any) -> None:
        if not isinstance(network, Network):
            raise InputError(f"network is a {type(network).__name__}; convert it with rspcore.from_networkx.")
        defaults = {name: group() for name, group in _GROUPS.items()}
        unstated = dict.fromkeys(("plan_name", "like_for_like", "counts"))
        vars(self).update(network=network, measure=MEASURE.default, **unstated, **defaults)
        self._state(settings)

    def replace(self, **settings: Any) -> "Study":
        """A new study with some settings changed; None resets one. What is unchanged is not worked out again."""
        study = object.__new__(Study)
        vars(study).update({name: getattr(self, name) for name in self.__dataclass_fields__})
        study._state(settings)
        return study

    def _state(self, settings: Mapping[str, Any]) -> None:
        for name in settings.keys() - STUDY_SETTINGS.keys():
            similar = "".join(f" Did you mean {each!r}?" for each in get_close_matches(name, STUDY_SETTINGS, n=1))
            raise TypeError(f"A study has no setting {name!r}.{similar}")
        state = vars(self)
        for each in _SINGLE:
            state[each.name] = each.checked(settings.get(each.name, state[each.name]))
        for name, group in _GROUPS.items():
            if changes := {key: value for key, value in settings.items() if key in settings_of(group)}:
                state[name] = replace(state[name], **changes)
        usual = self.travellers.preset is not None or self.counting.model is not None
        alike = usual if self.like_for_like is None else self.like_for_like
        state["planned"] = carry_out(self.network, self.plan, alike)
        check_via(self.passing, self.planned.network, self.measure, strict="via" in settings)
        same_trips = {*(each.name for each in _SINGLE), *settings_of(Plan), *settings_of(ViaSettings), *READING_COUNTS}
        if settings.keys() - same_trips or "trip_mix" not in state:
            state["trip_mix"] = TripMix.of(self.network, self.travellers, self.counting)
        if settings.keys() & {*READING_COUNTS, "hourly", "count_unit"}:
            state["counts"] = matched_counts(self.network, self.counting)

    @property
    def travel(self) -> TripSet:
        return self.trip_mix.travel

    @property
    def today(self) -> "Study":
        """The same study without its plan."""
        return self.replace(**dict.fromkeys(settings_of(Plan)), plan_name=None) if self.plan else self

    @cached_property
    def settings(self) -> Mapping[str, list[str]]:
        """The settings that are not at their defaults, each as the texts of its flag."""
        values: dict[str, Any] = {"measure": self.measure} if self.measure != MEASURE.default else {}
        values |= stated(self.plan) | ({"plan_name": self.plan_name} if self.plan and self.plan_name else {})
        values |= {} if self.like_for_like is None else {"like_for_like": self.like_for_like}
        values |= stated(self.travellers) | stated(self.counting) | stated(self.passing)
        unnamed = {name for name, value in values.items() if STUDY_SETTINGS[name].kind.file and not names_data(value)}
        return {name: [FROM_PYTHON] if name in unnamed else STUDY_SETTINGS[name].texts(v) for name, v in values.items()}

    @property
    def preset_beta(self) -> float | None:
        """The β that a question takes when it is given none: the fitted model's, or else the preset's."""
        return self.trip_mix.beta

    @property
    def metres_per_cost(self) -> float | None:
        """How far a unit of cost goes on a typical link, where that is known."""
        return metres_per_cost(self.network)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What makes the results doubtful, such as drivers on footways. They carry it in their notes."""
        return tuple(filter(None, [mismatch(self.network, self.travellers.preset)]))

    def summary(self) -> list[str]:
        """What the plan changes, who travels and how counts were matched, a sentence a line."""
        changes, counts = self.planned.changes, self.counts
        plan = changes.summary() if changes else []
        return [*plan, *self.trip_mix.notes, *(counts.summary() if counts else []), *self.warnings]

    def scores(
        self,
        beta: float | None = None,
        *,
        endpoints: bool = True,
        normalized: bool = False,
        links: Literal["all", "outgoing"] = "all",
        **effort: Unpack[EffortKeywords],
    ) -> Scores:
        """The scores of every node and link. `rspcore.compute` explains the arguments."""
        walks = self._walks(beta, Effort(**effort))
        if normalized or not endpoints or links != "all":
            if self.measure == "closeness":
                raise InputError("Closeness is a mean over whole trips; leave out endpoints, normalized and links.")
            self._refuse_via("The scores of the trips that pass a place have their ends, and are not normalised")
            walks = replace(walks, options={"endpoints": endpoints, "normalized": normalized, "links": links})
        return self._ours(walks.scores(self.planned)) if normalized or not endpoints else self._whole(walks)

    def sharpening(self, beta: float | None = None, **effort: Unpack[EffortKeywords]) -> Iterator[Scores]:
        """The exact scores, preceded by ever sharper estimates where they would take more than about a second."""
        for samples in (*([] if self.passing.via else self.sample_ladder(self._beta(beta))), None):
            yield (scores := self._whole(self._walks(beta, replace(Effort(**effort), samples=samples))))
            if scores.exact:
                return

    def sample_ladder(self, beta: float) -> list[int]:
        """The sizes of the estimates that are worth making before the exact scores."""
        return measures.sample_ladder(self.planned.travelled, beta, self.measure, self.travel)

    def useful_samples(self, beta: float, samples: int | None) -> int | None:
        """None where the exact scores come about as soon."""
        return measures.useful_samples(self.planned.travelled, beta, self.measure, self.travel, samples)

    def stops(self) -> list[float]:
        """The values of β on the dashboard's slider. They are today's, so that plans are swept alike."""
        return measures.beta_stops(self.network)

    def sweep(self, betas: Iterable[float] | None = None, **effort: Unpack[EffortKeywords]) -> Sweep:
        """An iterator of the scores at each β; by default at `stops`."""
        values, how, kinds = self.stops() if betas is None else list(betas), Effort(**effort), self.trip_mix.parts
        if self.passing.via or (len(kinds) > 1 and how.samples is not None):
            return Sweep(self.scores(beta, **effort) for beta in values)
        networks = [term.travelled for term in terms_of(self.planned)]
        sweeps = [
            zip(*(measures.sweep(network, values, self.measure, each, how) for each in kinds), strict=True)
            for network in networks
        ]
        return Sweep(
            self._whole(replace(self._walks(found[0][0].beta, how), known=dict(zip(networks, found, strict=True))))
            for found in zip(*sweeps, strict=True)
        )

    def trip(
        self, origin: Hashable, destination: Hashable, beta: float | None = None, **effort: Unpack[EffortKeywords]
    ) -> Trip:
        """One trip. An end is a node's id, a label that only one node has, or "lat,lon".

        A trip has a cost and no closeness, so with that measure it is shown as simple shows it.
        """
        if self.measure == "closeness":
            return self.replace(measure="simple").trip(origin, destination, beta, **effort)
        self._refuse_via("One trip is followed over all its routes")
        ends = find_node(self.network, origin), find_node(self.network, destination)
        exactly = replace(Effort(**effort), samples=None)

        def on(planned: Planned) -> Trip:
            found = measures.trip(planned.travelled, *ends, self._beta(beta), self.measure, self.travel, exactly)
            return analysis.on_plan(found, planned)

        if not self.plan:
            return self._ours(on(self.planned))
        try:
            trip = on(self.planned)
        except NoRoute:
            self.today.trip(*ends, beta, **effort)
            raise NoRoute(f"The {self.plan.noun} leaves no route from {ends[0]} to {ends[1]}.") from None
        # A trip that needs the new links has nothing to be corrected by, or to be compared with.
        with suppress(NoRoute):
            if self.planned.correction:
                without, ghost = map(on, self.planned.correction)
                trip = corrected(trip, without, ghost, share_of_correction(trip, without, ghost))
        with suppress(NoRoute):
            trip = replace(trip, before=self.today.trip(*ends, beta, **effort))
        return self._ours(trip)

    def totals(
        self, beta: float | None = None, *, entropy: bool = False, **effort: Unpack[EffortKeywords]
    ) -> TripTotals:
        """The mean expected and least cost of a trip, the mean detour and, if asked for, the relative entropy."""
        return replace(self._walks(beta, Effort(**effort)), measure="simple").totals(self.planned, entropy)

    def find_beta(
        self, *, detour: float | None = None, entropy: float | None = None, **effort: Unpack[EffortKeywords]
    ) -> float:
        """The β with this mean detour or entropy. It describes the travellers, so the plan has no part in it."""
        return measures.find_beta(self.network, self.trip_mix.parts, Effort(**effort), detour=detour, entropy=entropy)

    def bottlenecks(
        self,
        betas: Iterable[float] | Sweep | None = None,
        *,
        max_detour: float | None = None,
        merge: bool = False,
        **effort: Unpack[EffortKeywords],
    ) -> Bottlenecks:
        """The places that matter only between the two ends of a sweep, which may be one that is at hand.

        `max_detour` heeds only the β with a mean detour up to that, and `merge` lists neighbours as one named
        place. Either adds each peak's detour; `max_detour=math.inf` does no more than that.
        """
        check_flows(self.measure)
        if max_detour is not None and not number(max_detour) >= 0:
            raise InputError(f"max_detour is {max_detour!r}; give 0.5 for trips at most half as long again.")
        sweep, detours = [], {}
        for scores in betas if isinstance(betas, Sweep) else self.sweep(betas, **effort):
            sweep.append(scores)
            if (merge or max_detour is not None) and 0 < scores.beta < math.inf:
                how: EffortKeywords = {"samples": scores.samples, **effort}
                detours[scores.beta] = self.totals(scores.beta, **how).detour
        bound = None if max_detour in (None, math.inf) else number(max_detour)
        return analysis.hidden_bottlenecks(sweep, detours=detours or None, max_detour=bound, merge=merge)

    def compare(
        self,
        beta: float | None = None,
        other: "Study | None" = None,
        other_beta: float | None = None,
        **effort: Unpack[EffortKeywords],
    ) -> Comparison:
        """Our scores against those of another study of the network, at another β, or both."""
        theirs = beta if other_beta is None else other_beta
        return analysis.compare(self.scores(beta, **effort), (other or self).scores(theirs, **effort))

    def effect(
        self, beta: float | None = None, against: "Study | None" = None, **effort: Unpack[EffortKeywords]
    ) -> Effect:
        """What the plan changes: from today, or from `against`, a study that differs only in its plan."""
        return self._effect(against or self.today, self._walks(beta, Effort(**effort)))

    def answer(
        self, beta: float | None = None, other: "Study | None" = None, **effort: Unpack[EffortKeywords]
    ) -> Answer:
        """Today, the plan and an `other` in one table, with a headline. The two may differ only in their plans."""
        plans = [each for each in (self, other) if each is not None and each.plan]
        if not plans:
            raise InputError(f"There is no plan to answer for; give one, as with {mention('close')}.")
        today, walks = plans[0].today, self._walks(beta, Effort(**effort))
        if other is not None:
            self._check_alike(other)
        if len(plans) == 1 or plans[0].plan == plans[1].plan:
            return Answer.of(plans[0]._effect(today, walks))
        effects = [each._effect(today, walks) for each in plans]
        return answer_of_two(effects, walks, today.planned, [each.planned for each in plans])

    def _check_alike(self, other: "Study") -> None:
        alike = not (self.plan and other.plan) or other.planned.like_for_like == self.planned.like_for_like
        if not alike or other.today.replace(like_for_like=self.like_for_like) != self.today:
            raise InputError("The two studies must differ only in their plans; make one with the other's replace().")

    def _effect(self, other: "Study", walks: Walks) -> Effect:
        self._check_alike(other)
        if self.measure == "closeness":
            walks, kept = kept_by_kind(walks, other.planned, self.planned)
            return CostEffect.of(*analysis.on_common_links(self._whole(walks), other._whole(walks)), kept)
        before = other._whole(walks)
        after, before = analysis.on_common_links(self._whole(walks), before)
        effect = Effect(before=before, after=after, **vars(walks.common_trips(other.planned, self.planned)))
        return via_effect(effect, walks, other.planned, self.planned) if self.passing.via else effect

    def critical(
        self,
        beta: float | None = None,
        *,
        top: int = TOP,
        streets: bool = False,
        by: str = "extra_cost",
        exact: bool = False,
        candidates: Any = None,
        **effort: Unpack[EffortKeywords],
    ) -> Critical:
        """Links, or named `streets`, by the harm of closing each, like for like: by "extra_cost" or by "cut_off".

        All are screened, and enough are computed to find the `top`; with `exact`, all are. `candidates` are links to
        rank by what adding each would save: a file, a DataFrame, or a list of values for `add`.
        """
        wanted = Wanted(top=top, streets=streets, by=by, exact=exact, candidates=candidates)
        if self.like_for_like is False:
            raise InputError("Links are always judged like for like here; do not turn like for like off.")
        self._refuse_via("A closure is judged by all trips")
        study = self.replace(measure="simple", like_for_like=True if self.plan else self.like_for_like)
        walks = study._walks(beta, Effort(**effort))
        return CriticalQuestion(study.plan, study.planned, study.travellers, walks, study._whole).answer(wanted)

    def fit(self, beta: float | None = None, **effort: Unpack[EffortKeywords]) -> "Fit":
        """Fit a model to the study's counts, on today's network. See `rspcore.fit`."""
        if self.measure != "simple":
            raise InputError("A counter counts every passage, so only the simple measure can be fitted to counts.")
        fitted = self._everyone.replace(model=self._count_questions.fit(beta, Effort(**effort)))
        return fitted._count_questions.stored_fit(fitted.trip_mix, fitted)

    def stored_fit(self) -> "Fit | None":
        """The fit that the study's model came from, unless that is of version 1 or the study overrides it."""
        mix = self.trip_mix
        if mix.model is None or mix.model.estimate is None or not mix.as_fitted:
            return None
        simple = self._everyone.replace(measure="simple")
        return simple._count_questions.stored_fit(mix, simple)

    def where_to_count(self, number: int = 10, **effort: Unpack[EffortKeywords]) -> "Proposal":
        """The sites whose counts would teach a fit most, beside the study's counts or its model's, if there are any."""
        return self._count_questions.where_to_count(number, Effort(**effort))

    def export(self, result: Result, path: str | os.PathLike[str], **choices: Any) -> None:
        """Write one of this study's results to a file, with its settings. The choices are `rspcore.export`'s."""
        export(result, path, **choices)

    def report(
        self,
        path: str | os.PathLike[str],
        beta: float | None = None,
        other: "Study | None" = None,
        *,
        result: Answer | Result | None = None,
        **keywords: Any,
    ) -> None:
        """Write a short report for a client, as a .pdf or an .html file.

        It is of the plan, and of the `other` study's beside it; without a plan, of the scores; or else of a `result`
        of this study. The keywords are those of any question, and those of `rspcore.export` for a map.
        """
        check_report(path)
        write_atomically(Path(path), Report(self, Path(path).name, beta, other, result, **keywords).content())

    def command(self, question: str | Result = "rank", *, against: "Study | None" = None, **flags: Any) -> str:
        """The `rsp` command that asks a question of this study: `study.command("rank", beta=0.01, links=True)`.

        `flags` are the question's own, with `origin` and `destination` for `--from` and `--to`. `against` is the
        other study of a comparison or of an effect. A result stands for the question and the flags that gave it.
        """
        if not isinstance(question, str):
            question, own = question_behind(question, self.stops, bool(self.plan))
            flags = own | flags
        settings = dict(self.settings)
        if against is not None and against.measure != self.measure:
            settings["vs_measure"] = [against.measure]
        if against is not None and against.plan != self.plan:
            settings |= {f"vs_{name}": against.settings[name] for name in stated(against.plan)}
            settings |= {"vs_plan_name": name} if (name := against.settings.get("plan_name")) else {}
            flags["vs_today"] = not against.plan and question != "rank"
        return command_for(self.network, question, settings, flags)

    @property
    def _count_questions(self) -> "CountQuestions":
        from rspcore.study.count_questions import CountQuestions  # It brings in the whole of fitting.

        return CountQuestions(self.network, self.travellers, self.counting, self.counts, self._everyone.today.settings)

    def _beta(self, given: float | None) -> float:
        if (beta := self.preset_beta if given is None else given) is None:
            raise InputError("beta is None; give a number from 0 to inf, or a preset, which has its own.")
        return beta

    @property
    def _everyone(self) -> "Study":
        return self.replace(**dict.fromkeys(settings_of(ViaSettings))) if self.passing.via else self

    def _refuse_via(self, why: str) -> None:
        if self.passing.via:
            raise InputError(f"{why}; leave out {mention('via')}.")

    def _walks(self, beta: float | None, effort: Effort) -> Walks:
        return Walks(self.network, self.trip_mix.parts, self.measure, checked_beta(self._beta(beta)), effort)

    def _whole(self, walks: Walks) -> Scores:
        """The scores under the plan; with a model, in the unit of its counts."""
        if self.passing.via:
            return self._ours(via_scores(walks, self.planned, self.passing, self.trip_mix))
        if self.measure == "closeness":
            return self._ours(self.trip_mix.unpredicted(closeness_under(walks, self.planned)))
        if not self.trip_mix.predicts(walks.beta, self.measure):
            return self._ours(self.trip_mix.unpredicted(walks.scores(self.planned)))
        estimate = self.trip_mix.predicting(walks.scores(self.today.planned), self.counts)
        return self._ours(pivoted(estimate, walks, self.planned, self._alike) if self.plan else estimate)

    @cached_property
    def _alike(self) -> Planned:
        return carry_out(self.network, self.plan, True)

    def _ours(self, scores: S) -> S:
        model, notes = self.trip_mix.model, (*scores.notes, *self.warnings)
        counts = model.estimate.counts if model and model.estimate else self.counts
        return replace(scores, settings=self.settings, notes=notes, matched=counts, trip_notes=self.trip_mix.notes)

    @cached_property
    def _key(self) -> Hashable:
        texts = tuple((name, *texts) for name, texts in self.settings.items())
        counted = self.counts and tuple((match.count, match.links, match.site) for match in self.counts.used)
        return self.network, texts, tuple(each.digest for each in self.trip_mix.parts), counted

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Study) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        settings = "".join(f", {name}={'; '.join(texts)[:60]}" for name, texts in self.settings.items())
        return f"<Study of {self.network.name or 'a network'}{settings}>"
