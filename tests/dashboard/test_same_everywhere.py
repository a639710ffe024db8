"""Random studies give the same numbers from Python, from the copied command and from the dashboard's server."""

import random
from pathlib import Path

import pytest

import rspcore
from dashboard.view import joined
from rspcore.exports import export_bytes
from rspcore.places.finding import link_text
from tests.dashboard.harness import Tab, printed, upload

SIDE = 4
TOOLS = ["scores", "plan", "plan b", "compare", "trip", "sweep", "bottlenecks", "streets"]


def write_town(chance):
    """A grid of named streets on the ground, in which one block is one-way if directions are obeyed."""
    cells = [(x, y) for x in range(SIDE) for y in range(SIDE)]
    links = [((x, y), (x + 1, y), f"Row {y}") for x, y in cells if x + 1 < SIDE]
    links += [((x, y), (x, y + 1), f"Column {x}") for x, y in cells if y + 1 < SIDE]
    rows = [
        f"n{a[0]}{a[1]},n{b[0]}{b[1]},{chance.uniform(80, 160):.1f},{name},{'yes' if k == 5 else 'no'}\n"
        for k, (a, b, name) in enumerate(links)
    ]
    ids = [f"n{x}{y}" for x, y in cells]
    files = {
        "town.csv": "source,target,length,label,oneway\n" + "".join(rows),
        "nodes.csv": "id,lon,lat,shops\n"
        + "".join(f"n{x}{y},{24 + x / 500},{60 + y / 1000},{chance.randint(1, 5)}\n" for x, y in cells),
        "homes.csv": "node,people,cars\n" + "".join(f"{node},{chance.randint(1, 9)},1\n" for node in ids[::2]),
        "trips.csv": "origin,destination,trips\n" + "".join(f"{a},{b},3\n" for a, b in zip(ids, ids[5:], strict=False)),
    }
    for name, text in files.items():
        Path(name).write_text(text)
    return files


def draw_plan(chance, network):
    """At least one change, and none that cuts the trip from one corner to the other."""
    inner = [k for k, label in enumerate(network.link_labels) if label in ("Row 1", "Row 2")]
    choices = {
        "close": [chance.choice(["Column 1", "n22", link_text(network, chance.choice(inner))])],
        "add": [chance.choice(["n00,n11", "n01,n32,75"])],
        "one_way": [chance.choice(["Column 2,north", "n00,n30"])],
        "cost_factor": [chance.choice(["Row 0,2.5", f"{link_text(network, 0)},0.5"])],
    }
    return {name: choices[name] for name in chance.sample(sorted(choices), chance.randint(1, 3))}


def draw_travellers(chance, measure):
    kinds = [
        {},
        {"ends": "length", "within": "450"},
        {"source_weights": "homes.csv", "source_column": "people", "target_weights": "shops", "per_source": "yes"},
        {"od": "trips.csv"},
        {"target_area": ["23.9,59.9,24.003,60.1"], "decay": "300"},
    ]
    moving = chance.choice([{}, {"preset": "walk"}, {"turn_cost": "40"}]) if measure == "simple" else {}
    return chance.choice(kinds) | moving


