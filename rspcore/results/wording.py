"""The words for settings and places that tables, maps and reports share."""

import math
import re
from collections.abc import Mapping, Sequence

from rspcore.network import Network
from rspcore.places.links import two_way_streets
from rspcore.places.naming import brief_names, name_of
from rspcore.settings.presets import PRESETS

#: A smaller fraction than this is not worth its digits.
LEAST_CHANGE = 1e-5
_WEIGHTINGS = {end: {f"{end}_weights", f"{end}_area"} for end in ("source", "target")}
_REACH = {"within": "within", "decay": "fading over"}


def beta_phrase(network: Network, beta: float) -> str:
    """For example "β = 0.001 /m", or a limit with its name."""
    if beta == 0:
        return "β = 0 (random walk)"
    if math.isinf(beta):
        return "β = ∞ (shortest paths)"
    return f"β = {beta:.4g}" + (f" /{network.cost_unit}" if network.cost_unit else "")


def cost_phrase(network: Network, cost: float) -> str:
    """For example "1,234 m"."""
    return f"{amount_text(cost)} {network.cost_unit}".rstrip()


def amount_text(amount: float) -> str:
    """Four digits for a small number, and all whole digits for a large one."""
    return f"{amount:,.0f}" if 1000 <= abs(amount) < 1e15 else f"{amount:.4g}"


def percent_text(fraction: float) -> str:
    """For example "12.3 %"."""
    if 0 < fraction < LEAST_CHANGE:
        return "< 0.001 %"
    return f"{amount_text(float(f'{100 * fraction:.3g}'))} %"


def unbroken(text: str) -> str:
    """The text with no-break spaces in the likes of "β = 1", "2 ± 0.5" and "40 m"."""
    return re.sub(r" (?=[=±%]|m\b)|(?<=[=±]) ", "\u00a0", text)


def node_name(network: Network, position: int) -> str:
    """A node's label, or its id where it has none."""
    return network.labels[position] or str(network.nodes[position])


def link_name(network: Network, position: int) -> str:
    """A link's label, or the ids of its ends where it has none."""
    ends = (str(network.nodes[end[position]]) for end in (network.source, network.target))
    return network.link_labels[position] or (" → " if network.directed else " – ").join(ends)


def place_name(network: Network, position: int, links: bool, *, exact: bool = False) -> str:
    """A node's or a link's label, or else where it lies. With `exact`, a street's name also says where on it."""
    name = name_of(network, position, links)
    return str(name) if exact or name.common else name.what


def drawn_name(drawn: Network, whole: Network, position: int, links: bool) -> str:
    """`place_name` on a map of `whole` that may show its two-way streets as single links, which have no arrow."""
    name = place_name(drawn, position, links)
    return _both_ways(name, drawn, whole, position) if links else name


def drawn_names(drawn: Network, whole: Network, links: bool) -> list[str]:
    """A brief `drawn_name` for every node or link, to show under the pointer."""
    names = brief_names(drawn, links)
    return [_both_ways(name, drawn, whole, k) for k, name in enumerate(names)] if links else list(names)


def _both_ways(name: str, drawn: Network, whole: Network, link: int) -> str:
    if drawn.n_links < whole.n_links and not drawn.link_labels[link]:
        pairs = two_way_streets(whole)
        return name.replace(" → ", " ↔ ") if pairs.first[link] != pairs.second[link] else name
    return name


def travellers_phrase(network: Network, settings: Mapping[str, Sequence[str]]) -> str:
    """Who is travelling, in a line: "Pedestrians; trips by street length, within 800 m"."""
    said = {name: texts[0] for name, texts in settings.items() if texts}

    def cost(name: str) -> str:
        amount = float(said[name])
        return f"{amount / 60:.3g} min" if network.cost_unit == "s" and amount >= 60 else cost_phrase(network, amount)

    if "model" in said:
        return "A model fitted to counts"
    who = PRESETS[said["preset"]].who.capitalize() if "preset" in said else "The paper’s walkers"
    if said.get("turn_cost") == "none":
        who += " who may turn back" if "preset" in said else ""
    elif "turn_cost" in said:
        who = (who if "preset" in said else "Travellers") + " who never turn back"
        who += f" and pay {cost('turn_cost')} a corner" if float(said["turn_cost"]) else ""
    weighted = [
        word for end, word in (("source", "origin"), ("target", "destination")) if said.keys() & _WEIGHTINGS[end]
    ]
    trips = [
        "from a trip table" if "od" in said else "",
        "by street length" if said.get("ends") == "length" else "",
        f"weighted by {' and '.join(weighted)}" if weighted else "",
        *(f"{words} {cost(name)}" for name, words in _REACH.items() if said.get(name, "inf") != "inf"),
    ]
    everywhere = "" if "preset" in said else "; trips between all nodes"
    return who + (f"; trips {', '.join(filter(None, trips))}" if any(trips) else everywhere)
