"""How `made/` was made. Run it only with the released commit first on the path; its output is then never edited.

git archive e4e49b6 | tar -x -C OLD; cd tests/released; PYTHONPATH=OLD python make.py
"""

import contextlib
import io
import json
import os
import shlex
import shutil
import tempfile
from pathlib import Path
from urllib.parse import urlencode

import surface

import rspcore
from dashboard import create_app
from dashboard.app import workspace_of
from dashboard.view import View
from dashboard.work.picture import Picture
from dashboard.work.workspace import Needs
from rspcore.cli import main
from tests.dashboard.harness import Tab

MADE = Path(__file__).parent / "made"
BOX = "24.939,60.168,24.948,60.172"
COMMANDS = f"""
rank communities --beta 1
rank directed --beta inf --measure net --links
rank helsinki --detour 0.2 --top 5
rank helsinki --entropy 5 --top 5 --links
rank helsinki --beta 0.01 --samples 64 --seed 3 --top 5
rank helsinki --beta 0.01 --target-area {BOX} --top 5
rank helsinki --beta 0.01 --close Kaivokatu --links --top 5
rank communities --beta 1 --close A5,B1 --close B6 --top 4
sweep directed --betas 0,1,inf --top 2
sweep helsinki --betas 0.01 --close Kaivokatu --links --top 3
bottlenecks helsinki --betas 0,1e-4,1e-3,1e-2,inf --top 3
compare helsinki --beta 0.01 --vs-beta inf --top 5
compare directed --beta 1 --vs-measure net --links --top 3
trip helsinki --from 60.170,24.940 --to 60.175,24.945 --beta 0.01 --links --top 3 --close Kaivokatu
detours communities --betas 0,0.5,inf
detours communities --betas 0.5 --close B6
"""
EXPORTS = {
    "streets": f"rank helsinki --network drive --bbox {BOX} --beta 0.01 --links",
    "one-way": f"rank helsinki --network drive --directed --cost time --bbox {BOX} --beta 0.1 --links",
    "closure": f"rank helsinki --network drive --bbox {BOX} --beta 0.01 --links --close Kaivokatu",
}
#: Four lines round a block. One stops a hair short of its corner, and one ends in the middle of another.
LINES = [
    [[24.0, 60.0], [24.002, 60.0]],
    [[24.002, 60.0], [24.002, 60.001]],
    [[24.002, 60.001], [24.0, 60.001]],
    [[24.0, 60.001], [24.0, 60.00000000001]],
    [[24.001, 60.0], [24.001, 59.999]],
    [[24.001, 59.999], [24.003, 59.999]],
]
UPLOADS = {
    "roads.csv": "source,target,cost\na,b,1\nb,c,2\nc,d,1\nd,a,3\nc,e,1\na,b,2\n",
    "homes.csv": "node,people,cars\na,10,1\nb,20,0\ne,5,2\n",
    "floats.csv": "source,target\n1,2.0\n2,3.0\n3,4.0\n4,1.0\n",
    "lines.geojson": json.dumps(
        {
            "type": "FeatureCollection",
            "features": [
                {"type": "Feature", "properties": {}, "geometry": {"type": "LineString", "coordinates": line}}
                for line in LINES
            ],
        }
    ),
}


def views(token):
    drive = {"example": "helsinki", "network": "drive"}
    return {
        "plain": {"example": "helsinki"},
        "looks": {"example": "communities", "beta": "1", "measure": "net", "scale": "rank", "palette": "glow"},
        "compare": {"example": "directed", "show": "compare", "versus_beta": "0", "versus_as": "difference"},
        "closure": {"example": "helsinki", "beta": "0.01", "show": "closures", "closed": "l10,n40", "picked": "l7"},
        "area": {"example": "helsinki", "beta": "0.01", "targets": f"area:{BOX}", "pinned": "n3,n900"},
        "drive trip": {**drive, "beta": "0.01", "show": "trip", "tool": "trip", "origin": "n3", "destination": "n90"},
        "one direction": {**drive, "directed": "yes", "beta": "0.05", "show": "closures", "closed": "l20,l200"},
        "bike": {**drive, "network": "bike", "directed": "yes", "picked": "n300", "closed": "l500", "pinned": "n700"},
        "walk": {**drive, "network": "walk", "origin": "n100", "destination": "n1500", "show": "trip"},
        "upload": {
            "file": token["roads.csv"],
            "beta": "0.5",
            "sources": f"file:{token['homes.csv']}:people",
            "show": "closures",
            "closed": "l5",
        },
        "float ids": {"file": token["floats.csv"], "picked": "n2", "closed": "l2"},
        "gis lines": {"file": token["lines.geojson"], "picked": "n2", "closed": "l1,l5", "pinned": "n6"},
    }


def printed(command):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert main([*shlex.split(command), "-q"]) == 0
    return out.getvalue()


def place(network, item):
    ends = [network.source[item.position], network.target[item.position]] if item.is_link else [item.position]
    points = None if network.positions is None else network.positions[ends].tolist()
    return {"ids": [network.nodes[end] for end in ends], "points": points}


def addresses():
    os.environ["RSP_CACHE_DIR"] = cache = tempfile.mkdtemp()
    app = create_app(tile_url="none")
    workspace = workspace_of(app)
    token = {name: workspace.uploads.save(name, io.BytesIO(text.encode())) for name, text in UPLOADS.items()}
    shutil.copytree(Path(cache, "uploads"), MADE / "uploads", dirs_exist_ok=True)
    for name, given in views(token).items():
        tab = Tab.of(app)
        tab.open(**given)
        tab.ask("picture")
        view = View.parse(tab.view)
        scores = Picture.of(view, Needs(workspace)).scores
        network = scores.network
        kinds = ("picked", "pinned", "origin", "destination", "closed")
        yield (
            name,
            {
                "address": "?" + urlencode(tab.view),
                "places": {
                    kind: [place(network, item) for item in items] for kind in kinds if (items := getattr(view, kind))
                },
                "leaders": [[network.nodes[i], scores.nodes[i]] for i in (-scores.nodes).argsort(kind="stable")[:3]],
            },
        )


def write(name, value):
    (MADE / name).write_text(json.dumps(value, ensure_ascii=False) + "\n", "utf-8")


if __name__ == "__main__":
    write("surface.json", {"signatures": surface.signatures(methods=False), "flags": surface.flags()})
    write("commands.json", {command: printed(command) for command in COMMANDS.strip().splitlines()})
    os.chdir(MADE)
    files = [f"{name}{suffix}" for name in EXPORTS for suffix in (".graphml", ".gpkg", ".geojson")]
    for file in files:
        printed(f"{EXPORTS[Path(file).stem]} -o {file}")
    write("exports.json", {file: surface.network_facts(rspcore.load(file)) for file in files})
    write("addresses.json", dict(addresses()))