@pytest.mark.parametrize("seed", range(40))
def test_python_the_command_and_the_server_agree(shared_app, seed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    chance, tool = random.Random(seed), TOOLS[seed % len(TOOLS)]
    tokens = {name: upload(shared_app, name, text) for name, text in write_town(chance).items()}
    directed, links = chance.random() < 0.5, chance.random() < 0.5 and tool not in ("sweep", "bottlenecks", "streets")
    network = rspcore.load("town.csv", nodes="nodes.csv", directed=directed)
    beta, measure = chance.choice([0, 0.003, 0.05, float("inf")]), chance.choice(["simple", "net"])
    plan = draw_plan(chance, network) if tool.startswith("plan") or chance.random() < 0.7 else {}
    settings, other = {"measure": measure, **draw_travellers(chance, measure)}, draw_plan(chance, network)
    study = rspcore.Study(network, **settings, **plan)
    study_b = study.today.replace(**other)

    result, view = {
        "scores": lambda: (study.scores(beta), {}),
        "streets": lambda: (study.scores(beta), {"rows": "streets"}),
        "plan": lambda: (study.effect(beta), {"show": "plan"}),
        "plan b": lambda: (study.effect(beta, study_b if other != plan else None), {"show": "plan", "against": "b"}),
        "compare": lambda: (study.compare(beta, study_b, 0.01), {"show": "compare", "versus_plan": "b"}),
        "trip": lambda: (study.trip("n00", "n33", beta), {"show": "trip", "from": "n00", "to": "n33"}),
        "sweep": lambda: (study.sweep(), {}),
        "bottlenecks": lambda: (study.bottlenecks(max_detour=0.5, merge=True), {}),
    }[tool]()
    stated = {**settings, **plan, **{f"vs_{name}": texts for name, texts in other.items()}}
    address = {k: joined(value) if isinstance(value, list) else tokens.get(value, value) for k, value in stated.items()}
    address |= {"file": tokens["town.csv"], "nodes": tokens["nodes.csv"], "directed": "yes" if directed else "no"}
    address |= {"beta": str(beta), "versus_beta": "0.01", "rows": "links" if links else "nodes", **view}
    tab = Tab.of(shared_app)
    assert tab.open(**address)["warnings"] == []
    content, command = tab.download(tool if tool in ("sweep", "bottlenecks") else "picture")
    assert content == export_bytes(result, ".csv", links=links, streets=tool == "streets")
    assert content == printed(command)


@pytest.mark.parametrize(
    ("suffix", "view", "flag"),
    [
        (".png", {"show": "compare", "title": "Two <b>ways</b>"}, "--side-by-side"),
        (".svg", {"close": "Mill", "directions": "each", "palette": "glow"}, "--directions"),
        (".pdf", {"close": "Mill", "show": "plan", "colour": "nodes"}, "--close Mill"),
        (".html", {"close": "Mill", "scale": "rank"}, "--scale rank"),
        (".html", {"close": "Mill", "show": "plan"}, "--vs-today"),
    ],
)
def test_a_maps_command_writes_the_same_file(shared_app, tmp_path, monkeypatch, suffix, view, flag):
    monkeypatch.chdir(tmp_path)
    tab = Tab.of(shared_app)
    tab.open(example="directed", beta="0.0123", **view)
    content, command = tab.download(suffix=suffix)
    assert flag in command
    printed(command)
    assert next(tmp_path.glob(f"*{suffix}")).read_bytes() == content


@pytest.mark.parametrize(
    ("what", "suffix", "view", "flag"),
    [
        ("report", ".pdf", {"close": "Mill", "plan_name": "No Mill", "title": "Works"}, "--plan-name 'No Mill'"),
        ("report", ".html", {"close": "Mill", "vs_close": "Market", "vs_plan_name": "Other"}, "--vs-plan-name Other"),
        ("report", ".html", {"vs_close": "Mill"}, "--vs-close Mill"),
        ("report", ".html", {"show": "compare", "versus_measure": "net"}, "--vs-measure net"),
        ("cropped report", ".html", {"palette": "viridis"}, "--view"),
    ],
)
def test_a_reports_command_writes_the_same_file(shared_app, tmp_path, monkeypatch, what, suffix, view, flag):
    monkeypatch.chdir(tmp_path)
    tab = Tab.of(shared_app)
    tab.open(example="directed", beta="0.0123", **view)
    content, command = tab.download(what, suffix, [-50, -50, 50, 50])
    assert flag in command
    assert ("--view" in command) == (what == "cropped report")
    printed(command)
    assert next(tmp_path.glob(f"*{suffix}")).read_bytes() == content
