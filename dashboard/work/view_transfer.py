"""Carrying a view's places and amounts over to another reading of its network."""

import math
from collections.abc import Iterable, Iterator, Mapping

from dashboard.view import PLAN_FIELDS, Item, Stated, joined, several
from dashboard.wording import Routine
from dashboard.work.names import name
from dashboard.work.places import arc_text, items_of, node_items, place_of
from dashboard.work.plan_edits import sound_part
from dashboard.work.studies import plan_keywords
from rspcore import Network, Study
from rspcore.places.finding import id_pairs, link_text
from rspcore.places.links import opposite_links
from rspcore.places.pairing import Matching
from rspcore.plans import Entry, entries_of, with_added
from rspcore.settings import Plan, text_of
from rspcore.settings.kinds import number

NODE_FIELDS = {"from": "the trip’s origin", "to": "the trip’s destination", "follow": "followed", "link_from": "chosen"}
_DONE = {"close": "closed", "add": "added", "one_way": "one-way", "cost_factor": "cost changed", "via": "passed"}
_FURTHEST_MOVE = 100.0
_UNITS = {"m": "metres", "s": "seconds"}


def carried(texts: Mapping[str, str], old: Network, new: Network) -> tuple[dict[str, str], list[str]]:
    """The parameters that state the same on `new`, and a sentence for each thing that could not be kept as it was."""
    carrier = _Carrier(old, new)
    changes = {field: joined(carrier.nodes(texts[field], role)) for field, role in NODE_FIELDS.items()}
    changes["via"] = joined(dict.fromkeys(new for text in several(texts["via"]) for new in carrier.passed(text)))
    changes["pick"] = carrier.pick(texts["pick"])
    for prefix in ("", "vs_"):
        plan = carrier.plan(Stated.of(sound_part(old, Stated.of(texts, PLAN_FIELDS, prefix))[0], PLAN_FIELDS))
        changes |= {prefix + setting: joined(dict.fromkeys(plan[setting])) for setting in PLAN_FIELDS}
    changes["count_match"] = joined(map(carrier.correction, several(texts["count_match"])))
    if carrier.rate != 1:
        powers = {"beta": -1, "versus_beta": -1, "turn_cost": 1, "within": 1, "decay": 1}
        powers |= {f"fix_{field}": powers[field] for field in ("beta", "turn_cost", "within")}
        amounts = {field: number(texts[field]) * carrier.rate**power for field, power in powers.items()}
        if amounts := {field: amount for field, amount in amounts.items() if 0 < amount < math.inf}:
            changes |= {field: text_of(float(f"{amount:.3g}")) for field, amount in amounts.items()}
            note = f"Costs are now in {_UNITS[new.cost_unit]}, so β and the distances were converted."
            carrier.notes.append(Routine(note))
    return changes, carrier.notes


