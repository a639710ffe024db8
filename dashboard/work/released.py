"""The addresses of earlier releases, which were made on the network as those releases read it.

0.1.0 named places by their position, and 0.2.0 by id, and a correction to reading may change either.
"""

from collections.abc import Mapping
from contextlib import suppress

from dashboard.view import RELEASED_FIELDS, SOURCE_FIELDS, Item, Stated, View, joined
from dashboard.work.jobs import Task
from dashboard.work.loaded import RELEASED_DIGITS, ids_check, positions_check
from dashboard.work.places import holds, place_of
from dashboard.work.view_transfer import carried
from dashboard.work.workspace import Lookup, Workspace
from rspcore import DownloadError, InputError, Network
from rspcore.progress import Monitor
from rspcore.readers.released.rereading import before_corrections, is_comparable, what_changed

_PLACES = {"picked": "pick", "pinned": "follow", "origin": "from", "destination": "to", "closed": "close"}


def is_released(texts: Mapping[str, str]) -> bool:
    return len(texts["check"]) == RELEASED_DIGITS or any(texts[name] for name in RELEASED_FIELDS)


def with_released_boundary(view: View, lookup: Lookup) -> View:
    """Of several matches for a place, 0.1.0 took the first, which need not be the one that is preferred now."""
    if not (is_released(view.texts) and view.source["place"]) or view.source["boundary"]:
        return view

    def work(monitor: Monitor) -> str:
        return str(lookup.workspace.as_released(view.source, monitor).report.options.get("boundary") or "")

    return view.changed({"boundary": lookup.get(Task.once(("released boundary", view.source), work, len))})


def translated(
    texts: Mapping[str, str], network: Network, workspace: Workspace, monitor: Monitor
) -> tuple[dict[str, str], list[str]]:
    """The parameters that say the same today, and a sentence for each thing that could not be kept."""
    texts = dict(texts)
    items = {name: [Item.parse(part) for part in texts[name].split(",") if part] for name in _PLACES}
    changes = dict.fromkeys(RELEASED_FIELDS, "")
    then = network
    if texts["check"] != positions_check(network) and (texts["check"] or any(items.values())):
        # A network that was made in Python has only the one reading.
        with suppress(InputError, DownloadError):
            then = workspace.as_released(Stated.of(texts, SOURCE_FIELDS), monitor)
    if texts["check"] not in ("", positions_check(then)):
        # Positions mean nothing in another network, and its β may be of another magnitude.
        reset = dict.fromkeys(("beta", "versus_beta", "at"), "")
        return changes | reset, ["This address was made for another network, so its β and its selections were reset."]
    changes |= _weights("source", texts["sources"]) | _weights("target", texts["targets"])
    notes = []
    for name, field in _PLACES.items():
        places = [place_of(then, item) for item in items[name] if holds(then, item)]
        if len(places) < len(items[name]):
            notes = ["This address selects places that the network does not have, so those were left out."]
        if places:
            changes[field] = places[0] if field == "pick" else joined(place.partition(":")[2] for place in places)
    if then is network:
        return changes, notes
    moved, more = _across_corrections(texts | changes, then, network)
    return changes | moved, notes + more


def from_second_release(
    texts: Mapping[str, str], network: Network, monitor: Monitor
) -> tuple[dict[str, str], list[str]] | None:
    """As `translated`, for an address whose fingerprint is not the network's. None if 0.2.0 did not make it."""
    then = before_corrections(network, monitor) or network
    if texts["check"] != ids_check(then):
        return None
    return ({}, []) if then is network else _across_corrections(texts, then, network)


def _across_corrections(texts: Mapping[str, str], then: Network, now: Network) -> tuple[dict[str, str], list[str]]:
    changes, lost = carried(texts, then, now)
    if not (changed := what_changed(then, now)):
        return changes, lost
    note = f"{changed} The address was carried over, but its scores may differ."
    if then.directed == now.directed and not is_comparable(then, now):
        changes |= {"beta": "", "versus_beta": ""}
        note += " Its β did not suit the new costs, and was reset."
    return changes, [note, *lost]


def _weights(end: str, text: str) -> dict[str, str]:
    """`text` is "attribute:NAME", "file:TOKEN", "file:TOKEN:COLUMN" or "area:x,y,…;x,y,…"."""
    kind, _, rest = text.partition(":")
    if kind == "area":
        return {f"{end}_area": joined(rest.split(";"))}
    if kind == "file":
        return dict(zip((f"{end}_weights", f"{end}_column"), rest.split(":", 1), strict=False))
    return {f"{end}_weights": rest if kind == "attribute" else text} if text else {}
