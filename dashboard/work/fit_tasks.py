"""Fitting a page's counts, finding the fit behind its model, and the files that a fit gives."""

import zlib
from dataclasses import dataclass
from typing import Any

from dashboard.view import TRAVEL_FIELDS, Stated, View, parse_number
from dashboard.work.downloads import Download, command_of, file_name
from dashboard.work.jobs import Task
from dashboard.work.model import WALK_FIELDS, predicting, recorded, trips_of
from dashboard.work.questions import effort
from dashboard.work.studies import keywords
from dashboard.work.uploads import Uploads
from dashboard.work.workspace import Lookup
from rspcore import InputError, Study
from rspcore.counts.model import is_version_1
from rspcore.counts.model_file import keep_model
from rspcore.counts.result import Fit
from rspcore.exports import export_bytes
from rspcore.progress import Monitor
from rspcore.settings.counting import HOURLY, SIMULATED
from rspcore.study.counting import model_of

#: The unit of predictions from simulated counts, which labels them wherever they go.
SIMULATED_UNIT = "simulated people"
#: These word a fit. Only where they turn a day's count into an hour's does it need a new one.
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
    hourly: bool

    @property
    def beta(self) -> float | None:
        return parse_number(self.fixed_beta, "β") if self.fixed_beta else None

    @property
    def digest(self) -> str:
        """The address keeps this as `asked`, which tells whether its model is still the answer."""
        return f"{zlib.crc32(repr((self.travellers.pairs, self.fixed_beta)).encode()):08x}"

    @classmethod
    def of(cls, view: View) -> "Asked":
        texts = {name: view.texts[name] for name in FIT_FIELDS}
        texts |= {name: texts[f"fix_{name}"] for name in WALK_FIELDS} | {"ends": texts["ends"] or "length"}
        hourly = view.travellers["hourly"] == "yes" or bool(HOURLY.search(view.travellers["count_unit"]))
        return cls(Stated.of(texts, TRAVEL_FIELDS), texts["fix_beta"], hourly)


@dataclass(frozen=True, eq=False)
class Fitted:
    """`asked` is None unless the page would ask for this very fit again."""

    asked: Asked | None
    fit: Fit

    def command(self, **flags: Any) -> str:
        if self.asked is None:
            return ""
        study = self.fit.study.replace(model=None)
        return command_of(study, "fit", beta=self.asked.beta, samples=self.fit.tested.samples, **flags)


def samples_for(study: Study) -> int | None:
    return _SAMPLES if study.network.n_nodes > _MOST_EXACT_NODES else None


def fit_of(view: View, lookup: Lookup) -> dict[str, Any]:
    """Fit the view's counts: the `changes` that make the model the page's study, and its `trust`."""
    loaded, asked, uploads = lookup.loaded(view), Asked.of(view), lookup.workspace.uploads

    def work(monitor: Monitor) -> Fit:
        monitor.step("Reading the counts")
        study = Study(loaded.network, **keywords(asked.travellers, loaded.network, uploads), hourly=asked.hourly)
        return study.fit(asked.beta, **effort(monitor, samples_for(study)))

    fit = lookup.get(Task.once(("fit", loaded.network, asked), work, _size, loaded.key))
    simulated = {"count_unit": SIMULATED_UNIT} if view.travellers["counts"] == SIMULATED else {}
    changes = _showing(view, fit.study, asked.travellers) | {"asked": asked.digest, **simulated}
    return {"changes": changes, "trust": fit.tested.model.trust()}


def use_model(view: View, study: Study, uploads: Uploads, token: str) -> dict[str, str]:
    """Open a model's file, for the travellers that the page has."""
    network, travellers, path = study.network, Asked.of(view).travellers, uploads.path(token)
    model = model_of(path, network)
    given = {name: value for name, value in keywords(travellers, network, uploads).items() if name not in WALK_FIELDS}
    opened = Study(network, **given, model=keep_model(path.read_bytes()))
    if not opened.trip_mix.as_fitted:
        raise InputError(
            "The model was fitted with other costs, weights or gateways than the page has; set those as they were, "
            "and open it again."
        )
    unit = model.estimate.unit if model.estimate else ""
    return _showing(view, opened, travellers) | {"asked": "", "step": "fit"} | ({"count_unit": unit} if unit else {})


def _showing(view: View, fitted: Study, travellers: Stated) -> dict[str, str]:
    assert fitted.trip_mix.model is not None
    shown = {"count": "", "colour": "links", "rows": "streets" if view.rows == "streets" else "links"}
    return {"model": fitted.counting.model, **predicting(fitted.trip_mix.model, trips_of(travellers)), **shown}


def kept_fit(view: View, lookup: Lookup) -> Fitted | None:
    """The fit that gave the view's model, from that model's file. A model of 0.2.0 has none."""
    loaded, name, uploads = lookup.loaded(view), view.travellers["model"], lookup.workspace.uploads
    if not name or is_version_1(name):
        return None
    network, asked = loaded.network, Asked.of(view) if Asked.of(view).digest == view.texts["asked"] else None
    words = Stated.of(view.texts, (*_WORDS, "model"))

    def work(monitor: Monitor) -> Fitted | None:
        model = model_of(keywords(words, network, uploads)["model"], network)
        back = view.changed({"decay": ""}).changed(predicting(model, recorded(view)["fitted"])).travellers
        stated = back if asked is None else Stated(asked.travellers.pairs + words.pairs)
        fit = Study(network, **keywords(stated, network, uploads)).stored_fit()
        return None if fit is None else Fitted(asked, fit)

    key = "fitted", network, view.travellers, view.texts["fitted"], asked
    return lookup.get(Task.once(key, work, lambda found: _size(found.fit) if found else 0, loaded.key))


def _size(fit: Fit) -> int:
    return 1000 * len(fit.tested.counts.matches) + 8 * fit.links.nbytes + 20 * fit.nodes.nbytes


def fit_download(what: str, suffix: str, fitted: Fitted | None) -> Download:
    """`what` is "fit" for the predictions by link, "counts" or "model"."""
    if fitted is None:
        raise InputError("This model does not hold the details of its fit; fit again to download them.")
    fit = fitted.fit
    if what == "model":
        # It keeps the name by which the page's commands call it.
        name = str(fit.study.counting.model)
        return Download(name, fitted.command(save_model=name), lambda *_: fit.model_bytes())
    kind = "simulated " if fit.tested.model.simulated else ""
    if what == "counts":
        name = file_name(fit.study, f"{kind}counts matched", ".csv")
        return Download(name, fitted.command(matches=name), lambda *_: fit.counts_bytes())
    name = file_name(fit.study, f"{kind}predicted links", suffix)
    return Download(name, fitted.command(output=name), lambda _, say: export_bytes(fit, suffix, notify=say))
