"""Net betweenness of an undirected network at β = 0, by sorting instead of visiting every pair.

There the flow over edge ij on the trip s→t is |f_s − f_t|, with f_s = z_si w_ij − z_sj w_ji: one solve an edge.
"""

from dataclasses import dataclass

import numpy as np

from rspcore.arrays import Floats
from rspcore.engine.arithmetic.lanes import LANES
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.solving.system import System


@dataclass(frozen=True, eq=False)
class CurrentFlowWork:
    """Jobs whose tallies add up to the net flow over each edge of `structure.two_way`."""

    sources: Floats
    targets: Floats

    def jobs(self, structure: Structure) -> list[range]:
        count = len(structure.two_way.tail)
        return [range(first, min(first + LANES, count)) for first in range(0, count, LANES)]

    def blocks_held(self, structure: Structure) -> int:
        return 6

    def run(self, system: System, job: range) -> Floats:
        structure, solver, chosen = system.structure, system.solver, np.asarray(job)
        tail, head, forward, back = (part[chosen] for part in structure.two_way)
        w = solver.arcs[0]
        tally = np.zeros(len(structure.two_way.tail))
        with system.blocks(solver, 1) as (x,):
            lanes = np.tile(np.arange(len(job)), 2)
            solver.solve(np.concatenate([tail, head]), lanes, np.concatenate([w[forward], -w[back]])[None], x)
            potentials = x.reshape(-1, LANES)
            for component in np.unique(structure.component[tail]):
                nodes, here = np.flatnonzero(structure.component == component), structure.component[tail] == component
                f = potentials[nodes].T[np.flatnonzero(here)]
                tally[chosen[here]] = _spread(np.ascontiguousarray(f), self.sources[nodes], self.targets[nodes])
        return tally


def _spread(f: Floats, q: Floats, r: Floats) -> Floats:
    """Σ_st q_s r_t |f_s − f_t| for each row: every gap between sorted values, times the trips that span it."""
    if np.ptp(q) == 0 and np.ptp(r) == 0:
        f = np.sort(f)
    else:
        order = np.argsort(f)
        f, q, r = np.take_along_axis(f, order, axis=1), q[order], r[order]
    q_below, r_below = np.cumsum(q, axis=-1), np.cumsum(r, axis=-1)
    spanning = q_below * (r_below[..., -1:] - r_below) + r_below * (q_below[..., -1:] - q_below)
    return np.asarray(np.sum(np.diff(f) * spanning[..., :-1], axis=1))
