"""Whether a network suits those who travel on it."""

import pytest

from rspcore import Study, load
from rspcore.cli import main
from rspcore.settings.presets import PRESETS
from rspcore.study.modes import mismatch, reading_for

ROADS = "source,target,length_m,travel_time_s,oneway,highway\na,b,100,9,yes,primary\nb,c,50,40,no,steps\n"


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("first", [{}, {"network": "drive", "directed": True, "cost": "time"}, {"network": "walk"}])
def test_the_remedy_ends_the_warning(preset, first):
    network = load("helsinki", **first)
    assert bool(mismatch(network, preset)) == (first.get("network") != PRESETS[preset].network)
    mended = load("helsinki", **first | reading_for(network, preset))
    assert (mismatch(mended, preset), reading_for(mended, preset)) == ("", {})


def test_the_library_and_the_command_warn_once(capsys):
    remedy = "Use --network drive --directed --cost time."
    study = Study(load("helsinki"), preset="drive", within=50)
    assert remedy in " ".join(study.summary())
    assert remedy in " ".join(study.scores().notes)
    assert "Warning" not in " ".join(study.replace(preset=None).summary())
    for quiet in ([], ["-q"]):
        assert main(["rank", "helsinki", "--preset", "drive", "--within", "50", "--top", "1", *quiet]) == 0
        assert capsys.readouterr().err.count(remedy) == 1


def test_a_file_is_asked_only_for_what_it_has(tmp_path):
    (path := tmp_path / "roads.csv").write_text(ROADS)
    network = load(path, cost="length_m", directed=False)
    assert reading_for(network, "drive") == {"directed": True, "cost": "travel_time_s"}
    assert "1 link not meant for them (steps) and ignore one-way streets" in mismatch(network, "drive")
    assert mismatch(network, "walk") == ""
    assert mismatch(load(path, cost="length_m"), "walk").endswith("obey one-way streets. Use --undirected.")


def test_a_model_of_roads_has_no_pavements_to_offer():
    roads = load("coquimbo")
    assert reading_for(roads, "walk") == {}
    assert "use the driving network. Load a network" in mismatch(roads, "walk")
    assert "network" not in reading_for(roads, "drive")
