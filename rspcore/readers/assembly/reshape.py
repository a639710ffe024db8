"""Changes that readers make to a whole Network: adding return links, and keeping a part."""

from dataclasses import replace

import numpy as np

from rspcore.arrays import Mask
from rspcore.errors import InputError
from rspcore.messages import mention
from rspcore.network import Network
from rspcore.places.globe import in_box
from rspcore.readers.options import Options


def noting(network: Network, *notes: str) -> Network:
    if not notes:
        return network
    return network.replace(report=replace(network.report, notes=(*network.report.notes, *notes)))


def with_return_links(network: Network, two_way: Mask) -> Network:
    """A directed network in which each `two_way` link also runs backwards."""
    which = np.concatenate([np.arange(network.n_links), np.flatnonzero(two_way)])
    return network.taking_links(which, np.arange(len(which)) >= network.n_links, directed=True)


def largest_component(network: Network) -> Network:
    """The largest part in which every node can reach every other. The rest becomes the backdrop."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    n = network.n_nodes
    pattern = coo_array((np.ones(network.n_links), (network.source, network.target)), shape=(n, n))
    _, part = connected_components(pattern, directed=network.directed, connection="strong")
    kept = part == np.bincount(part).argmax()
    if kept.sum() < 2:
        raise InputError(f"no two of its junctions can reach each other; use {mention('keep_all')} to keep every link.")
    if kept.all():
        return network
    left_out = np.flatnonzero(~(kept[network.source] & kept[network.target]))
    connected = "strongly connected" if network.directed else "connected"
    largest = _keep(network, kept, f"outside the largest {connected} component")
    backdrop = None if network.shapes is None else network.shapes.take(left_out)
    return noting(largest.replace(backdrop=backdrop), f"Use {mention('keep_all')} to keep the smaller components too.")


def crop(network: Network, options: Options) -> Network:
    """The part within `options.bbox` and `options.outline`."""
    if network.positions is None or not network.geographic:
        area = mention("focus" if options.crops_to_focus else "bbox")
        raise InputError(f"its nodes have no longitude and latitude, so {area} cannot crop it; leave that out.")
    inside = in_box(network.positions, options.bbox or (-180, -90, 180, 90))
    if options.outline is not None:
        inside &= options.outline.holds(network.positions)
    if not inside.any():
        raise InputError(f"none of it lies {options.where}")
    return _keep(network, inside, "outside the box" if options.margin is None else "beyond the margin")


def _keep(network: Network, kept: Mask, why: str) -> Network:
    nodes = np.flatnonzero(kept)
    links = np.flatnonzero(kept[network.source] & kept[network.target])
    report = network.report.dropping(f"nodes {why}", network.n_nodes - len(nodes))
    renumbered = np.cumsum(kept) - 1
    return network.taking_links(
        links,
        source=renumbered[network.source[links]],
        target=renumbered[network.target[links]],
        nodes=[network.nodes[i] for i in nodes.tolist()],
        labels=[network.labels[i] for i in nodes.tolist()],
        positions=None if network.positions is None else network.positions[nodes],
        attributes={name: values[nodes] for name, values in network.attributes.items()},
        inside=None if network.inside is None else network.inside[nodes],
        no_through=renumbered[network.no_through[kept[network.no_through]]],
        report=report.dropping(f"links {why}", network.n_links - len(links)),
    )
