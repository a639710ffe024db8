import inspect
import shlex
from pathlib import Path

import pytest

from rspcore import load, measures
from rspcore.cli import arguments
from rspcore.readers.options import Options
from rspcore.results.colours import PALETTES
from rspcore.settings import settings_of


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("rnak", 2, "invalid choice"),
        ("rank roads.csv", 2, "--beta --detour --entropy is required"),
        ("rank --beta 1", 2, "name a network"),
        ("rank roads.csv --beta -1e-3", 2, "'-1e-3' is no β"),
        ("rank roads.csv --beta nan", 2, "is no β"),
        ("rank roads.csv --beta 1 --detour 1", 2, "not allowed with"),
        ("rank roads.csv --beta 1 --top 0", 2, "1 or more"),
        ("rank roads.csv --beta 1 --link", 2, "unrecognised arguments: --link. See rsp rank --help"),
        ("rank roads.csv --beta 1 --seed 0", 2, "--seed goes with --samples"),
        ("rank roads.csv --beta 1 --source-area 1,2,3", 2, "is no area"),
        ("sweep roads.csv --betas 1,,2", 2, "is no β"),
        ("compare roads.csv --beta 1", 2, "--vs-beta"),
        ("serve --port 70000", 2, "from 0 to 65535"),
        ("rank missing.csv --beta 1", 1, "missing.csv"),
        ("rank roads.csv --detour 1000", 1, "ranges from 0 to 3"),
        ("rank roads.csv --beta 1 --close b,d", 1, "no link 'b,d'"),
        ("rank roads.csv --beta 1 --source-weights homes", 1, "homes"),
        ("trip roads.csv --beta 1 --from b --to z", 1, "no node 'z'"),
        ("trip roads.csv --beta 1 --from b --to -7 --close c", 1, "The closure leaves no route"),
        ("bottlenecks roads.csv --betas 0,inf", 1, "three values"),
        ("detours roads.csv -o out.png", 1, "CSV only"),
        ("paper --data .", 1, "lowermanhattan.mat"),
        ("paper -o roads.csv/deep", 1, "is a file"),
    ],
)
def test_a_mistake_is_one_line_and_leaves_nothing(rsp, line, status, message):
    outcome = rsp(*shlex.split(line), "-q")
    assert (outcome.status, outcome.out) == (status, "")
    assert outcome.err.startswith("rsp: error: ")
    assert outcome.err.count("\n") == 1
    assert message in outcome.err
    assert [path.name for path in Path().iterdir()] == ["roads.csv"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("out.txt", "no export format"),
        ("no/out.csv", "no folder"),
        ("out.gpkg", "longitudes"),
        ("./roads.csv", "an input"),
    ],
)
def test_a_bad_output_is_refused_before_anything_is_computed(rsp, monkeypatch, name, message):
    for function in ("compute", "find_beta"):
        monkeypatch.setattr(measures, function, lambda *_, **__: pytest.fail("computed first"))
    outcome = rsp("rank", "roads.csv", "--detour", 0.1, "-o", name)
    assert outcome.status == 1
    assert message in outcome.err


@pytest.mark.parametrize(("fault", "message"), [(MemoryError(), "--samples"), (KeyError("x"), "RSP_DEBUG")])
def test_even_an_unforeseen_fault_is_one_line_unless_debugging(rsp, monkeypatch, fault, message):
    def fail(*_, **__):
        raise fault

    monkeypatch.setattr(measures, "compute", fail)
    outcome = rsp("rank", "roads.csv", "--beta", 1, "-q")
    assert (outcome.status, outcome.err.count("\n")) == (1, 1)
    assert message in outcome.err
    monkeypatch.setenv("RSP_DEBUG", "1")
    with pytest.raises(type(fault)):
        rsp("rank", "roads.csv", "--beta", 1)


def test_a_name_cannot_send_codes_to_the_terminal(rsp):
    Path("names.csv").write_text("node,label\nb,\x1b[2Jgone\n")
    outcome = rsp("trip", "roads.csv", "--nodes", "names.csv", "--from", "b", "--to", "c", "--beta", 1)
    assert "gone" in outcome.err
    assert "\x1b" not in outcome.err


def test_the_spelled_out_choices_are_the_librarys():
    assert tuple(PALETTES) == arguments.PALETTES
    assert set(settings_of(Options)) == set(inspect.signature(load).parameters) - {
        "source",
        "progress",
        "cancel",
    }
