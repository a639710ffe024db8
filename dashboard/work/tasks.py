"""The computations behind a view, each as a task that yields ever better results."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import rspcore
from dashboard.view import Item, View, parse_numbers
from dashboard.work.jobs import Task
from dashboard.work.site import Site
from dashboard.work.uploads import Uploads
from dashboard.work.workspace import Needs
from rspcore import readers
from rspcore.analysis import Effect
from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.places.areas import area_weights
from rspcore.progress import Monitor
from rspcore.report import counted
from rspcore.results.scores import Scores, Trip
from rspcore.results.totals import TripTotals
from rspcore.results.wording import percent_text

T = TypeVar("T")

# Up to this many nodes an exact run is quick enough to repeat for a sweep, a root finder or a first picture.
_SMALL = 4000
_SWEEP_SAMPLES, _QUICK_SAMPLES = 1024, 256
_OVERHEAD_BYTES = 2000


@dataclass(frozen=True, eq=False)
class Weights:
    """The source or the target weights; `flags` are those that give them on the command line."""

    values: Floats
    note: str
    flags: dict[str, Any]


def weights_task(site: Site, uploads: Uploads, spec: str) -> Task[Weights]:
    """`spec` is "attribute:NAME", "file:TOKEN", "file:TOKEN:COLUMN" or "area:x,y,…;x,y,…"."""

    def run(monitor: Monitor, _: Weights | None) -> Iterator[Weights]:
        monitor.step("Reading who travels")
        network = site.network
        kind, _colon, rest = spec.partition(":")
        if kind == "area":
            areas = [parse_numbers(outline, "An area") for outline in rest.split(";")]
            values = area_weights(network, areas)
            where = "the area" if len(areas) == 1 else f"{len(areas)} areas"
            count = int(values.sum())
            note = f"{counted(count, site.noun[False])} in {where}, with equal weight."
            yield Weights(values, note, {"area": areas})
            return
        token, _colon, column = rest.partition(":") if kind == "file" else ("", "", "")
        if kind == "file":
            name = str(uploads.path(token))
        # Only a known attribute is passed on, since the reader would take any other text for a path.
        elif kind == "attribute" and rest in network.attributes:
            name = rest
        else:
            raise InputError(f"This network has no trip weights {spec[:60]!r}; reset them under Travellers.")
        read = readers.read_node_weights(network, name, column=column or None)
        yield Weights(read.values, read.note, {"weights": Path(name).name if token else name, "column": column or None})

    return Task(("weights", site.key, site.check, spec), run, lambda weights: weights.values.nbytes, site.key)


@dataclass(frozen=True, eq=False)
class Study:
    """A network and who travels on it."""

    site: Site
    specs: tuple[str, str]
    sources: Weights | None
    targets: Weights | None

    @classmethod
    def of(cls, view: View, needs: Needs) -> "Study":
        site, specs = needs.site(view), (view.sources, view.targets)
        uploads = needs.workspace.uploads
        sources, targets = (needs.get(weights_task(site, uploads, spec)) if spec else None for spec in specs)
        return cls(site, specs, sources, targets)

    @property
    def large(self) -> bool:
        return self.site.network.n_nodes > _SMALL

    @property
    def sweep_samples(self) -> int | None:
        return _SWEEP_SAMPLES if self.large else None

    def scores(self, view: View) -> Task[Scores]:
        def run(monitor: Monitor, best: Scores | None) -> Iterator[Scores]:
            if best is not None and best.exact:
                return
            arguments = self._arguments(monitor)
            effort = {name: arguments.pop(name) for name in ("progress", "cancel")}
            study = rspcore.Study(self.site.network, measure=view.measure, **arguments)
            for scores in study.sharpening(view.beta, **effort):
                if best is None or scores.samples is None or scores.samples > (best.samples or 0):
                    yield scores

        return self._task(("scores", view.measure, view.beta), run, _size)

    def sweep(self, view: View) -> Task[tuple[Scores, ...]]:
        def run(monitor: Monitor, earlier: tuple[Scores, ...] | None) -> Iterator[tuple[Scores, ...]]:
            results, stops = earlier or (), self.site.stops
            for beta in stops[len(results) :]:
                monitor.step("Sweeping β", len(results) / len(stops))
                arguments = self._arguments(Monitor(None, monitor.cancel), samples=self.sweep_samples)
                results += (rspcore.compute(self.site.network, beta, measure=view.measure, **arguments),)
                yield results

        return self._task(("sweep", view.measure), run, lambda results: sum(map(_size, results)))

    def trip(self, view: View) -> Task[Trip]:
        network = self.site.network
        ends = tuple(network.nodes[i] for i in node_positions((*view.origin, *view.destination)))

        def run(_monitor: Monitor, _: Trip | None) -> Iterator[Trip]:
            if len(ends) != 2:
                raise InputError("A trip needs one origin and one destination; choose them again.")
            yield rspcore.trip(network, ends[0], ends[1], view.beta, measure=view.measure)

        return self._task(("trip", view.measure, view.beta, ends), run, _size)

    def closure(self, view: View) -> Task[Effect]:
        network = self.site.network
        nodes = [network.nodes[i] for i in node_positions(view.closed)]
        links = [item.position for item in view.closed if item.is_link]

        def run(monitor: Monitor, best: Effect | None) -> Iterator[Effect]:
            if best is not None and best.after.exact:
                return
            quick = best is None and (self.large or view.measure == "net") and network.n_nodes > _QUICK_SAMPLES
            for samples in (_QUICK_SAMPLES, None) if quick else (None,):
                arguments = self._arguments(monitor, samples=samples, measure=view.measure)
                yield rspcore.closure(network, view.beta, nodes=nodes, links=links, **arguments)

        key = ("closure", view.measure, view.beta, frozenset(view.closed))
        return self._task(key, run, lambda closure: _size(closure.before) + _size(closure.after))

    def totals(self, view: View) -> Task[TripTotals]:
        def run(monitor: Monitor, _: object) -> Iterator[TripTotals]:
            # The detour is almost free, so it does not wait for the entropy.
            for entropy in (False, True):
                yield rspcore.trip_totals(self.site.network, view.beta, entropy=entropy, **self._quickly(monitor))

        return self._task(("totals", view.beta), run, lambda _: 0)

    def find_beta(self, name: str, value: float) -> Task[float]:
        """`name` is "detour" or "entropy"."""

        def run(monitor: Monitor, _: object) -> Iterator[float]:
            network, arguments = self.site.network, self._quickly(monitor)
            # The library takes and words a detour as a fraction, but the page speaks of percentages.
            if name == "detour" and value > (most := rspcore.trip_totals(network, 0.0, **arguments).detour):
                raise InputError(
                    f"No β makes trips {percent_text(value)} longer; "
                    f"on this network the detour ranges from 0 to {percent_text(most)}."
                )
            yield rspcore.find_beta(network, **{name: value, **arguments})

        return self._task(("target", name, value), run, lambda _: 0)

    def _quickly(self, monitor: Monitor) -> dict[str, Any]:
        return self._arguments(monitor, samples=_QUICK_SAMPLES if self.large else None)

    def _arguments(self, monitor: Monitor, **others: Any) -> dict[str, Any]:
        return {
            "source_weights": self.sources and self.sources.values,
            "target_weights": self.targets and self.targets.values,
            "progress": monitor.progress,
            "cancel": monitor.cancel,
            **others,
        }

    def _task(
        self, key: Hashable, run: Callable[[Monitor, T | None], Iterator[T]], size: Callable[[T], int]
    ) -> Task[T]:
        site = self.site
        overhead = _OVERHEAD_BYTES + sum(map(len, self.specs))
        return Task((key, site.key, site.check, self.specs), run, lambda v: size(v) + overhead, site.key)


def node_positions(items: tuple[Item, ...]) -> list[int]:
    return [item.position for item in items if not item.is_link]


def _size(scores: Scores) -> int:
    return (scores.nodes.nbytes + scores.links.nbytes) * (1 if scores.node_stderr is None else 2)
