"""The result for one trip."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace

from rspcore.places.links import is_streets
from rspcore.places.naming import name_of
from rspcore.results.change import relative_change, verdict
from rspcore.results.quantity import Quantity
from rspcore.results.scores import Result, Scores
from rspcore.results.wording import LEAST_CHANGE, beta_phrase, cost_phrase, node_name, percent_text


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Trip(Scores):
    """The scores of one trip, with its expected and its least cost."""

    origin: Hashable
    destination: Hashable
    expected_cost: float
    shortest_cost: float
    trips: float = 1.0
    turn_cost: float | None = None  #: of a right angle; both costs include it
    length: float = math.nan  #: the expected cost without turn costs
    before: "Trip | None" = None  #: under a plan, the same trip today, if it has a route

    @property
    def cost_change(self) -> float | None:
        """The relative change in the expected cost that the plan makes: 0.02 is 2 % more."""
        return None if self.before is None else relative_change(self.before.expected_cost, self.expected_cost)

    @property
    def quantity(self) -> Quantity:
        counted = "visits" if self.measure == "simple" else "net flow"
        return replace(super().quantity, fading=True, title=f"One trip: {counted}")

    def travellers(self) -> str:
        """One trip goes where it is sent."""
        return super().travellers().partition("; trips")[0]

    def title(self) -> str:
        return f"One trip at {beta_phrase(self.network, self.beta)}"

    def reading(self, position: int, links: bool) -> str:
        # Visits are counted on leaving a node, so the destination has none.
        arrived = not links and self.network.nodes[position] == self.destination
        return "the trip ends here" if arrived else super().reading(position, links)

    def summary(self, *, links: bool = False) -> list[str]:
        if self.before is None:
            return [self._sentence(), *self.notes, *(["Today it has no route."] if self.changes else [])]
        costs, lengths = (self.before.expected_cost, self.expected_cost), (self.before.length, self.length)
        words = verdict(self.network, costs, lengths if self.turn_cost else None, mean=False)
        return [self._sentence(), *self.notes, f"Against today it {words}."]

    def _sentence(self) -> str:
        """A trip's ends, and its expected against its least cost."""
        network = self.network
        ends = [network.position_of(node) for node in (self.origin, self.destination)]
        start, end = (name_of(network, k, False).phrase if is_streets(network) else node_name(network, k) for k in ends)
        expected, least = (cost_phrase(network, cost) for cost in (self.expected_cost, self.shortest_cost))
        extra = self.expected_cost / self.shortest_cost - 1 if self.shortest_cost else 0.0
        longer = f" ({percent_text(extra)} longer)" if extra >= LEAST_CHANGE else ""
        turns = (
            f", both counting the cost of turns; {cost_phrase(network, self.length)} without it"
            if self.turn_cost
            else ""
        )
        return f"From {start} to {end}: {expected} expected, against {least} by the shortest route{longer}{turns}."

    __repr__ = Result.__repr__
