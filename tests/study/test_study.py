import gc
import math
import weakref

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

from rspcore import InputError, Network, Study, compute, load
from rspcore.cli.arguments import build_parser
from rspcore.settings import STUDY_SETTINGS


@pytest.fixture(scope="module")
def town():
    return load("directed")


def test_a_study_cannot_be_changed_even_through_what_it_was_given(town):
    weights = np.arange(town.n_nodes) + 1.0
    study = Study(town, source_weights=weights)
    before = study.scores(0.01).nodes
    weights[0] = 1000
    assert np.array_equal(study.replace(target_area=None).scores(0.01).nodes, before)
    with pytest.raises(AttributeError):
        study.measure = "net"


def test_studies_are_equal_if_they_hold_the_same(town, tmp_path):
    homes = tmp_path / "homes.csv"
    homes.write_text("node,people\nMill,3\n")
    study = Study(town, close="Mill,School", source_weights=homes, within=math.inf)
    assert len({study, Study(town, close=[("Mill", "School")], source_weights=str(homes), within="inf")}) == 1
    homes.write_text("node,people\nMill,4\n")
    others = [study.today, study.replace(measure="net"), study.replace(source_weights=homes), Study(load("directed"))]
    assert len({study, *others}) == 5


def test_a_plan_is_worked_out_once_and_forgotten_with_its_studies():
    town = load("directed")
    study = Study(town, close="Mill", add="Mill,Hospital")
    assert Study(town, close="Mill", add="Mill,Hospital", measure="net").planned is study.planned
    study.effect(0.01).two_way().street_table()
    network = weakref.ref(town)
    del study, town
    for _ in range(3):
        gc.collect()
    assert network() is None


def test_every_setting_is_a_flag_of_every_scoring_command(town):
    (commands,) = (action.choices for action in build_parser()._actions if action.dest == "command")
    for name in ("rank", "sweep", "bottlenecks", "compare", "trip"):
        # One trip is no choice among trips.
        wanted = STUDY_SETTINGS.keys() - ({"via", "via_show"} if name == "trip" else set())
        assert wanted <= {action.dest for action in commands[name]._actions}


def test_mistakes_are_named(town):
    with pytest.raises(TypeError, match="Did you mean 'turn_cost'"):
        compute(town, 1, turncost=1)
    with pytest.raises(InputError, match="within: the distance -5 is negative"):
        compute(town, 1, within=-5)
    with pytest.raises(InputError, match="or a preset"):
        compute(town)
    with pytest.raises(InputError, match="given as numbers"):
        Study(town, source_weights={"Mill": 1}).command(beta=1)
    with pytest.raises(InputError, match="made in Python"):
        Study(Network("ab", [0], [1])).command(beta=1)


def test_the_repr_is_short_and_says_what_it_is(town):
    assert repr(Study(town, measure="net", close="Mill")) == f"<Study of {town.name}, measure=net, close=Mill>"


def lane(**changes):
    """Three nodes in a line to the north, 111 m and 222 m apart."""
    places = {"positions": [(24, 60), (24, 60.001), (24, 60.003)], "geographic": True}
    return Network("abc", [0, 1], [1, 2], **{"cost": [100, 300], "cost_unit": "m", **places, **changes})


def test_ends_by_length_are_half_the_streets_in_metres():
    assert Study(lane(), ends="length").travel.sources.tolist() == [50, 200, 150]
    timed = Study(lane(cost=[10, 20], cost_unit="s"), ends="length", source_weights={"a": 7}).travel
    assert timed.sources.tolist() == [7, 0, 0]
    assert timed.targets == pytest.approx([55.6, 166.8, 111.2], abs=0.01)
    both_ways = Network("abc", [0, 1, 1], [1, 0, 2], cost=[100, 100, 300], directed=True)
    assert Study(both_ways, ends="length", close="b,c").travel.targets.tolist() == [50, 200, 150]


def test_a_preset_means_the_same_in_metres_and_in_seconds():
    metres, seconds = (Study(each, preset="walk") for each in (lane(), lane(cost=[55.6, 111.2], cost_unit="s")))
    assert seconds.preset_beta == pytest.approx(2 * metres.preset_beta)
    assert seconds.travel.turn_cost == pytest.approx(metres.travel.turn_cost / 2, rel=0.04)
    assert seconds.summary()[0].startswith(f"Preset walk: turn cost {seconds.travel.turn_cost:g} s, ")


def test_whatever_is_given_overrides_the_preset():
    travel = Study(lane(), preset="walk", turn_cost="none", within=math.inf, decay=math.inf, ends="nodes").travel
    assert travel.digest == Study(lane()).travel.digest
    table = Study(lane(), preset="walk", od={("a", "c"): 5}).travel
    assert (table.within, table.decay, table.sources) == (None, None, None)


def test_a_preset_without_a_map_only_forbids_turning_back():
    assert Study(lane(positions=None), preset="drive").travel.turn_cost == 0
    with pytest.raises(InputError, match="how long the links are"):
        Study(lane(positions=None, cost_unit=""), preset="drive")


def test_every_form_of_trip_table_is_the_same():
    square = np.array([[9, 0, 5], [0, 0, 0], [0, 2, 0]])
    rows = [("a", "c", 1), ("c", "b", 2), ("a", "c", 4)]
    forms = [square, sp.csr_array(square), {("a", "c"): 5, ("c", "b"): 2}, rows, iter(rows)]
    forms += [pd.DataFrame(rows, columns=["origin", "destination", "trips"]), pd.DataFrame(square, [*"abc"], [*"abc"])]
    for form in forms:
        assert Study(lane(), od=form).travel.table.toarray().tolist() == [[0, 0, 5], [0, 0, 0], [0, 2, 0]]


@pytest.mark.parametrize(
    ("od", "message"),
    [
        ({("a", "z"): 1}, "node 'z'"),
        ({("a", "b"): -1}, "-1.0 trips from 'a' to 'b'"),
        ([("a", "b", "many")], "'many' trips"),
        ({("a", "a"): 1}, "no trip between"),
        (np.ones((2, 2)), "3 × 3"),
        ({"a": 1}, "must be a file"),
        (5, "must be a file"),
    ],
)
def test_a_bad_trip_table_is_refused(od, message):
    with pytest.raises(InputError, match=message):
        Study(lane(), od=od)
