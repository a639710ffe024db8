"""A report in its order: the question, the map, the plan, the headline, who gains and loses, trust and method."""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from rspcore.analysis import Answer, Bottlenecks, Comparison, CostEffect, Effect
from rspcore.analysis.via_effect import ViaEffect
from rspcore.exports import doubts, titles
from rspcore.exports.contents import Contents
from rspcore.exports.notes import first_changes, in_a_line
from rspcore.exports.report.document import Block, Cell, Document, Items, Section, Table, Text
from rspcore.exports.report.figure import figure
from rspcore.exports.report.listing import Listing, leaders, movers
from rspcore.exports.report.material import Material
from rspcore.exports.report.method import method
from rspcore.exports.report.trust import TRUST, trust, warnings_in
from rspcore.exports.scenes import ListedScene, scenes
from rspcore.places.links import two_way_streets
from rspcore.results.change import length_noun
from rspcore.results.plan_words import changes_in_words, plan_name
from rspcore.results.quantity import capital
from rspcore.results.scores import Result, Scores
from rspcore.results.sweep import Sweep
from rspcore.results.wording import cost_phrase

#: How many places that gain and that lose are listed: for one plan, and for each of two.
_MOVERS = {1: (6, 4), 2: (4, 2)}
_MOST_CHANGES, _MOST_CUT_OFF = 12, 8
# In inches: what the title and the legend leave of the first page, a line of text, and the bounds of the map.
_FIRST_PAGE, _LINE, _LOWEST, _HIGHEST = 7.95, 0.2, 3.4, 6.2
_TONES = {1: "red", 0: "plain", -1: "blue"}


def written(material: Material) -> Document:
    found, look = material.found, material.look
    if isinstance(found, Answer):
        question = titles.plans_question(*(each.after for each in found.effects))
        shown, listings, middle = _of_plans(material, found)
    else:
        question = titles.question(found, links=material.links)
        shown, listings, middle = _of_result(material, found)
    map_, credit = figure(
        material, shown, [[p for each in own for p in each.places] for own in listings], _room(middle)
    )
    title = " ".join((look.title or "").split())
    opening: list[Block] = [
        *([Text(question, "lead")] if title else []),
        Text(_basis(material) + _warned(material)),
        map_,
    ]
    sections = [*middle, trust(material), method(material, credit)]
    return Document(title or titles.place_title(material.today), title or question, opening, sections)


def _room(sections: Sequence[Section]) -> float:
    """How high the map may be, in inches, for the plan and the answer to stay on the first page."""
    lines = 0.0
    for section in sections:
        if section.heading.startswith(("The plan", "The answer")):
            lines += 2.2 + sum(map(_lines, section.blocks))
    left = _FIRST_PAGE - _LINE * lines
    return min(left, _HIGHEST) if left >= _LOWEST else _HIGHEST


