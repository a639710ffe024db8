"""The end of a report: the method, the credits and the command."""

from collections.abc import Iterator
from importlib.metadata import version

from rspcore.counts.model_file import is_kept_name
from rspcore.exports import titles
from rspcore.exports.report.document import Block, Command, Section, Text
from rspcore.exports.report.material import Material
from rspcore.results.sweep import Sweep
from rspcore.results.trip import Trip
from rspcore.results.wording import beta_phrase, cost_phrase

_MEASURES = {
    "simple": "Each place is scored by how often trips pass it (simple betweenness).",
    "net": "Each place is scored by the trips that get through it, so going back and forth cancels (net betweenness).",
    "closeness": "Each place is scored by the average cost of the trips that start there (closeness).",
}
_PAPER = (
    "Method: Kivimäki, Lebichot, Saramäki and Saerens, “Two betweenness centrality measures based on Randomized "
    "Shortest Paths”, Scientific Reports 6, 19668 (2016)."
)


def method(material: Material, basemap_credit: str) -> Section:
    attribution = material.today.report.attribution
    credits = [_PAPER, attribution and f"Data: {attribution}", basemap_credit]
    credits = [f"{each.removesuffix('.')}." for each in credits if each]
    blocks: list[Block] = [
        Text(" ".join([*_routes(material), *_trips(material)])),
        *([Text(text)] if (text := " ".join([*_estimate(material), *_plans(material)])) else []),
        Text(" ".join([*credits, f"Computed with rsp-dashboard {version('rsp-dashboard')}."]), "small"),
    ]
    if not material.command:
        blocks.append(Text("This study was given its data in Python, so no command can repeat it.", "small"))
    else:
        *first, last = material.files or [""]
        listed = f"{', '.join(first)} and {last}" if first else last
        needs = f", in a folder that has {listed}." if listed else "."
        if any(map(is_kept_name, material.files)):
            needs += " The fitted model can be downloaded in the dashboard, under Counts."
        blocks += [Text(f"This command writes the report again{needs}", "small"), Command(material.command)]
    return Section("Method, credits and command", blocks)


def _routes(material: Material) -> Iterator[str]:
    network, parts = material.today, material.results[0].computations
    cheap = {"m": "short", "s": "quick"}.get(network.cost_unit, "cheap")
    yield f"Trips are spread over all routes, with {cheap} ones the most likely (Randomized Shortest Paths)."
    betas = [beta_phrase(network, beta) for beta in dict.fromkeys(each.beta for each in parts)]
    used = f"from {betas[0]} to {betas[-1]}" if len(betas) > 2 else " and ".join(betas)
    yield f"β says how strongly, from 0 for a random walk to ∞ for the best route alone; here {used}."
    if (turn_cost := material.travel.turn_cost) is not None:
        corner = ""
        if turn_cost:
            corner = f", and a right-angled turn costs them as much as {cost_phrase(network, turn_cost)}"
        yield f"{titles.who(material.scores).capitalize()} never turn straight back{corner}."
    if not isinstance(material.scores, Trip):
        yield from (_MEASURES[measure] for measure in dict.fromkeys(each.measure for each in parts))
    if isinstance(material.found, Sweep) and len(parts) > 3:
        yield "The maps show the lowest, the middle and the highest value."


def _trips(material: Material) -> Iterator[str]:
    network, travel, settings = material.today, material.travel, material.scores.settings
    if isinstance(material.scores, Trip):
        return
    ends = settings.get("ends", ["length" if settings.keys() & {"preset", "model"} else "nodes"])
    if "od" in settings:
        ways = ["follow a trip table"]
    elif settings.keys() & {"source_weights", "target_weights", "source_area", "target_area"}:
        ways = ["start and end by the weights or areas that were given"]
    elif "length" in ends:
        ways = [f"start and end all along the {titles.link_noun(network)}s"]
    else:
        ways = [f"run from every {titles.place_noun(network, False)} to every other"]
    if travel.within is not None:
        ways.append(f"join places at most {cost_phrase(network, travel.within)} apart")
    if travel.decay is not None:
        ways.append(f"get rarer with distance, by 63 % for every {cost_phrase(network, travel.decay)}")
    yield f"Trips {', and '.join(ways)}."


def _estimate(material: Material) -> Iterator[str]:
    if material.fit is not None and titles.is_estimate(material.scores):
        attributes = f", its attributes ({', '.join(names)})" if (names := material.fit.tested.attributes) else ""
        yield (
            f"Today’s estimate is a regression (a Gaussian process) that learns from modelled trips, the layout of "
            f"the network{attributes}, and the counts nearby and on the same street."
        )
        if material.fit.tested.beta_range is not None:
            yield f"The counts also chose β. {material.fit.trips_description()[-1]}"


def _plans(material: Material) -> Iterator[str]:
    if changes := material.scores.changes:
        if changes.like_for_like:
            yield "Plans are judged like for like: the same trips are made as today, and only their routes change."
        else:
            yield "Trips follow the plan: who goes where is worked out again, so places far from it can change too."
