import math

import pytest

from dashboard.view import DEFAULTS, PLAN_B_FIELDS, RELEASED_FIELDS, SOURCE_FIELDS, View
from dashboard.wording import for_page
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
    ("text", "words"),
    [
        ("Use --keep-all to keep the others too.", "Use “Islands: Keep all” to keep the others too."),
        ("Choose columns with --cost and --weight.", "Choose columns with “Cost” and “Weight”."),
        ("choose one on the network (longitude comes first).", "choose one on the network."),
        ("Use --point=-33.9,18.4 --radius 2000.", "Type -33.9,18.4 as the place, with a radius of 2000 m."),
        ("turn_cost: '-1' is no turn cost", "“A corner costs”: '-1' is no turn cost"),
        ("a--cost.csv: Not used: '--cost', 'x--directed'.", "a--cost.csv: Not used: '--cost', 'x--directed'."),
    ],
)
def test_flags_become_the_names_of_controls(text, words):
    assert for_page(text) == words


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
