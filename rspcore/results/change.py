"""The words for a change from one number to another."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from rspcore.network import Network
from rspcore.results.tables import TIE
from rspcore.results.units import Unit, plain_number
from rspcore.results.wording import LEAST_CHANGE, amount_text, percent_text


def relative_change(before: float, after: float) -> float:
    """0.02 for 2 % more; 0 where the two differ only by rounding."""
    if abs(after - before) <= TIE * max(before, after):
        return 0.0
    return after / before - 1 if before else math.inf


def two_digits(fraction: float) -> float:
    return float(f"{fraction:.2g}")


def signed_percent(fraction: float, stderr: float | None = None) -> str:
    """For example "+1.2 %", "≈ 0 %", or with an error "−0.033 ± 0.004 %", to the digits that the error leaves."""
    sign = ("+" if fraction > 0 else "") + ("−" if fraction < 0 else "")
    if stderr and math.isfinite(fraction) and max(abs(fraction), stderr) >= LEAST_CHANGE:
        decimals = min(max(0, 1 - math.floor(math.log10(100 * stderr))), 4)
        return f"{sign}{100 * abs(fraction):,.{decimals}f} ± {max(100 * stderr, 1e-4):,.{decimals}f} %"
    if fraction == math.inf:
        return "from nothing"
    return "≈ 0 %" if 0 < abs(fraction) < LEAST_CHANGE else sign + percent_text(abs(fraction))


def own_change(unit: Unit, before: float, after: float, *, relative: bool = True) -> tuple[str, str]:
    """A place's change against its own value, and that value: "+121 %" and "from 0.47 to 1.03 % of trips".

    A place that was all but empty has no percentage worth giving, so there the first is "new".
    """
    change = relative_change(before, after)
    if abs(change) < LEAST_CHANGE or max(abs(before), abs(after)) * unit.factor < unit.least:
        return "almost no change" if change else "no change", f"at {unit.amount(after)}"
    start, end = (unit.number(each).removesuffix(unit.sign) for each in (before, after))
    for digits in range(4, 8):
        if start == end:
            start, end = (plain_number(each * unit.factor, digits) for each in (before, after))
    change = two_digits(change) if unit.rough else change
    lead = "new" if not before or before * unit.factor < unit.least else signed_percent(change)
    return lead if relative else unit.change(after - before), f"from {start} to {end} {unit.name}".rstrip()


def told_apart(network: Network, costs: Sequence[float]) -> list[str]:
    """For example "643.87 m" and "643.91 m": with as many digits as it takes to tell those apart that differ."""
    texts = [amount_text(each) for each in costs]
    pairs = [(j, k) for k, cost in enumerate(costs) for j in range(k) if abs(relative_change(costs[j], cost)) > 1e-8]
    for digits in range(5, 9):
        if any(texts[j] == texts[k] for j, k in pairs):
            texts = [f"{each:,.{max(0, digits - 1 - math.floor(math.log10(costs[-1] or 1)))}f}" for each in costs]
    return [f"{text} {network.cost_unit}".rstrip() for text in texts]


def from_to(network: Network, before: float, after: float) -> str:
    return "from {} to {}".format(*told_apart(network, (before, after)))


def length_noun(network: Network) -> str:
    """What a cost is without its corners."""
    return {"m": "length", "s": "time"}.get(network.cost_unit, "cost of links")


def verdict(
    network: Network,
    costs: tuple[float, float],
    lengths: tuple[float, float] | None,
    *,
    stderrs: tuple[float | None, float | None] = (None, None),
    mean: bool = True,
) -> str:
    """What follows "Trips", or "It" unless it is a `mean`. `lengths` are given where the costs also count corners."""
    change, s, average = relative_change(*costs), "s" if not mean else "", " on average" if mean else ""
    stderr = stderrs[0]
    amount = signed_percent(abs(change), stderr).removeprefix("+")
    level = f"{amount_text(costs[1])} {network.cost_unit}".rstrip() + average
    if max(abs(change), stderr or 0.0) < LEAST_CHANGE:
        almost = "almost " if change else ""
        words = f"cost{s} {almost}the same, {level}" if lengths else f"stay{s} {almost}as long, {level}"
    else:
        way = ("more", "less") if lengths else ("longer", "shorter")
        amount = f"{amount} " if math.isfinite(change) else ""
        words = f"{'cost' if lengths else 'get'}{s} {amount}{way[change < 0]}, {from_to(network, *costs)}{average}"
    if lengths is None:
        return words
    change = relative_change(*lengths)
    alone = f"goes {from_to(network, *lengths)} ({signed_percent(change, stderrs[1])})"
    if max(abs(change), stderrs[1] or 0.0) < LEAST_CHANGE:
        alone = f"stays at {amount_text(lengths[1])} {network.cost_unit}".rstrip()
    return f"{words}, counting corners as travellers do; the {length_noun(network)} alone {alone}"


class Carried(NamedTuple):
    """What a plan does to an estimate's people, beyond moving them. All but the last are in the unit of the counts."""

    cut_off: float
    #: What links would have to lose beyond all that they have: in all, and on the worst of so many links.
    unbalanced: float
    worst: float
    links: int

    def sentences(self, unit: Unit) -> list[str]:
        cut = f"Cut off, since no other route is left: {unit.amount(self.cut_off)}."
        where = "one link" if self.links == 1 else f"{self.links:,} links, and at most {unit.number(self.worst)} on one"
        unbalanced = f"Left unbalanced, since no link can go below 0: {unit.amount(self.unbalanced)} on {where}."
        untested = "No count has tested the change: it is today's estimate, moved as the modelled trips move."
        return [*([cut] if self.cut_off else []), *([unbalanced] if self.links else []), untested]
