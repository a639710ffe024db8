"""Tables as pandas and geopandas frames."""

from typing import Any

import pandas

from rspcore.network import Network
from rspcore.places.layout import layout, link_shapes
from rspcore.places.links import opposite_links
from rspcore.results.tables import Table


def data_frame(table: Table, network: Network) -> Any:
    """Ids are the network's own objects, so that the frame joins to the graph that it came from."""
    frame = pandas.DataFrame(table.rows, columns=list(table.columns))
    if "node" in frame:
        frame["node"] = pandas.Series([network.nodes[i] for i in table.positions])
    else:
        for end in ("source", "target"):
            frame[end] = pandas.Series([network.nodes[i] for i in getattr(network, end)[table.positions]])
    return frame


def geo_data_frame(table: Table, network: Network, *, links: bool) -> Any:
    import geopandas

    crs = "EPSG:4326" if network.geographic else None
    return geopandas.GeoDataFrame(data_frame(table, network), geometry=geometries(table, network, links), crs=crs)


def geometries(table: Table, network: Network, links: bool) -> list[Any]:
    """A shapely point, line or, for a street, set of lines for each row."""
    import shapely

    if not links and table.groups is None:
        return list(shapely.points(layout(network)[table.positions]))
    shapes, opposite = link_shapes(network), opposite_links(network)
    if table.groups is None:
        return [shapely.LineString(shapes[k]) for k in table.positions]
    # A two-way block is drawn once.
    once = ([k for k in group.tolist() if opposite[k] < k or opposite[k] not in group] for group in table.groups)
    return [shapely.MultiLineString([shapes[k] for k in group]) for group in once]
