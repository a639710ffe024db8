"""Where to count next."""

from typing import Any

from dash import html

from dashboard.controls import captioned, command_box, downloads, hint, place_row
from dashboard.view import Item
from dashboard.work.names import name
from dashboard.work.places import place_of
from dashboard.work.proposals import Proposed, sites_download
from rspcore.exports import suffixes_for
from rspcore.results.wording import percent_text, unbroken

_FILES = (".csv", ".xlsx", ".geojson", ".gpkg")


def sites(found: Proposed | None) -> list[Any]:
    if found is None:
        return [hint("Choosing the sites…")]
    proposal, network = found.proposal, found.study.network
    rows = [
        place_row(
            html.Span(k + 1, className="badge site"),
            name(network, item := Item(True, link)),
            f"settles {percent_text(float(f'{gain:.2g}'))}",
            ["take", place_of(network, item), True],
        )
        for k, (link, gain) in enumerate(zip(proposal.sites.tolist(), proposal.gains.tolist(), strict=True))
    ]
    command = sites_download(".csv", found).command
    return [
        *(html.P(unbroken(line)) for line in proposal.summary()),
        captioned("To take outside", downloads("sites", [each for each in _FILES if each in suffixes_for(network)])),
        hint(
            "The table has an empty column for your counts. Fill it in, add any that you have, and give it in step 1."
        ),
        html.Ul(rows, className="places"),
        *([command_box(command)] if command else []),
    ]
