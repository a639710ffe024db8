"""The nodes that lie in an area."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from rspcore.arrays import Floats
from rspcore.errors import InputError
from rspcore.messages import advice
from rspcore.network import Network
from rspcore.places.layout import layout


def area_weights(network: Network, areas: Iterable[ArrayLike]) -> Floats:
    """1 for each node in any of the areas and 0 for the rest, to be used as source or target weights.

    An area is the corners of a polygon, or two opposite corners of a box, as rows of (lon, lat) or, for a
    network without geography, in the coordinates of its layout.
    """
    import shapely  # Only here, as most commands never need it.

    x, y = layout(network).T
    inside = np.zeros(network.n_nodes, dtype=bool)
    for area in areas:
        corners = np.asarray(area, dtype=np.float64).ravel()
        if len(corners) < 4 or len(corners) % 2 or not np.isfinite(corners).all():
            raise InputError("An area is W,S,E,N, or the lon,lat of each of three or more corners.")
        shape = shapely.box(*corners) if len(corners) == 4 else shapely.Polygon(corners.reshape(-1, 2))
        # A lasso drawn by hand often crosses itself.
        inside |= shapely.intersects_xy(shapely.make_valid(shape), x, y)
    if not inside.any():
        raise InputError(
            f"The area holds no node; choose one on the network{advice('order', ' (longitude comes first)')}."
        )
    return inside.astype(np.float64)
