"""The `rsp` command that gives a result again."""

import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from rspcore.analysis import Bottlenecks, Comparison, Critical, Effect
from rspcore.errors import InputError
from rspcore.exports.contents import shareable_options
from rspcore.messages import flag
from rspcore.network import Network
from rspcore.results.scores import Result
from rspcore.results.sweep import Sweep
from rspcore.results.trip import Trip
from rspcore.settings import STUDY_SETTINGS, text_of

_FLAG_NAMES = {"origin": "from", "destination": "to"}
#: What a record says of numbers that were handed over in Python, and so have no name.
FROM_PYTHON = "(given in Python)"


def question_behind(result: Result, stops: Callable[[], list[float]], planned: bool) -> tuple[str, dict[str, Any]]:
    """The command that gives a result, and its own flags. Where only some of it is exact, they give all of it so."""
    parts, last = result.computations, result.computations[-1]
    if isinstance(result, Sweep | Bottlenecks):
        betas, exact = [scores.beta for scores in parts], any(scores.exact for scores in parts)
        flags = {"betas": None if betas == stops() else betas, "samples": None if exact else parts[0].samples}
        if isinstance(result, Sweep):
            return "sweep", flags
        return "bottlenecks", flags | {"max_detour": result.max_detour, "merge": result.merge}
    if isinstance(result, Critical):
        if str(result.asked["candidates"]) == FROM_PYTHON:
            raise InputError("The candidates were given in Python, so no command can name them; save them in a file.")
        return "critical", dict(result.asked)
    if isinstance(result, Trip):
        return "trip", {"beta": result.beta, "origin": result.origin, "destination": result.destination}
    if isinstance(result, Comparison):
        sample = {"samples": last.samples, "seed": last.seed} if result.a.samples == last.samples else {}
        return "compare", {"beta": result.a.beta, **sample, "vs_beta": last.beta}
    scores = result.after if isinstance(result, Effect) else last
    alone = planned and not isinstance(result, Effect)
    return "rank", {"beta": scores.beta, "samples": scores.samples, "seed": scores.seed, "no_comparison": alone}


def command_for(
    network: Network, question: str, settings: Mapping[str, Sequence[str]], flags: Mapping[str, Any]
) -> str:
    """A line for a POSIX shell that loads `network` as it was loaded and asks `question` of it."""
    source, options = network.report.source, shareable_options(network)
    if not (source or options.keys() & {"place", "point", "bbox"}):
        raise InputError("This network was made in Python, so no command can load it; export it and load that file.")
    words = ["rsp", question, *([f"./{source}" if source.startswith("-") else source] if source else [])]
    for name, value in options.items():
        words += _flag("undirected", True) if (name, value) == ("directed", False) else _flag(name, value)
    for name, texts in settings.items():
        if FROM_PYTHON in texts:
            raise InputError(f"{name} was given as numbers, which no command can name; save them in a file.")
        if STUDY_SETTINGS[name.removeprefix("vs_")].kind.switch:
            words += _flag(name if texts == ["yes"] else f"no_{name}", True)
        else:
            words += [word for text in texts for word in _flag(name, text)]
    for name, value in flags.items():
        if name in _FLAG_NAMES:
            words += _flag(_FLAG_NAMES[name], str(value))
        elif (name, value) != ("seed", 0):
            words += _flag(name, value)
    return shlex.join(words)


def _flag(name: str, value: Any) -> Iterator[str]:
    if value is True:
        yield flag(name)
    elif value is not None and value is not False:
        text = text_of(value)
        # Joined by "=", a value that starts with a dash cannot be taken for a flag.
        yield from [f"{flag(name)}={text}"] if text.startswith("-") else [flag(name), text]
