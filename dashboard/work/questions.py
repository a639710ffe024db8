"""The questions that a page asks of a study, each as a task that yields ever better results."""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from dashboard.work.jobs import Task
from rspcore import ComputeError, InputError, Scores, Study, Trip
from rspcore.analysis import Answer, Bottlenecks, Effect
from rspcore.places.links import is_streets
from rspcore.progress import Monitor
from rspcore.results.sweep import Sweep
from rspcore.results.totals import TripTotals
from rspcore.results.via import Via
from rspcore.results.wording import percent_text
from rspcore.settings import EffortKeywords

T = TypeVar("T")

# Up to this many nodes an exact run is quick enough to repeat for a sweep or a root finder.
_SMALL = 4000
_SWEEP_SAMPLES, _QUICK_SAMPLES, _ROUGH_SAMPLES = 1024, 256, 64
_OVERHEAD_BYTES = 2000
_MOST_TRIES = 4
_BEARABLE = 0.5


@dataclass(frozen=True)
class Questions:
    """The study is the key of each answer. `owner` is the entry of the cache that counts the study's own memory."""

    study: Study
    owner: Hashable

    @property
    def large(self) -> bool:
        return self.study.network.n_nodes > _SMALL

    def sweep_samples(self, beta: float) -> int | None:
        return self.study.useful_samples(beta, _SWEEP_SAMPLES if self.large else None)

    def scores(self, beta: float) -> Task[Scores]:
        def run(monitor: Monitor, best: Scores | None) -> Iterator[Scores]:
            if best is not None and best.exact:
                return
            for scores in self.study.sharpening(beta, **effort(monitor)):
                if best is None or scores.samples is None or scores.samples > (best.samples or 0):
                    yield scores

        return self._task(("scores", beta), run, _size)

    def sweep(self, stops: Sequence[float]) -> Task[tuple[Scores, ...]]:
        def run(monitor: Monitor, earlier: tuple[Scores, ...] | None) -> Iterator[tuple[Scores, ...]]:
            results = earlier or ()
            for beta in stops[len(results) :]:
                monitor.step("Sweeping β", len(results) / len(stops))
                results += (self.study.scores(beta, samples=self.sweep_samples(beta), cancel=monitor.cancel),)
                yield results

        return self._task(("sweep",), run, lambda results: sum(map(_size, results)))

    def detour_bound(self, stated: float | None) -> float:
        """People in streets bear only modest detours. A graph's walkers are no people, and its peaks lie far beyond."""
        network = self.study.network
        usual = _BEARABLE if network.cost_unit or is_streets(network) else math.inf
        return usual if stated is None else stated

    def bottlenecks(self, sweep: Sequence[Scores], stated: float | None) -> Task[Bottlenecks]:
        max_detour = self.detour_bound(stated)

        def in_turn(monitor: Monitor) -> Iterator[Scores]:
            for k, scores in enumerate(sweep):
                monitor.step("Finding the detours", k / len(sweep))
                yield scores

        def run(monitor: Monitor, _: object) -> Iterator[Bottlenecks]:
            at_hand = Sweep(in_turn(monitor))
            yield self.study.bottlenecks(at_hand, max_detour=max_detour, merge=True, cancel=monitor.cancel)

        return self._task(("bottlenecks", max_detour), run, lambda found: sum(map(_size, found.sweep)))

    def trip(self, ends: tuple[str, str], beta: float) -> Task[Trip]:
        def run(monitor: Monitor, _: object) -> Iterator[Trip]:
            yield self.study.trip(*ends, beta, **effort(monitor))

        return self._task(("trip", ends, beta), run, _size)

    def effect(self, against: Study, beta: float) -> Task[Effect]:
        study = self.study

        def run(monitor: Monitor, best: Effect | None) -> Iterator[Effect]:
            if best is not None and best.after.exact:
                return
            ladder = [] if best or study.passing.via else study.sample_ladder(beta)
            for samples in (*ladder[:1], None):
                yield (effect := study.effect(beta, against, **effort(monitor, samples)))
                if effect.after.exact and effect.after.prediction is None:
                    return

        return self._task(("effect", against.plan, beta), run, lambda effect: sum(map(_size, effect.computations)))

    def answer(self, other: Study, beta: float) -> Task[Answer]:
        def run(monitor: Monitor, best: Answer | None) -> Iterator[Answer]:
            ladder = [] if best or self.study.passing.via else self.study.sample_ladder(beta)
            for samples in (*ladder[:1], None):
                yield self.study.answer(beta, other, **effort(monitor, samples))

        def size(answer: Answer) -> int:
            return sum(_size(scores) for effect in answer.effects for scores in effect.computations)

        return self._task(("answer", other.plan, beta), run, size)

    def totals(self, beta: float) -> Task[TripTotals]:
        def run(monitor: Monitor, _: object) -> Iterator[TripTotals]:
            # The detour is almost free, so it does not wait for the entropy.
            for entropy in (False, True):
                yield self.study.totals(beta, entropy=entropy, **self._quickly(monitor))

        return self._task(("totals", beta), run, lambda _: 0)

    def find_beta(self, name: str, value: float) -> Task[float]:
        """`name` is "detour" or "entropy"."""

        def run(monitor: Monitor, _: object) -> Iterator[float]:
            how = self._quickly(monitor)
            if name == "entropy":
                yield self.study.find_beta(entropy=value, **how)
                return
            # The library takes and words a detour as a fraction, but the page speaks of percentages.
            if value > (most := self.study.today.totals(0.0, **how).detour):
                raise InputError(
                    f"No β makes trips {percent_text(value)} longer; "
                    f"on this network the detour ranges from 0 to {percent_text(most)}."
                )
            yield self.study.find_beta(detour=value, **how)

        return self._task(("target", name, value), run, lambda _: 0)

    def stop_near(self, detour: float, stops: Sequence[float], start: float) -> Task[float]:
        """The stop at which trips are about that much longer, by a few small samples, since a page waits for it."""

        def run(monitor: Monitor, _: object) -> Iterator[float]:
            monitor.step("Choosing β")
            ratios: dict[float, float] = {}
            beta = start
            # Whatever stops these trips from being computed is for the map to report.
            with suppress(InputError, ComputeError):
                while beta not in ratios and len(ratios) < _MOST_TRIES:
                    found = self.study.totals(beta, samples=_ROUGH_SAMPLES, cancel=monitor.cancel).detour
                    ratios[beta] = math.log(min(max(found / detour, 1e-3), 1e3))
                    # The detour falls roughly as 1/β.
                    guess = math.log(beta) + ratios[beta]
                    beta = min((abs(math.log(stop) - guess), stop) for stop in stops[1:-1])[1]
            yield min(ratios, key=lambda tried: abs(ratios[tried]), default=start)

        return self._task(("stop near", detour), run, lambda _: 0)

    def _quickly(self, monitor: Monitor) -> EffortKeywords:
        return effort(monitor, _QUICK_SAMPLES if self.large else None)

    def _task(
        self, question: Hashable, run: Callable[[Monitor, T | None], Iterator[T]], size: Callable[[T], int]
    ) -> Task[T]:
        return Task((question, self.study), run, lambda value: size(value) + _OVERHEAD_BYTES, self.owner)


def effort(monitor: Monitor, samples: int | None = None) -> EffortKeywords:
    return {"samples": samples, "progress": monitor.progress, "cancel": monitor.cancel}


def _size(scores: Scores) -> int:
    copies = 5 if isinstance(scores, Via) else 1 if scores.node_stderr is None else 2
    return (scores.nodes.nbytes + scores.links.nbytes) * copies
