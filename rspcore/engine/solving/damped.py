"""A control variate for sampled simple betweenness on undirected networks.

A sampled target inflates its own neighbourhood, where all of its trips converge. The same trips are seen far
more evenly from their other end, as trips that *start* in that neighbourhood. Let Z' belong to a walk with the
extra kill rate κ_t = k / z_tt, so that z'/z falls from about 1 to 0 within a few streets. The term

    (z'_si z_it − z_si z'_it) / z_st

moves weight from a trip's end to its start, and sums to 0 because trips s→t and t→s mirror each other. The
kernel uses Y, which also holds −n · z_ti / z_tt; by Z − Z' = Z' κ Z that part sums to n · (z_ii − z'_ii) / k,
which is known exactly and is taken off again.

It is used only when every trip counts. Otherwise scores can be near 0, and it would push their estimates below.
"""

import numpy as np

from rspcore.arrays import Floats
from rspcore.engine.graphs.structure import Edges
from rspcore.engine.solving.solve import Solver
from rspcore.progress import Monitor

#: k above. Errors change little between half and twice this value.
DAMPING = 0.07


class Damped(Solver):
    """The damped twin of a solver."""

    def __init__(self, solver: Solver, monitor: Monitor) -> None:
        super().__init__(solver.structure, solver.beta, solver.mode, monitor, extra_kill=DAMPING / solver.diagonal)
        self._solver = solver

    def known_part(self, edges: Edges) -> Floats:
        """What the control variate sums to over all targets: for the edges, then for the nodes."""
        structure, solver = self.structure, self._solver
        scale = structure.component_sum(np.ones(structure.n)) / DAMPING
        returns = solver.arc_returns - self.arc_returns
        on_edges = (returns[edges.forward] + returns[edges.back]) * scale[edges.tail]
        return np.concatenate([on_edges, (solver.diagonal - self.diagonal) * scale])
