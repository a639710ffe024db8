"""What a plan does, in the order in which one would say it: a sentence, a table, and who gains and loses."""

from collections.abc import Iterable

from dash import html
from dash.development.base_component import Component

from dashboard.controls import hint, place_row, signed, tag
from dashboard.frames import estimate_note
from dashboard.panels.export import report_button
from dashboard.view import Item
from dashboard.wording import for_page
from dashboard.work.places import place_of
from rspcore.analysis import Answer, CostEffect, Effect
from rspcore.analysis.answer import between_plans
from rspcore.results.stretches import Stretch
from rspcore.results.wording import beta_phrase, unbroken

#: How many places each list shows at once, and how many when it is unfolded.
_FIRST, _MOST = 3, 10
_HARM = {1: "gain", -1: "loss", 0: None}


def answer_parts(answer: Answer) -> list[Component]:
    after = answer.effects[0].after
    warnings = [html.Li(_said(each)) for each in answer.warnings]
    setting = f"{after.travellers()}, at {beta_phrase(after.network, after.beta)}."
    fine = [html.Summary("Fine print"), *(hint(_said(each)) for each in (setting, *answer.notes))]
    under = " ".join(filter(None, [answer.basis, estimate_note(after)]))
    return [
        html.P(unbroken(answer.headline), className="plan-headline"),
        _table(answer),
        *([hint(unbroken(under))] if under else []),
        *([tag(html.Ul, warnings, "cautions", aria_label="Warnings")] if warnings else []),
        html.Div([report_button("button quiet to-report"), html.Details(fine, className="fine-print")]),
    ]


def mover_parts(effect: Effect) -> list[Component]:
    """In the order, and the colours, of the map."""
    parts: list[Component] = []
    if isinstance(effect, CostEffect):
        places = effect.cut_off_places()[:_MOST]
        rows = [place_row(None, name, "", ["visit", _items(links.tolist(), True), {}]) for name, links in places]
        parts += _listed("Cut off from most trips", rows)
    for (gaining, _, heading), colour in zip(effect.quantity.moves(), (1, -1), strict=True):
        rows = [_mover(effect, each, colour) for each in effect.moved(_MOST, gaining=gaining)]
        parts += _listed(heading, rows, effect.unit.long_name)
    against = [html.P(unbroken(between_plans(effect)))] if effect.before.changes else []
    return [*against, *(parts or [hint("No other place changes noticeably.")])]


def _said(sentence: str) -> str:
    return unbroken(for_page(sentence))


def _table(answer: Answer) -> Component:
    head = [html.Td(answer.heading), *(html.Th(html.Span(name), scope="col", title=name) for name in answer.columns)]
    rows = []
    for caption, cells in answer.rows:
        figures = (
            [html.Span(unbroken(value)), html.Small(unbroken(change), className=_HARM[harm])]
            if change
            else html.Span(unbroken(value), className=_HARM[harm])
            for value, change, harm in cells
        )
        rows.append(html.Tr([html.Th(caption, scope="row"), *map(html.Td, figures)]))
    return html.Table([html.Thead(html.Tr(head)), html.Tbody(rows)], className="answer")


def _listed(heading: str, rows: list[Component], unit: str = "") -> list[Component]:
    if not rows:
        return []
    parts: list[Component] = [html.H3([heading, html.Small(unit)] if unit else heading)]
    parts.append(html.Ul(rows[:_FIRST], className="places"))
    if rest := rows[_FIRST:]:
        parts.append(html.Details([html.Summary(f"{len(rest)} more"), html.Ul(rest, className="places")]))
    return [html.Div(parts, className="movers")]


def _mover(effect: Effect, stretch: Stretch, colour: int) -> Component:
    links, (lead, flows) = effect.quantity.has(True), effect.street_change(stretch.position)
    pick = {"pick": place_of(effect.network, Item(links, stretch.position))}
    visit = ["visit", _items(stretch.members.tolist(), links), pick]
    name, where = stretch.name.lines
    return place_row(None, name, "\n".join(filter(None, [where, effect.unit.bare(flows)])), visit, signed(colour, lead))


def _items(positions: Iterable[int], links: bool) -> list[str]:
    return [str(Item(links, k)) for k in positions]
