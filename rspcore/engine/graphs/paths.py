"""Which pairs have a path. The searches run between strongly connected parts, of which there are usually few."""

from collections import defaultdict

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import breadth_first_order, connected_components

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.arithmetic.lanes import LANES
from rspcore.engine.graphs.arc_graph import ArcGraph, grouped
from rspcore.engine.graphs.structure import Structure
from rspcore.progress import Monitor

_KEPT = 32


class Paths:
    """Nodes are in engine order. Given the graph of a turn walk, only its allowed turns make a path."""

    def __init__(self, structure: Structure) -> None:
        part = structure.component
        if structure.directed:
            part = connected_components(structure.graph(np.ones(len(structure.tail))), connection="strong")[1]
        tail, head = part[structure.tail], part[structure.head]
        tail, head = tail[tail != head], head[tail != head]
        self._reversed = sp.csr_array((np.ones(len(tail)), (head, tail)), shape=(int(part.max()) + 1,) * 2)
        start, entering = np.arange(structure.n), grouped(np.arange(structure.n), structure.n)
        if isinstance(structure, ArcGraph):
            start, entering = structure.start, structure.entering
        self._origin, self._first_end, self._ends = part[start], entering.start, part[entering.members]
        self._known: dict[frozenset[int], Mask] = {}

    def cut_from(self, target: int) -> Mask:
        """Which other nodes have no path to the target."""
        ends = frozenset(self._ends[self._first_end[target] : self._first_end[target + 1]].tolist())
        if (cut := self._known.get(ends)) is None:
            beyond = np.ones(self._reversed.shape[0], bool)
            for part in ends:
                beyond[self._upstream(part)] = False
            if len(self._known) > _KEPT:
                self._known.clear()
            cut = self._known[ends] = beyond[self._origin]
        return cut

    def bar(self, sources: Ints, targets: Ints, block: Floats, value: float) -> None:
        """Write `value` into a flat block wherever one of these rows has no path to its lane's target."""
        cuts, lanes = {}, defaultdict(list)
        for lane, target in enumerate(targets.tolist()):
            cut = self.cut_from(target)
            cuts[id(cut)] = cut
            lanes[id(cut)].append(lane)
        for key, cut in cuts.items():
            block[sources[cut[sources], None] * LANES + lanes[key]] = value

    def reachable_weight(self, weights: Floats, monitor: Monitor) -> Floats:
        """For each node, the weight of the other nodes that it can reach. Not for a turn walk."""
        part = self._origin
        whole = np.bincount(part, weights)
        # Taking a node that outweighs the rest of its part from the sum would leave only rounding.
        heavy = weights > 0.75 * whole[part]
        others = np.where(heavy, np.bincount(part, weights * ~heavy)[part], whole[part] - weights)
        beyond = np.zeros(len(whole))
        for each in np.flatnonzero((np.diff(self._reversed.indptr) > 0) & (whole > 0)).tolist():
            monitor.check()
            beyond[self._upstream(each)[1:]] += whole[each]
        return np.asarray(others + beyond[part])

    def join(self, sources: Ints, targets: Ints, monitor: Monitor) -> Mask:
        """Whether each pair has a path. Not for a turn walk."""
        found = self._origin[sources] == self._origin[targets]
        unsure = np.flatnonzero(~found)
        unsure = unsure[np.argsort(self._origin[targets[unsure]], kind="stable")]
        for pairs in np.split(unsure, np.flatnonzero(np.diff(self._origin[targets[unsure]], prepend=-1)))[1:]:
            monitor.check()
            found[pairs] = ~self.cut_from(targets[pairs[0]])[sources[pairs]]
        return np.asarray(found)

    def _upstream(self, part: int) -> Ints:
        """The part itself, and then those that reach it."""
        return np.asarray(breadth_first_order(self._reversed, part, return_predecessors=False))
