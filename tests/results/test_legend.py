import re
from dataclasses import replace

import numpy as np
import pytest

from rspcore import Study
from rspcore.results import colours
from rspcore.results.legend import colouring
from rspcore.results.maps.scene import Scene
from rspcore.results.maps.style import KEYS
from rspcore.results.units import Unit, plain_number
from tests.analysis.networks import made_up, village

SHARE = made_up(village(), range(5), trips=2e10).unit
TRIPS = made_up(village(), range(5), trips=5000.0, in_trips=True).unit


def number(text):
    digits, *word = text.strip("≤< %").replace("−", "-").replace(",", "").split()
    return float(digits) * {"million": 1e6, "billion": 1e9, "trillion": 1e12}[word[0]] if word else float(digits)


def test_scores_read_as_a_share_of_trips_or_as_trips():
    assert [SHARE.phrase(score) for score in (2.42e9, 6.8e10, 1.28e-32, 0)] == [
        "on 12.1 % of trips",
        "340 passages per 100 trips",
        "on < 0.001 % of trips",
        "on no trips",
    ]
    assert [TRIPS.phrase(score) for score in (1234.5, 1.28e-32)] == ["1,230 trips", "< 0.01 trips"]
    assert [SHARE.change(change) for change in (1.95e8, -1.95e8, 1e-20, 0)] == [
        "+0.975 % of trips",
        "−0.975 % of trips",
        "almost no change",
        "no change",
    ]


def test_no_number_has_an_exponent():
    assert [plain_number(x) for x in (0, 0.00001234, 999.7, -45678, 2.42e9)] == [
        *("0", "0.0000123", "1,000", "−45,700", "2.42 billion")
    ]
    assert not any(re.search(r"\d[a-zA-Z]", plain_number(1.28 * 10.0**power)) for power in range(-300, 300, 7))


@pytest.mark.parametrize("unit", [Unit(), Unit(0.37, "trips", share=True, least=1e-3)])
def test_every_tick_stands_where_its_number_is_coloured(unit):
    random = np.random.default_rng(1)
    for _ in range(100):
        values = 10 ** random.uniform(1, 9) * random.uniform(0, 1, 6) ** random.uniform(0.1, 3)
        for scale in ("value", "log"):
            ticks = colours.legend_ticks(values, scale, unit)
            assert 2 <= len(ticks) <= 6
            for place, text in ticks:
                if text[0] not in "<≤":
                    marked = np.clip(number(text) / unit.factor, values.min(), values.max())
                    assert colours.shade(np.append(values, marked), scale)[-1] == pytest.approx(place, abs=0.02)
        change = values - values.mean()
        ticks = colours.change_ticks(change, unit)
        marked = np.array([number(text) for _, text in ticks]) / unit.factor
        assert colours.shade_change(np.append(change, marked))[-5:] == pytest.approx([place for place, _ in ticks])
        assert np.diff([place for place, _ in ticks]).min() > 0.12


def test_the_margin_and_what_is_closed_stay_off_the_scale():
    network = village().replace(inside=[1, 1, 1, 1, 0])
    shown = colouring(made_up(network, [1, 2, 3, 5, 1000]), links=False)
    assert shown.place[:4].tolist() == [0, 0.25, 0.5, 1]
    assert np.isnan(shown.place[4])
    effect = Study(network, close=[network.nodes[0]]).effect(0.01)
    assert np.isnan(colouring(effect, links=False).place[0])
    assert np.isnan(colouring(effect, links=True).place[effect.closed_links]).all()
    assert effect.reading(0, links=False) == "closed"
    assert Scene(effect, "both").keys == ["margin", "closed"]
    assert len({KEYS[name].light for name in ("low", "margin", "left_out", "closed")}) == 4


def test_all_readings_at_once_are_those_of_each():
    network = village()
    study = Study(network, close=["Back Lane"])
    for result in (study.scores(0.013), study.effect(0.013), study.trip(-5, 30, np.inf), study.compare(0.013, None, 1)):
        for links, count in ((True, 6), (False, 5)):
            assert result.readings(links) == [result.reading(k, links) for k in range(count)]


def test_a_trip_ends_at_its_destination():
    network = village()
    trip = Study(network).trip(network.nodes[0], network.nodes[4], np.inf)
    assert [trip.reading(k, links=False) for k in (0, 4)] == ["on 100 % of trips", "the trip ends here"]


@pytest.mark.parametrize(
    ("settings", "phrase"),
    [
        ({}, "The paper’s walkers; trips between all nodes"),
        ({"preset": "walk"}, "Pedestrians"),
        ({"model": "any"}, "A model fitted to counts"),
        ({"ends": "length", "within": "800"}, "The paper’s walkers; trips by street length, within 800 m"),
        (
            {"turn_cost": "40", "source_weights": "homes"},
            "Travellers who never turn back and pay 40 m a corner; trips weighted by origin",
        ),
    ],
)
def test_who_is_travelling(settings, phrase):
    scores = replace(made_up(village(), range(5)), settings={name: [text] for name, text in settings.items()})
    assert scores.travellers() == phrase
