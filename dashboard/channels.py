"""The questions that a page can wait on, and their answers.

Each function looks its results up at once, under a lock, and returns a function that words the answer.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from dashboard import frames
from dashboard.geometry import geometry
from dashboard.view import ITEM_FIELDS, View, parse_number
from dashboard.work.picture import Picture, picture_tasks
from dashboard.work.site import Site
from dashboard.work.tasks import Study
from dashboard.work.workspace import Needs
from rspcore.errors import InputError
from rspcore.report import counted
from rspcore.results.wording import amount_text
from rspcore.settings import text_of

Answer = Callable[[], dict[str, Any]]
Question = Mapping[str, Any]

_STOPS_AHEAD = 4


def _open(question: Question, needs: Needs) -> Answer:
    view = View.parse(question["view"])
    site = needs.get(needs.workspace.site_task(view.source))
    return lambda: _description(site, view, question["view"])


def _description(site: Site, view: View, given: Mapping[str, str]) -> dict[str, Any]:
    network, stops = site.network, [text_of(stop) for stop in site.stops]
    # Past the middle, trips are neither aimless nor perfect.
    first = stops[int(0.62 * len(stops))]
    settled = {
        "check": site.check,
        "beta": text_of(view.beta) if given.get("beta") else first,
        "versus_beta": given.get("versus_beta") or stops[-1],
    }
    if view.colour == "auto":
        # The links of a dense graph, once coloured, hide its nodes.
        settled["colour"] = "nodes" if network.n_links > 3 * network.n_nodes else "both"
    warning = ""
    if view.check not in ("", site.check):
        # Positions mean nothing in another network, and its β may be of another magnitude.
        settled |= dict.fromkeys((*ITEM_FIELDS, "sources", "targets"), "")
        settled |= {"beta": first, "versus_beta": stops[-1]}
        warning = "This address was made for another network, so its β and its selections were reset."
    elif not all(map(site.has, view.items)):
        settled |= dict.fromkeys(ITEM_FIELDS, "")
        warning = "This address selects places that the network does not have, so its selections were reset."
    counts = (counted(count, site.noun[links]) for links, count in ((False, network.n_nodes), (True, network.n_links)))
    return {
        "name": network.name or "Network",
        "view": settled,
        "stops": stops,
        "geometry": geometry(network),
        "plain": frames.PLAIN,
        "report": "\n".join(network.summary()),
        "warning": warning,
        "texts": {
            "network-name": network.name or "Network",
            "network-size": " · ".join([*counts, *["directed"] * network.directed]),
            "attribution": network.report.attribution,
            "beta-unit": f"/{network.cost_unit or 'cost'}",
        },
    }


def _picture(question: Question, needs: Needs) -> Answer:
    picture = Picture.of(View.parse(question["view"]), needs)
    return lambda: frames.frame(picture)


def _totals(question: Question, needs: Needs) -> Answer:
    """The figures beside the slider. They are asked for after painting: the time to compute ahead."""
    view = View.parse(question["view"])
    study = Study.of(view, needs)
    stops = study.site.stops
    here = sum(stop < view.beta for stop in stops)
    for k in sorted(range(len(stops)), key=lambda k: (abs(k - here), -k))[: 2 * _STOPS_AHEAD + 1]:
        needs.ahead += picture_tasks(replace(view, beta=stops[k]), study)
    totals = needs.get(study.totals(view))
    subject = "Trips are" if view.show in ("scores", "compare") else "All trips together are"
    if view.show == "closures":
        subject = "With nothing closed, trips are"
    return lambda: {
        "subject": subject + " about" * study.large,
        "detour": _figure(100 * totals.detour),
        "entropy": _figure(totals.entropy),
    }


def _figure(value: float | None) -> str:
    """Three digits, in a form that can be typed back."""
    if value is None:
        return ""
    return amount_text(float(f"{round(value, 6):.3g}") + 0.0).replace(",", "").replace("inf", "∞")


def _sweep(question: Question, needs: Needs) -> Answer:
    view = View.parse(question["view"])
    results = needs.get(Study.of(view, needs).sweep(view))
    return lambda: {"count": len(results)}


def _target(question: Question, needs: Needs) -> Answer:
    study = Study.of(View.parse(question["view"]), needs)
    name = "detour" if "detour" in question else "entropy"
    if not isinstance(question.get(name), str):
        raise InputError("Give a detour or an entropy.")
    value = parse_number(question[name], f"The {name}")
    beta = needs.get(study.find_beta(name, value / 100 if name == "detour" else value))
    return lambda: {"beta": text_of(float(f"{beta:.5g}"))}


CHANNELS: dict[str, Callable[[Question, Needs], Answer]] = {
    "open": _open,
    "open-default": _open,
    "picture": _picture,
    "totals": _totals,
    "sweep": _sweep,
    "target": _target,
}
