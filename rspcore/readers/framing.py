"""Which part of the world is loaded, and which part of that is ranked."""

from dataclasses import dataclass, replace
from pathlib import Path

from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.readers.areas import Area
from rspcore.readers.assembly.reshape import noting
from rspcore.readers.io.files import naming
from rspcore.readers.options import CHECK_ORDER, Options


@dataclass(frozen=True)
class Frame:
    """`options` are those to read with. Nodes outside `inside` are the margin."""

    options: Options
    inside: Area | None
    notes: list[str]

    @classmethod
    def of(cls, options: Options) -> "Frame":
        options, area, notes = _stated_area(options)
        focus = _focus(options)
        kept = area
        if options.margin is not None and (core := focus or area):
            kept = core.widened(options.margin)
            if focus and area:
                kept = Area(kept.outline & area.outline)
                if not kept.outline.area:
                    raise InputError("the focus lies outside the area that is loaded; check that longitude is first.")
            options = replace(options, bbox=kept.outline.bounds)
        return cls(replace(options, outline=kept), focus or (area if options.margin else None), notes)

    def applied(self, network: Network) -> Network:
        network = noting(network, *self.notes)
        if self.inside is None:
            return network
        if network.positions is None or not network.geographic:
            raise InputError("its nodes have no longitude and latitude, so it cannot have a focus; leave that out.")
        inside = self.inside.holds(network.positions)
        if not inside.any():
            raise InputError(f"none of the nodes that were kept lies in the area to rank; {CHECK_ORDER}.")
        margin = int((~inside).sum())
        note = f"Nodes inside the area: {inside.sum():,}; in the margin: {margin:,}."
        note += " Trips use both, and only the inside is ranked." if margin else ""
        return noting(network.replace(inside=inside if margin else None), note)


def _stated_area(options: Options) -> tuple[Options, Area | None, list[str]]:
    if options.bbox is not None:
        return options, Area.of(options.bbox), []
    if options.point is not None and options.radius is not None:
        return options, Area.circle(*options.point, options.radius), []
    if options.place is None:
        return options, None, []
    from rspcore.readers.osm import nominatim

    match, others = nominatim.choose(options)
    notes = [f"Nominatim found: {match.name}."] if match.name else []
    if match.kind and not match.is_boundary:
        notes.append(f"That is no boundary of a place, but the outline of this: {match.kind}.")
    if others:
        notes.append(f"Other matches: {len(others)}. {nominatim.other_matches(others)}")
        # Recorded, since the order of the matches may change.
        options = replace(options, boundary=match.id)
    return options, match.area, notes


def _focus(options: Options) -> Area | None:
    if options.focus is None:
        return None
    if isinstance(options.focus, str):
        from rspcore.readers.gis.features import POLYGONS, read_features

        path = Path(options.focus).expanduser()
        with naming(f"the focus {path.name}"):
            features = read_features(path, Options(crs=options.crs, monitor=options.monitor), (POLYGONS,))
            area = Area.union(features.parts(POLYGONS)[0])
    else:
        area = Area.of(options.focus)
    if not area.outline.area:
        raise InputError("the focus encloses nothing; give W,S,E,N, or the lon,lat of three or more corners.")
    return area
