"""Programs and files that were made for a release keep working. `make.py` and `make_second.py` recorded the two."""

import csv
import io
import json
import shlex
from pathlib import Path

import pytest

import rspcore
from rspcore.cli import main
from tests.released import surface

RELEASES = [Path(__file__).parent / name for name in ("made", "made-second")]


def recorded(name, part=None):
    """Each release's folder, with each entry of one of its files."""
    files = ((folder, json.loads((folder / name).read_text("utf-8"))) for folder in RELEASES)
    return [
        pytest.param(folder, key, value, id=f"{folder.name}: {key[:60]}")
        for folder, entries in files
        for key, value in (entries[part] if part else entries).items()
    ]


@pytest.mark.parametrize(("folder", "name", "released"), recorded("surface.json", "signatures"))
def test_every_call_still_fits(folder, name, released):
    now = surface.signatures()[name]
    # An argument that had to be given may gain a default.
    needed = {each[0]: each[2] for each in released if "_empty" in each[2]}
    now = [[name, kind, needed.get(name, default)] for name, kind, default in now]
    assert [each for each in released if each not in now] == []
    by_position = [each for each in released if each[1] == "POSITIONAL_OR_KEYWORD"]
    assert now[: len(by_position)] == by_position
    required = [each for each in now if "_empty" in each[2] and not each[1].startswith("VAR_")]
    assert [each for each in required if each not in released] == []


@pytest.mark.parametrize(("folder", "command", "released"), recorded("surface.json", "flags"))
def test_every_flag_is_still_there(folder, command, released):
    now = surface.flags()[command]
    for flag, was in released.items():
        assert now[flag]["takes_value"] == was["takes_value"], flag
        assert not now[flag]["choices"] or set(was["choices"]) <= set(now[flag]["choices"]), flag


def cells(text):
    def value(cell):
        try:
            return pytest.approx(float(cell), rel=1e-7)
        except ValueError:
            return cell

    return [[value(cell) for cell in row] for row in csv.reader(io.StringIO(text))]


@pytest.mark.parametrize(("folder", "command", "released"), recorded("commands.json"))
def test_commands_print_what_they_did(folder, command, released, capsys, monkeypatch):
    monkeypatch.chdir(folder)
    assert main(shlex.split(command)) == 0
    now = [[getattr(cell, "expected", cell) for cell in row] for row in cells(capsys.readouterr().out)]
    then = cells(released)
    assert now[0][: len(then[0])] == then[0]
    if command.startswith("fit "):  # A new fit is a better one. `test_models.py` holds the old to their numbers.
        return
    # A street's change was once that between its busiest blocks, which may be different ones.
    kept = [k for k, name in enumerate(then[0]) if not ("--streets" in command and name in ("before", "change"))]
    assert [[row[k] for k in kept] for row in now] == [[row[k] for k in kept] for row in then]


@pytest.mark.parametrize(("folder", "file", "released"), recorded("exports.json"))
def test_exports_load_as_they_did(folder, file, released):
    network = rspcore.load(folder / file)
    assert surface.network_facts(network) == released
    assert not network.link_attributes


def test_results_keep_their_attributes():
    town = rspcore.load("communities")
    scores = rspcore.compute(town, 1.0)
    scored = "nodes links network measure beta exact samples seed node_stderr link_stderr"
    found, shift = rspcore.hidden_bottlenecks(rspcore.sweep(town)), rspcore.compare(scores, scores)
    released = [
        (town, "nodes labels positions geographic attributes source target cost weight link_labels directed"),
        (town, "cost_unit name n_nodes n_links"),
        (scores, scored),
        (rspcore.trip(town, "A1", "B6", 1.0), f"{scored} origin destination expected_cost shortest_cost"),
        (rspcore.trip_totals(town, 1.0), "pairs mean_cost mean_shortest_cost detour entropy"),
        (found.nodes, "found gain beta rank"),
        (found.links, "found gain beta rank"),
        (shift.nodes, "correlation change movers"),
        (shift.links, "correlation change movers"),
        (rspcore.closure(town, 1.0, links=[0]), "before after node_change link_change cost_change pairs pairs_cut"),
        (scores, "trips"),
        (rspcore.trip(town, "A1", "B6", 1.0), "turn_cost length"),
        (rspcore.trip_totals(town, 1.0), "mean_length"),
        (rspcore.Study(town, add=["A1,C1"]).effect(1.0), "pairs_joined"),
        (rspcore.Study(town), "today"),
    ]
    assert [name for result, names in released for name in names.split() if not hasattr(result, name)] == []


def test_errors_keep_their_family():
    for name in ("Cancelled", "ComputeError", "DownloadError", "InputError"):
        assert issubclass(getattr(rspcore, name), rspcore.RSPError)
    assert issubclass(rspcore.InputError, ValueError)
