"""How the counts were matched to streets, and the controls that correct one."""

import math
from collections.abc import Iterable
from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.controls import button, hint, icon, icon_button, place_row
from dashboard.panels.counts_file import reading_switch
from dashboard.view import View
from dashboard.work.count_edits import corrections, is_gate, picked_match
from dashboard.work.count_marks import DOUBTFUL, DOUBTS, count_name, count_state, key_of, one_way_only, street_name
from rspcore import Network, Study
from rspcore.counts.counts import Match
from rspcore.counts.fitting import FEWEST_COUNTS
from rspcore.places.finding import link_text
from rspcore.places.links import opposite_links
from rspcore.report import counted
from rspcore.results.wording import amount_text

_MOST_LISTED, _MOST_OFFERED = 40, 4
_COUNT_AT = {"": "As named", "street": "Its link", "junction": "A junction"}
NO_COUNTS_YET = [
    hint("There are no counts yet."),
    html.Div(button("Choose counts", ["change", {"step": "counts"}]), className="buttons"),
]


def summary(view: View, study: Study) -> list[Any]:
    if (counts := study.counts) is None:
        return NO_COUNTS_YET
    used, doubtful = len(counts.used), sum(key_of(match) == DOUBTFUL for match in counts.matches)
    blank = sum(match.how == "blank" for match in counts.matches)
    given = counted(len(counts.matches) - blank, "simulated count" if counts.simulated else "count")
    words = f"{used:,} of {given} will be used."
    words += f" A fit needs at least {FEWEST_COUNTS}." if used < FEWEST_COUNTS else ""
    advice = f"The {'one' if doubtful == 1 else f'{doubtful:,}'} to check come{'s' if doubtful == 1 else ''} first. "
    has_points = not counts.simulated and any(m.shape is not None and not m.shape.length for m in counts.matches)
    made = len(corrections(view.travellers["count_match"]))
    undo = button([icon("undo"), f"Undo {counted(made, 'correction')}"], ["change", {"count_match": ""}])
    count_at = reading_switch("count_at", "Each point counts", _COUNT_AT, view.travellers["count_at"])
    return [
        html.P([html.Strong(words), f" {advice if doubtful else ''}Pick a count, here or on the map, to correct it."]),
        *(html.P(warning, className="verdict asked") for warning in counts.busier_left_out()),
        *([hint(f"The file has {counted(blank, 'more place')} without a count.")] if blank else []),
        *([count_at] if has_points else []),
        html.Div([undo] if made else [], className="buttons"),
    ]


def rows(study: Study, search: str) -> list[Component]:
    """Those to check come first, then the user's own corrections, then the others that are left out."""
    if (counts := study.counts) is None:
        return []

    def order(match: Match) -> tuple[Any, ...]:
        doubt = DOUBTS.index(match.how) if match.how in DOUBTS else len(DOUBTS)
        return (
            key_of(match) != DOUBTFUL,
            doubt,
            match.how not in ("corrected", "removed"),
            match.how == "blank",
            match.used,
        )

    listed = []
    for match in sorted(counts.matches, key=order):
        words = count_name(match, counts.simulated), count_state(study.network, match)
        if all(word in " ".join(words).casefold() for word in search.casefold().split()):
            listed.append((match, words))
    more = f"and {len(listed) - _MOST_LISTED:,} more; search for them, or pick them on the map"
    last = more if len(listed) > _MOST_LISTED else "" if listed else "Nothing matches"
    return [
        *(
            place_row(_dot(match), *words, ["pickCount", match.number, True], _count(match))
            for match, words in listed[:_MOST_LISTED]
        ),
        *([html.Li(last, className="hint")] if last else []),
    ]


def picked_card(view: View, study: Study) -> list[Any]:
    network, counts = study.network, study.counts
    if counts is None or (match := picked_match(view, counts.matches)) is None:
        return [hint("Pick a count from the list.")]
    number = str(match.number)

    def offer(label: str, links: Iterable[int]) -> Component:
        return button(label, ["edit", "put", number, [link_text(network, link) for link in links]])

    offers = [offer(*each) for each in _offers(network, match)]
    offers += [offer("Leave it out", ())] if match.how not in ("removed", "blank", "partial") else []
    undo = button([icon("undo"), "Undo"], ["edit", "uncorrect", number])
    offers += [undo] if number in corrections(view.travellers["count_match"]) else []
    advice = "Click the right link on the map."
    if is_gate(match):
        advice = "Click each link that the gate counts; a second click takes it away."
    done = icon_button("close", "Done with this count", ["change", {"count": ""}])
    heading = html.H3([_dot(match), count_name(match, counts.simulated)], className="grow")
    return [
        html.Div([heading, _count(match), done], className="row"),
        html.P(f"{count_state(network, match)}."),
        *([hint(f"From the file: {match.made}.")] if match.made else []),
        *([hint(advice)] if match.how not in ("blank", "partial") else []),
        html.Div(offers, className="buttons"),
    ]


def _offers(network: Network, match: Match) -> list[tuple[str, set[int]]]:
    """The streets that it might be on or, on one street, its directions."""
    opposite = opposite_links(network)
    streets = {min(both := {link, int(opposite[link])} - {-1}): both for link in match.links}
    if match.how in ("far", "ambiguous"):
        called = {k: street_name(network, k) for k in list(streets)[:_MOST_OFFERED]}
        # Those of one name can be told apart only on the map.
        distinct = {k: name for k, name in called.items() if [*called.values()].count(name) == 1}
        return [(f"On {name}", streets[k] & {*match.links}) for k, name in distinct.items()]
    if not match.used or len(streets) != 1 or len(both := next(iter(streets.values()))) == 1:
        return []
    if one_way_only(network, match):
        return [("The other direction", both - {*match.links}), ("Both directions", both)]
    return [("One direction only", {min(both)})]


def _dot(match: Match) -> Component:
    return html.Span(className="dot", style={"background": key_of(match).colour})


def _count(match: Match) -> Component:
    return html.Span("–" if math.isnan(match.count) else amount_text(match.count), className="counted")
