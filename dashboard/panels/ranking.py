"""The ranked table. The server searches and sorts the whole ranking, and sends the first rows of that."""

from typing import Any

import numpy as np
from dash import Dash, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component
from dash_ag_grid import AgGrid

from dashboard.controls import button, icon, rows_switch, search_box
from dashboard.frames import estimate_note
from dashboard.panels.ranking_rows import Listing, Page, Row, listing_of
from dashboard.panels.state import PageState, panel_callback
from dashboard.wording import for_page
from dashboard.work.picture import Picture
from dashboard.work.workspace import Workspace
from rspcore import InputError
from rspcore.analysis import CostEffect, Effect
from rspcore.results.quantity import Quantity
from rspcore.results.units import plain_number

TITLE = "Ranking"
HELP = (
    "The leading places first; click one to go there. A road is listed once, with the rank and the score of its "
    "leading place, and ▸ shows its others. Streets lists each name once, a flow by its busiest link. A "
    "two-way link counts both directions, unless Map style says each way; the CSV of links has a row for each. "
    "Under a plan, a street’s change is that of the link which changes most, as in Plan."
)
WANTS = {"rows!=nodes": "links"}

_PAGE = 100
_OVER_STREET = {"leading": "of a street’s {} link", "mean": "the mean of its links", "sum": "the sum of its links"}
_NO_PERCENTAGE = {"no change": "0", "almost no change": "≈ 0"}
_FIGURE = {"type": "rightAligned", "sortingOrder": ["desc", "asc", None]}
_BARE = {"headerName": "", "sortable": False, "minWidth": 1}
_COLUMNS = [
    {"field": "rank", "headerName": "#", "width": 50},
    {"field": "more", "width": 20, "tooltipField": "unfold", **_BARE},
    # The style sheet lays this one under the name and the figures, where it has room.
    {"field": "where", "width": 1, "suppressNavigable": True, **_BARE},
    {"field": "name", "headerName": "Name", "flex": 1, "tooltipField": "full"},
    {"field": "score", "headerName": "Score", "width": 74, "tooltipField": "raw", **_FIGURE},
    {
        "field": "change",
        "headerName": "Change",
        "width": 74,
        "hide": True,
        "tooltipField": "flows",
        "headerTooltip": "Against its own value before; sorted by the plain difference",
        **_FIGURE,
    },
]
_CLICKED = """({ colId, rowId, value }, open) => {
    if (colId === "more" && value) return open.includes(rowId) ? open.filter((id) => id !== rowId) : [...open, rowId];
    rsp("take", rowId, true);
    return dash_clientside.no_update;
}"""


