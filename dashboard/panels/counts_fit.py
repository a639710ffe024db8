"""What a fit found: the verdict, the figures, the charts and the files."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from dashboard.controls import button, captioned, command_box, downloads, hint, tag
from dashboard.count_figures import agreement_figure, beta_figure
from dashboard.figures import CONFIG, Figure
from dashboard.panels.counts_match import NO_COUNTS_YET
from dashboard.view import View
from dashboard.work.count_edits import picked_match
from dashboard.work.count_marks import count_name, miss_text
from dashboard.work.fitting import Asked, FitDownload, Fitted
from rspcore import Study
from rspcore.doors.counts import DISTRICTS, LEVEL, Agreement, Fit, Model
from rspcore.doors.results import accuracy_phrase, percent_text, plain_number, suffixes_for, unbroken

_RIVALS = {"model": "This model", "ordinary": "Ordinary betweenness", "mean": "Plain mean"}
_DATA = (".csv", ".xlsx", ".geojson", ".gpkg")


def blend(view: View) -> list[Component]:
    """What else goes into a fit. The slider and the details in Travellers do not."""
    given = view.travellers
    weighted = any(given[f"{end}_{how}"] for end in ("source", "target") for how in ("weights", "area"))
    kinds = [
        "short errands",
        "trips between all nodes alike" if given["ends"] == "nodes" else "trips by street length",
        *["trips between the weights in Travellers"] * weighted,
        *["the trip table in Travellers"] * bool(given["od"]),
        *["through traffic at the gateways"] * bool(given["gateways"]),
    ]
    more = " Homes or jobs that you give in Travellers join them." * (not weighted and not given["od"])
    return [
        hint(
            "What you leave empty is searched, whatever the slider says. "
            f"The fit blends {', '.join(kinds[:-1])} and {kinds[-1]}.{more}"
        )
    ]


def verdict(view: View, study: Study, fitted: Fitted | None) -> list[Any]:
    if not view.travellers["model"]:
        return [] if study.counts else NO_COUNTS_YET
    model = Model.parse(view.travellers["model"], study.network)
    words: list[Any] = [html.Strong(model.trust())]
    if model.record.beats_mean:
        words = [html.Strong("The model predicts better than the plain mean."), f" {model.trust()}"]
    if fitted is not None and model.record.beats_mean:
        typical = fitted.fit.trial.at_random["model"].typical_fraction
        words.append(unbroken(f" A prediction is typically {100 * typical:.0f} % off."))
    parts: list[Any] = [html.P(words, className="verdict" if model.record.beats_mean else "verdict bad")]
    if fitted is None:
        again = "Fit again" if study.counts else "Give the counts in step 1 and fit again"
        return [*parts, hint(f"The address holds the model, but not the tests behind it. {again} to see them.")]
    if fitted.asked != Asked.of(view):
        changed = "The counts, the travellers or the search have changed since this fit."
        parts.append(html.Div([changed, button("Fit again", ["fitCounts"], "button quiet")], className="estimate"))
    return parts + [html.P(unbroken(line), className="estimate") for line in fitted.fit.cautions()]


def chart(view: View, fitted: Fitted | None) -> list[Any]:
    if fitted is None:
        return []
    trial = fitted.fit.trial
    words = f"Click a point to find it on the map. The band is the {percent_text(LEVEL)} interval."
    if match := picked_match(view, trial.counts.used):
        miss = miss_text(match.count, trial.held_out[trial.counts.used.index(match)])
        words = f"{count_name(match, trial.counts.simulated)}. {miss}."
    correct = button("Correct", ["change", {"step": "match"}], "button quiet")
    return [
        html.H3("Counted against predicted"),
        _graph("counts-agreement", agreement_figure(trial, view.texts["count"]), "chart"),
        html.Div([hint(unbroken(words)), *[correct] * bool(match)], className="row spread"),
    ]


def results(view: View, fitted: Fitted | None) -> list[Any]:
    if fitted is None:
        return []
    fitted = fitted.worded(view)
    fit, trial, unit = fitted.fit, fitted.fit.trial, fitted.fit.unit.noun
    about = f"The typical error is the median, in {unit}. Ordinary betweenness is scaled to the counts as the model is."
    by_beta = [
        html.H3("Fit against β"),
        _graph("counts-betas", beta_figure(trial, fit.network.cost_unit), "chart low"),
        hint(
            "Lower is better, and the filled points fit about equally well. Unlike the figures above, this is "
            "measured on the counts that the model was tuned on."
        ),
    ]
    links, by_count = FitDownload(fitted, False, ".csv"), FitDownload(fitted, True, ".csv")
    command = fitted.command(output=links.name, matches=by_count.name)
    suffixes = [suffix for suffix in _DATA if suffix in suffixes_for(fit.network)]
    return [
        html.H3("On counts that it had not seen"),
        _table(fit, "Held out at random", trial.at_random),
        _table(fit, f"Held out by district, {DISTRICTS} of them: harsher", trial.by_district),
        hint(about + " GEH < 5 is the usual test of hourly counts." * fit.hourly),
        html.H3("The model"),
        *(html.P(unbroken(line)) for line in fit.description()),
        *[html.P(f"These figures are an {accuracy_phrase(fit)}.", className="estimate")] * (not fit.exact),
        *by_beta * (trial.beta_range is not None),
        captioned("Every link’s prediction and interval", downloads("fit", suffixes)),
        captioned("Every count’s match and prediction", downloads("counts", [".csv"])),
        *[command_box(command)] * bool(command),
    ]


def _graph(name: str, figure: Figure, css: str) -> Component:
    graph = dcc.Graph(id=name, figure=figure, config=CONFIG, responsive=True, style={"height": "100%"})
    return html.Div(graph, className=css)


def _table(fit: Fit, title: str, agreements: Mapping[str, Agreement]) -> Component:
    def cells(name: str, each: Agreement) -> list[str]:
        return [
            "–" if name == "mean" else f"{each.spearman:.2f}",
            f"{round(each.r2, 2) + 0.0:.2f}",
            plain_number(each.typical_error, 2),
            *[percent_text(round(each.geh, 2))] * fit.hourly,
        ]

    heads = ["Spearman", "R²", "Typical error", *["GEH < 5"] * fit.hourly]
    rows = [
        html.Tr([html.Th(_RIVALS[name], scope="row"), *(html.Td(c.replace("-", "−")) for c in cells(name, each))])
        for name, each in agreements.items()
    ]
    head = html.Tr([html.Td(), *(html.Th(unbroken(text), scope="col") for text in heads)])
    return tag(html.Table, [html.Caption(title), html.Thead(head), html.Tbody(rows)], "agreement")
