"""What a fit found: the verdict, the figures, the charts and the files."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from dashboard.controls import button, captioned, command_box, downloads, hint, tag
from dashboard.count_figures import agreement_figure, beta_figure
from dashboard.figures import CONFIG, Figure
from dashboard.panels.counts_match import NO_COUNTS_YET
from dashboard.view import View
from dashboard.work.count_edits import learnt_from, picked_match
from dashboard.work.count_marks import count_name, miss_text
from dashboard.work.fit_tasks import Asked, Fitted, fit_download
from dashboard.work.model import checked_model
from rspcore import Study
from rspcore.counts.attributes import attribute_choices
from rspcore.counts.result import Figures
from rspcore.counts.validation import DISTRICTS
from rspcore.exports import suffixes_for
from rspcore.results.prediction import LEVEL
from rspcore.results.wording import percent_text, unbroken
from rspcore.study.counting import model_of

_DATA = (".csv", ".xlsx", ".geojson", ".gpkg")


def blend(view: View) -> list[Component]:
    """What else goes into a fit. The slider and the details in Travellers do not."""
    given = view.travellers
    weighted = any(given[f"{end}_{how}"] for end in ("source", "target") for how in ("weights", "area"))
    kinds = [
        "short errands",
        "trips between all nodes alike" if given["ends"] == "nodes" else "trips by street length",
        *(["trips between the weights in Travellers"] if weighted else []),
        *(["the trip table in Travellers"] if given["od"] else []),
        *(["through traffic at the gateways"] if given["gateways"] else []),
    ]
    more = " Homes or jobs that you give in Travellers join them." if not weighted and not given["od"] else ""
    return [
        hint(
            "What you leave empty is searched, whatever the slider says. "
            f"The trips blend {', '.join(kinds[:-1])} and {kinds[-1]}.{more}"
        )
    ]


def attributes(view: View, study: Study) -> list[Component]:
    offered, used = attribute_choices(study.network), learnt_from(view, study)
    if not (names := list(dict.fromkeys([*offered, *used]))):
        return []
    chips = [button(name, ["edit", "learn", name], "chip", aria_pressed=str(name in used).lower()) for name in names]
    return [captioned("Attributes of the links to learn from", html.Div(chips, className="buttons learnt"))]


def verdict(view: View, study: Study, fitted: Fitted | None) -> list[Any]:
    if not view.travellers["model"]:
        return [] if study.counts else NO_COUNTS_YET
    model = model_of(checked_model(view.travellers["model"]), study.network)
    words: list[Any] = [html.Strong(model.verdict())]
    if model.record.beats_mean:
        words = [html.Strong("The model predicts better than the plain mean."), f" {model.verdict()}"]
    if fitted is not None and model.record.beats_mean:
        typical = fitted.fit.tested.at_random["model"].typical_fraction
        words.append(unbroken(f" A prediction is typically {100 * typical:.0f} % off."))
    parts: list[Any] = [html.P(words, className="verdict" if model.record.beats_mean else "verdict bad")]
    if model.estimate is None:
        again = "Fit again" if study.counts else "Give the counts in step 1 and fit again"
        parts.append(
            hint(f"This model is of an earlier kind, with trips alone and no charts. {again} for a better one.")
        )
    elif study.counts and view.texts["asked"] not in ("", Asked.of(view).digest):
        changed = "The counts, the travellers or the search have changed since this fit."
        parts.append(html.Div([changed, button("Fit again", ["fitCounts"], "button quiet")], className="estimate"))
    return parts + [html.P(unbroken(line), className="estimate") for line in model.warnings()]


def chart(view: View, fitted: Fitted | None) -> list[Any]:
    if fitted is None:
        return []
    tested = fitted.fit.tested
    words = f"Click a point to find it on the map. The band is the median {percent_text(LEVEL)} interval."
    if match := picked_match(view, tested.counts.used):
        miss = miss_text(match.count, tested.held_out.value[tested.counts.used.index(match)])
        words = f"{count_name(match, tested.counts.simulated)}. {miss}."
    correct = button("Correct", ["change", {"step": "match"}], "button quiet")
    return [
        html.H3("Counted against predicted"),
        _graph("counts-agreement", agreement_figure(tested, view.texts["count"]), "chart"),
        html.Div([hint(unbroken(words)), *([correct] if match else [])], className="row spread"),
    ]


def results(fitted: Fitted | None) -> list[Any]:
    if fitted is None:
        return []
    fit, tested = fitted.fit, fitted.fit.tested
    about = (
        f"The typical error is the median, in {fit.unit.noun}. Under each figure is its {percent_text(LEVEL)} interval."
    )
    by_beta = [
        _graph("counts-betas", beta_figure(tested, fit.network.cost_unit), "chart low"),
        hint(
            "Lower is better, and the filled points fit about equally well. Unlike the figures above, this is "
            "measured on the counts that the trips were tuned on."
        ),
    ]
    links, by_count = (fit_download(what, ".csv", fitted) for what in ("fit", "counts"))
    command = fitted.command(output=links.name, matches=by_count.name)
    suffixes = [suffix for suffix in _DATA if suffix in suffixes_for(fit.network)]
    (heading, *parts), (at_random, by_district) = fit.contributions(), fit.tables()
    return [
        html.H3("On counts that it had not seen"),
        *_table("Held out at random", at_random),
        *_table(f"Held out by district, {DISTRICTS} of them: harsher", by_district),
        hint(unbroken(about + " GEH < 5 is the usual test of hourly counts." if fit.hourly else about)),
        html.H3("The estimate"),
        html.P(heading),
        html.Ul([html.Li(line.strip().removesuffix(".")) for line in parts if line[0] == " "], className="parts"),
        *(html.P(line) for line in parts if line[0] != " "),
        html.H3("The modelled trips"),
        *(html.P(unbroken(line)) for line in fit.trips_description()),
        *(by_beta if tested.beta_range is not None else []),
        captioned("Every link’s prediction and interval", downloads("fit", suffixes)),
        captioned("Every count’s match and prediction", downloads("counts", [".csv"])),
        captioned("The model, to keep and to open again", downloads("model", [".json"])),
        *([command_box(command)] if command else []),
    ]


def _graph(name: str, figure: Figure, css: str) -> Component:
    graph = dcc.Graph(id=name, figure=figure, config=CONFIG, responsive=True, style={"height": "100%"})
    return html.Div(graph, className=css)


def _table(title: str, figures: Figures) -> list[Component]:
    def cell(texts: list[str] | None) -> Component:
        return html.Td([texts[0], html.Small(unbroken(f"{texts[1]}\xa0to {texts[2]}"))] if texts else "–")

    rows = [
        html.Tr(
            [html.Th(rival.removeprefix("the ").capitalize(), scope="row"), *map(cell, map(row.get, figures.heads))]
        )
        for rival, row in figures.rows.items()
    ]
    head = html.Tr([html.Td(), *(html.Th(unbroken(text), scope="col") for text in figures.heads)])
    table = tag(html.Table, [html.Caption(title), html.Thead(head), html.Tbody(rows)], "agreement")
    return [table, hint(unbroken(figures.coverage))]