def layout() -> list[Component]:
    grid = AgGrid(
        id="ranking-table",
        columnDefs=_COLUMNS,
        defaultColDef={
            "resizable": False,
            "suppressMovable": True,
            "cellDataType": False,
        },
        rowData=[],
        getRowId="params.data.place",
        rowClassRules={"picked": "params.data.picked", "under": "params.data.under", "two": "params.data.where"},
        dashGridOptions={
            "rowHeight": 38,
            "headerHeight": 32,
            "animateRows": False,
            "suppressMultiSort": True,
            "suppressScrollOnNewData": True,
            "suppressNoRowsOverlay": True,
            "tooltipShowDelay": 500,
            # Arrow keys move within the table, so that Tab can leave it.
            "tabToNextCell": {"function": "false"},
        },
        style={"height": None},
    )
    footer = [
        html.Span(id="ranking-count", className="hint"),
        html.Button("More", id="ranking-more", className="button quiet", hidden=True),
        html.Button(id="ranking-each", className="button quiet", hidden=True),
        button(
            [icon("export"), "CSV"],
            ["download", "ranking", ".csv"],
            id="ranking-csv",
            aria_label="Download the ranking as CSV",
        ),
    ]
    return [
        html.P(id="ranking-setting", className="hint"),
        rows_switch(),
        html.Div(
            [search_box("ranking-search", "Search by name or id"), html.Small(id="ranking-unit")], className="row"
        ),
        html.Div(grid, className="table"),
        html.Div(footer, className="row footer"),
        dcc.Store(id="ranking-listed"),
        dcc.Store(id="ranking-unfolded", data=[]),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    @panel_callback(
        app,
        workspace,
        "ranking-state",
        Output("ranking-table", "rowData"),
        Output("ranking-setting", "children"),
        Output("ranking-count", "children"),
        Output("ranking-more", "hidden"),
        Output("ranking-each", "children"),
        Output("ranking-each", "hidden"),
        Output("ranking-listed", "data"),
        Input("ranking-search", "value"),
        Input("ranking-table", "columnState"),
        Input("ranking-more", "n_clicks"),
        Input("ranking-each", "n_clicks"),
        Input("ranking-unfolded", "data"),
        State("ranking-listed", "data"),
    )
    def show(
        state: PageState, search: str | None, columns: Any, _more: int, toggled: int | None, opened: Any, listed: Any
    ) -> tuple[Any, ...]:
        view, picture = state.view, state.picture
        if picture is None:
            return [], "Computing…", "", True, "", True, None
        result, quantity = picture.parts[0], picture.parts[0].quantity
        try:
            listing = listing_of(result, view.rows, together=picture.view.directions == "together")
        except InputError as error:
            return [], _setting(picture), str(error), True, "", True, None
        column, direction = next(((c["colId"], c["sort"]) for c in columns or () if c.get("sort")), ("rank", "asc"))
        column = "rank" if column == "score" and quantity.lowest_first else column
        page = Page(listing, search or "", column, direction, each=bool((toggled or 0) % 2))
        order, unfolded = page.order, {listing.row_of(place) for place in opened}

        asked = [view.check, view.rows, search, column, direction, page.folded]
        same = bool(listed) and listed["asked"] == asked
        count = (listed["count"] if same else _PAGE) * (3 if ctx.triggered_id == "ranking-more" else 1)
        picked = listing.row_of(view.pick)
        place = "" if picked is None else listing.place(picked)
        newly_picked = bool(place) and not (listed and listed["picked"] == place)
        # What was picked on the map is listed even if it lies beyond these rows or outside the search.
        rows = page.rows(count, unfolded, picked if newly_picked or not search else None)
        memory = {
            **{"asked": asked, "count": count, "picked": place},
            **{"heading": quantity.caption(), "changes": listing.change is not None},
            "reveal": place if newly_picked else "top" if listed and not same else None,
        }
        noun = "roads" if page.folded else listing.noun
        counted = f"{min(count, len(order)):,} of {len(order):,} {noun}" if len(order) else "Nothing matches"
        cells = [
            _cells(listing, quantity, each.row)
            | _wording(listing, each, each.row in unfolded)
            | {"picked": each.row == picked, "order": k}
            for k, each in enumerate(rows)
        ]
        how = _OVER_STREET[quantity.over_street].format(quantity.leading)
        by_street = f". The score is {how}, and the change of the one that changes most."
        if isinstance(result, CostEffect):
            by_street = ". The cost and its change are the means of a street’s links."
        setting = _setting(picture) + (by_street if view.rows == "streets" and listing.flows is not None else "")
        toggle = "List all" if page.folded else "By road"
        return cells, setting, counted, count >= len(order), toggle, not page.foldable, memory

    app.clientside_callback(
        _CLICKED,
        Output("ranking-unfolded", "data"),
        Input("ranking-table", "cellClicked"),
        State("ranking-unfolded", "data"),
        prevent_initial_call=True,
    )
    # The grid's own `scrollTo` would move a row that is already in view, from under the pointer.
    app.clientside_callback("listed => { if (listed) rsp('listed', listed) }", Input("ranking-listed", "data"))


def _cells(listing: Listing, quantity: Quantity, row: int) -> dict[str, Any]:
    names, score, unit, change = listing.names(row), listing.scores[row], quantity.unit, {"change": ""}
    if listing.flows is not None:
        lead, flows = quantity.change(*(float(values[row]) for values in listing.flows))
        where = ", on the link that changes most" if listing.place(row).startswith("street:") else ""
        change = {"change": _NO_PERCENTAGE.get(lead, lead), "flows": f"{lead}, {flows}{where}"}
    if listing.cut_off[row]:
        change = {"change": "cut off", "flows": "Cut off from most of its trips, in whole or in part"}
    return {
        "place": listing.place(row),
        "rank": int(listing.rank[row]) or "–",
        "name": names[0],
        "full": " · ".join(filter(None, names)),
        "score": unit.number(score),
        "raw": quantity.missing if np.isnan(score) else f"{unit.phrase(score)}; score {plain_number(score, 4)}",
        **change,
    }


def _wording(listing: Listing, row: Row, unfolded: bool) -> dict[str, Any]:
    name, where = listing.lines(row.stretch)
    more = f"{'Hide' if unfolded else 'Show'} the {row.more:,} more on this road" if row.more else ""
    return {
        "name": name,
        "where": where,
        "more": "" if not row.more else "▾" if unfolded else "▸",
        "unfold": more,
        "under": row.under,
        **({"full": f"{name} {where}"} if len(row.stretch) > 1 and where else {}),
    }


def _setting(picture: Picture) -> str:
    result = picture.parts[0]
    scores = result.after if isinstance(result, Effect) else result
    parts = [
        "one trip" if hasattr(scores, "origin") else "",
        "predicted" if scores.prediction else "",
        "not predictions" if picture.view.travellers["model"] and picture.study.counting.model is None else "",
        "with the plan" if picture.study.plan else "",
        scores.setting(),
    ]
    text = ("A: " if len(picture.parts) > 1 else "") + f"{', '.join(filter(None, parts))}. {estimate_note(scores)}"
    text = text[0].upper() + text[1:].rstrip(". ")
    notes = " ".join(for_page(note) for note in scores.notes if not note.startswith("Warning: "))
    # Plan's shares are of today's trips, which may be more or fewer.
    shares = "Shares are of the trips made under the plan" if scores is result and scores.changes else ""
    return ". ".join(filter(None, [text, shares if scores.unit.share else "", notes])).removesuffix(".")
