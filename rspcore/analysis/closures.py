"""What if it closes? Where the flow goes, how much longer trips get and how many are cut off."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np

from rspcore.analysis.reach import Reach
from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.measures import Weights, compute
from rspcore.measures.request import share_sample, weight_array
from rspcore.network import Network
from rspcore.progress import Cancel, Monitor, Progress
from rspcore.results.scores import Measure, Scores
from rspcore.results.tables import Table, difference, score_table
from rspcore.results.wording import amount_text, cost_phrase, percent_text


@dataclass(frozen=True, eq=False, kw_only=True)
class Closure:
    """A network's scores before and after a closure, both in the open network's order: closed links score 0.

    `pairs` counts the ordered pairs with a path before, and `pairs_cut` those that lose it, a closed
    junction's own trips included; both are weighted by the trip weights. The two mean costs cover the same
    trips, those that are still possible: otherwise cutting off a far suburb would seem to shorten everyone's
    journey. They are None if no trip is left, and in an estimate they cover the trips to `sampled_targets`
    destinations.
    """

    before: Scores
    after: Scores
    closed_nodes: Ints
    closed_links: Ints
    pairs: float
    pairs_cut: float
    mean_cost_before: float | None
    mean_cost_after: float | None
    sampled_targets: int | None
    weighted: bool

    @property
    def network(self) -> Network:
        return self.before.network

    @property
    def node_change(self) -> Floats:
        return difference(self.before.nodes, self.after.nodes)

    @property
    def link_change(self) -> Floats:
        return difference(self.before.links, self.after.links)

    @property
    def cost_change(self) -> float | None:
        """The relative change in the mean cost of the trips that are still possible: 0.02 is 2 % longer."""
        if self.mean_cost_before is None or self.mean_cost_after is None:
            return None
        if not self.mean_cost_before:
            return math.inf if self.mean_cost_after else 0.0
        change = difference(np.array([self.mean_cost_before]), np.array([self.mean_cost_after]))
        return float(change[0]) / self.mean_cost_before

    def table(self, *, links: bool = False, top: int | None = None) -> Table:
        """The ranked table after the closure, with the columns `before`, `change` and `closed` (0 or 1)."""
        before = self.before.links if links else self.before.nodes
        closed = np.isin(np.arange(len(before)), self.closed_links if links else self.closed_nodes)
        change = self.link_change if links else self.node_change
        extra = {"before": before, "change": change, "closed": closed.astype(np.int64)}
        return score_table(self.after, links=links, top=top, extra=extra)

    def summary(self) -> list[str]:
        """The pairs cut off and the change in trip length, a sentence a line."""
        cut = "No pair is cut off."
        if self.pairs_cut:
            own = ", a closed node's own trips included" if len(self.closed_nodes) else ""
            share = percent_text(self.pairs_cut / self.pairs) + (", by trip weight" if self.weighted else "")
            cut = (
                f"{amount_text(self.pairs_cut)} of {amount_text(self.pairs)} origin–destination pairs "
                f"({share}) are cut off{own}."
            )
        if self.mean_cost_before is None or self.mean_cost_after is None:
            return [cut, "No trip is possible any more."]
        change = self.cost_change or 0.0
        before, after = (cost_phrase(self.network, c) for c in (self.mean_cost_before, self.mean_cost_after))
        verdict = f"stay as long, {after} on average"
        if change:
            way = "longer" if change > 0 else "shorter"
            verdict = f"get {percent_text(abs(change))} {way}, from {before} to {after} on average"
        trips = "Trips that are still possible" if self.pairs_cut else "Trips"
        sample = f" (estimate from {self.sampled_targets:,} destinations)" if self.sampled_targets else ""
        return [cut, f"{trips} {verdict}{sample}."]


def links_closed_by(network: Network, nodes: Iterable[Hashable], links: Iterable[int]) -> Ints:
    """The given link positions, and those of every link at one of the given node ids."""
    shut = [network.position_of(node) for node in nodes]
    touching = np.flatnonzero(np.isin(network.source, shut) | np.isin(network.target, shut))
    chosen = list(links)
    for link in chosen:
        if not (isinstance(link, Integral) and 0 <= int(link) < network.n_links):
            raise InputError(f"There is no link {link!r}; give a position from 0 to {network.n_links - 1}.")
    return np.unique(np.array([*chosen, *touching], dtype=np.int64))


def closure(
    network: Network,
    beta: float,
    *,
    nodes: Iterable[Hashable] = (),
    links: Iterable[int] = (),
    measure: Measure = "simple",
    source_weights: Weights = None,
    target_weights: Weights = None,
    samples: int | None = None,
    seed: int = 0,
    client: Any = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Closure:
    """Close nodes (by id) and links (by position), and compare with the open network at the same β.

    The scores after it are those of the network loaded without these links. The other arguments are those of
    `compute`.
    """
    nodes = list(nodes)
    closed_links = links_closed_by(network, nodes, links)
    closed = network.without_links(closed_links)
    sources = weight_array(network, source_weights, "source_weights")
    targets = weight_array(network, target_weights, "target_weights")

    def scored(which: Network, **choices: Any) -> Scores:
        return compute(which, beta, client=client, progress=progress, cancel=cancel, **choices)

    def total_cost(which: Network, origins: Floats, destinations: Floats) -> float:
        if not (origins.any() and destinations.any()):
            return 0.0
        return float(scored(which, source_weights=origins, target_weights=destinations).links @ which.cost)

    if samples is not None and closed.n_links:
        share_sample(network, closed)
    weights = {"source_weights": sources, "target_weights": targets}
    before, after = (scored(n, measure=measure, samples=samples, seed=seed, **weights) for n in (network, closed))

    # A mean needs the exact number of trips behind its total, so an estimate takes all trips to a few places.
    reach = Reach(network, closed, sources, Monitor(progress, cancel))
    reachable = targets * (reach.kept > 0)
    measured = _sample(reachable, before.samples, seed)
    means: list[float | None] = [None, None]
    if kept_measured := float(reach.kept @ measured):
        reusable = measure == "simple" and before.exact
        cost_after = float(after.links @ closed.cost) if reusable else total_cost(closed, sources, measured)
        cost_before = (
            float(before.links @ network.cost)
            if reusable and not reach.lost.any()
            else sum(total_cost(network, sources * left, measured * group) for left, group in reach.groups())
        )
        means = [cost_before / kept_measured, cost_after / kept_measured]

    return Closure(
        before=before,
        after=_aligned(after, network, closed_links),
        closed_nodes=np.unique(np.array([network.position_of(node) for node in nodes], dtype=np.int64)),
        closed_links=closed_links,
        pairs=float((reach.kept + reach.lost) @ targets),
        pairs_cut=float(reach.lost @ targets),
        mean_cost_before=means[0],
        mean_cost_after=means[1],
        sampled_targets=None if measured is reachable else int(np.count_nonzero(measured)),
        weighted=not np.isin([sources, targets], (0, 1)).all(),
    )


def _sample(targets: Floats, count: int | None, seed: int) -> Floats:
    """The target weights with all but `count` of the positive ones set to 0."""
    positive = np.flatnonzero(targets)
    if count is None or count >= len(positive):
        return targets
    chosen = np.random.default_rng(seed).choice(positive, count, replace=False)
    return np.where(np.isin(np.arange(len(targets)), chosen), targets, 0.0)


def _aligned(after: Scores, network: Network, closed_links: Ints) -> Scores:
    def widened(values: Floats) -> Floats:
        return np.insert(values, closed_links - np.arange(len(closed_links)), 0.0)

    stderr = None if after.link_stderr is None else widened(after.link_stderr)
    return replace(after, network=network, links=widened(after.links), link_stderr=stderr)
