"""Today's trips and the withheld chances must reach the workers."""

import pytest

from benchmarks.networks import street_like
from rspcore import Study
from tests.engine.test_cluster import assert_same, client, pytestmark  # noqa: F401


def test_a_plan_like_for_like_equals_one_machine(client):  # noqa: F811
    network = street_like(300)
    plan = {"close": [network.nodes[5]], "add": [(network.nodes[0], network.nodes[9], 50)], "like_for_like": True}
    study = Study(network, within=400, **plan)
    found, expected = (study.effect(0.02, samples=64, client=each) for each in (client, None))
    assert_same(found.after, expected.after)
    assert found.cost_change_stderr == pytest.approx(expected.cost_change_stderr)
