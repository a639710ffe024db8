"""Counts, and the fit to them."""

from rspcore.counts.attributes import NONE, attribute_choices, picked_attributes
from rspcore.counts.fitting import FEWEST_COUNTS, Trial
from rspcore.counts.matching import LEFT_OUT, Counts, Match
from rspcore.counts.model import Model, is_version_1
from rspcore.counts.model_file import is_kept_name, is_model_file, keep_model
from rspcore.counts.proposing import MOST_SITES, Proposal
from rspcore.counts.result import Fit, coverage_sentence, model_bytes
from rspcore.counts.rivals import RIVALS
from rspcore.counts.validation import DISTRICTS, Test
from rspcore.readers.io.asking import Question
from rspcore.readers.travel.counts import HOURLY
from rspcore.results.prediction import LEVEL, UNLIKE
from rspcore.study.counting import READING_COUNTS, count_options, model_of, trip_kinds
from rspcore.study.fitting import stored_fit
from rspcore.study.travel import reading_options

__all__ = [
    "DISTRICTS",
    "FEWEST_COUNTS",
    "HOURLY",
    "LEFT_OUT",
    "LEVEL",
    "MOST_SITES",
    "NONE",
    "READING_COUNTS",
    "RIVALS",
    "UNLIKE",
    "Counts",
    "Fit",
    "Match",
    "Model",
    "Proposal",
    "Question",
    "Test",
    "Trial",
    "attribute_choices",
    "count_options",
    "coverage_sentence",
    "is_kept_name",
    "is_model_file",
    "is_version_1",
    "keep_model",
    "model_bytes",
    "model_of",
    "picked_attributes",
    "reading_options",
    "stored_fit",
    "trip_kinds",
]
