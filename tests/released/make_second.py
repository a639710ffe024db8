"""How `made-second/` was made. Run it only with that release first on the path; its output is then never edited.

git archive 2daee27 | tar -x -C OLD; cd tests/released; PYTHONPATH=OLD python make_second.py
"""

import io
import json
import os
import shutil
import tempfile
from itertools import product
from pathlib import Path
from urllib.parse import urlencode

import surface

import rspcore
from dashboard import create_app
from dashboard.app import workspace_of
from tests.dashboard.harness import Tab, printed

MADE = Path(__file__).parent / "made-second"
BOX = "24.939,60.168,24.948,60.172"
COMMANDS = f"""
rank helsinki --preset walk --streets --top 5
rank helsinki --beta 0.01 --within 400 --ends length --links --top 5
rank helsinki --beta 0.01 --decay 500 --per-source --top 5
rank helsinki --beta 0.01 --focus {BOX} --margin 100 --top 5
rank helsinki --network drive --directed --beta 0.01 --turn-cost 100 --links --top 5
rank communities --beta 0.1 --source-weights community --top 3
rank roads.csv --nodes places.csv --beta 0.01 --source-weights homes.csv --source-column people --links --top 5
rank roads.csv --nodes places.csv --beta 0.01 --od trips.csv --links --top 5
rank roads.csv --nodes places.csv --beta 0.01 --cost-factor n0,n1,2 --links --top 3
rank communities --beta 1 --add A1,C1 --vs-add A1,B6 --top 5
rank helsinki --network drive --beta 0.01 --one-way Fabianinkatu,north --streets --top 5
bottlenecks helsinki --betas 0,1e-4,1e-3,1e-2,inf --max-detour 0.9 --merge --top 3
trip helsinki --from 60.170,24.940 --to 60.175,24.945 --beta 0.01 --turn-cost 50 --links --top 3
fit roads.csv --nodes places.csv --counts counts.csv --links --top 3
"""
EXPORTS = {
    "plan": "rank town.osm --network drive --directed --beta 0.01 --links --close 1,2 --add 1,8",
    "sweep": "sweep town.osm --betas 0,0.01 --links",
    "tolls": "rank tolls.csv --nodes places.csv --beta 1 --links",
    "fit": "fit roads.csv --nodes places.csv --counts counts.csv --links",
}
#: Each model's source, how it is loaded, and its study.
MODELS = {
    "table": ("roads.csv", {"nodes": "places.csv"}, {"counts": "counts.csv"}),
    "weights": ("roads.csv", {"nodes": "places.csv"}, {"counts": "counts.csv", "source_weights": "people"}),
    "streets": ("town.osm", {"directed": True}, {"counts": "counts.csv"}),
    "barrier": ("town.osm", {"network": "drive"}, {"counts": "counts.csv"}),
    "speeds": ("town.osm", {"cost": "time"}, {"counts": "counts.csv"}),
}
SIDE = 6
SPOTS = [(10 + 0.002 * x + 0.0001 * (x * y % 3), 50 + 0.0013 * y) for y, x in product(range(SIDE), repeat=2)]
BLOCKS = [(k, k + 1) for k in range(SIDE**2) if (k + 1) % SIDE] + [(k, k + SIDE) for k in range(SIDE**2 - SIDE)]


def middle(a, b):
    return [round((p + q) / 2, 7) for p, q in zip(SPOTS[a], SPOTS[b], strict=True)]


def town():
    """A grid with a guard rail across one block, a rural speed limit on another, and one banned turn."""
    rail, (lon, lat) = BLOCKS[13], middle(*BLOCKS[13])
    parts = [f'<node id="{k + 1}" lon="{x:.7f}" lat="{y:.7f}"/>' for k, (x, y) in enumerate(SPOTS)]
    parts += [f'<node id="99" lon="{lon}" lat="{lat}"><tag k="barrier" v="guard_rail"/></node>']
    # Stubs keep the corners junctions.
    for k in (0, SIDE - 1, SIDE**2 - SIDE, SIDE**2 - 1):
        parts += [f'<node id="{200 + k}" lon="{SPOTS[k][0] + 0.0005:.7f}" lat="{SPOTS[k][1] + 0.0003:.7f}"/>']
        parts += [f'<way id="{200 + k}"><nd ref="{k + 1}"/><nd ref="{200 + k}"/><tag k="highway" v="road"/></way>']
    for k, (a, b) in enumerate(BLOCKS, 1):
        refs = "".join(f'<nd ref="{ref}"/>' for ref in (a + 1, *[99] * ((a, b) == rail), b + 1))
        limit = '<tag k="maxspeed" v="DE:rural"/>' * (k == 8)
        parts += [f'<way id="{k}">{refs}<tag k="highway" v="residential"/>{limit}</way>']
    members = [("way", 6, "from"), ("node", 8, "via"), ("way", 38, "to")]
    parts += ['<relation id="1">', *(f'<member type="{t}" ref="{r}" role="{role}"/>' for t, r, role in members)]
    parts += ['<tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation>']
    return "\n".join(['<osm version="0.6">', *parts, "</osm>\n"])


