"""The measures and what follows from them, for a network as it is travelled. `rspcore.study` asks the questions."""

from rspcore.measures.calibration import beta_stops, find_beta
from rspcore.measures.compute import compute
from rspcore.measures.estimating import sample_ladder, useful_samples
from rspcore.measures.overlap import Lost, Overlap
from rspcore.measures.request import footprint
from rspcore.measures.spending import spending
from rspcore.measures.sweeps import sweep
from rspcore.measures.totals import trip_totals
from rspcore.measures.trip_set import TripSet, Weights, weight_array
from rspcore.measures.trips import NoRoute, trip
