"""Made-up counts, for trying the fit before there are real ones."""

import numpy as np

from rspcore.errors import InputError
from rspcore.measures import TripSet, compute
from rspcore.network import Network
from rspcore.places.cross_sections import cross_sections
from rspcore.places.finding import link_text
from rspcore.places.layout import link_shapes
from rspcore.places.links import frontage, metres_per_cost, opposite_links, street_lengths
from rspcore.readers.travel.counts import CountRows
from rspcore.settings import Effort

_SITES, _MEAN, _BACKGROUND, _NOISE = 60, 400.0, 15.0, 0.3
# The made-up walkers, in metres.
_BETA, _TURN_COST, _WITHIN = 0.02, 100.0, 1000.0


def simulated_counts(network: Network) -> CountRows:
    """Points on streets, busy ones more often, with the flow of known walkers and noise. Always the same."""
    import shapely

    metres = metres_per_cost(network)
    if metres is None or not network.geographic:
        raise InputError("Counts can be simulated only on streets with longitudes and latitudes, such as Helsinki's.")
    ends = frontage(network)
    travel = TripSet(sources=ends, targets=ends, turn_cost=_TURN_COST / metres, within=_WITHIN / metres)
    flows, opposite = compute(network, _BETA * metres, "simple", travel, Effort()).links, opposite_links(network)
    flows = cross_sections(network) @ flows
    lengths = street_lengths(network)
    chance = (
        np.sqrt(flows) * (lengths >= np.median(lengths)) * network.ranked(True) * (opposite < np.arange(len(flows)))
    )
    random = np.random.default_rng(0)
    links = np.sort(np.argsort(random.exponential(size=len(flows)) / (chance + 1e-300))[:_SITES])
    links = links[chance[links] > 0]
    expected = _BACKGROUND + _MEAN * flows[links] / flows[links].mean()
    shapes = link_shapes(network)
    return CountRows(
        values=random.poisson(expected * random.lognormal(0, _NOISE, len(links))).astype(np.float64),
        column="count",
        names=[network.link_labels[k] or link_text(network, k) for k in links.tolist()],
        sites=[""] * len(links),
        ends=None,
        shapes=[shapely.LineString(shapes[k]).interpolate(0.5, normalized=True) for k in links.tolist()],
        notes=(
            f"These counts are simulated, not real: walkers with β = {_BETA:g} /m and a turn cost of {_TURN_COST:g} m "
            f"on trips within {_WITHIN:,g} m, with {100 * _NOISE:g} % noise.",
        ),
        simulated=True,
    )
