"""The place that a view's trips must pass."""

from dataclasses import replace

from dashboard.view import PLAN_FIELDS, VIA_FIELDS, Stated, View, joined, several
from dashboard.work.places import items_of
from rspcore import InputError, Study
from rspcore.places.finding import link_text
from rspcore.places.links import opposite_links

NO_VIA = dict.fromkeys(VIA_FIELDS, "")


def passing(study: Study, view: View) -> Study:
    """The study with the view's place. That may be a link of the address's plan, when this view is today's."""
    if not view.via["via"] or view.measure != "simple":
        return study
    via = {"via": several(view.via["via"]), "via_show": view.via["via_show"] or None}
    own = Stated.of(view.texts, PLAN_FIELDS)
    if not own["add"] or own == view.plan:
        return study.replace(**via)
    planned, back = ({name: several(plan[name]) for name in PLAN_FIELDS} for plan in (own, view.plan))
    return study.replace(**via, **planned).replace(**back)


def everyone(view: View) -> View:
    return replace(view, via=Stated())


def ask(view: View, names: list[str]) -> dict[str, str]:
    """The changes after which the map shows who passes these places."""
    shown = {"show": "scores", "tool": "ranking"} if view.show == "trip" else {}
    return {"via": joined(names), "via_show": "", "measure": "simple", **shown}


def use_pick(view: View, study: Study) -> dict[str, str]:
    """A link stands for both its directions, unless the map shows each."""
    (kind, _, name), network = view.pick.partition(":"), study.planned.network
    if not (items := items_of(network, view.pick)):
        raise InputError("Click a place on the map or in the ranking first.")
    names = [name]
    if kind == "link" and view.directions == "together" and (back := opposite_links(network)[items[0].position]) >= 0:
        names.append(link_text(network, int(back)))
    return ask(view, names) | {"pick": ""}
