"""A plan as its user sees it: one entry for each thing done, with the two arcs of a two-way street together."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from rspcore.network import Network
from rspcore.places.finding import find_links, id_pairs, named_node, node_with_id
from rspcore.places.links import opposite_links
from rspcore.plans.adding import new_links, with_added
from rspcore.plans.one_way import one_way_links
from rspcore.settings import Plan


@dataclass(frozen=True)
class Entry:
    """`texts` are values of `setting`. `links` are today's, or else added ones; `nodes` are closed, or joined.

    `amount` is the cost of an added link, or a factor. `street` is the name that it goes by, if it does not give ids.
    """

    setting: str
    texts: tuple[str, ...]
    links: tuple[int, ...] = ()
    nodes: tuple[int, ...] = ()
    amount: float | None = None
    street: str = ""
    #: For a one-way order, the node at which each of its links is entered.
    tails: Mapping[int, int] = field(default_factory=dict)


def entries_of(today: Network, plan: Plan) -> list[Entry]:
    """For a plan of texts, which can be carried out."""
    entries: list[Entry] = []
    alone: dict[tuple[str, int, float | None], int] = {}
    opposite = opposite_links(today)
    for entry in _each(today, plan):
        if entry.setting in ("close", "cost_factor") and len(entry.links) == 1 and not entry.street:
            link = entry.links[0]
            if (k := alone.pop((entry.setting, int(opposite[link]), entry.amount), None)) is not None:
                entries[k] = replace(entries[k], texts=entries[k].texts + entry.texts, links=(*entries[k].links, link))
                continue
            alone[entry.setting, link, entry.amount] = len(entries)
        entries.append(entry)
    return entries


def _each(today: Network, plan: Plan) -> Iterator[Entry]:
    def street(name: str) -> str:
        return "" if any(id_pairs(today, name)) else name

    for text in map(str, plan.close):
        if node_with_id(today, text) is None and (links := find_links(today, text)):
            yield Entry("close", (text,), tuple(links), street=street(text))
        elif (node := named_node(today, text)) is not None:
            yield Entry("close", (text,), nodes=(node,))
    for text in map(str, plan.add):
        link = new_links(today, [text])
        yield Entry("add", (text,), nodes=(int(link.source[0]), int(link.target[0])), amount=float(link.cost[0]))
    network = with_added(today, plan) if plan.one_way else today
    for text in map(str, plan.one_way):
        tails = one_way_links(network, text)
        yield Entry("one_way", (text,), tuple(tails), street=street(text).rpartition(",")[0], tails=tails)
    for text in map(str, plan.cost_factor):
        what, _, factor = text.rpartition(",")
        yield Entry("cost_factor", (text,), tuple(find_links(today, what)), amount=float(factor), street=street(what))
