"""Files that say who travels on a network."""

from rspcore.readers.travel.trips import read_trip_table
from rspcore.readers.travel.weights import NodeWeights, read_node_weights, weight_columns

__all__ = ["NodeWeights", "read_node_weights", "read_trip_table", "weight_columns"]
