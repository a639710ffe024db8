"""GeoJSON and GeoPackage, in WGS 84, with the real shapes of the links."""

import json
import tempfile
from pathlib import Path

from rspcore.analysis.layout import layout, link_shapes
from rspcore.exports.contents import Contents
from rspcore.exports.text import typed_rows


def geojson_bytes(contents: Contents) -> bytes:
    """Points for the nodes or lines for the links, with the record in the member "metadata"."""
    network = contents.network
    table = contents.table(links=contents.links, wide=True)
    kind, shapes = ("LineString", link_shapes(network)) if contents.links else ("Point", layout(network))
    features = [
        {"type": "Feature", "properties": row, "geometry": {"type": kind, "coordinates": shapes[k].tolist()}}
        for row, k in zip(typed_rows(table, network), table.positions, strict=True)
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
            table = contents.table(links=links, wide=True)
            kind, shapes = ("LineString", link_shapes(network)) if links else ("Point", layout(network))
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
