"""How far to trust a report: what its figures rest on, how they did on unseen counts, and every warning."""

import re
from collections.abc import Iterator

from rspcore.analysis import Answer
from rspcore.counts.result import Fit
from rspcore.counts.rivals import RIVALS
from rspcore.exports import doubts, titles
from rspcore.exports.report.document import Block, Cell, Items, Section, Table, Text
from rspcore.exports.report.material import Material
from rspcore.places.links import is_streets
from rspcore.results.prediction import LEVEL
from rspcore.results.trip import Trip
from rspcore.results.wording import percent_text

TRUST = "How far to trust it"
_MODELLED = (
    "These are modelled trips, not counted ones. They show where the shape of the network sends trips, and not how "
    "many people there are. No count has tested them."
)
_MODELLED_FROM_DATA = (
    "These are modelled trips, not counted ones. How many there are comes from the data that was given, and their "
    "routes from the model. No count has tested them."
)


def trust(material: Material) -> Section:
    scores, model = material.scores, material.model
    opening, tests = _MODELLED_FROM_DATA if scores.in_trips else _MODELLED, list[Block]()
    if model and any(titles.is_estimate(each) for result in material.results for each in result.computations):
        opening, tests = (_typical_error(fit), _agreement(fit)) if (fit := material.fit) else (model.verdict(), [])
    found = warnings_in(material)
    blocks: list[Block] = [Text(opening), *([Items(found, "warning")] if found else []), *tests]
    if limits := " ".join(_limits(material)):
        blocks.append(Text(limits))
    blocks += [Text(each, "small") for each in doubts.on_inputs(material.today, scores)]
    return Section(TRUST, blocks)


def warnings_in(material: Material) -> list[str]:
    """The model's verdict is said above, unless it is itself the worst warning."""
    found, model = material.found, material.model
    each_plan = [doubts.warnings_of(result) for result in material.results]
    said = [text for text in each_plan[0] if text in each_plan[-1] and text != doubts.MODELLED]
    if isinstance(found, Answer):
        own = zip(found.names, each_plan, strict=True)
        said += [f"{name}: {text}" for name, texts in own for text in texts if text not in (*said, doubts.MODELLED)]
    if model is not None:
        ours = [*([] if model.record.beats_mean else [model.verdict()]), *map(_standing_alone, model.warnings())]
        first = [text for text in said if text == doubts.SIMULATED]
        said = [*first, *ours, *(text for text in said if text != model.trust())]
    return list(dict.fromkeys(said))


def _standing_alone(warning: str) -> str:
    """A model's warnings are worded to follow its verdict."""
    for short, full in (("^It ", "The model "), ("^Its ", "The model’s "), (" it does ", " the model does ")):
        warning = re.sub(short, full, warning)
    return warning


def _typical_error(fit: Fit) -> str:
    tested, one = fit.tested, titles.link_noun(fit.network)
    near, far = (f"{100 * test['model'].typical_fraction:.0f} %" for test in (tested.at_random, tested.by_district))
    counts = "simulated counts" if tested.counts.simulated else "counts"
    return (
        f"The figures are estimates from {len(tested.counts.used):,} {counts}. "
        f"As a test, each count was predicted by a model that had not seen it. For a {one} like the counted ones, that "
        f"prediction was typically {near} off, and {far} when all the counts of its district were held out."
    )


def _agreement(fit: Fit) -> list[Block]:
    tested, (at_random, by_district), one = fit.tested, fit.tables(), titles.link_noun(fit.network)
    simpler = {name: tested.at_random[name] for name in tested.at_random.rivals if name not in ("model", "mean")}
    best = max(simpler, key=lambda name: simpler[name].spearman), max(simpler, key=lambda name: simpler[name].r2)
    rows = [
        ("This model", "held out at random", at_random.rows[RIVALS["model"]], tested.at_random),
        ("This model", "held out by district", by_district.rows[RIVALS["model"]], tested.by_district),
        *(
            (f"Simpler: {RIVALS[name]}", "held out at random", at_random.rows[RIVALS[name]], None)
            for name in dict.fromkeys(best)
        ),
    ]
    table = Table(
        ["On counts that it had not seen", *at_random.heads, "In range"],
        [
            [
                Cell(caption, detail),
                *(Cell(row[head][0], f"{row[head][1]} to {row[head][2]}") for head in at_random.heads),
                Cell(percent_text(round(test.coverage[0], 2)) if test else "–"),
            ]
            for caption, detail, row, test in rows
        ],
    )
    key = (
        f"Spearman is 1 if {one}s are put in the right order, and 0 for chance. R² is 1 if the numbers are right, and "
        f"0 if no better than their mean. The typical error is the median, in {fit.unit.noun}. "
        + ("GEH < 5 is the share of hourly counts that pass the traffic engineer’s usual test. " if fit.hourly else "")
        + f"“In range” is the share that fell in the model’s likely range, which aims at {percent_text(LEVEL)}. "
        f"Small figures are {percent_text(LEVEL)} intervals. Of the simpler ways, the best are shown."
    )
    return [table, Text(key, "small")]


def _limits(material: Material) -> Iterator[str]:
    """What holds for every study of its kind."""
    network, scores = material.today, material.scores
    if not is_streets(network):
        return
    from_outside = not network.ranked(False).all() or scores.settings.keys() & {"gateways", "od"}
    # Counts take in whoever passes, but a plan moves only the modelled trips.
    if not (from_outside or isinstance(scores, Trip) or (scores.prediction and not scores.changes)):
        yield "No modelled trip starts or ends outside the network, so traffic from beyond its edge is missing."
    if scores.changes:
        yield "The model knows nothing of congestion, or of people who would change how or when they travel."
    if titles.is_estimate(scores):
        yield "The pull of a station, a school or a market may be missed if no count is near it."
