"""Questions asked of scores: hidden bottlenecks, comparisons and closures."""

from rspcore.analysis.bottlenecks import Bottlenecks, hidden_bottlenecks
from rspcore.analysis.closures import Closure, closure
from rspcore.analysis.comparison import Comparison, compare
from rspcore.places.finding import area_weights, find_node

__all__ = [
    "Bottlenecks",
    "Closure",
    "Comparison",
    "area_weights",
    "closure",
    "compare",
    "find_node",
    "hidden_bottlenecks",
]
