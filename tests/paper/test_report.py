import base64
import io
import re

import numpy as np
import pytest
from PIL import Image

from rspcore import InputError, Network, load
from rspcore.paper import between, communities, wikipedia
from rspcore.paper.run import write_report
from rspcore.progress import Monitor
from tests.analysis.networks import made_up


@pytest.fixture(scope="module")
def report(shared, tmp_path_factory):
    return write_report(tmp_path_factory.mktemp("paper") / "new" / "folder", shared / "data", 2, Monitor())


def test_the_report_is_one_file_that_needs_nothing_else(report):
    path, claims = report
    page = path.read_text(encoding="utf-8")
    assert list(path.parent.iterdir()) == [path]
    assert re.findall(r"<h2[^>]*>\d\. (.*?)</h2>", page) == [
        "Three communities",
        "LFR networks",
        "Manhattan",
        "Wikipedia",
    ]
    assert page.count("<small>Test: ") == len(claims)
    pictures = re.findall(r'src="(.*?)"', page)
    assert len(pictures) == 5
    for picture in pictures:
        Image.open(io.BytesIO(base64.b64decode(picture.removeprefix("data:image/png;base64,")))).verify()


def test_wikipedia_agrees_but_for_the_papers_swapped_pair(report):
    *_, shortest, middle, walk = report[1]
    assert [claim.verdict for claim in (shortest, middle, walk)] == [
        "Reproduced",
        "Reproduced",
        "Partly reproduced",
    ]
    assert "Rank 2 is “Social networking service”" in walk.measured


def test_two_runs_decide_nothing(report):
    assert [claim.verdict for claim in report[1] if "community B" in claim.statement] == ["Undecided"] * 2


def test_other_data_is_not_passed_off_as_the_papers(tmp_path):
    (tmp_path / "lowermanhattan.mat").write_bytes(b"something else")
    with pytest.raises(InputError, match="not the paper's file"):
        write_report(tmp_path / "out", tmp_path, 1, Monitor())
    assert not (tmp_path / "out").exists()


def test_the_community_claims_hold_and_would_fail_on_another_graph():
    network = load("communities")
    assert communities.run(network, Monitor()).claims[1].verdict == "Reproduced"
    swapped = network.replace(attributes={"community": np.repeat([1, 0, 2], 6)})
    assert communities.run(swapped, Monitor()).claims[1].verdict == "Not reproduced"


@pytest.mark.parametrize(
    ("dips", "verdict"),
    [((1, 1, 0), "Reproduced"), ((1, 0, 0), "Partly reproduced"), ((0, 0, 0), "Not reproduced")],
)
def test_the_lfr_verdict_tells_a_dip_from_noise(dips, verdict):
    rank = np.random.default_rng(0).normal(150, 1, (3, 200, len(between.BETAS)))
    rank[:, :, 5] -= np.array(dips)[:, None]
    assert between.claim("simple", rank).verdict == verdict


def test_beating_one_limit_is_not_enough():
    rank = np.random.default_rng(0).normal(150, 1, (3, 200, len(between.BETAS)))
    rank[:, :, 0] += 10
    assert between.claim("net", rank).verdict == "Not reproduced"


def test_a_wrong_list_is_not_reproduced():
    scores = made_up(Network(range(3), [], [], labels=["x", "y", "z"]), [3, 2, 1])
    assert wikipedia.claim("test", scores, ["x", "z"]).verdict == "Not reproduced"
