"""Readers that share no code with the writers: calamine for workbooks, and plain XML for GraphML."""

import io
import zipfile
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook

_GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"


def sheets(path):
    """The rows of each sheet. A formula has no stored value, so it would come back empty."""
    with CalamineWorkbook.from_path(str(path)) as book:
        return {name: list(map(tuple, book.get_sheet_by_name(name).to_python())) for name in book.sheet_names}


def graphml(path):
    """The attributes of the graph, of each node and of each link, and the links' default direction."""
    root = ElementTree.parse(path).getroot()
    keys = {key.get("id"): key.attrib for key in root.findall(f"{_GRAPHML}key")}
    types = {"double": float, "long": int, "string": str}

    def attributes(element):
        found = ((keys[data.get("key")], data.text or "") for data in element.findall(f"{_GRAPHML}data"))
        return element.attrib | {key["attr.name"]: types[key["attr.type"]](text) for key, text in found}

    graph = root.find(f"{_GRAPHML}graph")
    nodes, links = ([attributes(each) for each in graph.findall(_GRAPHML + tag)] for tag in ("node", "edge"))
    return attributes(graph), nodes, links, graph.get("edgedefault")


def legible(content, suffix):
    """All the text in a file."""
    if suffix == ".xlsx":
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(map(archive.read, archive.namelist()))
    if suffix == ".pdf":
        # Its description is UTF-16, with a backslash before each bracket.
        content = content.replace(b"\0", b"").replace(b"\\", b"")
    return content.decode(errors="ignore")


def svg_texts(content):
    return [each.text.replace("\xa0", " ") for each in ElementTree.fromstring(content).iterfind(".//{*}text")]