class _Carrier:
    def __init__(self, old: Network, new: Network) -> None:
        self.old, self.new, self.matching = old, new, Matching(old, new)
        self.notes: list[str] = []
        kinds = {each.report.options.get("network") for each in (old, new)}
        self.other_streets = len(kinds) > 1 and old.geographic and new.geographic
        #: The new cost of what cost 1.
        self.rate = 1.0
        if {old.cost_unit, new.cost_unit} == _UNITS.keys():
            before, after = Study(old).metres_per_cost, Study(new).metres_per_cost
            self.rate = before / after if before and after else 1.0

    def nodes(self, text: str, role: str) -> Iterator[str]:
        for item in node_items(self.old, *several(text)):
            yield from self._ids([item.position], role)

    def pick(self, place: str) -> str:
        items = items_of(self.old, place)
        if not items or place.startswith("street:"):
            return place
        k = items[0].position
        if not items[0].is_link:
            return "".join(f"node:{node}" for node in self._ids([k], "selected"))
        if arcs := self.matching.arcs(k, int(self.old.source[k])):
            return place_of(self.new, Item(True, arcs[0][0]))
        self._lost(items[0], "selected")
        return ""

    def passed(self, text: str) -> list[str]:
        """A node or a link that trips pass. A street's name and an area need no carrying."""
        if node_items(self.old, text):
            return list(self.nodes(text, "passed"))
        if not (any(id_pairs(self.old, text)) and (items := items_of(self.old, f"link:{text}"))):
            return [text]
        arcs = [arc for item in items for arc in self._arcs(item.position, int(self.old.source[item.position]), "via")]
        one_direction = self.old.directed and self.new.directed
        return [link_text(self.new, k) for k, start in arcs if not one_direction or self.new.source[k] == start]

    def correction(self, text: str) -> str:
        """A count that was put on links. Where one has been split, it stays on a single part."""
        (number, _, what), links = text.partition("="), set()
        for item in (item for part in what.split("+") for item in items_of(self.old, f"link:{part}") if what != "none"):
            arcs = self.matching.arcs(item.position, int(self.old.source[item.position]))
            if not arcs:
                self._lost(item, f"count {number}")
            for link, start in arcs[:1]:
                both = {link, int(opposite_links(self.new)[link])} - {-1}
                links |= {k for k in both if len(both) == 1 or not self.old.directed or self.new.source[k] == start}
        return f"{number}={'+'.join(link_text(self.new, link) for link in sorted(links)) or 'none'}"

    def plan(self, stated: Stated) -> dict[str, list[str]]:
        plan, result = Plan(**plan_keywords(stated)), {setting: list[str]() for setting in PLAN_FIELDS}
        for entry in entries_of(self.old, plan):
            for setting, text in self._entry(entry, plan):
                result[setting].append(text)
        return result

    def _entry(self, entry: Entry, plan: Plan) -> Iterator[tuple[str, str]]:
        old, setting = self.old, entry.setting
        if entry.street:
            yield setting, entry.texts[0]
        elif setting == "close" and entry.nodes and (links := self._passing(entry.nodes[0])):
            yield from ((setting, link_text(self.new, link)) for link in links)
        elif entry.nodes:
            if ids := self._ids(entry.nodes, _DONE[setting]):
                priced = entry.amount is not None and entry.texts[0] != text_of([old.nodes[k] for k in entry.nodes])
                yield setting, text_of([*ids, *([float(f"{(entry.amount or 0) * self.rate:.12g}")] if priced else [])])
        elif setting == "one_way":
            network = with_added(old, plan)
            for link, tail in entry.tails.items():
                if link < old.n_links:
                    yield from ((setting, self._order(k, start)) for k, start in self._arcs(link, tail, setting))
                elif ids := self._ids([tail, network.source[link] + network.target[link] - tail], _DONE[setting]):
                    yield setting, ",".join(ids)
        else:
            for link in entry.links:
                yield from self._link(entry, link)

    def _passing(self, node: int) -> list[int]:
        """The links through a junction that other travellers do not have, such as a footpath's crossing of a road."""
        return self.matching.passing(node) if self.other_streets and self.matching.node(node) is None else []

    def _link(self, entry: Entry, link: int) -> Iterator[tuple[str, str]]:
        """A closure or a factor. One for a single direction of a two-way street stays so, where it can."""
        old, new, back = self.old, self.new, int(opposite_links(self.old)[link])
        one_direction = back >= 0 and back not in entry.links
        factor = "" if entry.amount is None else f",{text_of(entry.amount)}"
        for k, start in self._arcs(link, int(old.source[link]), entry.setting):
            if one_direction and not new.directed and not factor:
                yield "one_way", arc_text(new, k, int(new.source[k] + new.target[k] - start))
            elif not (one_direction and new.directed and new.source[k] != start):
                yield entry.setting, link_text(new, k) + factor

    def _order(self, link: int, tail: int) -> str:
        back = int(opposite_links(self.new)[link])
        return arc_text(self.new, back if back >= 0 and self.new.source[link] != tail else link, tail)

    def _arcs(self, link: int, tail: int, setting: str) -> list[tuple[int, int]]:
        if not (arcs := self.matching.arcs(link, tail)):
            self._lost(Item(True, link), _DONE[setting])
        return arcs

    def _ids(self, nodes: Iterable[int], role: str) -> list[str]:
        """The new ids of all these nodes, or none."""
        found = {node: self._node(node, role) for node in nodes}
        for node in (node for node, match in found.items() if match is None):
            self._lost(Item(False, node), role)
            return []
        return [str(self.new.nodes[match]) for match in found.values() if match is not None]

    def _node(self, node: int, role: str) -> int | None:
        """On other travellers' streets, the end of a trip or of a new link goes to the nearest junction."""
        match = self.matching.node(node)
        if match is None and self.other_streets and role != _DONE["close"]:
            nearest, metres = self.matching.nearest(node)
            if metres <= _FURTHEST_MOVE:
                was, now = name(self.old, Item(False, node)), name(self.new, Item(False, nearest))
                self._note(f"{was} ({role}) is no junction of these streets, and moved {metres:.0f} m to {now}.")
                return nearest
        return match

    def _lost(self, item: Item, role: str) -> None:
        self._note(f"{name(self.old, item)} ({role}) is not in the network as it is read now.")

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)
