"""What the map draws over its colours for a view: the chosen places, and the uploaded points and areas."""

from typing import Any

import numpy as np

from dashboard.view import TRAVEL_ASKING, Item, Stated, View
from dashboard.work.jobs import Task
from dashboard.work.loaded import Loaded
from dashboard.work.places import items_of, node_items
from dashboard.work.studies import keywords
from dashboard.work.travel_reading import FIELDS, question_of
from dashboard.work.uploads import Uploads
from rspcore import Network
from rspcore.progress import Monitor
from rspcore.results.units import plain_number
from rspcore.study.preview import Preview

Mark = dict[str, Any]

COLOURS = {"source": "#0a8f6a", "target": "#2a6fdb"}
_ZONE_COLOUR = "#7a5c99"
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


def travel_files(loaded: Loaded, uploads: Uploads, view: View) -> Task[dict[str, dict[str, Any]]]:
    """For each uploaded file of the travellers, what may be chosen in it and the `shapes` that draw it.

    "asked" has the question that waits for an answer.
    """
    given = Stated.of(view.texts, (*FIELDS, "ends"))

    def work(monitor: Monitor) -> dict[str, dict[str, Any]]:
        network, found = loaded.network, {"asked": question_of(view, loaded.network, uploads)}
        files = Preview(network, **keywords(given, network, uploads)).files
        for end in COLOURS:
            if uploads.is_token(token := given[f"{end}_weights"]):
                weights, name = files.weights(end), uploads.path(token).name
                shapes = [] if weights.shapes is None else _shapes(weights.shapes, weights.amounts, COLOURS[end], name)
                found[f"{end}_weights"] = {"columns": weights.columns, "chosen": weights.chosen, "shapes": shapes}
        if trips := given["od"] and files.trips():
            found["od"] = {"columns": trips.columns, "chosen": trips.chosen, "labels": trips.labels}
        if uploads.is_token(given["zones"]) and (zoning := files.ids.zoning):
            shapes = _zone_shapes(zoning.shapes, zoning.columns.text(zoning.column) if zoning.column else None)
            found["zones"] = {"columns": zoning.names, "chosen": zoning.column or "", "shapes": shapes}
        return found

    def size(files: dict[str, dict[str, Any]]) -> int:
        return 2000 + sum(500 + 32 * len(shape["at"]) for file in files.values() for shape in file.get("shapes", ()))

    return Task.once(("travel files", loaded.network, given, view.texts[TRAVEL_ASKING]), work, size, loaded.key)


def _flat(shapes: Any) -> list[float]:
    import shapely

    return [*np.round(shapely.get_coordinates(shapes), 6).ravel().tolist()]


def _zone_shapes(geometries: Any, names: list[str] | None) -> list[Mark]:
    import shapely

    parts, row = shapely.get_parts([] if geometries is None else geometries[:_MOST_AREAS], return_index=True)
    kinds = shapely.get_type_id(parts)
    shapes: list[Mark] = [
        {
            "shape": "polygon",
            "at": _flat(shapely.simplify(parts[k], 1e-5).exterior),
            "colour": _ZONE_COLOUR,
            "title": f"Zone {names[row[k]]}" if names else "A zone",
        }
        for k in np.flatnonzero(kinds == shapely.GeometryType.POLYGON)
    ]
    centres = _flat(parts[kinds == shapely.GeometryType.POINT])
    dots = {"shape": "dot", "at": centres, "colour": _ZONE_COLOUR, "size": _DOT_SIZES[1], "title": "A zone’s point"}
    return [*shapes, *([dots] if centres else [])]


def _shapes(geometries: Any, amounts: Any, colour: str, file: str) -> list[Mark]:
    """Where there are very many, the heaviest. A dot's size says in which third of the range of weights it lies."""
    import shapely

    order = np.argsort(-amounts, kind="stable")
    order = order[amounts[order] > 0]
    is_point = shapely.get_type_id(geometries[order]) == shapely.GeometryType.POINT
    shapes: list[Mark] = [
        {
            "shape": "polygon",
            "at": _flat(part.exterior),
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
            at = _flat(geometries[points[grade == k]])
            shapes.append({"shape": "dot", "at": at, "colour": colour, "size": _DOT_SIZES[k], "title": file})
    return shapes
