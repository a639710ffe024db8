"""Results, their words and colours, their files, and what they cost to compute."""

from rspcore.analysis import Bottlenecks, Comparison, Effect
from rspcore.engine.arithmetic import jit
from rspcore.exports import export_bytes, suffixes_for
from rspcore.exports.basemap import may_be_stored, tile_template
from rspcore.measures import footprint, sample_ladder, useful_samples
from rspcore.results.change import length_noun, own_change, relative_change, signed_percent
from rspcore.results.colours import DEFAULT_PALETTE, DIVERGING, PALETTES, SCALES, Scale
from rspcore.results.legend import DARK_GROUND, KEYS, Colouring, colouring, keys_of, marked_links
from rspcore.results.result import Result
from rspcore.results.sweep import Sweep
from rspcore.results.tables import csv_text, ranking, shares
from rspcore.results.totals import TripTotals
from rspcore.results.units import Unit, plain_number
from rspcore.results.wording import (
    accuracy_phrase,
    amount_text,
    beta_phrase,
    cost_phrase,
    link_name,
    node_name,
    percent_text,
    setting_phrase,
    travellers_phrase,
    typical_error,
    unbroken,
)

__all__ = [
    "DARK_GROUND",
    "DEFAULT_PALETTE",
    "DIVERGING",
    "KEYS",
    "PALETTES",
    "SCALES",
    "Bottlenecks",
    "Colouring",
    "Comparison",
    "Effect",
    "Result",
    "Scale",
    "Sweep",
    "TripTotals",
    "Unit",
    "accuracy_phrase",
    "amount_text",
    "beta_phrase",
    "colouring",
    "cost_phrase",
    "csv_text",
    "export_bytes",
    "footprint",
    "jit",
    "keys_of",
    "length_noun",
    "link_name",
    "marked_links",
    "may_be_stored",
    "node_name",
    "own_change",
    "percent_text",
    "plain_number",
    "ranking",
    "relative_change",
    "sample_ladder",
    "setting_phrase",
    "shares",
    "signed_percent",
    "suffixes_for",
    "tile_template",
    "travellers_phrase",
    "typical_error",
    "unbroken",
    "useful_samples",
]
