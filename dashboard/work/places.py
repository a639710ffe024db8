"""Places as an address names them, by id: "node:ID", "link:A,B" or "street:NAME". The map knows them by position."""

from dashboard.view import Item
from rspcore import InputError, Network
from rspcore.places.finding import find_links, link_text, node_with_id, street_links
from rspcore.places.streets import streets_of
from rspcore.plans import Entry


def place_of(network: Network, item: Item) -> str:
    return f"link:{link_text(network, item.position)}" if item.is_link else f"node:{network.nodes[item.position]}"


def street_of(network: Network, link: int) -> str:
    """The whole street that a link is on, or the link itself if it has no name."""
    streets = streets_of(network)
    street = streets.of_link[link]
    return place_of(network, Item(True, link)) if street < 0 else f"street:{streets.labels[street]}"


def items_of(network: Network, place: str) -> list[Item]:
    """Nothing, if the network does not have the place."""
    kind, _, name = place.partition(":")
    if kind == "node":
        return node_items(network, name)
    try:
        links = {"link": find_links, "street": street_links}[kind](network, name)
    except (KeyError, InputError):
        return []
    return [Item(True, link) for link in links]


def entry_items(entry: Entry) -> list[Item]:
    return [*(Item(True, link) for link in entry.links), *(Item(False, node) for node in entry.nodes)]


def node_items(network: Network, *ids: str) -> list[Item]:
    return [Item(False, node) for name in ids if name and (node := node_with_id(network, name)) is not None]


def holds(network: Network, item: Item) -> bool:
    return item.position < (network.n_links if item.is_link else network.n_nodes)


def arc_text(network: Network, link: int, tail: int) -> str:
    """A link as a plan names it, entered from `tail`."""
    ends = str(network.nodes[network.source[link]]), str(network.nodes[network.target[link]])
    text = link_text(network, link)
    return text if tail == network.source[link] else ",".join(ends[::-1]) + text[len(",".join(ends)) :]
