"""What the map draws over its colours for a view: the chosen places, and the uploaded points and areas."""

from typing import Any

import numpy as np

from dashboard.view import Item, View
from dashboard.work.jobs import Task
from dashboard.work.loaded import Loaded
from dashboard.work.places import items_of, node_items
from dashboard.work.uploads import Uploads
from rspcore import Network
from rspcore.doors.counts import reading_options
from rspcore.doors.results import plain_number
from rspcore.doors.stating import Monitor

Mark = dict[str, Any]

COLOURS = {"source": "#0a8f6a", "target": "#2a6fdb"}
_MOST_AREAS, _MOST_POINTS = 5000, 50_000
_DOT_SIZES = (4, 7, 11)


def marks_of(view: View, network: Network) -> dict[str, list[Mark]]:
    def each(items: list[Item], kind: str, label: str = "") -> list[Mark]:
        return [{"item": str(item), "kind": kind, "label": label} for item in items]

    picked = items_of(network, view.pick)
    whole = view.pick.startswith("street:") and picked
    ends = {"+": view.link_from} if (view.tool, view.edit) == ("plan", "add") else {}
    ends |= dict(zip("AB", view.trip, strict=True)) if view.show == "trip" else {}
    return {
        "picked": [{"items": [*map(str, picked)], "kind": "lit"}] if whole else each(picked, "picked"),
        "followed": each(node_items(network, *view.follow), "picked") if view.tool == "sweep" else [],
        "ends": [mark for label, node in ends.items() for mark in each(node_items(network, node), "end", label)],
    }


def weights_file(loaded: Loaded, uploads: Uploads, view: View, end: str) -> Task[dict[str, Any]]:
    """The `columns` of the file that weights one end of trips, and the `shapes` that draw its points and areas."""
    token, column = view.travellers[f"{end}_weights"], view.travellers[f"{end}_column"]

    def work(monitor: Monitor) -> dict[str, Any]:
        from rspcore.doors.travel_files import read_node_weights, weight_columns

        network, path = loaded.network, uploads.path(token)
        found = read_node_weights(network, path, column=column or None, **reading_options(network))
        shapes = [] if found.shapes is None else _shapes(found.shapes, found.amounts, COLOURS[end], path.name)
        return {"columns": weight_columns(network, path, **reading_options(network)), "shapes": shapes}

    def size(file: dict[str, Any]) -> int:
        return sum(500 + 32 * len(shape["at"]) for shape in file["shapes"])

    return Task.once(("weights file", loaded.network, end, token, column), work, size, loaded.key)


def _shapes(geometries: Any, amounts: Any, colour: str, file: str) -> list[Mark]:
    """Where there are very many, the heaviest. A dot's size says in which third of the range of weights it lies."""
    import shapely

    def flat(shapes: Any) -> list[float]:
        return [*np.round(shapely.get_coordinates(shapes), 6).ravel().tolist()]

    order = np.argsort(-amounts, kind="stable")
    order = order[amounts[order] > 0]
    is_point = shapely.get_type_id(geometries[order]) == shapely.GeometryType.POINT
    shapes: list[Mark] = [
        {
            "shape": "polygon",
            "at": flat(part.exterior),
            "colour": colour,
            "title": f"{file}: {plain_number(amounts[k])}",
        }
        for k in order[~is_point][:_MOST_AREAS]
        for part in shapely.get_parts(shapely.simplify(geometries[k], 1e-5))
    ]
    points = order[is_point][:_MOST_POINTS]
    if len(points):
        alike = np.ptp(amounts[points]) == 0
        grade = np.ones(len(points)) if alike else np.ceil(3 * np.sqrt(amounts[points] / amounts[points[0]])) - 1
        for k in np.unique(grade).astype(int).tolist():
            at = flat(geometries[points[grade == k]])
            shapes.append({"shape": "dot", "at": at, "colour": colour, "size": _DOT_SIZES[k], "title": file})
    return shapes
