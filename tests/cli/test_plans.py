"""The flags for like for like, and what the command says of a plan."""

import pytest

from rspcore import Study, load

PLAN = ("roads.csv", "--beta", "0.5", "--close", "c,d", "--decay", "3")


@pytest.mark.parametrize(
    ("flags", "setting"), [([], None), (["--like-for-like"], True), (["--no-like-for-like"], False)]
)
def test_the_flags_state_the_setting(rsp, flags, setting):
    outcome = rsp("rank", *PLAN, *flags)
    study = Study(load("roads.csv"), close=["c,d"], decay=3, like_for_like=setting)
    assert outcome.scores() == dict(zip(map(str, study.network.nodes), study.scores(0.5).nodes, strict=True))
    assert ("Like for like" in outcome.err) == bool(setting) != ("fewer trips" in outcome.err)
    assert [word for word in study.command().split() if "like" in word] == flags


def test_the_two_flags_exclude_each_other(rsp):
    assert rsp("rank", *PLAN, "--like-for-like", "--no-like-for-like").status == 2


def test_the_report_names_what_gains_and_loses_by_its_own_change(rsp):
    report = rsp("rank", "roads.csv", "--beta", "inf", "--close", "b,c").err
    assert "Gains: d – -1, +500 %, from 10 to 60 % of trips." in report


def test_a_plan_that_cannot_be_carried_out_leaves_the_output_alone(rsp, tmp_path):
    (tmp_path / "out.csv").write_text("kept")
    outcome = rsp("rank", *PLAN, "--like-for-like", "--add", "b,nowhere", "-o", "out.csv")
    assert (outcome.status, (tmp_path / "out.csv").read_text()) == (1, "kept")
    assert "the network has no node 'nowhere'" in outcome.err
