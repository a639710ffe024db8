"""The bookmarks that 0.2.0 made open whole, with a note where a correction has changed their network."""

import json
import shutil
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from dashboard.app import workspace_of
from tests.dashboard.harness import Tab

MADE = Path(__file__).parents[1] / "released" / "made-second"
ADDRESSES = json.loads((MADE / "addresses.json").read_text("utf-8"))
NOTES = {
    "corrected model": "it has 42 nodes and 65 links, and had 40 and 64",
    "corrected speeds": "the cost has changed on 1 of",
    "corrected turns": "more of its turn restrictions are obeyed",
    "corrected numbers": "links, and had",
    "corrected cost": "Its β did not suit the new costs",
    "corrected zones": "trips no longer pass through its zones",
}
#: What these stand for is now elsewhere, or is worked out anew.
MOVED = {"corrected numbers": ("follow", "pick"), "corrected cost": ("beta",)}


@pytest.fixture
def tab(shared_app):
    for name, token in json.loads((MADE / "tokens.json").read_text("utf-8")).items():
        folder = workspace_of(shared_app).uploads._folder / token
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(MADE / name, folder)
    return Tab.of(shared_app)


def given(name):
    return dict(parse_qsl(ADDRESSES[name]["address"][1:]))


@pytest.mark.parametrize("name", ADDRESSES)
def test_an_address_keeps_all_that_it_said(tab, name):
    warnings = tab.open(**given(name))["warnings"]
    assert [NOTES.get(name, "?") in each for each in warnings] == [True] * (name in NOTES), warnings
    changed = {field for field, text in given(name).items() if tab.view[field] != text}
    assert changed - {"check"} == set(MOVED.get(name, ()))
    rows, then = tab.rows(), ADDRESSES[name]
    assert [column for column in rows[0] if column in then["leaders"][0]] == list(then["leaders"][0])
    followed = [row for row in rows if row.get("node") in tab.several("follow")]
    assert [(row.get("lon"), row.get("lat")) for row in followed] == [
        (row.get("lon"), row.get("lat")) for row in then["followed"]
    ]
    # A plan is now compared like for like, which changes its scores.
    if name not in NOTES and name != "plan":
        assert [float(row["score"]) for row in rows[:3]] == pytest.approx(
            [float(row["score"]) for row in then["leaders"]], rel=1e-7
        )


def test_the_note_is_given_once_and_the_model_keeps_its_own(tab):
    tab.open(**given("corrected model"))
    assert tab.open(**tab.view)["warnings"] == []
    about = json.loads(tab.download(suffix=".geojson")[0])["metadata"]["findings"]
    assert "The model was fitted before that" in about


def test_an_address_of_another_network_still_loses_its_model(tab):
    warnings = " ".join(tab.open(**given("corrected model") | {"check": "0123456789ab"})["warnings"])
    assert "The network has changed since" in warnings
    assert tab.view["model"] == ""
