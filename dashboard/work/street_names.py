"""What the map needs to write the names of streets. A page asks for it when it is first zoomed in."""

from typing import Any

from dashboard.work.jobs import Task
from dashboard.work.loaded import Loaded
from rspcore.results.maps.packing import streets


def street_lines(loaded: Loaded) -> Task[dict[str, Any]]:
    def size(sent: dict[str, Any]) -> int:
        return 2 * len(sent["lines"]["points"]) + 100 * len(sent["names"])

    return Task.once(("street lines", loaded.network), lambda _: streets(loaded.network), size, loaded.key)
