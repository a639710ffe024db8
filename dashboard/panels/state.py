"""What a panel's callback is told, and how it gets at results."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from dash import Dash, Input, Output, State, no_update, set_props

from dashboard.controls import tell_page
from dashboard.view import View
from dashboard.work.jobs import Task
from dashboard.work.loaded import Loaded
from dashboard.work.picture import Picture
from dashboard.work.questions import Questions
from dashboard.work.studies import questions_of
from dashboard.work.workspace import Lookup, OtherNetwork, Pending, Workspace
from rspcore import RSPError, Scores

T = TypeVar("T")


@dataclass(frozen=True)
class PageState:
    """`data` has the `view` that is asked for, and the one that is `shown` on the map, if any is."""

    workspace: Workspace
    data: Mapping[str, Any]

    @cached_property
    def view(self) -> View:
        return View.parse(self.data["view"])

    @property
    def lookup(self) -> Lookup:
        return Lookup(self.workspace)

    @cached_property
    def loaded(self) -> Loaded:
        return self.lookup.loaded(self.view)

    @cached_property
    def questions(self) -> Questions:
        return questions_of(self.view, self.lookup)

    @cached_property
    def picture(self) -> Picture | None:
        shown = self.data.get("shown")
        return Picture.of(View.parse(shown), self.lookup) if shown else None

    @cached_property
    def sweep(self) -> tuple[Scores, ...]:
        """As much of the sweep as is known."""
        return self.swept(lambda: self.questions.sweep(self.loaded.stops)) or ()

    def swept(self, task: Callable[[], Task[T]]) -> T | None:
        """A result that comes with the sweep, if it is there yet."""
        try:
            return self.lookup.get(task())
        except (Pending, RSPError):
            # If the page has heard that the sweep is whole, it has been evicted since.
            if self.data.get("swept"):
                raise
            return None


def panel_callback(
    app: Dash, workspace: Workspace, store: str, *dependencies: Any, watch: bool = True
) -> Callable[[Callable[..., Any]], None]:
    """Register `function(PageState, *others)`, to run when an input or, if it is watched, the store changes."""
    outputs = [each for each in dependencies if isinstance(each, Output)]
    others = [each for each in dependencies if not isinstance(each, Output)]
    # An answer that is on its way would wipe out what the user has begun to type, so the page fills its boxes itself.
    boxes = {k: each.component_id for k, each in enumerate(outputs) if each.component_property == "value"}

    def register(function: Callable[..., Any]) -> None:
        direct = (each for k, each in enumerate(outputs) if k not in boxes)

        @app.callback(*direct, (Input if watch else State)(store, "data"), *others)
        def run(data: Mapping[str, Any] | None, *values: Any) -> Any:
            try:
                answer: Any = function(PageState(workspace, data), *values) if data else no_update
                if not boxes or answer is no_update:
                    return answer
                set_props(
                    "filling", {"data": {"texts": {box: answer[k] for k, box in boxes.items()}, "at": time.monotonic()}}
                )
                rest = [each for k, each in enumerate(answer) if k not in boxes]
                return rest if len(rest) > 1 else rest[0]
            except (Pending, OtherNetwork):
                tell_page("recover")
            except RSPError:
                pass  # The poll that met this error has shown it.
            return no_update

    return register
