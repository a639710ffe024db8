"""A network whose walkers choose at every junction as they would on a larger one."""

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.network import Network


class Part(Network):
    """Some of the steps of `whole`. The others cannot be taken, but keep their share of the chances.

    A link of `whole` is the step of its own position and, if it is undirected, the step back `whole.n_links` later.
    """

    whole: Network
    #: The step that each of our links is; on an undirected part, the one from its source.
    steps: Ints
    #: Whether who goes where is settled on `original`.
    keeps_trips: bool
    #: Where some nodes are split in two, the node from which trips leave for each of the last, at which they arrive.
    zones: Ints

    @classmethod
    def of(
        cls, whole: Network, network: Network, steps: Ints, *, keeps_trips: bool, zones: Ints | None = None
    ) -> "Part":
        part = object.__new__(cls)
        zones = np.empty(0, np.int64) if zones is None else zones
        vars(part).update(vars(network), whole=whole, steps=steps, keeps_trips=keeps_trips, zones=zones)
        return part


def whole_of(network: Network) -> tuple[Network, Ints]:
    """The network whose chances hold, and which of its steps are our links, and then any ways back along them."""
    whole, steps = (
        (network.whole, network.steps) if isinstance(network, Part) else (network, np.arange(network.n_links))
    )
    return whole, steps if network.directed else np.append(steps, steps + whole.n_links)


def step_ends(network: Network) -> tuple[Ints, Ints]:
    """The tail and the head of every step."""
    if network.directed:
        return network.source, network.target
    return np.append(network.source, network.target), np.append(network.target, network.source)


def missing_steps(network: Network) -> tuple[Ints, Floats] | None:
    """The tails and the weights of the steps that only the whole has."""
    if not isinstance(network, Part):
        return None
    whole, steps = whole_of(network)
    tails = step_ends(whole)[0]
    missing = np.delete(np.arange(len(tails)), steps)
    return tails[missing], whole.weight[missing % max(whole.n_links, 1)]
