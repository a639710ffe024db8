"""Where to draw a network: at its own positions, or else in a stable layout."""

from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from rspcore.arrays import Floats, Ints
from rspcore.network import Network
from rspcore.shapes import Shapes

METRES_A_DEGREE = 111_195.0

# Node-to-pivot distances held at once, and visited in all rounds together. They bound memory and time.
_DISTANCES = 400_000
_WORK = 30_000_000
_FEWEST_PIVOTS = 30

_layouts: WeakKeyDictionary[Network, Floats] = WeakKeyDictionary()


def layout(network: Network) -> Floats:
    """An (x, y) row for each node. Without useful positions, a network gets the same layout every time.

    Distances in the layout follow the costs, so a road model without coordinates comes out much like its map.
    """
    if network.original is not None:
        return layout(network.original)
    if network not in _layouts:
        points = network.positions
        if points is None or _scattered(network, points):
            points = _arrange(network)
        points.flags.writeable = False
        _layouts[network] = points
    return _layouts[network]


def link_shapes(network: Network) -> Shapes:
    """The course of each link in the coordinates of `layout`: its own, or a straight line."""
    if network.shapes is not None:
        return network.shapes
    points = layout(network)
    return Shapes.straight(points[network.source], points[network.target])


def flat_layout(network: Network) -> Floats:
    """`layout`, projected where it is geographic, so that it can be drawn with equal axes."""
    return mercator(layout(network)) if network.geographic else layout(network)


def in_metres(points: Floats, centre: Floats) -> Floats:
    """Rows of (lon, lat) as metres east and north of a centre, which is exact enough across a region."""
    east, north = (points - centre).T
    across = ((east + 180) % 360 - 180) * np.cos(np.radians(centre[1]))
    return np.asarray(METRES_A_DEGREE * np.column_stack([across, north]))


def mercator(points: Floats) -> Floats:
    """Rows of (lon, lat) in the Web Mercator plane, scaled so that x is still the longitude."""
    lat = np.radians(np.clip(points[:, 1], -85.06, 85.06))
    return np.column_stack([points[:, 0], np.degrees(np.arcsinh(np.tan(lat)))])


def lon_lat(points: Floats) -> Floats:
    """The inverse of `mercator`."""
    return np.column_stack([points[:, 0], np.degrees(np.arctan(np.sinh(np.radians(points[:, 1]))))])


def _scattered(network: Network, points: Floats) -> bool:
    """Whether linked nodes are as far apart as any two, as in Gephi's random starting square."""
    if network.geographic or network.shapes is not None or min(network.n_nodes, network.n_links) < 200:
        return False
    starts, ends = points[network.source], points[network.target]
    linked = np.hypot(*(starts - ends).T).mean()
    unlinked = np.hypot(*(starts - np.random.default_rng(0).permutation(ends)).T).mean()
    # Real positions can be unrelated to the links too, but then they are seldom spread evenly over a square.
    counts = np.histogramdd(points, bins=3)[0]
    return bool(abs(linked - unlinked) <= 0.1 * unlinked and counts.min() > 0.4 * counts.mean())


