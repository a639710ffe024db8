import pytest

from rspcore import InputError
from rspcore.readers.assembly.columns import Columns
from rspcore.readers.travel.amounts import choose_amount


def chosen(name, cells=("5", "70", "12")):
    return choose_amount(Columns({name: cells}), None, (), "the trips", "--column")


@pytest.mark.parametrize(
    "name",
    [
        *("year", "Count Year", "birthyear", "aar", "duration", "tripduration", "total_duration", "travel_time_s"),
        *("zone_code", "zonecode", "GEOID20", "TRACTCE", "bikeid", "Location #", "t_nr", "Shape_Area", "start_hour"),
    ],
)
def test_a_label_or_a_time_is_no_amount(name):
    assert chosen(name) == []


@pytest.mark.parametrize(
    "name",
    [
        *("residents", "trips_per_year", "visitors_year", "vehicles_day", "pop2020", "2020", "fod_7_19", "hoeveelheid"),
        *("floor_area", "full_time_jobs", "peak hour", "AADT 24 hour", "paid", "number"),
    ],
)
def test_a_lone_amount_is_taken(name):
    assert chosen(name) == [name]


@pytest.mark.parametrize("cells", [("2019", "2024", "2024"), [str(k) for k in range(1, 12)]])
def test_years_and_row_numbers_under_an_unknown_name_are_asked_about(cells):
    with pytest.raises(InputError, match="years or codes"):
        chosen("évszám", cells)
