"""What a file holds, before costs, weights and direction are chosen."""

import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.readers.assembly.columns import Columns
from rspcore.readers.assembly.pieces import meeting_names
from rspcore.readers.io import limits
from rspcore.readers.options import Options
from rspcore.results.link_columns import FROM_FILE, is_result, source_names
from rspcore.shapes import Shapes

LINK_LABELS = ("label", "name", "street", "streetname", "edgelabel", "linkname", "roadname", "fullname", "name1")
WEIGHTS = ("weight", "weights", "strength")


@dataclass(kw_only=True)
class Draft:
    """The result of every reader but OpenStreetMap's.

    `directed` is what the file says of itself, or None. `two_way` marks the links that run both ways when
    the network is read as directed. Without `positions`, coordinates are looked for in `node_columns`.
    `default_columns` names the cost and the weight where the format fixes them, and `used` the link columns that
    served some other end. `gaps` are rows of (lon, lat, metres) between the pieces of a drawing.
    Every link column becomes an attribute, unless `kept_as` gives it None; it may also give another name.
    """

    nodes: Sequence[Hashable]
    source: Ints
    target: Ints
    links: Columns
    node_columns: Columns = field(default_factory=Columns)
    directed: bool | None = None
    two_way: Mask | None = None
    positions: Floats | None = None
    geographic: bool = True
    shapes: Shapes | None = None
    default_columns: tuple[str | None, str | None] | None = None
    units: dict[str, str] = field(default_factory=dict)
    dropped: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    attribution: str = ""
    weight_names: tuple[str, ...] = WEIGHTS
    used: list[str] = field(default_factory=list)
    gaps: Floats | None = None
    no_through: Sequence[int] = ()
    numbered: bool = False
    #: Each link's length, where the file gives it in a unit that is known.
    metres: Floats | None = None
    #: The reference system of a node table, where the file names one.
    crs: str | None = None
    #: Which way y runs in the file's layout, "up" or "down", where its maker is known.
    y_axis: str | None = None
    #: As in `LoadReport`.
    street_kinds: tuple[str, ...] = ()
    has_directions: bool = False
    kept_as: dict[str, str | None] = field(default_factory=dict)

    def declare(self, one_way: Mask) -> None:
        """Record each link's own direction. One arrow makes the network directed."""
        self.directed = bool(one_way.any())
        if self.directed:
            self.two_way = ~one_way

    def keep(self, kept: Mask, others: str) -> None:
        """Keep only these links, and count the rest as dropped `others`."""
        if kept.all():
            return
        self.take(np.flatnonzero(kept))
        self.dropped[others] = int((~kept).sum())

    def take(self, which: Ints) -> None:
        self.source, self.target, self.links = self.source[which], self.target[which], self.links.take(which.tolist())
        self.two_way = None if self.two_way is None else self.two_way[which]
        self.shapes = None if self.shapes is None else self.shapes.take(which)

    def turn(self, backwards: Mask) -> None:
        self.source, self.target = np.where(backwards, [self.target, self.source], [self.source, self.target])
        self.shapes = None if self.shapes is None else self.shapes.turned(backwards)

    def work_out(self, name: str, values: Floats, *, offered: bool = False) -> None:
        """Put values of our own in a column. What the file had there stays an attribute, and is `offered` as a cost."""
        if stated := self.links.find(name):
            aside = stated + FROM_FILE
            self.links.cells = {aside if each == stated else each: cells for each, cells in self.links.cells.items()}
            self.kept_as[aside] = self.kept_as.get(stated, stated)
            if not offered:
                self.used.append(aside)
        self.links.cells = {name: values.tolist(), **self.links.cells}
        self.kept_as[name] = None

    def stated_columns(self) -> Columns:
        """The link columns that the source itself gave."""
        named = ((self.kept_as.get(name, name), cells) for name, cells in self.links.cells.items())
        stated = {name: cells for name, cells in named if name is not None}
        if is_result(stated):
            names = source_names(stated)
            stated = {new: cells for name, cells in stated.items() if (new := names.get(name, name)) is not None}
        return replace(self.links, cells=stated)

    def name_junctions(self) -> None:
        """Call each node after the streets that meet there, unless the nodes have labels."""
        if (name := self.links.find(*LINK_LABELS)) and "label" not in self.node_columns.cells:
            streets = self.links.text(name)
            self.node_columns.cells["label"] = meeting_names(range(len(self.nodes)), self.source, self.target, streets)

    def adopt(self, record: Mapping[str, object]) -> bool:
        """Take over what one of our own exports says about itself. False for any other file."""
        if not is_our_export(record):
            return False
        self.y_axis = "up"
        self.attribution = str(record.get("attribution", ""))
        if record.get("beta_unit") in ("1/m", "1/s"):
            self.units["cost"] = str(record["beta_unit"]).removeprefix("1/")
        # In other files "cost" may be money, and "weight" a limit in tonnes.
        if "cost" in self.links.cells:
            self.default_columns = ("cost", self.links.find("weight"))
        self.links.cells.setdefault("label", [""] * len(self.source))
        self.numbered = self.numbered or record.get("node_ids") == "numbered"
        with suppress(ValueError, TypeError, RecursionError):
            barred = set(json.loads(str(record.get("no_through", "[]"))))
            self.no_through = [i for i, node in enumerate(self.nodes) if node in barred]
        if self.directed is None:
            self.directed = record.get("directed") == "true"
        return True


def joins_anew(options: Options) -> bool:
    """Whether the user asks for lines to be joined by position, though they may name their nodes."""
    return options.join_crossings or options.snap > Options.snap


def is_our_export(record: Mapping[str, object]) -> bool:
    return str(record.get("software")).startswith("rsp-dashboard")


def number_nodes(
    tails: Sequence[str], heads: Sequence[str], listed: Iterable[str] = ()
) -> tuple[list[str], Ints, Ints]:
    """Node ids, the `listed` ones first and the rest as they appear, and the links' ends as positions."""
    index = {node: i for i, node in enumerate(listed)}
    ends = np.array(
        [index.setdefault(node, len(index)) for link in zip(tails, heads, strict=True) for node in link],
        dtype=np.int64,
    )
    limits.check_count(len(index), limits.MAX_NODES, "nodes")
    return list(index), ends[::2], ends[1::2]
