"""The eight sets of counts in ../shared/data, each read as it is published."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import geopandas

import rspcore
from benchmarks.networks import shared_file
from rspcore import Network, Study


class Counted(NamedTuple):
    """`preset` is the one for whoever was counted, which only the unfitted figures use."""

    name: str
    preset: str
    study: Study


def counted_places() -> Iterator[Counted]:
    """The six that no default was first chosen on, and then Barnsbury and Roanoke."""
    streets, file = rspcore.load(shared_file("copenhagen-streets.gpkg")), shared_file("copenhagen-counts.csv")
    for who, preset, column in (
        ("people", "walk", "fod_7_19"),
        ("cycles", "cycle", "aadt_cykler"),
        ("cars", "drive", "aadt_koretojer"),
    ):
        network = _without_cycle_tracks() if who == "cars" else streets
        yield Counted(f"Copenhagen, {who}", preset, Study(network, counts=file, count_column=column, count_missing="0"))

    streets, file = rspcore.load(shared_file("somerville-streets.gpkg")), shared_file("somerville-counts.csv")
    for who, preset, mode in (("people", "walk", "Ped"), ("cycles", "cycle", "Bike")):
        rows = [f"Mode={mode}", "Year=2021..2024"]
        yield Counted(f"Somerville, {who}", preset, Study(streets, counts=file, count_where=rows, count_missing="0"))

    roads = rspcore.load(
        shared_file("chicago.csv"), nodes=shared_file("chicago-nodes.csv"), cost="seconds", directed=True
    )
    yield Counted("Chicago, cars", "drive", Study(roads, counts=shared_file("chicago-counts.csv")))

    streets = rspcore.load(shared_file("barnsbury-streets.gpkg"))
    yield Counted("Barnsbury, people", "walk", Study(streets, counts=shared_file("barnsbury-pedestrians.geojson")))

    roads = rspcore.load(shared_file("roanoke.csv"), nodes=shared_file("roanoke-nodes.csv"), directed=True)
    trips = {"source_weights": "population", "target_weights": "jobs", "gateways": "gateway"}
    yield Counted(
        "Roanoke, cars", "drive", Study(roads, counts=shared_file("roanoke-counts.csv"), count_column="count", **trips)
    )


def _without_cycle_tracks() -> Network:
    with tempfile.TemporaryDirectory() as folder:
        streets = geopandas.read_file(shared_file("copenhagen-streets.gpkg"))
        streets[streets["kind"] != "bike"].to_file(path := Path(folder, "copenhagen-roads.gpkg"))
        return rspcore.load(path)
