"""What a plan did to each link, for tables and maps to show."""

from dataclasses import dataclass, replace

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.report import counted
from rspcore.settings import text_of

ALIKE = "Like for like: the trips and the chances at the junctions are today's."


@dataclass(frozen=True, eq=False)
class Changes:
    """Arrays by link, but for the positions of the `closed_nodes`.

    `one_way` is 1 where only the way from source to target is left, and −1 for the other way. On a directed
    network the lost direction is an arc of its own, so it is `closed` instead.
    """

    closed_nodes: Ints
    closed: Mask
    added: Mask
    one_way: Ints
    factor: Floats
    like_for_like: bool = False

    @classmethod
    def none(cls, count: int) -> "Changes":
        unmarked = np.zeros(count, bool)
        return cls(np.empty(0, np.int64), unmarked, unmarked.copy(), np.zeros(count, np.int64), np.ones(count))

    def moved(self, where: Ints, count: int) -> "Changes":
        """For `count` links, among which ours stand at `where`. The others are another plan's: closed under this."""
        moved = Changes.none(count)
        moved.closed[:] = True
        for name in ("closed", "added", "one_way", "factor"):
            getattr(moved, name)[where] = getattr(self, name)
        return replace(moved, closed_nodes=self.closed_nodes, like_for_like=self.like_for_like)

    def paired(self, first: Ints, second: Ints) -> "Changes":
        """For streets that are the arcs `first` and `second`; the same arc twice where there is only one."""
        there, back = self.closed[first], self.closed[second]
        one_way = self.one_way[first] + back - there
        factor = np.where(self.factor[first] == 1, self.factor[second], self.factor[first])
        return Changes(self.closed_nodes, there & back, self.added[first], one_way, factor, self.like_for_like)

    def describe(self) -> list[str]:
        """For each link, what was done to it other than closing: "added", "one-way", "cost × 2", or nothing."""
        texts = [""] * len(self.added)
        for k in np.flatnonzero(self.added | (self.one_way != 0) | (self.factor != 1)).tolist():
            way = "one-way" if self.one_way[k] > 0 else "one-way from target to source"
            cost = f"cost × {text_of(self.factor[k])}" if self.factor[k] != 1 else ""
            texts[k] = ", ".join(filter(None, ("added" if self.added[k] else "", way if self.one_way[k] else "", cost)))
        return texts

    def summary(self) -> list[str]:
        """A sentence for each kind of change, and one if they are judged like for like."""
        nodes = f"{counted(len(self.closed_nodes), 'node')} and " if len(self.closed_nodes) else ""
        forms = (
            (self.closed, f"Closed {nodes}{{}}."),
            (self.added, "Added {}."),
            (self.one_way, "Made {} one-way."),
            (self.factor != 1, "Changed the cost of {}."),
        )
        counts = ((int(np.count_nonzero(marked)), form) for marked, form in forms)
        lines = [form.format(counted(count, "link")) for count, form in counts if count]
        return [*lines, ALIKE] if self.like_for_like else lines
