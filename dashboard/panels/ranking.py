"""The ranked table. The server searches and sorts the whole ranking, and sends the first rows of that."""

from typing import Any

import numpy as np
from dash import Dash, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component
from dash_ag_grid import AgGrid

from dashboard.controls import button, icon, rows_switch, search_box
from dashboard.frames import estimate_note
from dashboard.panels.ranking_rows import Listing, listing_of
from dashboard.panels.state import PageState, panel_callback
from dashboard.wording import for_page
from dashboard.work.picture import Picture
from dashboard.work.workspace import Workspace
from rspcore import InputError
from rspcore.analysis import CostEffect, Effect
from rspcore.arrays import Ints
from rspcore.results.quantity import Quantity
from rspcore.results.units import plain_number

TITLE = "Ranking"
HELP = (
    "The leading places first; click one to go there. Streets lists each name once, a flow by its busiest link. A "
    "two-way link counts both directions, unless Map style says each way; the CSV of links has a row for each. "
    "Under a plan, a street’s change is that of the link which changes most, as in Plan."
)
WANTS = {"rows!=nodes": "links"}

_PAGE = 100
_OVER_STREET = {"leading": "of a street’s {} link", "mean": "the mean of its links", "sum": "the sum of its links"}
_NO_PERCENTAGE = {"no change": "0", "almost no change": "≈ 0"}
_FIGURE = {"type": "rightAligned", "sortingOrder": ["desc", "asc", None]}
_COLUMNS = [
    {"field": "rank", "headerName": "#", "width": 56},
    {"field": "name", "headerName": "Name", "flex": 1, "tooltipField": "full"},
    {"field": "score", "headerName": "Score", "width": 82, "tooltipField": "raw", **_FIGURE},
    {
        "field": "change",
        "headerName": "Change",
        "width": 84,
        "hide": True,
        "tooltipField": "flows",
        "headerTooltip": "Against its own value before; sorted by the plain difference",
        **_FIGURE,
    },
]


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
        rowClassRules={"picked": "params.data.picked"},
        dashGridOptions={
            "rowHeight": 32,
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
        Output("ranking-listed", "data"),
        Input("ranking-search", "value"),
        Input("ranking-table", "columnState"),
        Input("ranking-more", "n_clicks"),
        State("ranking-listed", "data"),
    )
    def show(state: PageState, search: str | None, columns: Any, _more: int, listed: Any) -> tuple[Any, ...]:
        view, picture = state.view, state.picture
        if picture is None:
            return [], "Computing…", "", True, None
        result, quantity = picture.parts[0], picture.parts[0].quantity
        try:
            listing = listing_of(result, view.rows, together=picture.view.directions == "together")
        except InputError as error:
            return [], _setting(picture), str(error), True, None
        column, direction = next(((c["colId"], c["sort"]) for c in columns or () if c.get("sort")), ("rank", "asc"))
        column = "rank" if column == "score" and quantity.lowest_first else column
        order = _ordered(listing, search or "", column, direction)

        asked = [view.check, view.rows, search, column, direction]
        same = bool(listed) and listed["asked"] == asked
        count = (listed["count"] if same else _PAGE) * (3 if ctx.triggered_id == "ranking-more" else 1)
        rows, picked = order[:count].tolist(), listing.row_of(view.pick)
        place = "" if picked is None else listing.place(picked)
        newly_picked = bool(place) and not (listed and listed["picked"] == place)
        # What was picked on the map is listed even if it lies beyond these rows or outside the search.
        rows += [picked] if bool(place) and picked not in rows and (newly_picked or not search) else []
        memory = {
            **{"asked": asked, "count": count, "picked": place},
            **{"heading": quantity.caption(), "changes": listing.change is not None},
            "reveal": place if newly_picked else "top" if listed and not same else None,
        }
        counted = f"{min(count, len(order)):,} of {len(order):,} {listing.noun}" if len(order) else "Nothing matches"
        cells = [_cells(listing, quantity, row) | {"picked": row == picked, "order": k} for k, row in enumerate(rows)]
        how = _OVER_STREET[quantity.over_street].format(quantity.leading)
        by_street = f". The score is {how}, and the change of the one that changes most."
        if isinstance(result, CostEffect):
            by_street = ". The cost and its change are the means of a street’s links."
        setting = _setting(picture) + (by_street if view.rows == "streets" and listing.flows is not None else "")
        return cells, setting, counted, count >= len(order), memory

    app.clientside_callback("cell => { rsp('take', cell.rowId, true) }", Input("ranking-table", "cellClicked"))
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


def _ordered(listing: Listing, search: str, column: str, direction: str) -> Ints:
    """The rows that match the search, sorted by a column."""
    order = listing.order
    if search.strip():
        order = order[listing.search(search)[order]]
    if column == "name":
        names = [listing.names(row)[0].casefold() for row in order.tolist()]
        order = order[np.array(sorted(range(len(names)), key=names.__getitem__), dtype=np.int64)]
    elif column == "change" and listing.change is not None:
        order = order[np.argsort(-listing.change[order], kind="stable")]
    return order[::-1] if (direction == "desc") != (column in ("score", "change")) else order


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
    return ". ".join([text, *([notes] if notes else [])]).removesuffix(".")
