"""The network that an earlier release made of the same source, on which its models and bookmarks were made."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from rspcore.errors import DownloadError, InputError
from rspcore.network import Network
from rspcore.progress import Monitor
from rspcore.readers.io.asking import Question
from rspcore.readers.options import NO_COLUMN
from rspcore.readers.steps import replacements
from rspcore.settings.travellers import ZONES_ARE_NODES

_known: WeakKeyDictionary[Network, Network | None] = WeakKeyDictionary()


@dataclass(frozen=True)
class Reading:
    """`load` reads the source again. Today it gave a network with this `fingerprint`."""

    load: Callable[..., Network] = field(repr=False)
    fingerprint: bytes


def fingerprint(network: Network) -> bytes:
    """The same for two networks on which every study has the same result."""
    facts = (network.n_nodes, network.directed, network.geographic, network.cost_unit, network.banned_routes)
    digest = hashlib.sha256(repr(facts).encode())
    for array in (network.source, network.target, network.cost, network.weight, network.banned_turns):
        digest.update(array.tobytes())
    digest.update(network.no_through.tobytes() + (b"" if network.metres is None else network.metres.tobytes()))
    return digest.digest()


def as_released(version: str, read: Callable[..., Network], /, *source: Any, **keywords: Any) -> Network:
    """What `read` gives with the steps of "0.1" or "0.2", faults and all."""
    token = replacements.set(import_module(f"{__package__}.v{version.replace('.', '_')}").STEPS)
    try:
        return read(*source, **keywords)
    finally:
        replacements.reset(token)


def before_corrections(network: Network, monitor: Monitor | None = None) -> Network | None:
    """As 0.2.0 read it. None if that is the same, or cannot be told: it was not loaded, or was changed since."""
    if network not in _known:
        reading, monitor, then = network.report.reading, monitor or Monitor(), None
        if isinstance(reading, Reading) and reading.fingerprint == fingerprint(network):
            with suppress(InputError, DownloadError):
                then = as_released("0.2", reading.load, progress=monitor.progress, cancel=monitor.cancel)
            if then is not None and fingerprint(then) == reading.fingerprint:
                then = None
        _known[network] = then
    return _known[network]


def is_comparable(then: Network, now: Network) -> bool:
    """Whether a β, a reach or a model that suited one reading still means much the same on the other."""
    if then.directed != now.directed or not (then.n_links and now.n_links):
        return False
    before, after = float(np.median(then.cost)), float(np.median(now.cost))
    return before / 4 <= after <= 4 * before


def what_changed(then: Network, now: Network) -> str:
    """A sentence for the user, or "" if they give the same results."""
    if fingerprint(then) == fingerprint(now):
        return ""
    if (then.n_nodes, then.n_links) != (now.n_nodes, now.n_links):
        change = (
            f"it has {now.n_nodes:,} nodes and {now.n_links:,} links, and had {then.n_nodes:,} and {then.n_links:,}"
        )
    elif then.directed != now.directed or not np.array_equal(then.source, now.source):
        change = "the directions of its links have changed"
    elif changed := int((then.cost != now.cost).sum()):
        change = f"the cost has changed on {changed:,} of its {now.n_links:,} links"
    elif len(then.no_through) != len(now.no_through):
        change = "trips no longer pass through its zones"
    elif then.banned_routes != now.banned_routes or not np.array_equal(then.banned_turns, now.banned_turns):
        change = "more of its turn restrictions are obeyed"
    else:
        change = "its ids, lengths or coordinates have changed"
    return f"This version has corrected how the network is read: {change}."


def guess_at(error: InputError) -> tuple[str, str, str] | None:
    """The answer that earlier releases took, where today a question is asked: its words, setting and value."""
    from rspcore.readers.travel.trip_choices import ALL_ADDED

    answers = error.answers if isinstance(error, Question) else {}
    columns = [value for name, value in answers.values() if name.endswith("_column") and value != NO_COLUMN]
    for words, (name, value) in answers.items():
        plain = (name, value) in (("zones", ZONES_ARE_NODES), ("travel_decimal", ".")) or words == ALL_ADDED
        if plain or (name.endswith("_place") and value.startswith("node=")) or [value] == columns:
            return words, name, value
    return None
