"""The ranked table. The server searches and sorts the whole ranking, and sends the first rows of that."""

from typing import Any

import numpy as np
from dash import Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash_ag_grid import AgGrid

from dashboard.controls import button, icon, rows_switch
from dashboard.frames import estimate_note
from dashboard.panels.state import PageState, panel_callback
from dashboard.view import Item
from dashboard.work.picture import Picture
from dashboard.work.site import Site
from dashboard.work.workspace import Workspace
from rspcore.analysis.wording import setting_phrase
from rspcore.arrays import Floats, Ints
from rspcore.exports.colours import short_number
from rspcore.tables import best_first, ranks

TITLE = "Ranking"

_PAGE = 100
_COLUMNS = [
    {"field": "rank", "headerName": "#", "width": 58, "cellClass": "rank"},
    {"field": "name", "headerName": "Name", "flex": 1, "tooltipField": "full"},
    {
        "field": "score",
        "headerName": "Score",
        "width": 76,
        "type": "rightAligned",
        "sortingOrder": ["desc", "asc", None],
    },
]


def layout() -> list[Component]:
    search = dcc.Input(
        id="ranking-search",
        type="search",
        placeholder="Search by name or id",
        debounce=0.2,
        autoComplete="off",
    )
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
            **{"rowHeight": 32, "headerHeight": 32, "animateRows": False, "suppressMultiSort": True},
            **{
                "suppressScrollOnNewData": True,
                "tooltipShowDelay": 500,
                "localeText": {"noRowsToShow": "Nothing matches"},
            },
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
            [html.Label([html.Span("Search", className="unseen"), search], className="grow"), rows_switch()],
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
        Output("ranking-table", "scrollTo"),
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
            return [], no_update, "Computing…", "", True, None
        site, values = picture.study.site, picture.scores.links if links else picture.scores.nodes
        sort = next(([c["colId"], c["sort"]] for c in columns or () if c.get("sort")), ["rank", "asc"])
        order = ordered(site, values, search or "", *sort, links=links)

        listing = [site.check, links, search, sort]
        same = bool(listed) and listed["listing"] == listing
        count = (listed["count"] if same else _PAGE) * (3 if ctx.triggered_id == "ranking-more" else 1)
        items = [Item(links, position) for position in order[:count].tolist()]
        picked = [item for item in state.view.picked[:1] if item.is_link == links]
        # What was picked on the map is listed even if it lies beyond these rows or outside the search.
        newly_picked = picked and not (listed and listed["picked"] == str(picked[0]))
        items += [item for item in picked if item not in items and (newly_picked or not search)]
        scroll: Any = no_update if same else {"rowIndex": 0} if items else no_update
        if newly_picked:
            scroll = {"rowIndex": items.index(picked[0]), "rowPosition": None}

        rank = ranks(values)
        rows = [
            {
                **{"item": str(item), "rank": int(rank[item.position]), "picked": item in picked},
                **{"name": site.name(item), "full": " · ".join(filter(None, site.names(item)))},
                "score": short_number(values[item.position], 4),
            }
            for item in items
        ]
        counted = f"{min(count, len(order)):,} of {len(order):,} {site.noun[links]}s"
        memory = {"listing": listing, "count": count, "picked": str(picked[0]) if picked else ""}
        return rows, scroll, _setting(picture), counted, count >= len(order), memory

    app.clientside_callback("cell => { rsp('pickRow', cell.rowId) }", Input("ranking-table", "cellClicked"))


def ordered(site: Site, values: Floats, search: str, column: str, direction: str, *, links: bool) -> Ints:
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
