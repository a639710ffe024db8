"""The files that the travellers name. Their readers bring in the geometry library, so they are imported late."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.settings import Counting, TravellerSettings, stated
from rspcore.settings.kinds import names_data
from rspcore.settings.travellers import READING
from rspcore.study.trip_table import trip_columns

if TYPE_CHECKING:
    from rspcore.readers.travel.ids import Ids
    from rspcore.readers.travel.trips import TripTable
    from rspcore.readers.travel.weights import NodeWeights


def is_file(given: Any) -> bool:
    """A DataFrame is read as a file is."""
    return names_data(given) or hasattr(given, "columns")


@dataclass(frozen=True)
class Files:
    network: Network
    travellers: TravellerSettings

    def __post_init__(self) -> None:
        for file, names in READING.items():
            for name in stated(self.travellers).keys() & names:
                if not is_file(getattr(self.travellers, file)):
                    raise InputError(f"{name} says how to read a file, so give that file as {file}.")

    @cached_property
    def ids(self) -> "Ids":
        from rspcore.readers.travel.zone_files import read_zones

        return read_zones(self.network, self.travellers)

    def weights(self, end: str) -> "NodeWeights":
        from rspcore.readers.travel.reading import Reading
        from rspcore.readers.travel.weights import read_weights

        reading = Reading.of(self.network, self.travellers, end)
        return read_weights(getattr(self.travellers, f"{end}_weights"), reading, self.ids)

    def gateways(self, counting: Counting) -> "NodeWeights":
        from rspcore.readers.travel.reading import Reading
        from rspcore.readers.travel.weights import read_weights

        reading = Reading.of(self.network, self.travellers, "gateway")
        reading = replace(reading, column=counting.gateway_column, place=counting.gateway_place)
        return read_weights(counting.gateways, reading, self.ids)

    def trips(self) -> "TripTable | None":
        """None for trips between nodes that were handed over in Python."""
        travellers, given = self.travellers, self.travellers.od
        if not is_file(given) and travellers.zones is None:
            return None
        from rspcore.readers.travel.reading import Reading
        from rspcore.readers.travel.trip_ends import heads_trips
        from rspcore.readers.travel.trips import read_pairs, read_trip_table

        reading, told = Reading.of(self.network, travellers, "od"), stated(travellers).keys() & READING["od"]
        if not (names_data(given) or told):
            names = list(map(str, getattr(given, "columns", ())))
            plain = {"origin", "destination", "trips"} <= set(names) and travellers.zones is None
            square = bool(names) and not set(given.columns).isdisjoint(given.index)
            if plain or square or not (hasattr(given, "crs") or heads_trips([*names])):
                return None if travellers.zones is None else read_pairs(trip_columns(given), reading, self.ids)
        return read_trip_table(given, reading, self.ids, travellers.od_where)

    def zone_notes(self) -> list[str]:
        """For when the other files have been read."""
        if self.travellers.zones is None and "ids" not in vars(self):
            return []
        zoning = self.ids.zoning
        return [] if zoning is None else [f"Zones: {zoning.summary() or f'no file names those of {zoning.name} yet.'}"]