def _arrange(network: Network) -> Floats:
    points = np.zeros((network.n_nodes, 2))
    if not network.n_nodes:
        return points
    graph = _lengths(network)
    _, component = connected_components(graph, directed=False)
    parts = np.split(np.argsort(component, kind="stable"), np.cumsum(np.bincount(component))[:-1])
    for part in parts:
        if len(part) > 2:
            points[part] = _embed(graph[part][:, part], rounds=min(200, _WORK // _pairs(network.n_nodes)))
        else:
            points[part, 0] = np.arange(len(part))
    _pack(points, sorted(parts, key=len, reverse=True))
    return points


def _pairs(n: int) -> int:
    return n * min(n, max(_FEWEST_PIVOTS, _DISTANCES // n))


def _lengths(network: Network) -> csr_array:
    """A symmetric matrix of drawn link lengths: the costs around a median of 1, with extremes reined in."""
    positive = network.cost[network.cost > 0]
    length = np.clip(network.cost / (np.median(positive) if len(positive) else 1.0), 0.2, 10.0)
    n, order = network.n_nodes, np.argsort(length, kind="stable")
    tails, heads = network.source[order], network.target[order]
    _, first = np.unique(np.minimum(tails, heads) * n + np.maximum(tails, heads), return_index=True)
    half = csr_array((length[order][first], (tails[first], heads[first])), shape=(n, n))
    return half + half.T


def _embed(graph: csr_array, rounds: int) -> Floats:
    """Lay out one component: classical scaling on distances to pivots, then stress majorisation."""
    n = graph.shape[0]
    pivots, distance = _pivots(graph, _pairs(n) // n)
    centred = distance**2
    centred -= centred.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    strength, axes = np.linalg.eigh(centred.T @ centred)
    axes = axes[:, :-3:-1] * np.where(axes[0, :-3:-1] < 0, -1, 1)
    points = centred @ axes / np.maximum(strength[:-3:-1], 1e-9 * strength[-1]) ** 0.25
    points *= distance[:, 0].sum() / np.hypot(*(points - points[pivots[0]]).T).sum()
    # Nodes with the same distances to every pivot would otherwise stay on top of each other.
    points += np.random.default_rng(0).normal(scale=0.1, size=points.shape)
    return _relax(points, graph, pivots, distance, rounds)


def _pivots(graph: csr_array, count: int) -> tuple[Ints, Floats]:
    """Nodes far from each other, and a column of distances for each."""
    n = graph.shape[0]
    if count == n:
        return np.arange(n), dijkstra(graph)
    pivots, distance, nearest = np.zeros(count, dtype=np.int64), np.empty((n, count)), np.full(n, np.inf)
    for k in range(count):
        pivots[k] = np.argmax(nearest)
        distance[:, k] = dijkstra(graph, indices=pivots[k])
        nearest = np.minimum(nearest, distance[:, k])
    return pivots, distance


def _relax(points: Floats, graph: csr_array, pivots: Ints, distance: Floats, rounds: int) -> Floats:
    """Move each node to the weighted mean of where its neighbours and the pivots would have it."""
    n = len(points)
    tails, heads, length = np.repeat(np.arange(n), np.diff(graph.indptr)), graph.indices, graph.data
    # A pivot speaks for all the nodes that are nearest to it.
    voters = np.bincount(distance.argmin(axis=1), minlength=len(pivots))
    pull = np.divide(voters, distance**2, out=np.zeros_like(distance), where=distance > 0)
    reach, total = pull * distance, pull.sum(axis=1) + np.bincount(tails, length**-2, n)
    z = points[:, 0] + 1j * points[:, 1]
    for _ in range(rounds):
        push = reach / np.maximum(np.abs(z[:, None] - z[pivots]), 1e-9)
        wanted = z * push.sum(axis=1) + np.einsum("ik,k->i", pull - push, z[pivots])
        along = z[tails] - z[heads]
        by_link = (z[heads] + along * length / np.maximum(np.abs(along), 1e-9)) / length**2
        wanted += np.bincount(tails, by_link.real, n) + 1j * np.bincount(tails, by_link.imag, n)
        # A full step makes neighbours swap places for ever.
        z += 0.8 * (wanted / total - z)
    return np.column_stack([z.real, z.imag])


def _pack(points: Floats, parts: list[Ints]) -> None:
    """Shift the components into rows, the largest at the top left."""
    sizes = np.array([np.ptp(points[part], axis=0) for part in parts])
    sizes += max(1.0, 0.03 * sizes.max())
    width = max(sizes[:, 0].max(), 1.3 * np.sqrt(sizes.prod(axis=1).sum()))
    x = y = row_height = 0.0
    for part, (across, down) in zip(parts, sizes, strict=True):
        if x + across > width:
            x, y, row_height = 0.0, y - row_height, 0.0
        points[part] += (x - points[part, 0].min(), y - points[part, 1].max())
        x, row_height = x + across, max(row_height, down)
