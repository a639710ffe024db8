"""How much memory a network holds, for a cache to count."""

import sys

from rspcore.measures import footprint
from rspcore.network import Network

# Ids, their index, labels and the search text are Python objects, too many to measure one by one.
_BYTES_A_NODE, _BYTES_A_LINK = 400, 200


def network_bytes(network: Network) -> int:
    lines = [shapes for shapes in (network.shapes, network.backdrop) if shapes is not None]
    arrays = [*network.attributes.values(), *network.link_attributes.values(), *(shapes.points for shapes in lines)]
    objects = _BYTES_A_NODE * network.n_nodes + _BYTES_A_LINK * network.n_links
    texts = (set(values) for values in network.link_attributes.values() if values.dtype == object)
    objects += sum(sum(map(sys.getsizeof, distinct)) for distinct in texts)
    return objects + sum(array.nbytes for array in arrays) + footprint(network)
