"""Small towns, and counts on them."""

import json

import numpy as np
import pandas as pd

from rspcore import Network, compute

#: A metre to the east and to the north, in degrees, at the equator.
METRE = 1 / 111_195
TRUTH = {"turn_cost": 100, "within": 1000, "ends": "length"}


def crossroads(directed=False):
    """North Road runs through c and is cut in two at m. West Street crosses it, and Back Lane lies 20 m south."""
    places = {"w": (-100, 0), "c": (0, 0), "e": (100, 0), "m": (0, 50), "n": (0, 100), "a": (-100, -20), "b": (-5, -20)}
    links = [("w", "c"), ("c", "e"), ("c", "m"), ("m", "n"), ("a", "b"), ("w", "a")]
    labels = ["West Street", "West Street", "North Road", "North Road", "Back Lane", ""]
    links += [link[::-1] for link in links] * directed
    ids = list(places)
    return Network(
        ids,
        [ids.index(u) for u, _ in links],
        [ids.index(v) for _, v in links],
        directed=directed,
        link_labels=labels * (1 + directed),
        positions=np.array(list(places.values())) * METRE,
        geographic=True,
    )


def geojson(path, shapes, **columns):
    """A pair of numbers is a point and a list of pairs is a line, in metres."""
    columns.setdefault("count", range(10, 10 + len(shapes)))
    features = [
        {
            "type": "Feature",
            "properties": {name: values[k] for name, values in columns.items()},
            "geometry": {
                "type": "LineString" if isinstance(shape, list) else "Point",
                "coordinates": (np.array(shape) * METRE).tolist(),
            },
        }
        for k, shape in enumerate(shapes)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def by_ids(network, links, counts, **columns):
    ends = {end: [network.nodes[i] for i in getattr(network, end)[links]] for end in ("source", "target")}
    return pd.DataFrame({**ends, "count": counts, **columns})


def expected(network, beta, **settings):
    flows = compute(network, beta, **settings).links
    return 20 + 300 * flows / flows.mean()


def counted(network, truth, count, seed=0, noise=0.2, among=None):
    random = np.random.default_rng(seed)
    links = random.choice(network.n_links if among is None else among, count, replace=False)
    return by_ids(network, links, random.poisson(truth[links] * random.lognormal(0, noise, count)))
