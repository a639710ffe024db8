"""The turn walk as a walk of the paper's kind, on a graph whose nodes are the states that a walker can be in.

A state is "has just gone along this arc", or "is about to start at this node". An arc without length leaves a
walker facing as before, so it has one state for each way that the walker can face there.
"""

import copy
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rspcore.arrays import Floats, Ints, Mask
from rspcore.engine.graphs.routes import Route, unfolded
from rspcore.engine.graphs.structure import Structure
from rspcore.engine.graphs.tree import subtree_starts
from rspcore.engine.memory import require_memory
from rspcore.places.headings import Headings, turn

_BYTES_A_TURN = 400


class Arcs(NamedTuple):
    """The ways along a network's links, between the engine's nodes."""

    tail: Ints
    head: Ints
    link: Ints  #: −1 for an arc that cannot be taken, and yet keeps its share of the chances
    cost: Floats
    weight: Floats
    opposite: Ints  #: the arc back along the same street, or −1
    headings: Headings
    banned: Ints  #: rows of two arcs
    optional: Mask  #: a walker with no other way on than these may still turn back
    routes: Sequence[Route] = ()  #: three or more arcs that may not be taken in a row


class Groups(NamedTuple):
    """Group k is `members[start[k]:start[k + 1]]`."""

    start: Ints
    members: Ints

    def of(self, chosen: Ints) -> tuple[Ints, Ints]:
        """For all members of the chosen groups: the group's place in `chosen`, and the member's in `members`."""
        first = self.start[chosen]
        sizes = self.start[chosen + 1] - first
        which = np.repeat(np.arange(len(chosen)), sizes)
        return which, (first + sizes - np.cumsum(sizes))[which] + np.arange(len(which))


def grouped(group: Ints, count: int) -> Groups:
    """The positions that hold each of `count` group numbers. A negative number is in no group."""
    order = np.argsort(group, kind="stable")
    start = np.searchsorted(group[order], np.arange(count + 1))
    return Groups(start - start[0], order[start[0] :])


class ArcGraph(Structure):
    """Its nodes are states, in elimination order, and its arcs are the steps allowed between them.

    State k has come along `link[k]` from the node `left[k]` to the node `at[k]`. Trips from node s begin in the state
    `start[s]`, which has −1 for all three. The pattern also holds the turns that are not allowed, because the
    returns to a node are read from Z at every pair of a way in and a way out.
    """

    # Without endpoints the rounding error grows with the square of Z, so Z is kept smaller than elsewhere.
    ground_below = 1e-2

    def __init__(self, nodes: int, arcs: Arcs) -> None:
        original, banned = unfolded(arcs.tail, arcs.head, arcs.banned, arcs.routes)
        every = _taking(arcs, original)._replace(
            banned=banned, opposite=arcs.opposite[original], optional=arcs.optional[original]
        )
        # No trip starts on a copy.
        is_open, is_first = every.link >= 0, original == np.arange(len(original))
        way_in, way_out = _allowed_turns(nodes, every, original)
        arcs, number = _taking(every, is_open), np.where(is_open, np.cumsum(is_open) - 1, -1)
        in_vain, wanted = number[way_in[~is_open[way_out]]], way_out[~is_open[way_out]]
        possible = is_open[way_in] & is_open[way_out]
        way_in, way_out = number[way_in[possible]], number[way_out[possible]]
        turns = grouped(way_in, len(arcs.tail))
        following = Groups(turns.start, way_out[turns.members])
        keys = _states(arcs, following)
        count, (arc, facing) = len(keys), _decoded(arcs, keys)

        tail, places = following.of(arc)
        first = np.flatnonzero(is_first[is_open])
        onto = np.append(following.members[places], first)
        facing = np.append(facing[tail], np.full(len(first), -1))
        tail, head = np.append(tail, count + arcs.tail[first]), np.searchsorted(keys, _key(arcs, onto, facing))
        angle = (
            turn(np.append(arcs.headings.end, np.nan)[facing], arcs.headings.start[onto]) + arcs.headings.bends[onto]
        )
        coupled = _meetings(nodes, arcs.tail[arc], arcs.head[arc])
        barred = grouped(in_vain, len(arcs.tail))
        state, places = barred.of(arc)
        missing = (
            np.append(state, count + every.tail[~is_open & is_first]),
            np.append(every.weight[wanted[barred.members[places]]], every.weight[~is_open & is_first]),
        )
        groups = _ordering_groups(nodes, every, is_open, original, arc)
        steps = tail, head, arcs.cost[onto], arcs.weight[onto]
        super().__init__(count + nodes, *steps, True, coupled, missing, groups)

        #: The right angles turned on each arc.
        self.angle: Floats = np.empty(len(angle))
        self.angle[self.step_of_link] = angle
        self.turn_cost, self._length = 0.0, self.arc_cost
        self.start: Ints = self.position[count:]
        self.link, self.left, self.at = (
            np.append(values[arc], np.full(nodes, -1))[self.order] for values in (arcs.link, arcs.tail, arcs.head)
        )
        self.entering, self.leaving = grouped(self.at, nodes), grouped(self.left, nodes)

    @cached_property
    def subtree_starts(self) -> Ints:
        return subtree_starts(self.pattern)

    def at_nodes(self, chosen: Mask) -> Mask:
        """Which states are at the chosen nodes."""
        states = chosen[self.at]
        states[self.start] = chosen
        return states

    def costing(self, turn_cost: float) -> "ArcGraph":
        """The same graph at another cost of a right angle. The two share the order and the pattern."""
        _ = self.subtree_starts, self.root, self.component
        other = copy.copy(self)
        other.turn_cost = turn_cost
        other.arc_cost = other.step_cost = self._length + turn_cost * self.angle
        return other


