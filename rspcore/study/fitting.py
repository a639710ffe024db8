"""Fitting a study to its counts."""

import math
import re
from dataclasses import fields
from typing import TYPE_CHECKING

from rspcore.counts.fitting import fit_model
from rspcore.counts.matching import Counts
from rspcore.counts.model import Walk
from rspcore.counts.result import Fit
from rspcore.counts.search import Grid
from rspcore.errors import InputError
from rspcore.measures.request import checked_beta
from rspcore.network import Network
from rspcore.places.links import metres_per_cost
from rspcore.settings import Counting, Effort, Travellers
from rspcore.settings.presets import PRESETS
from rspcore.study.counting import stated_walk, trip_kinds

if TYPE_CHECKING:
    from rspcore.study.study import Study

_FASTEST_WALK = 3.0
_HOURLY = re.compile(r"hour|(?<![a-z])[vpb]ph(?![a-z])", re.I)


def fit_study(study: "Study", beta: float | None, effort: Effort) -> Fit:
    if study.counts is None:
        raise InputError("There is nothing to fit to; give counts.")
    if study.measure != "simple":
        raise InputError("A counter counts every passage, so only the simple measure can be fitted to counts.")
    kinds, _ = trip_kinds(study.network, study.travellers, study.counting)
    grid = _grid(study.network, study.travellers, None if beta is None else checked_beta(beta))
    trial = fit_model(study.counts, kinds, grid, effort)
    # The predictions come from the model's text, so that whoever repeats it gets the very same.
    fitted = study.replace(model=str(trial.model))
    scores = fitted.today.scores(**vars(effort))
    given = {each.name: getattr(scores, each.name) for each in fields(scores)}
    return Fit(**given, study=fitted, trial=trial, hourly=is_hourly(study.counting, study.counts))


def _grid(network: Network, travellers: Travellers, beta: float | None) -> Grid:
    """The search starts from a preset, and from the paper's walker on nearly shortest paths."""
    fast = network.cost_unit == "s" and (metres_per_cost(network) or 0.0) > _FASTEST_WALK
    fast |= network.report.options.get("network") == "drive"
    preset = PRESETS[travellers.preset or ("drive" if fast else "walk")]
    starts = [Walk(preset.beta, preset.turn_cost, preset.within or math.inf), Walk(0.05, None, math.inf)]
    fixed = stated_walk(travellers) | ({} if beta is None else {"beta": beta})
    return Grid.of(network, fixed, starts)


def is_hourly(counting: Counting, counts: Counts) -> bool:
    return counting.hourly or counts.simulated or bool(_HOURLY.search(f"{counts.column} {counting.count_unit}"))
