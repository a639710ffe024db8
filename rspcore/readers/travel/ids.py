"""What the ids in a file of weights or trips stand for: nodes, zones or links."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import scipy.sparse as sp
import shapely

from rspcore.messages import mention
from rspcore.network import Network
from rspcore.places.globe import on_sphere
from rspcore.readers.assembly.columns import Columns, key, listing
from rspcore.readers.gis.features import Geometries
from rspcore.readers.io.asking import Question
from rspcore.readers.tables.headers import words
from rspcore.readers.tables.link_ids import id_text, links_with_ids, names_link_id
from rspcore.readers.tables.nodes import find_ids
from rspcore.readers.travel.zones import ZONE_WORDS, Found, Zoning

NODE, ZONE, LINK = "node", "zone", "link"
_AGREEING_METRES = 250.0
#: Node attributes that are zones for any table, and then those that are so for a table that speaks of zones.
_MODEL_ZONES, _OTHER_ZONES = ("zoneid", "taz", "tazid"), ("zone", "zoneno", "zonecode")


def kind_named(title: str) -> str | None:
    """What a column's name says that its ids are."""
    if "node" in key(title):
        return NODE
    # "to_id" is no TOID.
    if (names_link_id(title) and words(title) != ["to", "id"]) or names_link_id(without_end(title)):
        return LINK
    return ZONE if ZONE_WORDS.search(key(title)) else None


def without_end(title: str) -> str:
    """The name "link_id" for "from_link_id"."""
    return "_".join(words(title)[1:])


def is_our_number(title: str) -> bool:
    """Our tables call their column `node`, so to write that is to mean these numbers."""
    return words(title) in (["node"], ["origin", "node"], ["destination", "node"])


@dataclass
class Ids:
    """`zoning` is the zones that were given or have been found, and `as_nodes` the user's word that they are nodes."""

    network: Network
    zoning: Zoning | None = None
    as_nodes: bool = False
    by_length: bool = True
    #: The network's own, where it has zones with names, which no attribute can hold.
    node_table: Zoning | None = None
    given: bool = field(init=False)

    def __post_init__(self) -> None:
        self.given = self.zoning is not None

    def of_attribute(self, name: str) -> Zoning:
        columns = Columns({name: self.network.attributes[name].tolist()})
        return Zoning(self.network, name, columns, nodes=np.arange(self.network.n_nodes), by_length=self.by_length)

    def zones(self, ids: Sequence[str], title: str, *, named: bool) -> Found | None:
        """The ids as zones: the given ones, or else those of a node attribute. A column may be `named` for zones."""
        if self.as_nodes:
            return self.nodes(ids)
        if self.zoning is not None and self.given:
            return self.zoning.find(ids)
        as_nodes = float(np.mean([each is not None for each in find_ids(self.network, ids)]))
        for zoning, name in self._own_zones(title):
            share = zoning.share_of(ids, name)
            plainly = share == 1 and (key(name) in _MODEL_ZONES or self.network.numbered)
            if (named and share) or plainly or share > as_nodes:
                self.zoning, zoning.column = zoning, name
                found = zoning.find(ids)
                how = f"{found.how} ({mention('zones', 'nodes')} reads the ids as nodes)"
                return found if named else found._replace(how=how)
        return None

    def _own_zones(self, title: str) -> list[tuple[Zoning, str]]:
        """The nodes' columns that may be the zones which a table means, the likeliest first."""
        attributes, texts = self.network.attributes, self.node_table.columns.cells if self.node_table else {}
        usual = [*_MODEL_ZONES, *_OTHER_ZONES]
        found = []
        for name in dict.fromkeys([*attributes, *texts]):
            # TNTP's "zone" only marks the nodes that are zones.
            marks = name == "zone" and name in attributes and np.isin(attributes[name], (0, 1)).all()
            if not marks and (key(name) in usual or (ZONE_WORDS.search(key(name)) and key(name) in key(title))):
                found.append(
                    (self.node_table if self.node_table and name not in attributes else self.of_attribute(name), name)
                )
        return sorted(found, key=lambda each: usual.index(key(each[1])) if key(each[1]) in usual else -1)

    def nodes(self, ids: Sequence[str], how: str = "by node id") -> Found:
        network = self.network
        index = np.array([-1 if each is None else each for each in find_ids(network, ids)], np.int64)
        if (index < 0).any() and any(each.lower() != each.upper() for each in ids):
            # Headers are often written in capitals.
            folded = Counter(str(node).casefold() for node in network.nodes)
            by_case = {text: k for k, node in enumerate(network.nodes) if folded[text := str(node).casefold()] == 1}
            index = np.where(index < 0, [by_case.get(each.casefold(), -1) for each in ids], index)
        shares = sp.eye_array(network.n_nodes, format="csr")
        return Found(index, shares, NODE, how, "in the network", listing(network.nodes[:4], 3))

    def lie_at(self, ids: Sequence[str], shapes: Geometries) -> bool:
        """Whether places lie near the nodes that are named beside them, so that the ids are this network's."""
        assert self.network.positions is not None
        nodes = self.nodes(ids).which
        known = (nodes >= 0) & ~shapely.is_missing(shapes) & ~shapely.is_empty(shapes)
        points = shapely.get_coordinates(shapely.centroid(shapes[known]))
        metres = np.linalg.norm(on_sphere(points) - on_sphere(self.network.positions[nodes[known]]), axis=1)
        return bool(len(metres) and np.mean(metres <= _AGREEING_METRES) >= 0.8)

    def guessed_nodes(self, ids: Sequence[str], titles: Sequence[str], setting: str, answer: str) -> Found:
        """The ids as nodes, though nobody said so. `setting` and `answer` are how they would."""
        if self.network.numbered and not (titles and all(map(is_our_number, titles))):
            what = f"the ids in {listing(titles)}" if titles else "its ids"
            raise Question(
                f"{what} may be those of zones or of another network, since this network's nodes were numbered on "
                f"reading it; give coordinates, or the zones with {mention('zones')}. Use {mention(setting)} "
                f"{answer} if they are those numbers.",
                setting,
                {"They are this network’s node numbers": answer},
            )
        if titles and kind_named(titles[0]) == ZONE:
            otherwise = f"if that is wrong, give them with {mention('zones')}"
            return self.nodes(ids, f"each zone at the node of the same id ({otherwise})")
        return self.nodes(ids)

    def links(self, ids: Sequence[str], title: str) -> Found:
        """The ids as those of links, which pass half each to their two ends."""
        network = self.network
        attribute, links = links_with_ids(network, Columns({title: ids}), title, stated=True)
        column, sizes = {text: k for k, text in enumerate(links)}, np.array(list(map(len, links.values())))
        link, owner = np.concatenate(list(links.values())), np.repeat(np.arange(len(links)), sizes)
        ends, halves = np.append(network.source[link], network.target[link]), np.tile(0.5 / sizes[owner], 2)
        shares = sp.csr_array((halves, (ends, np.tile(owner, 2))), shape=(network.n_nodes, len(links)))
        index = np.array([column.get(id_text(each), -1) for each in ids], np.int64)
        how = f"by the links' {attribute!r}, half at each end"
        return Found(index, shares, LINK, how, "in the network", listing(list(links)[:4], 3))
