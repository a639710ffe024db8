"""Imports run one way, and the dashboard does no mathematics."""

import ast
from pathlib import Path

import networkx as nx

ROOT = Path(__file__).resolve().parents[1]
LAYERS = [
    "settings",
    "places",
    "plans",
    "engine",
    "results",
    "measures",
    "analysis",
    "readers",
    "counts",
    "exports",
    "study",
    "paper",
    "cli",
]

MOST_NAMES = 145
ENGINE = [
    "memory",
    "cores",
    "arithmetic",
    "graphs",
    "solving",
    "running",
    "trips",
    "simple",
    "net",
    "turns",
    "closeness",
    "via",
]


def imports(folder):
    """(file, module) for each import of rspcore, those inside functions too."""
    for file in sorted((ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            modules = [each.name for each in node.names] if isinstance(node, ast.Import) else []
            if isinstance(node, ast.ImportFrom):
                names = [each.name for each in node.names if node.module == "rspcore" and each.name in LAYERS]
                modules = [node.module, *(f"rspcore.{name}" for name in names)]
            yield from ((file.relative_to(ROOT).as_posix(), each) for each in modules if each.startswith("rspcore."))


def level(name):
    return LAYERS.index(name) if name in LAYERS else -1


def test_every_folder_has_its_place():
    assert {file.parent.name for file in (ROOT / "rspcore").glob("*/__init__.py")} == set(LAYERS)


def test_imports_run_one_way():
    found = [each for each in imports("rspcore") if each[0] != "rspcore/__init__.py"]
    assert len(found) > 100
    assert [(file, module) for file, module in found if level(module.split(".")[1]) > level(file.split("/")[1])] == []


def test_the_engines_imports_run_one_way():
    inside = [(file, module) for file, module in imports("rspcore/engine") if module.startswith("rspcore.engine.")]
    assert len(inside) > 50
    for file, module in inside:
        assert ENGINE.index(module.split(".")[2]) <= ENGINE.index(file.split("/")[2]), (file, module)


def test_the_dashboard_leaves_the_mathematics_to_the_study():
    reached = {(file, module.split(".")[1]) for file, module in imports("dashboard")}
    assert ("dashboard/frames.py", "results") in reached
    inner = {each for each in reached if each[1] in ("engine", "measures", "paper", "cli")}
    assert inner == {("dashboard/precompiling.py", "engine")}
    parsers = tuple(f"rspcore.readers.{name}" for name in ("assembly", "gis", "graphs", "osm", "tables", "travel"))
    assert [each for each in imports("dashboard") if each[1].startswith(parsers)] == []


def test_the_dashboard_reaches_for_no_more_of_the_library():
    """Before raising the bound, see whether a `Study` or a result can be asked instead."""
    trees = (ast.parse(file.read_text("utf-8")) for file in (ROOT / "dashboard").rglob("*.py"))
    found = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    names = {(node.module, each.name) for node in found if node.module.startswith("rspcore.") for each in node.names}
    assert 50 < len(names) <= MOST_NAMES


def test_no_reader_knows_of_earlier_releases():
    """`load` only leaves a note of how to read the source again."""
    knowing = {file for file, module in imports("rspcore/readers") if module.startswith("rspcore.readers.released")}
    assert {file for file in knowing if "/released/" not in file} == {"rspcore/readers/loading.py"}


def test_no_files_import_each_other_in_a_circle():
    files = {
        file.relative_to(ROOT).with_suffix("").as_posix().replace("/", ".").removesuffix(".__init__"): file
        for file in (ROOT / "rspcore").rglob("*.py")
    }
    graph = nx.DiGraph()
    for module, file in files.items():
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            names = [each.name for each in node.names] if isinstance(node, ast.Import | ast.ImportFrom) else []
            if isinstance(node, ast.ImportFrom):
                names = [f"{node.module}.{name}" if f"{node.module}.{name}" in files else node.module for name in names]
            graph.add_edges_from((module, name) for name in names if name in files)
    assert graph.number_of_edges() > 1000
    assert [sorted(circle) for circle in nx.strongly_connected_components(graph) if len(circle) > 1] == []
