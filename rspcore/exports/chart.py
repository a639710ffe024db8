"""One finished map, for a picture or a report: its basemap, badges, counts, scale and street names."""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from rspcore.arrays import Floats
from rspcore.errors import DownloadError
from rspcore.exports.basemap import Basemap, basemap, tile_template
from rspcore.exports.count_marks import draw_counts, sites_in_view
from rspcore.exports.furniture import call_out, scale_bar
from rspcore.exports.lettering import street_names
from rspcore.exports.look import Look
from rspcore.exports.maps import Pane
from rspcore.exports.scenes import ListedScene, trip_ends
from rspcore.results.maps.geometry import Drawing, middles
from rspcore.results.scores import Result

# Tiles are made for screens, and their lettering would be too small at the page's own resolution.
_TILE_DPI = 130


class Badge(NamedTuple):
    """It points at a spot, which may be on a `link` of the drawing's network."""

    text: str
    spot: Floats
    link: int | None = None

    @classmethod
    def at(cls, drawing: Drawing, text: str, position: int, is_link: bool) -> "Badge":
        if is_link:
            return cls(text, middles(drawing.lines.take(np.array([position])))[0], position)
        return cls(text, drawing.points[position])


def end_badges(drawing: Drawing, result: Result) -> list[Badge]:
    """For the two ends, if it is a trip."""
    return [Badge.at(drawing, letter, node, False) for letter, node in zip("AB", trip_ends(result), strict=False)]


def chart(axes: Axes, drawing: Drawing, scene: ListedScene, tiles: Basemap | None, badges: Sequence[Badge]) -> None:
    """The streets of the plan and of the badges are the first to get their names."""
    pane, plan = Pane(drawing, axes, scene.colours), scene.colours.plan
    if tiles is not None:
        pane.lay(tiles)
    scale_bar(pane)
    badges = [each for each in badges if len(drawing.shows(each.spot[None]))]
    call_out(pane, [(each.text, each.spot) for each in badges])
    draw_counts(pane, sites_in_view(drawing, scene.result.computations[-1].matched))
    planned = [link for key in ("closed", "cost", "via") for link in plan.get(key, ())]
    planned += [link for link, _ in plan.get("one_way", ())]
    street_names(pane, first=[*planned, *(each.link for each in badges if each.link is not None)])


def basemap_under(drawing: Drawing, look: Look, across: float) -> tuple[Basemap | None, str]:
    """The basemap for a frame so many inches across and its credit, or none and the reason."""
    if not look.tiles or not tile_template(look.tiles):
        return None, ""
    reason = "This network has no longitudes and latitudes."
    if drawing.network.geographic:
        try:
            found = basemap(look.tiles, drawing.low, drawing.high, across * _TILE_DPI)
        except DownloadError as error:
            reason = f"{str(error).partition(';')[0].removesuffix('.')}."
        else:
            return found, found.credit
    (look.notify or warnings.warn)(f"The map has no basemap. {reason}")
    return None, "Drawn without a basemap, as none could be had."
