"""What still keeps the lines of a drawing apart, for the report."""

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.messages import mention
from rspcore.progress import Monitor
from rspcore.readers.assembly.connectivity import groups
from rspcore.readers.gis.drawing import Drawing
from rspcore.readers.gis.touching import crossings, least, misses, touches

#: Pieces farther apart than this many metres are taken to be apart on the ground.
WIDEST_GAP = 10.0
#: A dead end within this many metres of another line is likelier a slip than a fence.
NEAR_MISS = 0.5
_SAMPLE = 2000


def find_gaps(drawing: Drawing, snap: float, uncrossed: bool, monitor: Monitor) -> tuple[Floats, list[str]]:
    """Rows of (lon, lat, metres) for the narrowest gaps that would join the pieces, and notes on other suspects."""
    piece = groups(len(drawing.xy), drawing.tails, drawing.heads)
    minor = piece != np.bincount(piece[drawing.tails], minlength=1).argmax()
    notes = _near_misses(drawing, piece, monitor) if snap < NEAR_MISS else []
    strays = np.flatnonzero(minor[drawing.tails])
    if not len(strays):
        return np.empty((0, 3)), notes
    pair, _ = crossings(drawing, strays[:: len(strays) // _SAMPLE + 1])
    if uncrossed and np.not_equal(*piece[drawing.tails[pair]]).any():
        notes.append(
            f"Lines of separate pieces cross without meeting. Use {mention('join_crossings')} if those are junctions."
        )
    return _between_pieces(drawing, piece, monitor), notes


def _near_misses(drawing: Drawing, piece: Ints, monitor: Monitor) -> list[str]:
    count = 0
    for near in touches(drawing, np.flatnonzero(drawing.is_end & (drawing.degree == 1)), NEAR_MISS, monitor):
        near, _ = misses(drawing, near, NEAR_MISS)
        count += len(np.unique(near.end[piece[near.end] == piece[drawing.tails[near.segment]]]))
    advice = f"Use {mention('snap', f'{NEAR_MISS:g}')} if they should meet."
    return [f"Dead ends within {NEAR_MISS:g} m of another line of their piece: {count:,}. {advice}"] if count else []


def _between_pieces(drawing: Drawing, piece: Ints, monitor: Monitor) -> Floats:
    found: list[tuple[float, int, int]] = []
    for near in touches(drawing, np.flatnonzero(drawing.is_end), WIDEST_GAP, monitor):
        near = near.take(piece[near.end] != piece[drawing.tails[near.segment]])
        other = piece[drawing.tails[near.segment]]
        best = least(piece[near.end] * len(piece) + other, near.metres)
        found += zip(near.metres[best].tolist(), near.end[best].tolist(), other[best].tolist(), strict=True)
    # Kruskal's way: a gap counts if narrower ones do not join its two pieces already.
    leader: dict[int, int] = {}
    gaps = []
    for metres, end, other_piece in sorted(found):
        a, b = (_root(leader, each) for each in (int(piece[end]), other_piece))
        if a != b:
            leader[a] = b
            gaps.append((*drawing.degrees[end], metres))
    return np.array(gaps).reshape(-1, 3)


def _root(leader: dict[int, int], item: int) -> int:
    while item in leader:
        leader[item] = leader.get(leader[item], leader[item])
        item = leader[item]
    return item
