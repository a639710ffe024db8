"""The habits of files that osmnx wrote."""

import re

from rspcore.readers.assembly.columns import Columns
from rspcore.readers.assembly.draft import Draft
from rspcore.readers.osm.streets import ATTRIBUTION

_LIST_ITEM = re.compile(r"""'([^']*)'|"([^"]*)\"""")


def is_osmnx_table(links: Columns) -> bool:
    return {"u", "v", "osmid"} <= set(links.cells)


def adopt_osmnx(draft: Draft) -> None:
    """osmnx states neither its source nor its units, and writes a merged street's names as a Python list."""
    draft.attribution = ATTRIBUTION
    draft.units |= {"length": "m", "travel_time": "s"}
    if "name" in draft.links.cells:
        draft.links.cells["name"] = [
            " / ".join(sorted(a or b for a, b in _LIST_ITEM.findall(name))) if name[:2] in ("['", '["') else name
            for name in draft.links.text("name")
        ]
