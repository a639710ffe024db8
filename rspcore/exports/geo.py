"""GeoJSON and GeoPackage, in WGS 84, with the real shapes of the links."""

import json
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from rspcore.exports.contents import Contents
from rspcore.exports.look import Look
from rspcore.exports.notes import heading
from rspcore.exports.qgis import dress
from rspcore.exports.styles import rules_for
from rspcore.exports.text import typed_rows
from rspcore.results.link_columns import with_attributes
from rspcore.results.notebook import geometries
from rspcore.results.tables import Table

_GEOMETRY = {"nodes": "Point", "links": "LineString", "streets": "MultiLineString"}
_RESERVED = ("fid", "geom", "geometry")


def geojson_bytes(contents: Contents) -> bytes:
    """Points for the nodes or lines for the links, with the record in the member "metadata"."""
    table, geometry = _layer(contents, contents.kinds[0])
    features = [
        {"type": "Feature", "properties": row, "geometry": shape.__geo_interface__}
        for row, shape in zip(typed_rows(table, contents.network), geometry, strict=True)
    ]
    collection = {"type": "FeatureCollection", "metadata": contents.record_for_loading(), "features": features}
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode(errors="replace")


def geopackage_bytes(contents: Contents, look: Look) -> bytes:
    """Layers "nodes" and "links", the chosen one first, each with a style and with the record as its metadata."""
    import geopandas  # Slow to import, and GeoJSON does without it.

    network, record = contents.network, contents.record_for_loading()
    rules = {}
    # GDAL can add a second layer only to a real file.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "result.gpkg"
        for kind in contents.kinds:
            table, geometry = _layer(contents, kind)
            rules[kind] = rules_for(contents.result, table, look)
            rows = typed_rows(table, network)
            frame = geopandas.GeoDataFrame(rows, columns=list(table.columns), geometry=geometry, crs="EPSG:4326")
            # pandas makes floats of whole numbers that have a gap.
            for name in table.columns:
                if {type(row[name]) for row in rows} == {int, type(None)}:
                    frame[name] = frame[name].astype("Int64")
            frame.to_file(
                path,
                layer=kind,
                engine="pyogrio",
                geometry_type=_GEOMETRY[kind],
                layer_metadata=record,
                # Older releases of QGIS warn about the newest version, and nothing here needs it.
                dataset_options={"VERSION": "1.2"},
            )
        dress(path, rules, f"{heading(contents, look)}: {contents.result.title()}", record)
        return path.read_bytes()


def _layer(contents: Contents, kind: str) -> tuple[Table, list[Any]]:
    """The table, and a shapely geometry for each row."""
    network, table = contents.network, replace(contents, percent=False).table(kind, wide=True)
    if kind == "links":
        # With its costs and weights, a layer of links can be loaded as a network again.
        inputs = {name: getattr(network, name)[table.positions].tolist() for name in ("cost", "weight")}
        table = table.with_columns(inputs)
    # After the columns that earlier releases wrote.
    table = contents.result.with_percent(table)
    if kind == "links":
        table = with_attributes(table, network, _RESERVED)
    return table, geometries(table, network, kind == "links")
