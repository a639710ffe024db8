"""What goes into a file, whatever its format: a result's table, and a record of how it was made."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import Any

from rspcore.analysis import Bottlenecks, Critical, Effect
from rspcore.network import Network
from rspcore.places.finding import link_text
from rspcore.results.scores import Result, Scores, accuracy_phrase
from rspcore.results.sweep import Sweep
from rspcore.results.tables import Table
from rspcore.settings import text_of


@dataclass(frozen=True)
class Contents:
    """A result and the caller's choices. `links` or `streets` picks the table or layer where there is room for one."""

    result: Result
    links: bool = False
    top: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    streets: bool = False
    #: Whether tables have the percentages that maps show, after all their other columns.
    percent: bool = False

    @property
    def scores(self) -> Sequence[Scores]:
        return self.result.computations

    @property
    def network(self) -> Network:
        return self.result.network

    @property
    def kinds(self) -> list[str]:
        """The tables that a file with room for several holds, the chosen one first."""
        quantity = self.result.quantity
        links = self.links or self.streets or not quantity.has(links=False)
        quantity.check(links)
        both = ("links", "nodes") if links else ("nodes", "links")
        streets = self.streets or "streets" in quantity.places
        return (["streets"] if streets else []) + [kind for kind in both if kind in quantity.places]

    def table(self, kind: str = "", *, wide: bool = False) -> Table:
        """The table of one of `kinds`, by default the chosen one. `wide` gives a sweep one row a place."""
        kind = kind or self.kinds[0]
        if kind == "streets":
            table = self.result.street_table(self.top)
        elif wide and isinstance(self.result, Sweep):
            table = self.result.wide_table(links=kind == "links", top=self.top)
        else:
            table = self.result.table(links=kind == "links", top=self.top)
        return self.result.with_percent(table) if self.percent else table

    def findings(self) -> list[str]:
        summary = self.result.summary(links=self.kinds[0] != "nodes")
        return [*(sentence for sentence in self.trust() if sentence not in summary), *summary]

    def trust(self) -> list[str]:
        """How far to rely on a fitted model, which goes wherever its predictions go."""
        return list(dict.fromkeys(scores.prediction.trust for scores in self.scores if scores.prediction))

    def record(self) -> dict[str, str]:
        """The source, measure, β and options, as text by name."""
        network, result = self.network, self.result
        entries = {
            "source": network.report.source or network.name,
            **shareable_options(network),
            "directed": str(network.directed).lower(),
            "loaded": " ".join(network.summary()),
            "measure": ", ".join(dict.fromkeys(scores.measure for scores in self.scores)),
            "beta": ", ".join(dict.fromkeys(text_of(scores.beta) for scores in self.scores)),
            "beta_unit": network.cost_unit and f"1/{network.cost_unit}",
            "accuracy": accuracy_phrase(*self.scores),
            "top": self.top,
            "max_detour": result.max_detour if isinstance(result, Bottlenecks) else None,
            "merge": "yes" if isinstance(result, Bottlenecks) and result.merge else None,
            "by": result.by if isinstance(result, Critical) else None,
            "closed": _closed(result) if isinstance(result, Effect) else None,
            "like_for_like": "yes" if any(s.changes and s.changes.like_for_like for s in self.scores) else None,
            **{name: list(texts) for name, texts in result.settings.items() if name != "measure"},
            **self.options,
            "findings": " ".join(self.findings()),
            "attribution": network.report.attribution,
            "software": f"rsp-dashboard {version('rsp-dashboard')}",
        }
        return {name: text for name, value in entries.items() if value is not None and (text := _text(value))}

    def record_for_loading(self) -> dict[str, str]:
        """`record`, with what a file that can be loaded as a network again must say of its nodes."""
        network, record = self.network, self.record()
        if network.numbered:
            record["node_ids"] = "numbered"
        if len(network.no_through):
            record["no_through"] = json.dumps([str(network.nodes[node]) for node in network.no_through])
        return record


def shareable_options(network: Network) -> dict[str, Any]:
    """How the network was loaded, less the addresses of servers: a private one may hold a key."""
    return {name: value for name, value in network.report.options.items() if not name.endswith("_url")}


def _text(value: Any) -> str:
    return "; ".join(map(str, value)) if isinstance(value, list) else str(value)


def _closed(closure: Effect) -> str:
    network = closure.network
    nodes = [f"node {network.nodes[position]}" for position in closure.closed_nodes]
    return "; ".join([*nodes, *(f"link {link_text(network, link)}" for link in closure.closed_links)])
