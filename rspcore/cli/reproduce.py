"""The `rsp` command that gives a result again."""

import shlex
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import numpy as np

from rspcore.exports.contents import shareable_options
from rspcore.network import Network
from rspcore.places.finding import link_text
from rspcore.results.tables import beta_text

_FLAG_NAMES = {"origin": "from", "destination": "to"}
_DEFAULTS = {"measure": "simple", "seed": 0}
_REPEATED = ("close", "source_area", "target_area")


def command_for(
    network: Network,
    command: str = "rank",
    *,
    closed_nodes: Iterable[Hashable] = (),
    closed_links: Iterable[int] = (),
    **flags: Any,
) -> str:
    """A line for a POSIX shell that loads `network` as it was loaded and runs `command` on it.

    `flags` are the command's own, with underscores for dashes, and `origin` and `destination` for `--from`
    and `--to`: `command_for(city, "trip", origin=1, destination=2, beta=0.01, links=True)`. None, False and
    defaults are left out. `source_area` and `target_area` are lists of areas as `area_weights` takes them;
    `closed_nodes` holds ids and `closed_links` positions.
    """
    source = network.report.source
    words = ["rsp", command]
    if source:
        words.append(f"./{source}" if source.startswith("-") else source)
    closed = [*map(str, closed_nodes), *(link_text(network, link) for link in closed_links)]
    for name, value in {**shareable_options(network), "close": closed, **flags}.items():
        for each in (value if value is not None else ()) if name in _REPEATED else [value]:
            words += _flag(name, each)
    return shlex.join(words)


def _flag(name: str, value: Any) -> Iterator[str]:
    if name == "directed" and value is False:
        name, value = "undirected", True
    if value is None or value is False or (name in _DEFAULTS and value == _DEFAULTS[name]):
        return
    flag = "--" + _FLAG_NAMES.get(name, name).replace("_", "-")
    if value is True:
        yield flag
        return
    text = str(value) if name in _FLAG_NAMES else _text(value)
    # Joined by "=", a value that starts with a dash cannot be taken for a flag.
    yield from [f"{flag}={text}"] if text.startswith("-") else [flag, text]


def _text(value: Any) -> str:
    if isinstance(value, list | tuple | np.ndarray):
        return ",".join(map(_text, value))
    return beta_text(value) if isinstance(value, float) else str(value)
