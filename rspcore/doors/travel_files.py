"""Files of trip weights and of counts. They bring in the geometry library, so import this when one is read."""

from rspcore.readers.travel import read_node_weights, weight_columns
from rspcore.readers.travel.counts import count_choices, read_counts

__all__ = ["count_choices", "read_counts", "read_node_weights", "weight_columns"]
