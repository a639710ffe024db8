"""From ways to named junctions and the streets between them."""

from collections.abc import Sequence

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.places.globe import great_circle_lengths, nearest_among, on_sphere
from rspcore.readers.assembly.pieces import MISSING, Pieces, cut, end_nodes, meeting_names
from rspcore.readers.osm import barriers
from rspcore.readers.osm.attributes import street_attributes
from rspcore.readers.osm.chains import join
from rspcore.readers.osm.restrictions import Turns
from rspcore.readers.osm.streets import Streets
from rspcore.readers.osm.ways import OUTSIDE, Ways

_NEAR_METRES = 60


def simplify(ways: Ways) -> Streets:
    options = ways.options
    options.monitor.step("Finding the junctions")
    if ways.squares:
        from rspcore.readers.osm import squares

        squares.cross(ways)
    ids, positions, vertex, line = ways.resolve()
    gappy, whole = line[vertex == MISSING], len(ids)
    ids, positions, vertex, line = barriers.split(ways.barriers, ids, positions, vertex, line)
    pieces = cut(vertex, line, positions)
    if not len(pieces.line):
        raise InputError(_why_empty(ways))
    two_way = np.array(ways.two_way, dtype=bool)[pieces.line] | (not options.directed)
    chains = join(pieces, two_way)

    options.monitor.step("Naming the junctions")
    junctions, source, target = end_nodes(*chains.ends(pieces))
    names = [ways.names[k] for k in pieces.line.tolist()]
    metres = great_circle_lengths(pieces.shapes)
    seconds = metres[:, None] * 3.6 / np.reshape(ways.speeds, (-1, 2))[pieces.line]
    along, against = (seconds[chains.piece, (chains.backward ^ back).astype(int)] for back in (False, True))
    starts, way = chains.offsets[:-1], pieces.line[chains.piece]
    # A chain takes the name of its longest piece that has one.
    claim = (metres + 1) * np.array([bool(name) for name in names])
    by_claim = np.lexsort((-claim[chains.piece], np.repeat(starts, np.diff(chains.offsets))))

    used = np.unique(pieces.line)
    clipped = int(np.isin(used, gappy).sum())
    counts = {
        "Ways cut where they leave the area": clipped,
        "Barriers that cut a link": len(np.unique(ids[whole:] % barriers.SIDE)),
    }
    dropped = ways.dropped.copy()
    dropped[OUTSIDE] += len(ways.names) - len(used)
    return Streets(
        nodes=ids[junctions],
        positions=positions[junctions],
        labels=junction_labels(junctions, positions[junctions], pieces, names),
        source=source,
        target=target,
        shapes=chains.shapes(pieces),
        names=[names[k] for k in chains.piece[by_claim[starts]].tolist()],
        metres=np.add.reduceat(metres[chains.piece], starts),
        seconds=np.add.reduceat(along, starts),
        seconds_back=np.add.reduceat(against, starts),
        attributes=street_attributes(ways.ids, ways.descriptions, way, metres[chains.piece], chains.offsets),
        two_way=two_way[chains.piece[starts]],
        dropped=dict(sorted((+dropped).items())),
        notes=ways.notes + [f"{what}: {count:,}." for what, count in counts.items() if count],
        turns=Turns(list(ways.restrictions.values()), ways.ids[way], chains.offsets) if ways.minds_turns else None,
    )


def junction_labels(junctions: Ints, positions: Floats, pieces: Pieces, names: Sequence[str]) -> list[str]:
    """The streets that meet ("A × B"). Most paths have no name, so their junctions are "near" a street."""
    labels = meeting_names(junctions.tolist(), pieces.tail, pieces.head, names)
    unnamed = [i for i, label in enumerate(labels) if not label]
    named = np.flatnonzero([bool(name) for name in names])
    if unnamed and len(named):
        shapes = pieces.shapes.take(named)
        owner = np.repeat(named, np.diff(shapes.offsets))
        distances, nearest = nearest_among(on_sphere(positions[unnamed]), on_sphere(shapes.points))
        for i, distance, point in zip(unnamed, distances, nearest, strict=True):
            if distance <= _NEAR_METRES:
                labels[i] = f"near {names[owner[point]]}"
    return labels


def _why_empty(ways: Ways) -> str:
    options = ways.options
    if ways.names or ways.dropped[OUTSIDE]:
        if options.bbox:
            return f"it has no streets {options.where}"
        return "it has no streets whose nodes are there too; export the ways together with their nodes."
    if options.network != "all":
        return f"it has no streets of the {options.network} network; try {mention('network', 'all')}, or a larger area."
    return "it has no streets (ways with a highway tag); choose another area or extract."
