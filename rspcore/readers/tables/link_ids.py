"""Tables that name links by their own ids, as GMNS's `link_id` does."""

import re

from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.readers.assembly.columns import Cell, Columns, as_text, is_missing, key, listing, plain_id

_LINK_IDS = re.compile(r"((road)?link|edge|seg|segment|way|osm(way)?|arc|section)(id|no|nr|number)|link|segment|toid")


def names_link_id(name: str) -> bool:
    """A plain "id" does not, as it may number the rows."""
    return bool(_LINK_IDS.fullmatch(key(name)))


def link_id_columns(columns: Columns) -> list[str]:
    return list(filter(names_link_id, columns.cells))


def id_text(cell: Cell) -> str:
    return "" if is_missing(cell) else plain_id(as_text(cell))


def links_with_ids(
    network: Network, columns: Columns, name: str, stated: bool = False
) -> tuple[str, dict[str, tuple[int, ...]]]:
    """The links' attribute that has a column's ids, and the links for each `id_text` that was found.

    It is the attribute of the same name. If the user `stated` the column, any id may serve, and one must.
    """
    names = [each for each in network.link_attributes if _plain(each) == _plain(name)]
    if stated and not names:
        names = [each for each in network.link_attributes if names_link_id(each) or key(each) in ("id", "fid")]
    given = set(map(id_text, set(columns.cells[name]))) - {""}
    attribute, best = "", dict[str, list[int]]()
    for each in names:
        links: dict[str, list[int]] = {}
        for link, cell in enumerate(network.link_attributes[each].tolist()):
            if (text := id_text(cell)) in given:
                links.setdefault(text, []).append(link)
        if len(links) > len(best):
            attribute, best = each, links
    if stated and not best:
        has = f"whose own ids are {listing(names)}" if names else "which have no ids of their own"
        raise InputError(f"nothing in {name!r} names one of the network's links, {has}; give coordinates instead.")
    return attribute, {text: tuple(links) for text, links in best.items()}


def _plain(name: str) -> str:
    return "osmid" if key(name) in ("wayid", "osmwayid") else key(name)
