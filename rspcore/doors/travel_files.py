"""Files of trips, weights and counts. They bring in the geometry library, so import this when one is read."""

from rspcore.readers.travel.counts import count_choices, read_counts
from rspcore.readers.travel.trip_choices import ALL_ADDED
from rspcore.study.files import Files

__all__ = ["ALL_ADDED", "Files", "count_choices", "read_counts"]
