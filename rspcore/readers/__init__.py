"""Reading networks. Importing this is quick: each reader brings in its libraries when it is first used."""

from typing import TYPE_CHECKING, Any

from rspcore.readers.examples import EXAMPLES
from rspcore.readers.formats import SUFFIXES
from rspcore.readers.loading import link_columns, load
from rspcore.readers.loading import place_matches as place_matches

if TYPE_CHECKING:
    from rspcore.readers.travel.weights import NodeWeights, read_node_weights

__all__ = ["EXAMPLES", "SUFFIXES", "NodeWeights", "link_columns", "load", "read_node_weights"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from rspcore.readers.travel import weights

    return getattr(weights, name)
