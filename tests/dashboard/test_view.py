import math

import pytest

from dashboard.view import Item, View
from rspcore.errors import InputError


@pytest.mark.parametrize(("text", "beta"), [("0,001", 0.001), ("1e-3", 0.001), ("∞", math.inf), ("0", 0)])
def test_beta_is_read_as_people_type_it(text, beta):
    assert View.parse({"beta": text}).beta == beta


def test_items_and_the_second_setting():
    view = View.parse({"beta": "2", "closed": "n3,l10", "versus_beta": "same", "versus_measure": "net"})
    assert view.closed == (Item(False, 3), Item(True, 10))
    assert (view.versus().beta, view.versus().measure, view.measure) == (2, "net", "simple")


@pytest.mark.parametrize(
    "parameters",
    [
        {"beta": "-1"},
        {"beta": "nan"},
        {"beta": 1},
        {"measure": "gross"},
        {"closed": "n-1"},
        {"origin": "7"},
        [],
    ],
)
def test_a_damaged_address_is_refused(parameters):
    with pytest.raises(InputError):
        View.parse(parameters)
