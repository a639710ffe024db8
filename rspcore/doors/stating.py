"""Stating a study: its settings, and the sources and limits of its network. Importing this is quick."""

from rspcore.progress import Monitor
from rspcore.readers import EXAMPLES, SUFFIXES, link_columns, load_as_released, place_matches
from rspcore.readers.formats import is_node_table
from rspcore.readers.io.cache import cache_dir
from rspcore.readers.io.limits import MAX_UPLOAD_BYTES
from rspcore.readers.options import NO_COLUMN, Options, names_file
from rspcore.report import counted
from rspcore.settings import (
    MEASURE,
    STUDY_SETTINGS,
    Counting,
    EffortKeywords,
    Plan,
    Travellers,
    Upload,
    settings_of,
    text_of,
)
from rspcore.settings.counting import SIMULATED
from rspcore.settings.kinds import number
from rspcore.settings.presets import PRESETS
from rspcore.settings.travellers import READING, READING_ALL, ZONES_ARE_NODES

__all__ = [
    "EXAMPLES",
    "MAX_UPLOAD_BYTES",
    "MEASURE",
    "NO_COLUMN",
    "PRESETS",
    "READING",
    "READING_ALL",
    "SIMULATED",
    "STUDY_SETTINGS",
    "SUFFIXES",
    "ZONES_ARE_NODES",
    "Counting",
    "EffortKeywords",
    "Monitor",
    "Options",
    "Plan",
    "Travellers",
    "Upload",
    "cache_dir",
    "counted",
    "is_node_table",
    "link_columns",
    "load_as_released",
    "names_file",
    "number",
    "place_matches",
    "settings_of",
    "text_of",
]
