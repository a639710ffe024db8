import json
import shlex
from pathlib import Path

import pytest

import rspcore
from rspcore.exports import SUFFIXES, export_bytes
from rspcore.study import critical
from tests.plan_oracle import town


def test_the_table_gives_each_closure_and_the_flag_that_makes_it(rsp):
    ranked = rsp("critical", "roads.csv", "--beta", "inf")
    assert ranked.header == "rank,source,target,label,extra_cost,cut_off,cost_change,exact,screen,close"
    by_link = {row["close"]: (round(float(row["extra_cost"]), 9), float(row["cut_off"])) for row in ranked.rows}
    assert by_link == {"b,c": (18, 0), "c,d": (22, 0), "'-1,b": (14, 0), "d,-1": (2, 0), "c,-7": (0, 8)}
    assert "cuts off most: 40 % of trips" in ranked.err
    (first,) = rsp("critical", "roads.csv", "--beta", "inf", "--by", "cut_off", "--top", 1).rows
    assert first["close"] == "c,-7"


def test_candidates_are_ranked_by_their_saving_and_their_file_is_never_overwritten(rsp):
    Path("new.csv").write_text("name,source,target,cost\nLong,b,d,50\n=Short,-1,-7,1\n")
    asked = "critical", "roads.csv", "--beta", "inf", "--candidates", "new.csv"
    rows = rsp(*asked).rows
    assert [(row["label"], round(float(row["saving"]), 9)) for row in rows] == [("'=Short", 10), ("Long", 0)]
    assert "is an input of this command" in rsp(*asked, "-o", "new.csv").err


def test_a_study_writes_the_command(rsp):
    study = rspcore.Study(rspcore.load("roads.csv"), cost_factor=["b,c,2"])
    found = study.critical(1.0, top=2)
    rows = rsp(*shlex.split(study.command(found))[1:]).rows
    assert [float(row["extra_cost"]) for row in rows] == [entry.extra_cost for entry in found.entries[:2]]


@pytest.mark.parametrize("question", [{}, {"streets": True}, {"candidates": [(0, 8), (3, 30)]}, {"by": "cut_off"}])
def test_every_format_holds_the_result(monkeypatch, question):
    monkeypatch.setattr(critical, "SMALL", 0)
    network = town(2, 40, directed=True)
    network = network.replace(link_labels=[f"Street {k % 9}" for k in range(network.n_links)])
    found = rspcore.Study(network).critical(0.05, top=2, **question)
    files = {suffix: export_bytes(found, suffix) for suffix in SUFFIXES if suffix not in (".png", ".pdf")}
    first = json.loads(files[".geojson"])["features"][0]["properties"]
    assert (first["rank"], first[found.by]) == (1, getattr(found.entries[0], found.by))
    assert repr(first[found.by]).encode() in files[".csv"].splitlines()[1]
    assert repr(first[found.by]).encode() in files[".graphml"]
    assert b"nan" not in files[".csv"] + files[".graphml"].replace(b"instance", b"")
    assert b"Busiest" not in files[".svg"]
