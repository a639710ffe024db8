import numpy as np
import pytest
from matplotlib.colors import to_rgb

from rspcore import InputError
from rspcore.results import colours

VALUES = np.array([10.0, 1.0, 1000.0, 100.0])


@pytest.mark.parametrize(
    ("scale", "places", "ticks"),
    [
        ("value", [9 / 999, 0, 1, 99 / 999], ["0", "500", "1,000"]),
        ("log", [1 / 3, 0, 1, 2 / 3], ["1", "10", "100", "1,000"]),
        ("rank", [1 / 3, 0, 1, 2 / 3], ["#4", "#2", "#1"]),
    ],
)
def test_scales_and_their_legends(scale, places, ticks):
    assert colours.shade(VALUES, scale) == pytest.approx(places)
    assert [text for _, text in colours.legend_ticks(VALUES, scale)] == ticks


@pytest.mark.parametrize("scale", colours.SCALES)
def test_rounding_noise_is_not_stretched_over_the_palette(scale):
    values = np.array([0.3, 0.1 + 0.2])
    assert colours.shade(values, scale).tolist() == [0.5, 0.5]
    assert colours.legend_ticks(values, scale) == [(0.5, "all 0.3")]
    assert colours.legend_ticks(np.empty(0), scale) == []


def test_zeros_sit_at_the_foot_of_a_log_scale_that_says_so():
    values = np.array([0, 1e-200, 1.0])
    assert colours.shade(values, "log").tolist() == [0, 0, 1]
    assert colours.legend_ticks(values, "log")[0] == (0, "≤ 0.000001")


def test_a_narrow_range_gets_distinct_ticks():
    assert len({text for _, text in colours.legend_ticks(np.array([150.0, 150.001]))}) >= 3


def test_differences_are_centred_on_no_change():
    change = np.array([-8.0, 0.0, 2.0])
    assert colours.shade_change(change).tolist() == [0, 0.5, 0.75]
    assert dict(colours.change_ticks(change))[0.75] == "+2"
    assert colours.shade_change(np.zeros(2)).tolist() == [0.5, 0.5]


@pytest.mark.parametrize("name", sorted(set(colours.PALETTES) - {"blue-red"}))
def test_palettes_can_be_read_by_lightness_alone(name):
    steps = np.diff([np.power(to_rgb(stop), 2.2) @ (0.2126, 0.7152, 0.0722) for stop in colours.PALETTES[name]])
    assert (steps > 0).all() or (steps < 0).all()


def test_an_unknown_scale_is_refused():
    with pytest.raises(InputError, match="value, log, rank"):
        colours.shade(VALUES, "linear")
