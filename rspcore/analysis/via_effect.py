"""What a plan does to the trips that pass a place."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from rspcore.analysis.common_trips import CommonTrips
from rspcore.analysis.effect import Effect
from rspcore.results.change import from_to, relative_change
from rspcore.results.tables import Table
from rspcore.results.via import Via
from rspcore.results.wording import LEAST_CHANGE, cost_phrase, percent_text


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ViaEffect(Effect):
    """The scores are of the trips that pass. The pairs and the mean costs are still those of all trips."""

    before: Via
    after: Via
    #: For an area, what becomes of the trips that start in it.
    residents: CommonTrips | None = None

    def summary(self, *, links: bool = False) -> list[str]:
        first, *rest = super().summary(links=links)
        return [*self.findings(), f"In the whole network: {first}", *rest]

    def _caveats(self) -> Sequence[str]:
        return self.after.caveats

    def findings(self) -> list[str]:
        """What the plan does at the place: to those who pass it, and to those who live there."""
        return [*self.after.change_from(self.before), *self._of_residents()]

    def _of_residents(self) -> Iterator[str]:
        if (trips := self.residents) is None or not trips.pairs:
            return
        if (before := trips.mean_cost_before) is not None and (after := trips.mean_cost_after) is not None:
            network, change = self.network, relative_change(before, after)
            more, less = ("longer", "less") if network.cost_unit == "s" else ("farther", "less far")
            words = f"{cost_phrase(network, abs(after - before))} {more if change > 0 else less} on an average trip"
            words += f", {from_to(network, before, after)}"
            if abs(change) < LEAST_CHANGE:
                words = f"the same {cost_phrase(network, after)} on an average trip"
            corners = ", counting corners" if relative_change(trips.mean_length_after or after, after) else ""
            yield f"Residents of the area travel {words}{corners}."
        if trips.pairs_cut:
            yield f"{percent_text(trips.pairs_cut / trips.pairs)} of the residents' trips are cut off."

    def passing_marks(self) -> dict[str, list[Any]]:
        return {"via": self.after.passing_marks()["via"]}

    def street_table(self, top: int | None = None) -> Table:
        return self.after.with_kinds(super().street_table(top))
