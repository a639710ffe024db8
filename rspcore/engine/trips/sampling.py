"""Which nodes a run takes as ends of trips: all that have weight, or a stratified sample of them."""

from typing import NamedTuple

import numpy as np

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.lanes import LANES


class Ends(NamedTuple):
    """Blocks of nodes, each array of shape (blocks, LANES). Unused lanes have weight 0.

    Σ weight · y estimates a total. Adjacent lanes come from neighbouring strata, and the squared pair sums of
    `contrast` · y add up to an estimate of its variance that errs on the high side.
    """

    nodes: Ints
    weight: Floats
    contrast: Floats

    def block(self, k: int | slice) -> "Ends":
        return Ends(self.nodes[k], self.weight[k], self.contrast[k])


def every(order: Ints, weights: Floats) -> Ends:
    """All nodes of non-zero weight, in the given order."""
    nodes = order[weights[order] > 0]
    return _in_blocks(nodes, weights[nodes], np.zeros(len(nodes)))


def sample(order: Ints, weights: Floats, count: int, random: np.random.Generator) -> Ends:
    """One node from each of `count` stretches of `order`, with chances in proportion to the weights."""
    nodes = order[weights[order] > 0]
    if count >= len(nodes):
        return every(order, weights)
    certain = _heaviest(weights[nodes], count)
    nodes, kept = np.delete(nodes, certain), nodes[certain]
    strata = count - len(kept)
    cumulative = np.concatenate([[0.0], np.cumsum(weights[nodes])])
    bounds = np.searchsorted(cumulative, np.linspace(0, cumulative[-1], strata + 1))
    steps = np.arange(strata + 1)
    bounds = np.minimum(np.maximum.accumulate(bounds - steps), len(nodes) - strata) + steps  # none empty
    bounds[-1] = len(nodes)
    mass = np.add.reduceat(weights[nodes], bounds[:-1])
    drawn = np.searchsorted(cumulative, cumulative[bounds[:-1]] + mass * random.random(strata), side="right") - 1
    drawn = nodes[np.clip(drawn, bounds[:-1], bounds[1:] - 1)]

    # The variance of one draw is smaller in a stratum of few nodes, and 0 in a stratum of one.
    spread = np.maximum(mass**2 - np.add.reduceat(weights[nodes] ** 2, bounds[:-1]), 0.0)
    if strata % 2:  # the odd one out is compared with its neighbour, which is listed again without weight
        drawn, mass, spread = np.append(drawn, drawn[-2]), np.append(mass, 0.0), np.append(spread, 0.0)
    size = np.sqrt(spread.reshape(-1, 2).mean(axis=1)) * random.choice([-1.0, 1.0], len(drawn) // 2)
    contrast = np.outer(size, [1.0, -1.0]).ravel()
    return _in_blocks(
        np.concatenate([drawn, kept]), np.concatenate([mass, weights[kept]]), np.append(contrast, 0.0 * kept)
    )


def _heaviest(weights: Floats, count: int) -> Ints:
    """The nodes that outweigh a stratum, and so are always taken. At least two strata are left."""
    ranked = np.argsort(-weights, kind="stable")
    rest = np.cumsum(weights[ranked][::-1])[::-1][: count - 2]
    light = weights[ranked[: count - 2]] * (count - np.arange(count - 2)) < rest
    return ranked[: np.argmax(np.append(light, True))]


def _in_blocks(nodes: Ints, weight: Floats, contrast: Floats) -> Ends:
    padding = (0, -len(nodes) % LANES)
    return Ends(
        np.pad(nodes, padding, mode="edge").reshape(-1, LANES),
        np.pad(weight, padding).reshape(-1, LANES),
        np.pad(contrast, padding).reshape(-1, LANES),
    )
