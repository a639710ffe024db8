"""Programs and files that were made for the released version keep working. `make.py` recorded it in `made/`."""

import csv
import io
import json
import shlex
from pathlib import Path

import pytest

import rspcore
from rspcore.cli import main
from tests.released import surface

MADE = Path(__file__).parent / "made"


def recorded(name):
    return json.loads((MADE / name).read_text("utf-8"))


@pytest.mark.parametrize(("name", "released"), recorded("surface.json")["signatures"].items())
def test_every_call_still_fits(name, released):
    now = surface.signatures()[name]
    # An argument that had to be given may gain a default.
    needed = {each[0]: each[2] for each in released if "_empty" in each[2]}
    now = [[name, kind, needed.get(name, default)] for name, kind, default in now]
    assert [each for each in released if each not in now] == []
    by_position = [each for each in released if each[1] == "POSITIONAL_OR_KEYWORD"]
    assert now[: len(by_position)] == by_position
    required = [each for each in now if "_empty" in each[2] and not each[1].startswith("VAR_")]
    assert [each for each in required if each not in released] == []


@pytest.mark.parametrize(("command", "released"), recorded("surface.json")["flags"].items())
def test_every_flag_is_still_there(command, released):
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


@pytest.mark.parametrize(("command", "released"), recorded("commands.json").items(), ids=lambda text: text[:60])
def test_commands_print_what_they_did(command, released, capsys):
    assert main(shlex.split(command)) == 0
    now = [[getattr(cell, "expected", cell) for cell in row] for row in cells(capsys.readouterr().out)]
    assert now == cells(released)


@pytest.mark.parametrize(("file", "released"), recorded("exports.json").items(), ids=lambda text: str(text)[:20])
def test_exports_load_as_they_did(file, released):
    assert surface.network_facts(rspcore.load(MADE / file)) == released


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
    ]
    assert [name for result, names in released for name in names.split() if not hasattr(result, name)] == []


def test_errors_keep_their_family():
    for name in ("Cancelled", "ComputeError", "DownloadError", "InputError"):
        assert issubclass(getattr(rspcore, name), rspcore.RSPError)
    assert issubclass(rspcore.InputError, ValueError)
