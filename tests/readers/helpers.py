"""Small sample files, and plain views of a network to compare."""

import json
from dataclasses import replace
from xml.sax.saxutils import quoteattr

import numpy as np
import pytest

from rspcore import InputError, load
from rspcore.readers.released.rereading import as_released
from rspcore.readers.travel.ids import Ids
from rspcore.readers.travel.reading import Reading
from rspcore.readers.travel.weights import read_weights
from rspcore.settings import TravellerSettings

#: Metres in 0.001° of a great circle, which is the grid step of the sample streets.
STEP = 111.19508372


def links(network):
    """Sorted (source, target, cost, weight), with the ends of an undirected link in order."""
    rows = []
    for a, b, cost, weight in zip(network.source, network.target, network.cost, network.weight, strict=True):
        ends = [network.nodes[a], network.nodes[b]]
        rows.append((*(ends if network.directed else sorted(ends)), float(cost), float(weight)))
    return sorted(rows)


def pairs(network):
    return [row[:2] for row in links(network)]


def said(network):
    return " ".join(network.summary())


def refusal(path, **options):
    """The message with which a file is refused, after checking that it is one line that names the file."""
    with pytest.raises(InputError) as caught:
        load(path, **options)
    message = str(caught.value)
    assert message.startswith(f"{options.get('nodes', path).name}: ")
    assert "\n" not in message
    return message


def assert_shapes_join_their_nodes(network):
    offsets, points = network.shapes.offsets, network.shapes.points
    np.testing.assert_allclose(points[offsets[:-1]], network.positions[network.source], rtol=0, atol=1e-9)
    np.testing.assert_allclose(points[offsets[1:] - 1], network.positions[network.target], rtol=0, atol=1e-9)


def _tags(tags):
    return "".join(f'<tag k="{k.replace("__", ":").rstrip("_")}" v={quoteattr(v)}/>' for k, v in tags.items() if v)


def node(id, x, y, extra="", **tags):
    """An OSM node at (x, y) grid steps from where the equator meets Greenwich."""
    start = f'<node id="{id}" lon="{x / 1000}" lat="{y / 1000}" {extra}'
    return f"{start}>{_tags(tags)}</node>" if tags else f"{start}/>"


def way(id, refs, extra="", **tags):
    nodes = "".join(f'<nd ref="{ref}"/>' for ref in refs)
    return f'<way id="{id}" {extra}>{nodes}{_tags({"highway": "residential", **tags})}</way>'


def relation(id, members, **tags):
    """`members` is such as "from:w1 via:n2 to:w3"."""
    parts = (member.split(":") for member in members.split())
    kinds = {"n": "node", "w": "way"}
    listed = "".join(f'<member type="{kinds[ref[0]]}" ref="{ref[1:]}" role="{role}"/>' for role, ref in parts)
    return f'<relation id="{id}">{listed}{_tags(tags)}</relation>'


def osm(*elements):
    return '<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n' + "\n".join(elements) + "\n</osm>"


# Two streets that cross at node 2. Node 6 is only a point along one of them.
CROSS_NODES = [node(1, 0, 0), node(2, 1, 0), node(3, 3, 0), node(4, 1, 1), node(5, 1, -1), node(6, 2, 0)]
CROSS_WAYS = [way(10, [1, 2, 6, 3], name="Töölönkatu"), way(11, [4, 2, 5], name="Side Street")]
CROSS = osm(*CROSS_NODES, *CROSS_WAYS)


def feature(coordinates, kind="LineString", **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", **members, "features": features})


def graphml(body, keys="", direction="undirected"):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
        f'{keys}<graph edgedefault="{direction}">{body}</graph></graphml>'
    )


def load_as_released(*source, **options):
    return as_released("0.1", load, *source, **options)


def read_node_weights(network, spec, *, column=None, encoding=None, decimal=None):
    reading = Reading.of(network, TravellerSettings(source_column=column, travel_decimal=decimal), "source")
    options = replace(reading.options, encoding=encoding or reading.options.encoding)
    return read_weights(spec, replace(reading, options=options), Ids(network))
