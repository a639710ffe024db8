"""The boundaries that Nominatim has for a name."""

import contextlib
import json
import os
import threading
import time
from dataclasses import dataclass, field
from typing import Any

import shapely
from shapely.geometry import shape

from rspcore.errors import DownloadError, InputError
from rspcore.messages import advice, mention
from rspcore.progress import Monitor
from rspcore.readers.areas import Area
from rspcore.readers.io import cache, http
from rspcore.readers.options import Options
from rspcore.readers.steps import replaceable

NOMINATIM_URL = "https://nominatim.openstreetmap.org"
#: Its operators allow one request a second.
PAUSE_SECONDS = 1.0
_LISTED = 4

_turn = threading.Lock()
_last_answer: dict[str, float] = {}


@dataclass(frozen=True)
class Match:
    """An outline that a name may mean. `id` is the value of `load`'s `boundary` that chooses it."""

    id: str
    name: str
    kind: str
    area: Area = field(repr=False)
    is_boundary: bool
    importance: float

    @property
    def square_km(self) -> float:
        return self.area.square_km

    def __str__(self) -> str:
        size = f"{self.square_km:,.0f}" if self.square_km >= 10 else f"{self.square_km:.2g}"
        return f"{self.name or 'unnamed'} ({f'{self.kind}, ' if self.kind else ''}{size} km²)"


@dataclass(frozen=True)
class _Answer:
    #: In Nominatim's own order.
    matches: list[Match]
    #: The place as "LAT,LON", where the best that is known of it is a point.
    spot: str | None


@replaceable
def candidates(answer: _Answer) -> tuple[list[Match], str | None]:
    """Boundaries by importance, and then other outlines, such as a park's or a school's; and the `spot`."""
    return sorted(answer.matches, key=lambda match: (not match.is_boundary, -match.importance)), answer.spot


@replaceable
def entries(entry: str, old_entry: str) -> tuple[str, str]:
    return entry, old_entry


def matches(options: Options) -> list[Match]:
    return candidates(_look_up(options))[0]


def choose(options: Options) -> tuple[Match, list[Match]]:
    """The match to load, and the others."""
    ranked, spot = candidates(_look_up(options))
    if options.boundary is not None:
        chosen = next((match for match in ranked if match.id == options.boundary.upper()), None)
        if chosen is None:
            raise InputError(f"none of its matches is {options.boundary!r}. {other_matches(ranked)}".strip())
    elif spot is not None:
        remedy = advice("point", f"Use {mention('point')}={spot} {mention('radius')} 2000", spot)
        raise InputError(f"it is known only as a point, without a boundary. {remedy}. {other_matches(ranked)}".strip())
    elif not ranked:
        raise InputError("no place of that name was found; check the spelling, and add the country.")
    else:
        chosen = ranked[0]
    return chosen, [match for match in ranked if match is not chosen]


def other_matches(others: list[Match]) -> str:
    choices = "; ".join(f"{match.id} for {match}" for match in others[:_LISTED])
    return choices and advice("boundary", f"Use {mention('boundary')} {choices}.")


def _look_up(options: Options) -> _Answer:
    place = " ".join(str(options.place).split())
    if not place:
        raise InputError(f"{mention('place')} is empty; give a name such as 'Delft, Netherlands'.")
    server = options.nominatim_url or os.environ.get("RSP_NOMINATIM_URL") or NOMINATIM_URL
    # The entry of version 0.1.0 is never overwritten, since its bookmarks rest on it.
    entry, old_entry = (cache.name_for(server, f"{prefix}{place.casefold()}") for prefix in ("matches\n", ""))
    for name in () if options.refresh else entries(entry, old_entry):
        if (stored := cache.recall(name)) is not None:
            with contextlib.suppress(DownloadError):  # a damaged entry is fetched again
                return _read(stored)
    content = _ask(f"{server.rstrip('/').removesuffix('/search')}/search", place, options.monitor)
    answer = _read(content)
    if answer.matches:
        cache.remember(entry, content)
    return answer


def _ask(url: str, place: str, monitor: Monitor) -> bytes:
    """One request at a time from all of this program's threads, with a pause after each."""
    while not _turn.acquire(timeout=0.1):
        monitor.step("Waiting for Nominatim")
    try:
        while url in _last_answer and time.monotonic() < _last_answer[url] + PAUSE_SECONDS:
            monitor.step("Waiting for Nominatim")
            time.sleep(0.05)
        query = {"q": place, "format": "json", "polygon_geojson": "1", "limit": "10"}
        return http.fetch(url, "Nominatim", monitor, query=query)
    finally:
        _last_answer[url] = time.monotonic()
        _turn.release()


def _read(content: bytes) -> _Answer:
    try:
        results = json.loads(content)
        found = [match for k, result in enumerate(results) if (match := _match(result, k))]
        # A school must not stand in for the town, mapped as a point, that it is named after.
        most = max((match.importance for match in found), default=-1)
        points = [each for each in results if not found or (_is_place(each) and _importance(each) >= most)]
        if not points or any(match.is_boundary for match in found):
            return _Answer(found, None)
        best = max(points, key=_importance)
        return _Answer(found, f"{float(best['lat']):g},{float(best['lon']):g}")
    except (ValueError, TypeError, KeyError, AttributeError, IndexError, shapely.errors.ShapelyError):
        raise DownloadError("Nominatim's answer cannot be read; check its address, or try again.") from None


def _match(result: dict[str, Any], position: int) -> Match | None:
    if result.get("geojson", {}).get("type") not in ("Polygon", "MultiPolygon"):
        return None
    outline = shapely.make_valid(shape(result["geojson"]), method="structure", keep_collapsed=False)
    if outline.is_empty:
        return None
    known = "osm_type" in result and "osm_id" in result
    kind = str(result.get("type", "")).replace("_", " ")
    return Match(
        id=f"{result['osm_type'][0].upper()}{int(result['osm_id'])}" if known else str(position + 1),
        name=" ".join(str(result.get("display_name", "")).split()),
        kind=f"{kind} boundary".strip() if _class(result) == "boundary" else _class(result) if kind == "yes" else kind,
        area=Area(outline),
        is_boundary=_is_place(result),
        importance=_importance(result),
    )


def _class(result: dict[str, Any]) -> str:
    return str(result.get("class") or result.get("category", ""))


def _is_place(result: dict[str, Any]) -> bool:
    return _class(result) in ("boundary", "place") and result.get("type") not in ("house", "farm", "plot", "square")


def _importance(result: dict[str, Any]) -> float:
    return float(result.get("importance") or 0)