def _lines(block: Block) -> float:
    match block:
        case Items(texts):
            return sum(1 + len(text) // 100 for text in texts)
        case Table(_, rows):
            return 1.5 + sum(1.7 if any(cell.detail for cell in row) else 1.1 for row in rows)
        case Text(text, tone):
            return 0.5 + (1.2 * (1 + len(text) // 72) if tone == "lead" else 1 + len(text) // 105)
    return 0


def _warned(material: Material) -> str:
    number = len(warnings_in(material))
    return f" Read {'the warning' if number == 1 else f'the {number} warnings'} under “{TRUST}”." if number else ""


def _basis(material: Material) -> str:
    """Whoever reads no further must still know what kind of figure these are."""
    scores, model = material.scores, material.model
    if model is None or not titles.is_estimate(scores):
        by = f" by {titles.who(scores)}" if "preset" in scores.settings else ""
        return f"The figures are of modelled trips{by}, and are not counts."
    if model.simulated:
        return f"The figures are estimated from {model.record.counts:,} simulated counts, and only show the method."
    doubt = "" if model.record.beats_mean else " The model failed its test: do not rely on it."
    return f"The figures are estimates of {scores.unit.noun}, from {model.record.counts:,} counts.{doubt}"


def _of_plans(material: Material, answer: Answer) -> tuple[list[ListedScene], list[list[Listing]], list[Section]]:
    effects, numbers, look = answer.effects, count(1), material.look
    layer = "both" if look.both else "links"
    drawn = [each if look.directions else each.two_way() for each in effects]
    largest = max(np.abs(np.nan_to_num(each.values(True)[each.coloured(True)])).max(initial=0.0) for each in drawn)
    shown = [ListedScene(each, name, layer, look, largest) for each, name in zip(effects, answer.names, strict=True)]
    listings = [movers(each, numbers, _MOVERS[len(effects)]) for each in effects]
    rows = [
        [Cell(caption), *(Cell(each.value, each.change, _TONES[each.harm]) for each in cells)]  # type: ignore[arg-type]
        for caption, cells in answer.rows
    ]
    headline: list[Block] = [Text(answer.headline, "lead"), Table([answer.heading, *answer.columns], rows)]
    if under := " ".join(_under_the_table(answer, material.travel.turn_cost)):
        headline.append(Text(under, "small"))
    places: list[Block] = []
    for effect, name, own in zip(effects, answer.names, listings, strict=True):
        places += [Text(name, "heading")] if len(effects) > 1 else []
        places += [*map(Text, _who_is_hit(effect)), *map(_table, own)]
        places += [] if own else [Text(f"No open {titles.link_noun(effect.network)} changes enough to be listed.")]
    if any(listings) and effects[0].quantity.flow:
        one = titles.link_noun(effects[0].network)
        order = f"The order is by the amount that moves. Each {one} is once in a list, where it changes most."
        places.append(Text(" ".join([order, *_widths(material)]), "small"))
    sections = [
        _plans([each.after for each in effects], answer.names),
        Section("The answer", headline),
        Section("Who gains and who loses", places),
    ]
    return shown, listings, sections


def _under_the_table(answer: Answer, turn_cost: float | None) -> Iterator[str]:
    first = answer.effects[0]
    if turn_cost:
        corner = cost_phrase(first.network, turn_cost)
        yield f"Effort is a trip’s {length_noun(first.network)} with a penalty for corners, {corner} for a right angle."
    if answer.basis:
        yield answer.basis
    if any((each.changes.factor != 1).any() for each in answer.effects):
        yield "Where a plan multiplies a cost, the averages count the multiplied cost."
    if sampled := max(each.sampled_targets or 0 for each in answer.trips):
        yield f"The averages are estimated from {sampled:,} destinations; ± is one standard error."


def _widths(material: Material) -> Iterator[str]:
    """Why a count on the map may be far above the figure listed for its street."""
    if (counts := material.scores.matched) is None:
        return
    of_link = two_way_streets(counts.network).of_link
    if any(match.how == "junction" for match in counts.used):
        yield "A figure here is of one street, and a count on the map may be of a whole junction."
    elif any(len({*of_link[list(match.links)]}) > 1 for match in counts.used):
        yield "On a divided road a figure here is of one carriageway or path, and a count is of the whole width."


def _who_is_hit(effect: Effect) -> Iterator[str]:
    # The table has what becomes of the trips that pass.
    if isinstance(effect, ViaEffect) and (rest := effect.findings()[len(effect.after.change_from(effect.before)) :]):
        yield " ".join(rest)
    if isinstance(effect, CostEffect) and (names := [name for name, _ in effect.cut_off_places()]):
        more = f"; and {len(names) - _MOST_CUT_OFF:,} more" if len(names) > _MOST_CUT_OFF else ""
        yield f"Places on these streets are cut off from most of their trips: {'; '.join(names[:_MOST_CUT_OFF])}{more}."


def _plans(plans: Sequence[Scores], names: Sequence[str]) -> Section:
    changes = [first_changes(scores, _MOST_CHANGES) or ["No change to the network"] for scores in plans]
    if len(plans) > 1:
        return Section("The plans", [Items([*map(in_a_line, names, changes)])])
    return Section(f"The plan: {name}" if (name := plan_name(plans[0])) else "The plan", [Items(changes[0])])


def _of_result(material: Material, result: Result) -> tuple[list[ListedScene], list[list[Listing]], list[Section]]:
    links, parts = material.links, result.computations
    if isinstance(result, Sweep) and len(parts) > 3:
        ordered = sorted(parts, key=lambda each: each.beta)
        result = Sweep(ordered[k] for k in (0, len(parts) // 2, -1))
    shown = scenes(Contents(result, links), material.look)
    listings = [leaders(scene, links, 10 // len(shown)) for scene in shown]
    drawn = result if material.look.directions or isinstance(result, Sweep | Bottlenecks) else result.two_way()
    remarks = doubts.remarks(result)
    found = [] if material.fit is result else result.summary(links=links)
    found = drawn.summary(links=links) if result.signed else [each for each in found if each not in remarks]
    if len(shown) == 1 and not found and listings[0]:
        found = [_first_place(shown[0], listings[0][0], links)]
    elif len(shown) == 1 and isinstance(result, Comparison) and listings[0]:
        found.insert(0, f"The largest difference is at {listings[0][0].places[0].name.text}.")
    sections = []
    plans = {tuple(changes_in_words(each)): each for each in parts if each.changes}
    if plans:
        names = [plan_name(each) or f"Plan {'AB'[each is not parts[0]]}" for each in plans.values()]
        sections.append(_plans(list(plans.values()), names))
    if found:
        sections.append(Section("The answer", [Text(found[0], "lead"), *map(Text, found[1:])]))
    places: list[Block] = []
    for scene, own in zip(shown, listings, strict=True):
        places += [*([Text(scene.caption, "heading")] if len(shown) > 1 and own else []), *map(_table, own)]
    if places:
        places += [Text(each, "small") for each in _widths(material)]
        heading = (
            shown[0].heading("links" if links else "nodes").replace("links", f"{titles.link_noun(result.network)}s")
        )
        sections.append(Section(heading, places))
    return shown, listings, sections


def _first_place(scene: ListedScene, listing: Listing, links: bool) -> str:
    first, quantity = listing.places[0], scene.result.quantity
    likely = f" (likely range {first.figures[1].text})" if len(first.figures) > 1 else ""
    name = first.name.text if first.name.text != first.name.instead else "number 1 on the map"
    tied = [each.figures[0] for each in listing.places].count(first.figures[0]) > 1
    lead = f"Among the {quantity.leading}" if tied else f"{capital(quantity.leading)} of all"
    return f"{lead}: {name}, with {first.figures[0].text}{likely}."


def _table(listing: Listing) -> Table:
    rows = [[Cell(str(each.number), tone="badge"), each.name, *each.figures] for each in listing.places]
    return Table(["", *listing.heads], rows, wide=1)
