"""GeoJSON and GeoPackage, in WGS 84, with the real shapes of the links."""

import json
import tempfile
from pathlib import Path

import numpy as np

from rspcore.arrays import Floats
from rspcore.exports.contents import Contents
from rspcore.exports.text import typed_rows
from rspcore.places.layout import layout, link_shapes
from rspcore.results.tables import Table
from rspcore.shapes import Shapes


def geojson_bytes(contents: Contents) -> bytes:
    """Points for the nodes or lines for the links, with the record in the member "metadata"."""
    table, kind, shapes = _layer(contents, contents.links)
    features = [
        {"type": "Feature", "properties": row, "geometry": {"type": kind, "coordinates": shapes[k].tolist()}}
        for row, k in zip(typed_rows(table, contents.network), table.positions, strict=True)
    ]
    collection = {"type": "FeatureCollection", "metadata": contents.record(), "features": features}
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode(errors="replace")


def geopackage_bytes(contents: Contents) -> bytes:
    """Layers "nodes" and "links", the chosen one first, with the record as each layer's metadata."""
    import geopandas  # Slow to import, and GeoJSON does without it.
    import shapely

    network, record = contents.network, contents.record()
    # GDAL can add a second layer only to a real file.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "result.gpkg"
        for links in (contents.links, not contents.links):
            table, kind, shapes = _layer(contents, links)
            geometry = [getattr(shapely, kind)(shapes[k]) for k in table.positions]
            frame = geopandas.GeoDataFrame(
                typed_rows(table, network), columns=list(table.columns), geometry=geometry, crs="EPSG:4326"
            )
            frame.to_file(
                path,
                layer="links" if links else "nodes",
                engine="pyogrio",
                geometry_type=kind,
                layer_metadata=record,
                # Older releases of QGIS warn about the newest version, and nothing here needs it.
                dataset_options={"VERSION": "1.2"},
            )
        return path.read_bytes()


def _layer(contents: Contents, links: bool) -> tuple[Table, str, Shapes | Floats]:
    """The table, its type of geometry, and the coordinates by position."""
    network, table = contents.network, contents.table(links=links, wide=True)
    if not links:
        return table, "Point", layout(network)
    # With its costs and weights, a layer of links can be loaded as a network again.
    inputs = np.column_stack([network.cost, network.weight])[table.positions].tolist()
    rows = [(*row, *more) for row, more in zip(table.rows, inputs, strict=True)]
    return (
        Table((*table.columns, "cost", "weight"), rows, table.positions),
        "LineString",
        link_shapes(network),
    )
