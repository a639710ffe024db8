"""Counts, and the fit to them."""

from rspcore.counts.fitting import FEWEST_COUNTS, Trial
from rspcore.counts.matching import LEFT_OUT, Counts, Match
from rspcore.counts.model import Model
from rspcore.counts.result import Fit
from rspcore.counts.validation import DISTRICTS, LEVEL, Agreement
from rspcore.readers.io.asking import Question
from rspcore.study.counting import READING_COUNTS, count_options, trip_kinds
from rspcore.study.fitting import is_hourly
from rspcore.study.travel import reading_options

__all__ = [
    "DISTRICTS",
    "FEWEST_COUNTS",
    "LEFT_OUT",
    "LEVEL",
    "READING_COUNTS",
    "Agreement",
    "Counts",
    "Fit",
    "Match",
    "Model",
    "Question",
    "Trial",
    "count_options",
    "is_hourly",
    "reading_options",
    "trip_kinds",
]