def _taking(arcs: Arcs, chosen: Mask | Ints) -> Arcs:
    """Some arcs, without the fields that only `_allowed_turns` reads."""
    tail, head, link = (each[chosen] for each in (arcs.tail, arcs.head, arcs.link))
    headings = Headings(*(each[chosen] for each in arcs.headings))
    return arcs._replace(
        tail=tail, head=head, link=link, cost=arcs.cost[chosen], weight=arcs.weight[chosen], headings=headings
    )


def _ordering_groups(nodes: int, arcs: Arcs, is_open: Mask, original: Ints, arc: Ints) -> Ints:
    """A group for each state after an open `arc`, the same for both directions of a link; then one for each start.

    Ordering the links takes a fraction of the time of ordering the states, and on two-way streets fills in less.
    """
    link = np.where(arcs.opposite < 0, original, np.minimum(original, arcs.opposite))[is_open]
    number = np.cumsum(np.bincount(link) > 0) - 1
    # A start that goes first joins up its ways out. Their links meet anyway, unless two are one-way.
    forks = np.bincount(arcs.tail[arcs.opposite < 0], minlength=nodes) > 1
    return np.append(number[link[arc]], np.where(forks, number[-1] + np.cumsum(forks), -1))


def _meetings(nodes: int, tail: Ints, head: Ints) -> tuple[Ints, Ints]:
    """Every pair of a way into a node and a way out of it."""
    leaving = grouped(tail, nodes)
    _require_room(int(np.diff(leaving.start)[head].sum()))
    way_in, places = leaving.of(head)
    return way_in, leaving.members[places]


def _allowed_turns(nodes: int, arcs: Arcs, original: Ints) -> tuple[Ints, Ints]:
    """Those that are not banned, less the turns back where there is any other. Arc k copies `original[k]`."""
    count = len(arcs.tail)
    way_in, way_out = _meetings(nodes, arcs.tail, arcs.head)
    legal = ~np.isin(way_in * count + way_out, arcs.banned @ [count, 1])
    onward = legal & (original[way_out] != arcs.opposite[way_in])
    dead_end = np.bincount(way_in[onward & ~arcs.optional[way_out]], minlength=count) == 0
    allowed = onward | (legal & dead_end[way_in])
    return way_in[allowed], way_out[allowed]


def _states(arcs: Arcs, following: Groups) -> Ints:
    """The sorted keys of all states that have come along an arc."""
    count = len(arcs.tail)
    keys = fresh = _key(arcs, np.arange(count), np.full(count, -1))
    while len(fresh) and np.isnan(arcs.headings.start).any():
        arc, facing = _decoded(arcs, fresh)
        _require_room(len(keys) + int(np.diff(following.start)[arc].sum()))
        state, places = following.of(arc)
        fresh = np.setdiff1d(_key(arcs, following.members[places], facing[state]), keys)
        keys = np.sort(np.append(keys, fresh))
    return keys


def _key(arcs: Arcs, arc: Ints, facing: Ints) -> Ints:
    """A number for the state after `arc`, of a walker who faced as at the end of the arc `facing`, or −1 for none."""
    return np.asarray(arc * (len(arcs.tail) + 1) + np.where(np.isnan(arcs.headings.start[arc]), facing, arc) + 1)


def _decoded(arcs: Arcs, keys: Ints) -> tuple[Ints, Ints]:
    arc, facing = np.divmod(keys, len(arcs.tail) + 1)
    return arc, facing - 1


def _require_room(turns: int) -> None:
    require_memory(
        _BYTES_A_TURN * turns, f"A walk with {turns:,} turns", "Use a smaller part of the network, or no turn cost."
    )
