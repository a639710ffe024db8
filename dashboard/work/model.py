"""The fitted model in an address.

A model holds only for the travellers that it was fitted with, so the address keeps those in `fitted`. With any
others the model is set aside, and the page can go back to them.
"""

from dashboard.view import TRAVEL_FIELDS, Stated, View, joined, several, unpacked
from rspcore import InputError, Study
from rspcore.counts.model import Model, is_version_1
from rspcore.counts.model_file import is_kept_name
from rspcore.settings import TravellerSettings, settings_of, text_of
from rspcore.study.counting import model_of

#: A study knows when these override the model's own.
WALK_FIELDS = ("turn_cost", "within")
TRIP_FIELDS = (
    *(name for name in settings_of(TravellerSettings) if name not in WALK_FIELDS),
    *("gateways", "gateway_column", "gateway_place"),
)
#: A change to any of these ends its predictions.
OWN_FIELDS = ("beta", "measure", "aside", *WALK_FIELDS, *TRIP_FIELDS)
NO_MODEL = {"model": "", "fitted": "", "aside": "", "asked": ""}


def checked_model(text: str) -> str:
    """A page names a model in the server's cache, or writes one of 0.2.0 out, and never names a path."""
    if not (is_version_1(text) or is_kept_name(text)):
        raise InputError(f"{text[:60]!r} in the page's address is no model; open the model's file in Counts.")
    return text


def trips_of(travellers: Stated) -> str:
    """A value for `fitted`. It always has the ends, so that it is never empty."""
    given = {"ends": [""]} | {name: several(travellers[name]) for name in TRIP_FIELDS if travellers[name]}
    return joined(f"{name}={text}" for name, texts in given.items() for text in texts)


def in_force(view: View) -> Stated:
    """The view's travellers, without a model that is set aside."""
    if view.texts["aside"] or view.texts["fitted"] not in ("", trips_of(view.travellers)):
        return Stated.of(view.texts | {"model": ""}, TRAVEL_FIELDS)  # type: ignore[operator]
    return view.travellers


def recorded(view: View) -> dict[str, str]:
    """An address that was written by hand is taken to give the model its own travellers."""
    return {"fitted": view.texts["fitted"] or trips_of(view.travellers)} if view.travellers["model"] else NO_MODEL


def predicting(model: Model, trips: str) -> dict[str, str]:
    """The changes after which a page shows the model's predictions. `trips` is a value of `fitted`."""
    return {
        **{name: unpacked(trips).get(name, "") for name in TRIP_FIELDS},
        **dict.fromkeys((*WALK_FIELDS, "aside"), ""),
        **{"fitted": trips, "beta": text_of(model.walk.beta), "measure": "simple"},
    }


def back_to_model(view: View, study: Study) -> dict[str, str]:
    if not (text := view.travellers["model"]):
        return {}
    return predicting(model_of(checked_model(text), study.network), recorded(view)["fitted"])
