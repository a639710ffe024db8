"""What the map says about the node or link under the pointer."""

import math

from dash import html
from dash.development.base_component import Component

from dashboard.frames import as_drawn
from dashboard.predictions import counted_on, interval_text
from dashboard.view import Item
from dashboard.work.picture import Picture
from rspcore import Network, Scores
from rspcore.analysis import Effect
from rspcore.places.layout import flat_layout
from rspcore.places.links import opposite_links, two_way_streets
from rspcore.results.closeness import Closeness
from rspcore.results.maps.scene import as_streets
from rspcore.results.scores import Result
from rspcore.results.units import Unit, plain_number

_ARROWS = "→↗↑↖←↙↓↘"
_MOST_ATTRIBUTES = 14


def tooltip(picture: Picture, item: Item) -> list[Component]:
    result, links, position = picture.result, item.is_link, item.position
    name, ids = picture.names(item)
    shown = as_drawn(result, picture.view) if links else result
    drawn = position if shown is result else int(two_way_streets(result.network).of_link[position])
    lines = []
    if not result.quantity.has(links):
        return [html.Strong(name), html.Small(ids), *(_attributes(result.network, position) if links else [])]
    if isinstance(shown, Scores):
        lines += _standing(shown, drawn, links)
    else:
        unit = None
        if isinstance(shown, Effect) or picture.view.versus_as == "difference":
            lines.append(_line("", shown.reading(drawn, links)))
            unit = shown.unit if shown.subtracted else None
        sides = ("Before", "After") if isinstance(shown, Effect) else ("A", "B")
        for side, scores in zip(sides, shown.computations, strict=True):
            lines += _standing(scores, drawn, links, side, unit)
    if links:
        lines += _directions(result, position, together=shown is not result)
        if shown.changes and (done := shown.changes.describe()[drawn]):
            lines.append(html.Small(f"In the plan: {done.removesuffix(' from target to source')}"))
    if prediction := result.computations[0].prediction:
        if links and (counts := picture.study.counts):
            for caption, arc, count in counted_on(counts, position, together=shown is not result):
                arrow = "" if arc is None else f" {_arrow(result.network, arc)}"
                lines.append(_line(caption + (" today" if picture.study.plan else "") + arrow, count))
        lines.append(html.Small(prediction.trust))
    if links:
        lines += _attributes(result.network, position)
    return [html.Strong(name), html.Small(ids), *lines]


def _attributes(network: Network, link: int) -> list[Component]:
    """What the link's source says of it, but for its name."""
    said = []
    for name, values in network.link_attributes.items():
        value = values[link]
        text = value if isinstance(value, str) else "" if math.isnan(value) else f"{value:.15g}"
        if text and text != network.link_labels[link]:
            if isinstance(value, float) and not value.is_integer() and len(text) > 10:
                text = f"{value:.8g}"
            said.append(f"{_short(name)}:\xa0{_short(text)}")
    if len(said) > _MOST_ATTRIBUTES:
        said[_MOST_ATTRIBUTES:] = [f"{len(said) - _MOST_ATTRIBUTES} more in the exports"]
    return [html.Small(" · ".join(said), style={"marginTop": "4px", "overflowWrap": "anywhere"})] if said else []


def _short(text: str) -> str:
    return text if len(text) <= 40 else f"{text[:39]}…"


def _line(caption: str, reading: str) -> Component:
    return html.Div([*([html.Span(caption)] if caption else []), html.B(reading)])


def _standing(
    scores: Scores, position: int, links: bool, caption: str = "", unit: Unit | None = None
) -> list[Component]:
    """The reading, and below it the rank and the raw score, where those mean something.

    A plan's two sides are read in one `unit`: by its own trips, a plan that cuts some off would have larger shares.
    """
    values, errors, listed = scores.values(links), scores.errors(links), scores.listed(links)
    reading = scores.reading(position, links)
    if reading != scores.unit.phrase(values[position]):
        return [_line(caption, reading)]
    if isinstance(scores, Closeness):
        score = plain_number((scores.links if links else scores.nodes)[position], 4)
        rank = f"rank {scores.quantity.ranking(values, listed)[1][position]:,} of {listed.sum():,}"
        standing = rank if listed[position] else "in the margin, not ranked"
        return [_line(caption, reading), html.Small(f"{standing} · score {score} · {scores.details(position, links)}")]
    unit = unit or scores.unit
    reading = unit.phrase(values[position])
    if errors is not None and errors[position]:
        reading += f" (± {unit.number(float(f'{errors[position]:.2g}'))})"
    rank = f"rank {scores.quantity.ranking(values, listed)[1][position]:,} of {listed.sum():,}"
    standing = rank if listed[position] else "in the margin, not ranked"
    if scores.prediction is not None:
        interval = [html.Small(interval_text(scores, position))] if links else []
        return [_line(caption or "Predicted", reading), *interval, html.Small(standing)]
    return [_line(caption, reading), html.Small(f"{standing} · score {plain_number(values[position], 4)}")]


def _arrow(network: Network, link: int) -> str:
    points = flat_layout(network)
    east, north = points[network.target[link]] - points[network.source[link]]
    return _ARROWS[round(math.atan2(north, east) / (math.pi / 4)) % 8]


def _directions(result: Result, link: int, *, together: bool) -> list[Component]:
    """Each way of a two-way street, by an arrow that points as it does on the map, and their total."""
    network = result.network
    back = int(opposite_links(network)[link])
    if back < 0 or not isinstance(result, Scores | Effect) or isinstance(result.computations[0], Closeness):
        return []
    ways = [_line(_arrow(network, arc), result.reading(arc, True)) for arc in (link, back)]
    if together:
        return ways
    return [*ways, _line("Both ways", as_streets(result).reading(two_way_streets(network).of_link[link], True))]
