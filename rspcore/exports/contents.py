"""What goes into a file, whatever its format: a result's table, and a record of how it was made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from rspcore.analysis import Bottlenecks, Closure, Comparison
from rspcore.network import Network
from rspcore.places.finding import link_text
from rspcore.results.scores import Scores, Trip
from rspcore.results.tables import Table, beta_text, score_table, sweep_table, wide_sweep_table
from rspcore.results.wording import accuracy_phrase, trip_sentence

#: A sequence of Scores is a sweep.
Result = Scores | Sequence[Scores] | Bottlenecks | Comparison | Closure


@dataclass(frozen=True)
class Contents:
    """A result and the caller's choices. `links` picks the table or layer where there is room for one."""

    result: Result
    links: bool
    top: int | None
    options: Mapping[str, Any]

    @property
    def scores(self) -> Sequence[Scores]:
        """Every computation that the result rests on."""
        result = self.result
        if isinstance(result, Scores):
            return [result]
        if isinstance(result, Comparison):
            return [result.a, result.b]
        if isinstance(result, Closure):
            return [result.before, result.after]
        return result.sweep if isinstance(result, Bottlenecks) else result

    @property
    def network(self) -> Network:
        return self.scores[0].network

    def table(self, *, links: bool, wide: bool = False) -> Table:
        """The node or the link table. `wide` gives a sweep one row a place, as a map or a graph needs."""
        if isinstance(self.result, Scores):
            return score_table(self.result, links=links, top=self.top)
        if isinstance(self.result, Sequence):
            return (wide_sweep_table if wide else sweep_table)(self.result, links=links, top=self.top)
        return self.result.table(links=links, top=self.top)

    def findings(self) -> list[str]:
        """What the result says beyond its table, a sentence a line."""
        if isinstance(self.result, Bottlenecks | Comparison):
            return self.result.summary(links=self.links)
        if isinstance(self.result, Closure):
            return self.result.summary()
        return [trip_sentence(self.result)] if isinstance(self.result, Trip) else []

    def record(self) -> dict[str, str]:
        """The source, measure, β and options, as text by name."""
        network, result = self.network, self.result
        entries = {
            "source": network.report.source or network.name,
            **shareable_options(network),
            "directed": str(network.directed).lower(),
            "loaded": " ".join(network.summary()),
            "measure": ", ".join(dict.fromkeys(scores.measure for scores in self.scores)),
            "beta": ", ".join(dict.fromkeys(beta_text(scores.beta) for scores in self.scores)),
            "beta_unit": network.cost_unit and f"1/{network.cost_unit}",
            "accuracy": accuracy_phrase(*self.scores),
            "top": self.top,
            "closed": _closed(result) if isinstance(result, Closure) else None,
            **self.options,
            "findings": " ".join(self.findings()),
            "attribution": network.report.attribution,
            "software": f"rsp-dashboard {version('rsp-dashboard')}",
        }
        return {name: text for name, value in entries.items() if value is not None and (text := _text(value))}


def shareable_options(network: Network) -> dict[str, Any]:
    """How the network was loaded, less the addresses of servers: a private one may hold a key."""
    return {name: value for name, value in network.report.options.items() if not name.endswith("_url")}


def _text(value: Any) -> str:
    return "; ".join(map(str, value)) if isinstance(value, list) else str(value)


def _closed(closure: Closure) -> str:
    network = closure.network
    nodes = [f"node {network.nodes[position]}" for position in closure.closed_nodes]
    return "; ".join([*nodes, *(f"link {link_text(network, link)}" for link in closure.closed_links)])
