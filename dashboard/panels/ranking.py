"""The ranked table. The server searches and sorts the whole ranking, and sends the first rows of that."""

from typing import Any

import numpy as np
from dash import Dash, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component
from dash_ag_grid import AgGrid

from dashboard.controls import button, icon, rows_switch, search_box
from dashboard.frames import estimate_note
from dashboard.panels.state import PageState, panel_callback
from dashboard.view import Item, joined
from dashboard.work.picture import Picture
from dashboard.work.site import Site
from dashboard.work.workspace import Workspace
from rspcore.arrays import Floats, Ints
from rspcore.results.colours import short_number
from rspcore.results.tables import best_first, ranks
from rspcore.results.wording import setting_phrase

TITLE = "Ranking"

_PAGE = 100
_COLUMNS = [
    {"field": "rank", "headerName": "#", "width": 66},
    {"field": "name", "headerName": "Name", "flex": 1, "tooltipField": "full"},
    {
        "field": "score",
        "headerName": "Score",
        "width": 72,
        "type": "rightAligned",
        "sortingOrder": ["desc", "asc", None],
    },
]


def layout() -> list[Component]:
    grid = AgGrid(
        id="ranking-table",
        columnDefs=_COLUMNS,
        # Rows come sorted, so the grid is told that all are equal.
        defaultColDef={
            "comparator": {"function": "0"},
            "resizable": False,
            "suppressMovable": True,
            "cellDataType": False,
        },
        rowData=[],
        getRowId="params.data.item",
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
        html.Div(
            [search_box("ranking-search", "Search by name or id"), rows_switch()],
            className="row",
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
        picture, links = state.picture, state.view.rows == "links"
        if picture is None:
            return [], "Computing…", "", True, None
        site, values = picture.study.site, picture.scores.links if links else picture.scores.nodes
        column, direction = next(((c["colId"], c["sort"]) for c in columns or () if c.get("sort")), ("rank", "asc"))
        order = _ordered(site, values, search or "", column, direction, links=links)

        listing = [site.check, links, search, column, direction]
        same = bool(listed) and listed["listing"] == listing
        count = (listed["count"] if same else _PAGE) * (3 if ctx.triggered_id == "ranking-more" else 1)
        items = [Item(links, position) for position in order[:count].tolist()]
        picked = [item for item in state.view.picked[:1] if item.is_link == links]
        newly_picked = bool(picked) and not (listed and listed["picked"] == str(picked[0]))
        # What was picked on the map is listed even if it lies beyond these rows or outside the search.
        items += [item for item in picked if item not in items and (newly_picked or not search)]
        reveal = str(picked[0]) if newly_picked else "top" if listed and not same else None

        counted = f"{min(count, len(order)):,} of {len(order):,} {site.noun[links]}s"
        counted = counted if len(order) else "Nothing matches"
        memory = {"listing": listing, "count": count, "picked": joined(tuple(picked)), "reveal": reveal}
        return _rows(site, values, items, picked), _setting(picture), counted, count >= len(order), memory

    app.clientside_callback("cell => { rsp('pickRow', cell.rowId) }", Input("ranking-table", "cellClicked"))
    # The grid's own `scrollTo` would move a row that is already in view, from under the pointer.
    app.clientside_callback(
        "listed => { if (listed?.reveal) rsp('revealRow', listed.reveal) }", Input("ranking-listed", "data")
    )


def _rows(site: Site, values: Floats, items: list[Item], picked: list[Item]) -> list[dict[str, Any]]:
    rank = ranks(values)
    return [
        {
            "item": str(item),
            "rank": int(rank[item.position]),
            "name": site.name(item),
            "full": " · ".join(filter(None, site.names(item))),
            "score": short_number(values[item.position], 4),
            "picked": item in picked,
        }
        for item in items
    ]


def _ordered(site: Site, values: Floats, search: str, column: str, direction: str, *, links: bool) -> Ints:
    """The positions that match the search, sorted by a column."""
    order = best_first(values)
    if search.strip():
        order = order[site.search(search, links=links)[order]]
    if column == "name":
        names = [site.name(Item(links, position)).casefold() for position in order.tolist()]
        order = order[np.array(sorted(range(len(names)), key=names.__getitem__), dtype=np.int64)]
    return order[::-1] if (direction == "desc") != (column == "score") else order


def _setting(picture: Picture) -> str:
    prefix = "One trip, " if picture.trip else "After the closure, " if picture.closure else ""
    setting = ("A: " if picture.versus else prefix) + setting_phrase(picture.scores)
    text = f"{setting}. {estimate_note(picture.scores)}"
    return text[0].upper() + text[1:].rstrip(". ")
