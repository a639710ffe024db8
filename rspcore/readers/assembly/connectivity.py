"""How many pieces a network is in, and which snap would join them."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from rspcore.arrays import Floats, Ints
from rspcore.messages import mention
from rspcore.network import Network
from rspcore.report import counted

_SNAPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0)
#: Every gap of up to so many metres is to be closed. A few wider ones are no reason to move every end that far.
_HARMLESS = 1.0
_SHARE_TO_CLOSE = 0.9


def groups(count: int, first: Ints, second: Ints, *, strong: bool = False) -> Ints:
    """The component of each of `count` items, of which `first` are linked to `second`."""
    pattern = coo_array((np.ones(len(first), dtype=bool), (first, second)), shape=(count, count))
    group: Ints = connected_components(pattern, directed=strong, connection="strong")[1].astype(np.int64)
    return group


def with_pieces(network: Network, gaps: Floats | None) -> Network:
    """The network with its pieces in the report. `gaps` are rows of (lon, lat, metres), the narrowest first."""
    n, report = network.n_nodes, network.report
    sizes = np.bincount(groups(n, network.source, network.target), minlength=1)
    if len(sizes) == 1:
        notes = ["The network is in one piece."]
    else:
        notes = [
            f"The network is in {len(sizes):,} pieces, with no trips between them; "
            f"the largest has {_share(sizes.max(), n)}."
        ]
    if network.directed:
        strong = np.bincount(groups(n, network.source, network.target, strong=True), minlength=1)
        if len(strong) > len(sizes):
            notes.append(f"The largest part in which every node can reach every other has {_share(strong.max(), n)}.")
    if gaps is not None and len(gaps) and len(sizes) > 1:
        count = max(math.ceil(_SHARE_TO_CLOSE * len(gaps)), int((gaps[:, 2] <= _HARMLESS).sum()))
        snap, widest = _snap_for(gaps[count - 1, 2]), _snap_for(gaps[-1, 2])
        closed = gaps[gaps[:, 2] <= snap]
        more = f", and {len(gaps) - len(closed):,} more of up to {widest:g} m" if widest > snap else ""
        notes.append(
            f"Between the pieces there {'is' if len(closed) == 1 else 'are'} {counted(len(closed), 'gap')} "
            f"of at most {snap:g} m{more}. Use {mention('snap', f'{snap:g}')} to join the pieces there."
        )
        report = replace(report, gaps=tuple((lon, lat) for lon, lat, _ in closed.tolist()), snap_to_join=snap)
    return network.replace(report=replace(report, notes=(*report.notes, *notes)))


def _share(size: int, n: int) -> str:
    return f"{size:,} of the {n:,} nodes"


def _snap_for(metres: float) -> float:
    return next((snap for snap in _SNAPS if metres <= snap), _SNAPS[-1])
