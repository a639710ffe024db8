"""The keywords of `load`, checked once and carried together."""

import codecs
import math
import re
from dataclasses import dataclass, field
from numbers import Real
from typing import TYPE_CHECKING, Any

from rspcore.errors import InputError
from rspcore.messages import advice, flag, mention
from rspcore.progress import Monitor
from rspcore.settings import Setting, kinds, setting, settings_of

if TYPE_CHECKING:
    from rspcore.readers.areas import Area

NETWORK_TYPES = ("all", "drive", "walk", "bike")
#: Given as `cost` or `weight`, this switches the column off.
NO_COLUMN = "none"
DIRECTION = {True: mention("directed", "yes", flag("directed")), False: mention("directed", "no", flag("undirected"))}
CHECK_ORDER = advice("areas", "check that longitude comes first")

_COLUMN = kinds.text("COLUMN")

Box = tuple[float, float, float, float]


@dataclass(frozen=True, kw_only=True)
class Options:
    """Each setting is a keyword of `rspcore.load`, a flag and a parameter of the page's address."""

    place: str | None = setting(kinds.text("NAME"), 'download a place from OpenStreetMap, such as "Delft, Netherlands"')
    boundary: str | None = setting(kinds.text("ID"), "which of the matches of --place, such as R47798")
    point: tuple[float, float] | None = setting(kinds.text("LAT,LON"), "download the streets around a point")
    radius: float | None = setting(kinds.amount("METRES"), "how far around --point")
    bbox: Box | None = setting(kinds.text("W,S,E,N"), "crop an extract to this box; without SOURCE, download it")
    focus: str | tuple[float, ...] | None = setting(
        kinds.text("AREA", file=True), "rank only inside W,S,E,N, a polygon lon,lat,lon,lat,… or a file of polygons"
    )
    margin: float | None = setting(
        kinds.amount("METRES"), "load this much beyond the place, circle, box or focus; it is used but not ranked"
    )
    network: str = setting(kinds.choice(*NETWORK_TYPES), "which streets (default: all)", "all")
    directed: bool | None = setting(kinds.SWITCH, "obey one-way streets and links' directions")
    keep_all: bool = setting(kinds.SWITCH, "keep links outside the largest component", False)
    cost: str | None = setting(_COLUMN, "what a link costs to cross; for streets, 'time' instead of metres")
    weight: str | None = setting(_COLUMN, "how readily a link is taken; 'none' ignores the file's own")
    nodes: str | None = setting(
        kinds.text("FILE", file=True), "a table of the nodes' labels, coordinates and attributes"
    )
    node_place: str | None = setting(
        kinds.text("COLUMNS"),
        "the columns of --nodes that place them: X,Y, one of WKT or 'lat, lon', and node=COLUMN for their ids",
    )
    snap: float = setting(
        kinds.amount("METRES"),
        "join the ends of GIS lines to ends and lines this near; 0 joins only equal points (default: 0.01)",
        0.01,
    )
    join_crossings: bool = setting(kinds.SWITCH, "also join GIS lines where they merely cross", False)
    layer: str | None = setting(kinds.text("NAME"), "the layer or sheet to read, where a file has several")
    crs: str | None = setting(kinds.text("CRS"), "the coordinate system, such as EPSG:3067, where a file does not say")
    y_axis: str | None = setting(kinds.choice("up", "down"), "which way y runs in a layout that is drawn upside down")
    encoding: str | None = setting(kinds.text("NAME"), "the text encoding, where it cannot be told")
    decimal: str | None = setting(kinds.choice(".", ",", metavar="MARK"), "'.' or ',', where 1,234 could be either")
    overpass_url: str | None = setting(kinds.text("URL"), "the Overpass server to download from")
    nominatim_url: str | None = setting(kinds.text("URL"), "the Nominatim server that finds places")
    refresh: bool = setting(kinds.SWITCH, "download again instead of reading the cache", False)
    monitor: Monitor = field(default_factory=Monitor)
    #: The area to keep, once it is known. For a source, `bbox` is then the box around it.
    outline: "Area | None" = None

    def __post_init__(self) -> None:
        if self.network not in NETWORK_TYPES:
            raise InputError(f"{mention('network')} must be one of {', '.join(NETWORK_TYPES)}, not {self.network!r}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"{mention('decimal')} must be '.' or ',', not {self.decimal!r}.")
        if self.y_axis not in (None, "up", "down"):
            raise InputError(f"{mention('y_axis')} must be 'up' or 'down', not {self.y_axis!r}.")
        for name in ("place", "boundary", "cost", "weight", "node_place", "layer", "crs", "encoding"):
            if not isinstance(getattr(self, name), str | None):
                raise InputError(f"{mention(name)} must be text, not {getattr(self, name)!r}.")
        if self.encoding is not None:
            _check_encoding(self.encoding)
        self._set_metres("snap")
        self._check_frame()
        if self.bbox is not None:
            west, south, east, north = self._set_numbers("bbox", 4, "W,S,E,N")
            if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
                raise InputError(
                    f"{mention('bbox')} {west:g},{south:g},{east:g},{north:g} is not a box; "
                    "give W,S,E,N in degrees, with west < east and south < north."
                )
        if (self.point is None) != (self.radius is None):
            raise InputError(f"{mention('point')} and {mention('radius')} go together; give both.")
        if self.point is not None:
            lat, lon = self._set_numbers("point", 2, "LAT,LON")
            if not (abs(lat) <= 90 and abs(lon) <= 180):
                raise InputError(f"{mention('point')} {lat:g},{lon:g} is not on the globe; give LAT,LON in degrees.")
            if not (isinstance(self.radius, Real) and 0 < float(self.radius) < math.inf):
                raise InputError(f"{mention('radius')} must be a number of metres above 0, not {self.radius!r}.")

    def chosen(self) -> dict[str, Any]:
        """The settings that were not left at their defaults, less `refresh`, which is meant for one load only."""
        values = ((each, getattr(self, name)) for name, each in settings_of(Options).items())
        return {each.name: value for each, value in values if value != each.default and each.name != "refresh"}

    @property
    def crops_to_focus(self) -> bool:
        return self.focus is not None and self.margin is not None

    @property
    def where(self) -> str:
        """The end of a message about a crop that leaves nothing."""
        if self.crops_to_focus:
            return f"in or near the focus; {CHECK_ORDER}."
        return f"inside {mention('bbox')}; check that the order is W,S,E,N."

    def _check_frame(self) -> None:
        if self.boundary is not None and self.place is None:
            raise InputError(f"{mention('boundary')} chooses among the matches of {mention('place')}; give both.")
        if self.margin is not None:
            self._set_metres("margin")
            if all(area is None for area in (self.place, self.point, self.bbox, self.focus)):
                areas = ", ".join(map(mention, ("focus", "bbox", "place")))
                raise InputError(f"A margin needs an area to lie around. Use {areas} or {mention('point')}.")
        if self.focus is not None and not (isinstance(self.focus, str) and names_file(self.focus)):
            corners = Setting("focus", kinds.AREA, None, "").checked(self.focus)
            if max(map(abs, corners[::2])) > 180 or max(map(abs, corners[1::2])) > 90:
                raise InputError("The focus is not on the globe; give longitudes and latitudes in degrees.")
            object.__setattr__(self, "focus", corners)

    def _set_metres(self, name: str) -> None:
        given = getattr(self, name)
        if not 0 <= (metres := kinds.number(given)) < math.inf:
            raise InputError(f"{mention(name)} must be a number of metres, 0 or more, not {given!r}.")
        object.__setattr__(self, name, metres)

    def _set_numbers(self, name: str, count: int, form: str) -> tuple[float, ...]:
        given = getattr(self, name)
        try:
            numbers = tuple(map(float, given.split(",") if isinstance(given, str) else given))
        except (TypeError, ValueError):
            numbers = ()
        if len(numbers) != count:
            raise InputError(f"{mention(name)} must be {count} numbers, {form}, not {given!r}.")
        object.__setattr__(self, name, numbers)
        return numbers


def names_file(focus: str) -> bool:
    """Whether the text of `focus` is a path, and not an attempt at a list of numbers."""
    return not re.fullmatch(r"[-+\d\s.,;eE]*", focus)


def _check_encoding(name: str) -> None:
    try:
        codecs.lookup(name)
        "a".encode(name)
    except (LookupError, ValueError):
        raise InputError(f"{mention('encoding')} {name!r} is unknown; use a name such as utf-8 or cp1252.") from None
