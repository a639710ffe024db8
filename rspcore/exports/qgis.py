"""What QGIS looks for in a GeoPackage: a style for each layer, and its metadata."""

import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

from rspcore.exports.styles import Rule
from rspcore.exports.text import xml_safe

_STYLES = """create table layer_styles (
    id integer primary key autoincrement not null, f_table_catalog text(256), f_table_schema text(256),
    f_table_name text(256), f_geometry_column text(256), styleName text(30), styleQML text, styleSLD text,
    useAsDefault boolean, description text, owner text(30), ui text(30), update_time datetime
)"""
_NO_TIME = "1970-01-01T00:00:00.000Z"
_SCHEMA = "http://mrcc.com/qgis.dtd"


def dress(path: Path, rules: Mapping[str, Sequence[Rule]], title: str, record: Mapping[str, str]) -> None:
    """Give each layer its `rules` as the default style, and the record and its credit as metadata."""
    abstract, credit = "\n".join(f"{name}: {text}" for name, text in record.items()), record.get("attribution", "")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(_STYLES)
        # GDAL stamps the time of writing, which would make two exports of one result differ.
        database.execute("update gpkg_contents set last_change = ?", (_NO_TIME,))
        database.execute("update gpkg_metadata_reference set timestamp = ?", (_NO_TIME,))
        database.execute(
            "insert into gpkg_contents (table_name, data_type, identifier, last_change, srs_id) "
            "values ('layer_styles', 'attributes', 'layer_styles', ?, 0)",
            (_NO_TIME,),
        )
        for layer, its_rules in rules.items():
            about = _metadata("qgis", layer, title, abstract, credit)
            style = _style(its_rules, points=layer == "nodes", aside=layer == "links" and record["directed"] == "true")
            # A default style replaces the layer's metadata, so it has to carry them too.
            style.append(_metadata("resourceMetadata", layer, title, abstract, credit))
            database.execute(
                "insert into layer_styles values (null, '', '', ?, 'geom', ?, ?, '', 1, ?, '', null, ?)",
                (layer, layer, _xml(style), xml_safe(title), _NO_TIME),
            )
            added = database.execute(
                "insert into gpkg_metadata (md_scope, md_standard_uri, mime_type, metadata) "
                "values ('dataset', ?, 'text/xml', ?)",
                (_SCHEMA, _xml(about)),
            )
            database.execute(
                "insert into gpkg_metadata_reference (reference_scope, table_name, timestamp, md_file_id) "
                "values ('table', ?, ?, ?)",
                (layer, _NO_TIME, added.lastrowid),
            )


def _metadata(tag: str, layer: str, title: str, abstract: str, credit: str) -> Element:
    root = Element(tag)
    parts = {"identifier": layer, "type": "dataset", "title": title, "abstract": abstract, "rights": credit}
    if "OpenStreetMap" in credit:
        parts["license"] = "Open Data Commons Open Database License (ODbL)"
    for name, text in parts.items():
        if text:
            SubElement(root, name).text = text
    return root


def _style(rules: Sequence[Rule], *, points: bool, aside: bool) -> Element:
    """`aside` draws lines to their right, so that the two arcs of a street do not hide each other."""
    root = Element("qgis", version="3.16.0", styleCategories="Symbology|Metadata")
    renderer = SubElement(root, "renderer-v2", type="RuleRenderer", symbollevels="1")
    listed, symbols = SubElement(renderer, "rules", key="all"), SubElement(renderer, "symbols")
    for k, rule in enumerate(rules):
        SubElement(listed, "rule", key=str(k), symbol=str(k), filter=rule.condition, label=rule.label)
        symbol = SubElement(symbols, "symbol", name=str(k), type="marker" if points else "line", alpha="1")
        # A higher pass is drawn later, so the strongest lie on top.
        kind = "SimpleMarker" if points else "SimpleLine"
        layer = SubElement(symbol, "layer", {"class": kind, "pass": str(rule.level)})
        if points:
            size = f"{0.6 + 1.5 * rule.millimetres:.2f}"
            properties = {"name": "circle", "color": rule.colour, "size": size, "outline_style": "no"}
        else:
            properties = {"line_color": rule.colour, "line_width": f"{rule.millimetres:.2f}", "capstyle": "round"}
            properties |= {"line_style": "dash", "capstyle": "flat"} if rule.dashed else {}
            properties |= {"offset": f"{rule.millimetres / 2:.2f}"} if aside and rule.level else {}
        for name, value in properties.items():
            SubElement(layer, "prop", k=name, v=value)
    return root


def _xml(root: Element) -> str:
    return xml_safe(tostring(root, encoding="unicode"))
