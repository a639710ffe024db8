"""Fitting a page's counts, keeping the fit for its panel, and the files that it gives."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from dashboard.view import TRAVEL_FIELDS, Stated, View, parse_number
from dashboard.work.jobs import Task
from dashboard.work.loaded import Loaded
from dashboard.work.model import WALK_FIELDS, predicting, trips_of
from dashboard.work.questions import effort
from dashboard.work.studies import keywords
from dashboard.work.uploads import Uploads
from dashboard.work.workspace import Lookup
from rspcore import InputError, Study
from rspcore.doors.counts import Fit, is_hourly
from rspcore.doors.results import csv_text, export_bytes
from rspcore.doors.stating import SIMULATED, Monitor

#: The unit of predictions from simulated counts, which labels them wherever they go.
SIMULATED_UNIT = "simulated people"
#: These only word a fit, so changing them needs no new one.
_WORDS = ("count_unit", "hourly")
#: What the map's travellers say of these is not for a fit, which searches them unless `fix_…` says otherwise.
_SEARCHED = (*WALK_FIELDS, "decay")
#: The parameters that a fit depends on.
FIT_FIELDS = (
    *(name for name in TRAVEL_FIELDS if name not in (*_WORDS, *_SEARCHED, "model")),
    *(f"fix_{name}" for name in ("beta", *WALK_FIELDS)),
)
_MOST_EXACT_NODES, _SAMPLES = 10_000, 1024


@dataclass(frozen=True)
class Asked:
    """All that a fit depends on, apart from the network."""

    travellers: Stated
    fixed_beta: str

    @property
    def beta(self) -> float | None:
        return parse_number(self.fixed_beta, "β") if self.fixed_beta else None

    @classmethod
    def of(cls, view: View) -> "Asked":
        texts = {name: view.texts[name] for name in FIT_FIELDS}
        texts |= {name: texts[f"fix_{name}"] for name in WALK_FIELDS} | {"ends": texts["ends"] or "length"}
        return cls(Stated.of(texts, TRAVEL_FIELDS), texts["fix_beta"])


@dataclass(frozen=True, eq=False)
class Fitted:
    asked: Asked
    fit: Fit

    @property
    def model(self) -> str:
        return str(self.fit.trial.model)

    def changes(self, view: View) -> dict[str, str]:
        """What makes this model the page's study."""
        simulated = {"count_unit": SIMULATED_UNIT} if view.travellers["counts"] == SIMULATED else {}
        shown = {"count": "", "colour": "links", "rows": "streets" if view.rows == "streets" else "links"}
        trips = trips_of(self.asked.travellers)
        return {"model": self.model, **predicting(self.fit.trial.model, trips), **simulated, **shown}

    def worded(self, view: View) -> "Fitted":
        """In the unit that the view gives the counts."""
        fit, study = self.fit, self.fit.study.replace(**{name: view.travellers[name] or None for name in _WORDS})
        prediction = fit.prediction and replace(fit.prediction, unit=study.traffic.unit)
        hourly = is_hourly(study.counting, fit.trial.counts)
        return replace(
            self, fit=replace(fit, study=study, settings=study.settings, prediction=prediction, hourly=hourly)
        )

    def command(self, **flags: Any) -> str:
        study: Study = self.fit.study.replace(model=None)
        try:
            return study.command("fit", beta=self.asked.beta, samples=self.fit.samples, **flags)
        except InputError:
            return ""  # The server was given a network that was made in Python.


def fit_of(view: View, lookup: Lookup) -> Fitted:
    """Fit the view's counts. The fit is then also kept under its model, by which `kept_fit` finds it."""
    loaded = lookup.loaded(view)
    fitted = lookup.get(_fitting(loaded, Asked.of(view), lookup.workspace.uploads))
    lookup.get(Task.once(_kept(loaded, view, fitted.model), lambda _: fitted, _size, loaded.key))
    return fitted


def kept_fit(view: View, lookup: Lookup) -> Fitted | None:
    """The fit that gave the view's model, if the server still has it. This never starts one."""
    loaded, model, workspace = lookup.loaded(view), view.travellers["model"], lookup.workspace
    keys = _fitting(loaded, Asked.of(view), workspace.uploads).key, _kept(loaded, view, model)
    fits: list[Fitted | None] = [workspace.jobs.state(key).value for key in keys]
    return next((each for each in fits if each and each.model == model), None)


def _fitting(loaded: Loaded, asked: Asked, uploads: Uploads) -> Task[Fitted]:
    def work(monitor: Monitor) -> Fitted:
        monitor.step("Reading the counts")
        network = loaded.network
        study = Study(network, **keywords(asked.travellers, network, uploads))
        samples = _SAMPLES if network.n_nodes > _MOST_EXACT_NODES else None
        return Fitted(asked, study.fit(asked.beta, **effort(monitor, samples)))

    return Task.once(("fit", loaded.network, asked), work, _size, loaded.key)


def _kept(loaded: Loaded, view: View, model: str) -> tuple[object, ...]:
    return "fitted", loaded.network, view.travellers["counts"], model


def _size(fitted: Fitted) -> int:
    fit = fitted.fit
    return 1000 * len(fit.trial.counts.matches) + 4 * fit.links.nbytes + 20 * fit.nodes.nbytes


@dataclass(frozen=True)
class FitDownload:
    """The predictions by link or, `by_count`, the table of the counts. Its command writes the same bytes."""

    fitted: Fitted
    by_count: bool
    suffix: str

    @classmethod
    def of(cls, what: str, suffix: str, view: View, lookup: Lookup) -> "FitDownload":
        if (fitted := kept_fit(view, lookup)) is None:
            raise InputError("The server no longer has the details of this fit; fit again to download them.")
        return cls(fitted.worded(view), what == "counts", ".csv" if what == "counts" else suffix)

    @property
    def name(self) -> str:
        fit = self.fitted.fit
        what = "simulated " * fit.trial.model.simulated + ("counts matched" if self.by_count else "predicted links")
        return re.sub(r"\W+", "-", f"{fit.network.name.split('.')[0]} {what}".lower()).strip("-") + self.suffix

    @property
    def command(self) -> str:
        return self.fitted.command(**{"matches" if self.by_count else "output": self.name})

    def content(self, monitor: Monitor, notify: Callable[[str], None]) -> bytes:
        monitor.step("Preparing the file")
        if self.by_count:
            return csv_text(self.fitted.fit.count_table()).encode(errors="replace")
        return export_bytes(self.fitted.fit, self.suffix, links=True, notify=notify)
