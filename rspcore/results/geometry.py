"""Lines as the plots and the exported maps draw them."""

import numpy as np

from rspcore.arrays import Floats
from rspcore.network import Network
from rspcore.places.layout import mercator
from rspcore.shapes import Shapes


def flat_shapes(network: Network, shapes: Shapes) -> Shapes:
    """Lines of this network in the plane of its `flat_layout`."""
    return Shapes(shapes.offsets, mercator(shapes.points)) if network.geographic else shapes


def broken(shapes: Shapes) -> Floats:
    """All the points, with a row of NaN after each line."""
    return np.insert(shapes.points, shapes.offsets[1:], np.nan, axis=0)


def middles(shapes: Shapes) -> Floats:
    """A point on each line, halfway by its number of points."""
    first, last = shapes.offsets[:-1], shapes.offsets[1:] - 1
    return np.asarray((shapes.points[(first + last) // 2] + shapes.points[(first + last + 1) // 2]) / 2)
