"""A report retells what loading reported. These use real loads, so a note that is reworded there fails here."""

import re

import pytest

from rspcore import Network, compute, load
from rspcore.exports.doubts import on_inputs
from rspcore.report import LoadReport


def about(network):
    return on_inputs(network, compute(network, 0.01, samples=2))[0]


@pytest.mark.parametrize(
    ("file", "options", "sentences"),
    [
        (
            "campo-grande.osm.gz",
            {"network": "drive", "directed": True},
            [
                "It has 7,568 nodes and 22,964 links, counting each direction.",
                "Another 66 nodes and 121 links were left out, being cut off from the rest.",
                "The edge of the map cuts 138 roads short.",
                "The map has 1 turn restriction. The model could not apply 1 restriction (1 incomplete or ambiguous).",
            ],
        ),
        ("monaco.osm.gz", {"network": "bike", "directed": True}, ["squares with fewer than two entrances (4 in all)."]),
        ("copenhagen-streets.gpkg", {}, ["In 1 place, a dead end lies within 0.5 m of a line that it does not join."]),
        ("roanoke.csv", {}, ["It keeps 3,453 links whose two ends", "were taken to run both ways."]),
    ],
)
def test_tallies_become_sentences(shared, file, options, sentences):
    text = about(load(shared / "data" / file, **options))
    assert [each for each in sentences if each not in text] == []
    assert not re.search(r": \d|--|Dropped|Kept", text)


def test_barriers_are_told():
    assert "Barriers block the way in 3 places." in about(load("helsinki", network="drive", directed=True))


def test_a_note_that_has_no_other_wording_is_passed_on_as_it_is():
    note = r"The column '{0 link}\1' has odd values: 7."
    network = Network([1, 2, 3], [0, 1], [1, 2], report=LoadReport(notes=(note,), dropped={r"'{1}\2' rows": 1200}))
    assert about(network).endswith(rf"3 nodes and 2 links. It leaves out '{{1}}\2' rows (1,200 in all). {note}")
