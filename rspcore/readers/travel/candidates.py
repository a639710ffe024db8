"""A file of links that might be added: by the ids or the places of their ends, or as lines."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np
import shapely

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.finding import hint, named_node
from rspcore.places.globe import great_circle_lengths
from rspcore.places.links import metres_per_cost
from rspcore.plans.adding import new_links
from rspcore.readers.assembly.columns import Columns, listing, plain_id
from rspcore.readers.gis.features import LINES, Geometries
from rspcore.readers.tables.grid import Grid
from rspcore.readers.travel.placing import nearest_nodes
from rspcore.readers.travel.reading import Reading, name_of, opened, shapes_in, under_header
from rspcore.readers.travel.trip_ends import find_ends, heads_trips
from rspcore.report import counted
from rspcore.settings import TravellerSettings
from rspcore.shapes import Shapes

_COLUMNS = "call its columns 'source' and 'target', or 'from_lon', 'from_lat', 'to_lon' and 'to_lat'; or give lines"


def read_candidates(
    source: Any, network: Network, travellers: TravellerSettings
) -> tuple[list[tuple[str, Hashable]], list[str]]:
    """Each row's name, which may be "", with its value for a plan's `add`; and a note on how they were read."""
    reading = Reading.of(network, travellers, "candidate")
    with reading.naming(name := name_of(source, "The DataFrame")):
        rows = opened(source, reading, (LINES,), heads_trips)
        if isinstance(rows, Grid):
            if rows.header is None:
                raise InputError(f"it has no header row that names the two ends of a link; {_COLUMNS}.")
            rows = under_header(rows, rows.header)
        if not len(rows):
            raise InputError("it has no rows; list a link in each.")
        columns, found, lines = rows.columns, find_ends(rows.columns, None), rows.shapes
        if lines is None and found.lines and network.geographic:
            lines = shapes_in(columns, [found.lines], reading)[0]
        metres, moved = np.full(len(rows), np.nan), ""
        if lines is not None and (network.geographic or not found.ids):
            points, metres = _courses(lines, columns)
            ends, moved = _nearest(network, points, columns)
        elif found.places and (network.geographic or not found.ids):
            places = [shapes_in(columns, end, reading)[0] for end in found.places]
            points = np.array([np.column_stack([shapely.get_x(end), shapely.get_y(end)]) for end in places])
            ends, moved = _nearest(network, points, columns)
        elif found.ids:
            ends = np.array([_named(network, columns, end) for end in found.ids])
        else:
            raise InputError(f"its columns {listing(columns.cells)} do not name the two ends of a link; {_COLUMNS}.")
        costs, priced = _costs(network, columns, metres)
        values = [
            _value(network, int(ends[0, k]), int(ends[1, k]), float(costs[k]), columns.where(k))
            for k in range(len(rows))
        ]
        labels = columns.text(title) if (title := columns.find("name", "label", "id")) else [""] * len(rows)
    note = f"{name}: {counted(len(values), 'candidate')}, each a two-way link that costs {priced}.{moved}"
    return list(zip(labels, values, strict=True)), [note]


def _courses(lines: Geometries, columns: Columns) -> tuple[Floats, Floats]:
    """The first and the last point of each line, and its length if it bends."""
    courses = []
    for k, shape in enumerate(lines):
        line = (
            shapely.line_merge(shape) if shapely.get_type_id(shape) == shapely.GeometryType.MULTILINESTRING else shape
        )
        if shapely.get_type_id(line) != shapely.GeometryType.LINESTRING or line.is_empty:
            raise InputError(f"{columns.where(k)} is not one unbroken line; draw each candidate as one.")
        courses.append(shapely.get_coordinates(line))
    lengths = np.where([len(each) > 2 for each in courses], great_circle_lengths(Shapes.from_lines(courses)), np.nan)
    return np.array([[each[end] for each in courses] for end in (0, -1)]), lengths


def _nearest(network: Network, points: Floats, columns: Columns) -> tuple[Ints, str]:
    for k in np.flatnonzero(~np.isfinite(points).all(axis=(0, 2))).tolist():
        raise InputError(f"{columns.where(k)} lacks the place of an end; fill it in, or remove the row.")
    nodes, metres, near = (each.reshape(2, -1) for each in nearest_nodes(network, points.reshape(-1, 2)))
    for k in np.flatnonzero(~near.all(axis=0)).tolist():
        raise InputError(
            f"{columns.where(k)} ends {metres[:, k].max():,.0f} m from the nearest node; move it to a junction, "
            "and check that longitude and latitude are not swapped."
        )
    return nodes.astype(np.int64), f" Ends were moved to the nearest node, by at most {metres.max():,.0f} m."


def _named(network: Network, columns: Columns, title: str) -> list[int]:
    nodes = []
    for k, text in enumerate(columns.text(title)):
        if (node := named_node(network, text)) is None and (node := named_node(network, plain_id(text))) is None:
            similar = hint(network, text, network.labels)
            raise InputError(f"{columns.where(k)} names {listing([text])}, which is no node of the network{similar}.")
        nodes.append(node)
    return nodes


def _costs(network: Network, columns: Columns, metres: Floats) -> tuple[Floats, str]:
    """NaN where the plan is to work it out from the straight distance."""
    pace, words = metres_per_cost(network) or 1.0, "what its length implies"
    costs = metres / pace
    for title, unit in ((columns.find("length", "length_m"), pace), (columns.find("cost"), 1.0)):
        if title is not None:
            stated = columns.numbers(title)
            for k in np.flatnonzero((stated < 0) | np.isinf(stated)).tolist():
                raise InputError(f"{columns.where(k)} has {stated[k]:g} for {title!r}; give a number of 0 or more.")
            costs, words = np.where(np.isnan(stated), costs, stated / unit), f"what the column {title!r} says"
    return costs, words


def _value(network: Network, tail: int, head: int, cost: float, where: str) -> Hashable:
    value = (network.nodes[tail], network.nodes[head], *([] if math.isnan(cost) else [cost]))
    try:
        new_links(network, [value])
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    return value
