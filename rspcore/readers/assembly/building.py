"""From what a reader found to the Network that the options ask for."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.readers.assembly.connectivity import with_pieces
from rspcore.readers.assembly.draft import Draft
from rspcore.readers.assembly.links import assemble
from rspcore.readers.assembly.reshape import crop, noting
from rspcore.readers.assembly.upright import upright
from rspcore.readers.io import limits
from rspcore.readers.io.files import naming
from rspcore.readers.options import Options
from rspcore.readers.osm.junctions import simplify
from rspcore.readers.osm.streets import STREET_COSTS, Streets, to_network
from rspcore.readers.osm.ways import Ways
from rspcore.readers.tables.nodes import with_node_table

Content = Draft | Ways | Streets


def cost_choices(content: Content) -> list[str]:
    return content.links.numeric() if isinstance(content, Draft) else list(STREET_COSTS)


def build(content: Content, options: Options, subject: str) -> Network:
    """`subject` is the name of the source in error messages."""
    with naming(subject):
        if isinstance(content, Ways):
            content = simplify(content)
        limits.check_count(len(content.nodes), limits.MAX_NODES, "nodes")
        limits.check_count(len(content.source), limits.MAX_LINKS, "links")
        options.monitor.step("Building the network")
        network = assemble(content, options) if isinstance(content, Draft) else to_network(content, options)
    declared = content.y_axis if isinstance(content, Draft) else None
    if options.nodes is not None:
        own, network = network.positions, _with_nodes(network, content, options)
        if own is None or network.positions is None or not np.array_equal(own, network.positions[: len(own)]):
            declared = None
    network = upright(network, options.y_axis, declared)
    # Only now, since the coordinates may have come from the node table.
    if isinstance(content, Draft) and options.bbox:
        with naming(subject):
            network = crop(network, options)
    gaps = content.gaps if isinstance(content, Draft) else None
    if gaps is not None and options.bbox and network.positions is not None:
        gaps = gaps[np.isin(gaps[:, :2] @ np.array([1, 1j]), network.positions @ np.array([1, 1j]))]
    return with_pieces(noting(network, *_zero_cost_note(network)), gaps)


def _with_nodes(network: Network, content: Content, options: Options) -> Network:
    if isinstance(content, Draft) and content.crs:
        # Where the coordinates do not fit the system that the source states, they are still a layout.
        with suppress(InputError):
            placed = with_node_table(network, replace(options, crs=content.crs), add_nodes=True)
            return noting(placed, f"Coordinates were read as {content.crs}, which the source states.")
    return with_node_table(network, options, add_nodes=isinstance(content, Draft))


def _zero_cost_note(network: Network) -> list[str]:
    free = np.flatnonzero(network.cost == 0)
    if not len(free):
        return []
    ends = [network.nodes[end[free[0]]] for end in (network.source, network.target)]
    return [f"Links that cost nothing: {len(free):,}, such as the one from {ends[0]!r} to {ends[1]!r}."]