def segments():
    """A railway lies west of the streets, so that leaving it out gives every junction another number."""
    lines = [("rail", [[9.99, 50], [9.991, 50.001]])] + [("road", [SPOTS[a], SPOTS[b]]) for a, b in BLOCKS[::2]]
    features = [
        {
            "type": "Feature",
            "properties": {"subtype": kind, "class": "unknown", "access_restrictions": None},
            "geometry": {"type": "LineString", "coordinates": line},
        }
        for kind, line in lines
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def inputs():
    roads = [(f"n{a}", f"n{b}", 140 + 7 * (k % 5)) for k, (a, b) in enumerate(BLOCKS)]
    central = [900 - 120 * abs(a % SIDE - 2.5) - 150 * abs(a // SIDE - 2.5) + 20 * (b % 4) for a, b in BLOCKS]
    zones = "".join(f"{a} {b} {cost} ;\n" for a, b, cost in [(1, 2, 1), (2, 1, 1), (1, 3, 1), (2, 4, 5), (4, 3, 5)])
    return {
        "town.osm": town(),
        "segments.geojson": segments(),
        "roads.csv": table("source,target,length_m", roads),
        "tolls.csv": table("source,target,length,cost", [(*road, 0) for road in roads]),
        "places.csv": table(
            "node,lon,lat,people", [(f"n{k}", f"{x:.4f}", f"{y:.4f}", k % 7) for k, (x, y) in enumerate(SPOTS)]
        ),
        "homes.csv": table("node,people,cars", [("n0", 10, 1), ("n9", 20, 0), ("n30", 5, 2)]),
        "trips.csv": table("origin,destination,trips", [("n0", "n35", 10), ("n5", "n30", 4)]),
        "counts.csv": table("lon,lat,count", [(*middle(*BLOCKS[k]), central[k]) for k in range(0, len(BLOCKS), 2)]),
        "zones.tntp": f"<FIRST THRU NODE> 2\n<END OF METADATA>\n~ init_node term_node length\n{zones}",
    }


def models():
    for name, (source, loading, settings) in MODELS.items():
        study = rspcore.Study(rspcore.load(source, **loading), **settings)
        text = study.fit().study.settings["model"][0]
        frame = study.replace(model=text).scores().to_pandas(links=True).sort_values(["source", "target"])
        columns = frame[["source", "target", "predicted", "predicted_low", "predicted_high"]].to_dict("list")
        yield name, {"source": source, "loading": loading, "settings": settings, "model": text, "links": columns}


def views(token, fitted):
    roads, town = {"file": token["roads.csv"], "nodes": token["places.csv"]}, {"file": token["town.osm"]}
    counted = {name: {"counts": token["counts.csv"], "model": each["model"]} for name, each in fitted.items()}
    return {
        "plain": {"example": "helsinki"},
        "walk": {"example": "helsinki", "network": "walk", "preset": "walk", "pick": "street:Kaivokatu"},
        "banned turns": {"example": "helsinki", "network": "drive", "directed": "yes", "turn_cost": "100"},
        "weights": {**roads, "source_weights": token["homes.csv"], "source_column": "people", "follow": "n7"},
        "trips": {**roads, "od": token["trips.csv"], "beta": "0.01"},
        "plan": {**roads, "close": "n0,n1", "add": "n0,n7", "cost_factor": "n8,n9,2", "beta": "0.01"},
        "model": {**roads, **counted["table"]},
        "corrected model": {**town, "network": "drive", **counted["barrier"], "follow": "9"},
        "corrected speeds": {**town, "cost": "time", **counted["speeds"]},
        "corrected turns": {**town, "network": "bike", "directed": "yes", "turn_cost": "50", "close": "1,2"},
        "corrected numbers": {"file": token["segments.geojson"], "follow": "9", "pick": "node:5", "beta": "0.01"},
        "corrected cost": {"file": token["tolls.csv"], "follow": "n3", "beta": "7"},
        "corrected zones": {"file": token["zones.tntp"], "from": "2", "to": "3", "beta": "1"},
    }


def addresses(fitted):
    os.environ["RSP_CACHE_DIR"] = tempfile.mkdtemp()
    app = create_app(tile_url="none")
    token = {name: workspace_of(app).uploads.save(name, io.BytesIO(text.encode())) for name, text in inputs().items()}
    write("tokens.json", token)
    for name, given in views(token, fitted).items():
        tab = Tab.of(app)
        assert tab.open(**given)["warnings"] == [], name
        rows = tab.rows()
        followed = [row for row in rows if row.get("node") in tab.several("follow")]
        address = "?" + urlencode({field: text for field, text in tab.view.items() if text})
        yield name, {"address": address, "leaders": rows[:3], "followed": followed}
    shutil.rmtree(os.environ["RSP_CACHE_DIR"])


def write(name, value):
    (MADE / name).write_text(json.dumps(value, ensure_ascii=False) + "\n", "utf-8")


if __name__ == "__main__":
    os.chdir(MADE)
    for name, text in inputs().items():
        Path(name).write_text(text, "utf-8")
    write("surface.json", {"signatures": surface.signatures(), "flags": surface.flags()})
    write("commands.json", {command: printed(f"rsp {command}").decode() for command in COMMANDS.strip().splitlines()})
    files = [f"{name}{suffix}" for name in EXPORTS for suffix in (".graphml", ".geojson")] + ["plan.gpkg"]
    for file in files:
        printed(f"rsp {EXPORTS[Path(file).stem]} -o {file}")
    write("exports.json", {file: surface.network_facts(rspcore.load(file)) for file in files})
    write("models.json", fitted := dict(models()))
    write("addresses.json", dict(addresses(fitted)))
