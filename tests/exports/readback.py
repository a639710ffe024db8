"""Readers that share no code with the writers: calamine for workbooks, and plain XML for GraphML."""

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
