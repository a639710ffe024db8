"""What the scoring commands share: loading, trip weights, closures, β, the cluster and the output."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cached_property
from pathlib import Path
from typing import Any

from rspcore import measures
from rspcore.analysis import area_weights
from rspcore.analysis.closures import links_closed_by
from rspcore.arrays import Floats
from rspcore.cli.sources import load_network, load_options
from rspcore.cli.terminal import Terminal
from rspcore.errors import InputError
from rspcore.exports import check_export, export
from rspcore.exports.contents import Contents, Result
from rspcore.network import Network
from rspcore.places.finding import find_closed
from rspcore.progress import Cancel
from rspcore.readers import read_node_weights
from rspcore.report import counted
from rspcore.results.tables import beta_text, csv_text
from rspcore.results.wording import accuracy_phrase

_ENDS = ("source", "target")
_RECORDED = (
    "detour",
    "entropy",
    "close",
    *(f"{end}_{how}" for end in _ENDS for how in ("weights", "column", "area")),
)


@contextmanager
def start(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> Iterator["Job"]:
    """A job whose every argument has been checked, the quickest checks first."""
    flags = vars(arguments)
    if arguments.output is not None:
        check_export(arguments.output)
        for name in ("source", "nodes", "source_weights", "target_weights"):
            given = Path(flags.get(name) or "")
            if given.is_file() and arguments.output.exists() and given.samefile(arguments.output):
                raise InputError(f"{arguments.output} is an input of this command; choose another name for -o.")
    with _cluster(flags.get("scheduler")) as client:
        network = load_network(arguments.source, load_options(arguments), terminal, cancel)
        if arguments.output is not None:
            check_export(arguments.output, network)
        yield Job(arguments, terminal, network, client, cancel)


def _cluster(address: str | None) -> Any:
    if address is None:
        return nullcontext()
    from rspcore.measures.cluster import connect

    return connect(address)


class Job:
    """One command's network and settings. `common` holds the keywords that every all-pairs measure takes."""

    def __init__(self, arguments: Namespace, terminal: Terminal, network: Network, client: Any, cancel: Cancel) -> None:
        self._flags = vars(arguments)
        self._terminal = terminal
        self.open_network = self.network = network
        self.closed_nodes, self.closed_links = find_closed(network, arguments.close or ())
        if arguments.close:
            shut = links_closed_by(network, self.closed_nodes, self.closed_links)
            self.network = network.without_links(shut)
            nodes = f"{counted(len(self.closed_nodes), 'node')} and " if self.closed_nodes else ""
            terminal.say(f"Closed {nodes}{counted(len(shut), 'link')}.")
        self.common: dict[str, Any] = {
            **{f"{end}_weights": self._weights(end) for end in _ENDS},
            "samples": self._flags.get("samples"),
            "seed": self._flags.get("seed") or 0,
            "client": client,
            "progress": terminal.progress,
            "cancel": cancel,
        }

    @cached_property
    def beta(self) -> float:
        """The β given or found. It describes the travellers, so a closure has no part in finding it."""
        if self._flags["beta"] is not None:
            return float(self._flags["beta"])
        name = "entropy" if self._flags["detour"] is None else "detour"
        beta: float = measures.find_beta(self.open_network, **{name: self._flags[name]}, **self.common)
        unit = f" /{self.network.cost_unit}" if self.network.cost_unit else ""
        roughly = "" if self.common["samples"] is None else "an estimated "
        aim = f"mean {name} of {self._flags[name]:g}"
        self._terminal.say(f"β = {beta_text(beta)}{unit} gives {roughly or 'a '}{aim}.")
        return beta

    def deliver(self, result: Result, *, printed: bool = False) -> None:
        """Report the findings, and write the file or, unless that is `printed` already, print the table."""
        flags = self._flags
        options = {name: flags[name] for name in _RECORDED if flags.get(name) is not None}
        contents = Contents(result, flags["links"], flags["top"], options)
        self._terminal.say(*contents.findings())
        if not all(scores.exact for scores in contents.scores):
            self._terminal.say(f"This is an {accuracy_phrase(*contents.scores)}.")
        if flags["output"] is not None:
            self._terminal.progress(f"Writing {flags['output']}", None)
            choices = {name: flags[name] for name in ("links", "top", "palette", "scale")}
            export(result, flags["output"], options=options, **choices)
            self._terminal.say(f"Wrote {flags['output']}.")
        elif not printed:
            self._terminal.result(csv_text(contents.table(links=contents.links)))

    def _weights(self, end: str) -> Floats | None:
        """The given weights, kept only within the given areas."""
        spec, column, areas = (self._flags.get(f"{end}_{how}") for how in ("weights", "column", "area"))
        weights = None
        if spec is not None:
            reading = {name: self._flags[name] for name in ("encoding", "decimal")}
            found = read_node_weights(self.open_network, spec, column=column, **reading)
            self._terminal.say(f"{end.capitalize()} weights: {found.note}")
            weights = found.values
        if areas is not None:
            inside = area_weights(self.open_network, areas)
            self._terminal.say(f"The {end} area holds {counted(int(inside.sum()), 'node')}.")
            weights = inside if weights is None else weights * inside
            if not weights.any():
                raise InputError(f"Every {end} weight in --{end}-area is 0; choose another area.")
        return weights
