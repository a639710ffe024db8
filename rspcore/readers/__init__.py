"""Reading networks. Importing this is quick: each reader brings in its libraries when it is first used."""

from rspcore.readers.examples import EXAMPLES
from rspcore.readers.formats import SUFFIXES
from rspcore.readers.loading import link_columns, load, place_matches
