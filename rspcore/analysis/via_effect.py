"""What a plan does to the trips that pass a place."""

from dataclasses import dataclass

from rspcore.analysis.effect import Effect
from rspcore.results.tables import Table
from rspcore.results.via import Via


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ViaEffect(Effect):
    """The scores are of the trips that pass. The pairs and the mean costs are still those of all trips."""

    before: Via
    after: Via

    def summary(self, *, links: bool = False) -> list[str]:
        first, *rest = super().summary(links=links)
        return [*self.after.change_from(self.before), f"In the whole network: {first}", *rest]

    def street_table(self, top: int | None = None) -> Table:
        return self.after.with_kinds(super().street_table(top))
