"""Everything that one server shares between its pages, and how a view's source becomes a network."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar, cast

from dashboard.view import LOAD_SETTINGS, Stated, View
from dashboard.work.jobs import Jobs, State, Task
from dashboard.work.loaded import Loaded
from dashboard.work.uploads import Uploads
from rspcore import InputError, Network, load
from rspcore.progress import Monitor
from rspcore.readers import EXAMPLES
from rspcore.readers.options import names_file
from rspcore.readers.released.rereading import as_released
from rspcore.study.memory import network_bytes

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
    tile_url: str = ""
    #: How often each source has been downloaded afresh.
    refreshed: Counter[Stated] = field(default_factory=Counter)

    def loading(self, source: Stated) -> Task[Loaded]:
        key = ("network", source, self.refreshed[source])

        def work(monitor: Monitor) -> Loaded:
            monitor.step("Reading the network")
            as_served = self.served is not None and not source and not self.refreshed[source]
            network = self.served if self.served is not None and as_served else self._load(source, monitor)
            if not network.n_nodes:
                raise InputError("The network has no nodes, so there is nothing to draw; open another.")
            return Loaded.of(key, network, monitor)

        return Task.once(key, work, lambda loaded: network_bytes(loaded.network))

    def refreshing(self, source: Stated, request: str) -> Task[bool]:
        """Renews the download on disk, once for each `request`. After that, `loading` reads it again."""

        def work(monitor: Monitor) -> bool:
            self._load(source, monitor, refresh=True)
            self.refreshed[source] += 1
            return True

        return Task.once(("refresh", source, request), work, None)

    def as_released(self, source: Stated, monitor: Monitor) -> Network:
        """The network as version 0.1.0 read it."""
        origin, options = self._arguments(source)
        return as_released("0.1", load, origin, **options, progress=monitor.progress, cancel=monitor.cancel)

    def origin(self, source: Stated) -> tuple[str | None, dict[str, Any]]:
        """The first argument of `load` and the options that come with it.

        The browser chooses among examples and its own uploads: it never names a path or an address.
        """
        if example := source["example"]:
            if example not in EXAMPLES:
                raise InputError(f"There is no example {example!r}; choose one from the list.")
            return example, {}
        if source["file"]:
            return str(self.uploads.path(source["file"])), {}
        if source["place"] or source["point"] or source["bbox"]:
            return None, dict(self.services)
        if self.served is None:
            return DEFAULT_EXAMPLE, {}
        return self.served.report.source or None, dict(self.served.report.options)

    def _arguments(self, source: Stated) -> tuple[str | None, dict[str, Any]]:
        origin, options = self.origin(source)
        given = {"bbox" if name == "crop" else name: text for name, text in source.pairs}
        return origin, options | {name: self._option(name, given[name]) for name in LOAD_SETTINGS if name in given}

    def _option(self, name: str, text: str) -> Any:
        setting = LOAD_SETTINGS[name]
        if setting.kind.file and not (name == "focus" and not names_file(text)):
            return str(self.uploads.path(text))
        return setting.checked(without_paths(name, text))

    def _load(self, source: Stated, monitor: Monitor, **more: Any) -> Network:
        origin, options = self._arguments(source)
        network = load(origin, **options, **more, progress=monitor.progress, cancel=monitor.cancel)
        return self._as_users_know_it(network, source)

    def _as_users_know_it(self, network: Network, source: Stated) -> Network:
        """Commands and exports name an upload as its owner does, and do not give our services away."""
        report = network.report
        options = {name: value for name, value in report.options.items() if name not in self.services}
        uploaded = [name for name in options if LOAD_SETTINGS.get(name) and LOAD_SETTINGS[name].kind.file]
        options |= {name: Path(options[name]).name for name in uploaded if self.uploads.is_token(source[name])}
        known = replace(report, source=Path(report.source).name if source["file"] else report.source, options=options)
        return network if known == report else network.replace(report=known)


def without_paths(name: str, text: str) -> str:
    # Any other definition of a reference system than its code could name files.
    if name.endswith("crs") and not re.fullmatch(r"(?i)(EPSG|ESRI):\d+", text):
        raise InputError(f"Give the reference system by its code, such as EPSG:3067, not {text!r}.")
    return text


@dataclass
class Lookup:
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
            raise type(state.error)(state.error.marked)
        if state.value is None:
            raise Pending
        return cast(T, state.value)

    def loaded(self, view: View) -> Loaded:
        loaded = self.get(self.workspace.loading(view.source))
        if loaded.check != view.check:
            raise OtherNetwork
        return loaded
