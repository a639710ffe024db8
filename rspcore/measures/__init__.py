"""The measures and what follows from them."""

from rspcore.measures.calibration import beta_stops, find_beta
from rspcore.measures.compute import compute
from rspcore.measures.request import Weights, footprint
from rspcore.measures.series import refine, sweep
from rspcore.measures.totals import TripTotals, trip_totals
from rspcore.measures.trips import trip

__all__ = [
    "TripTotals",
    "Weights",
    "beta_stops",
    "compute",
    "find_beta",
    "footprint",
    "refine",
    "sweep",
    "trip",
    "trip_totals",
]
