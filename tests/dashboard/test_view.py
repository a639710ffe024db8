import math

import pytest

from dashboard.view import DEFAULTS, PLAN_B_FIELDS, RELEASED_FIELDS, SOURCE_FIELDS, View
from rspcore.errors import InputError
from rspcore.readers.options import Options
from rspcore.settings import STUDY_SETTINGS, settings_of


@pytest.mark.parametrize(("text", "beta"), [("0,001", 0.001), ("1e-3", 0.001), ("∞", math.inf), ("0", 0)])
def test_beta_is_read_as_people_type_it(text, beta):
    assert View.parse({"beta": text}).beta == beta


def test_the_second_setting():
    given = {"beta": "2", "close": "a", "vs_add": "a,b", "versus_beta": "same", "versus_measure": "net"}
    view = View.parse({**given, "versus_plan": "b"})
    assert (view.versus().beta, view.versus().measure, view.measure) == (2, "net", "simple")
    assert (view.plan.pairs, view.versus().plan.pairs) == ((("close", "a"),), (("add", "a,b"),))


def test_every_declared_setting_is_a_parameter_and_no_two_share_a_name():
    assert {*STUDY_SETTINGS, *settings_of(Options)} - DEFAULTS.keys() == {"overpass_url", "nominatim_url", "refresh"}
    groups = [*SOURCE_FIELDS, *STUDY_SETTINGS, *PLAN_B_FIELDS, *RELEASED_FIELDS]
    assert len(set(groups)) == len(groups)


@pytest.mark.parametrize(
    "parameters",
    [
        {"beta": "-1"},
        {"beta": "nan"},
        {"beta": 1},
        {"measure": "gross"},
        {"max_detour": "much"},
        [],
    ],
)
def test_a_damaged_address_is_refused(parameters):
    with pytest.raises(InputError):
        View.parse(parameters)
