"""Everything that one server shares between its pages, and how a view's source becomes a network."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar, cast

from dashboard.view import Source, View, parse_numbers
from dashboard.work.jobs import Jobs, State, Task
from dashboard.work.site import Site
from dashboard.work.uploads import Uploads
from rspcore import readers
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.progress import Monitor

T = TypeVar("T")

DEFAULT_EXAMPLE = "helsinki"


class Pending(Exception):
    """A result is not there: not yet, or no longer."""


class OtherNetwork(Exception):
    """The view was made for another network than its source gives now."""


@dataclass(frozen=True)
class Workspace:
    """`served` is the network that the server started with; `services` are the addresses for downloads."""

    jobs: Jobs
    uploads: Uploads
    served: Network | None
    services: Mapping[str, str]

    def site_task(self, source: Source) -> Task[Site]:
        key = ("site", source)

        def run(monitor: Monitor, _: Site | None) -> Iterator[Site]:
            monitor.step("Reading the network")
            network = self._load(source, monitor)
            if not network.n_nodes:
                raise InputError("The network has no nodes, so there is nothing to draw; open another.")
            yield Site.of(key, network, monitor)

        return Task(key, run, lambda site: site.size)

    def origin(self, source: Source) -> tuple[str | None, dict[str, Any]]:
        """The first argument of `load` and the options that come with it.

        The browser chooses among examples and its own uploads: it never names a path or an address.
        """
        if source.example:
            if source.example not in readers.EXAMPLES:
                raise InputError(f"There is no example {source.example!r}; choose one from the list.")
            return source.example, {}
        if source.file:
            return str(self.uploads.path(source.file)), {}
        if source.place or source.point or source.bbox:
            return None, dict(self.services)
        if self.served is None:
            return DEFAULT_EXAMPLE, {}
        return self.served.report.source or None, dict(self.served.report.options)

    def _load(self, source: Source, monitor: Monitor) -> Network:
        if source == Source() and self.served is not None:
            return self.served
        origin, options = self.origin(source)
        for name, text in asdict(source).items():
            if text and name not in ("example", "file"):
                options["bbox" if name == "crop" else name] = self._option(name, text)
        network = readers.load(origin, **options, progress=monitor.progress, cancel=monitor.cancel)
        return self._as_users_know_it(network, source)

    def _as_users_know_it(self, network: Network, source: Source) -> Network:
        """Commands and exports name an upload as its owner does, and do not give our services away."""
        report = network.report
        options = {name: value for name, value in report.options.items() if name not in self.services}
        if source.nodes:
            options["nodes"] = Path(options["nodes"]).name
        known = replace(report, source=Path(report.source).name if source.file else report.source, options=options)
        return network if known == report else network.replace(report=known)

    def _option(self, name: str, text: str) -> Any:
        if name == "nodes":
            return str(self.uploads.path(text))
        if name in ("directed", "keep_all"):
            return text == "yes"
        if name == "radius":
            return parse_numbers(text, "The radius", 1)[0]
        # Any other definition of a reference system could name files.
        if name == "crs" and not re.fullmatch(r"(?i)(EPSG|ESRI):\d+", text):
            raise InputError(f"Give the reference system by its code, such as EPSG:3067, not {text!r}.")
        return text


@dataclass
class Needs:
    """Looks results up, and notes which tasks that took. It starts nothing."""

    workspace: Workspace
    tasks: list[Task[Any]] = field(default_factory=list)
    states: list[State] = field(default_factory=list)
    ahead: list[Task[Any]] = field(default_factory=list)

    def get(self, task: Task[T]) -> T:
        """The task's best value so far. Raises its error, or Pending."""
        state = self.workspace.jobs.state(task.key)
        self.tasks.append(task)
        self.states.append(state)
        if state.error is not None:
            raise type(state.error)(str(state.error))
        if state.value is None:
            raise Pending
        return cast(T, state.value)

    def site(self, view: View) -> Site:
        site = self.get(self.workspace.site_task(view.source))
        if site.check != view.check or not all(map(site.has, view.items)):
            raise OtherNetwork
        return site
