"""Which links or streets the network cannot do without, and which new links it would gain most from."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import reduce
from numbers import Integral
from typing import Any

import numpy as np

from rspcore.analysis.critical import Critical, Entry, Kind
from rspcore.arrays import Ints
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.finding import id_pairs, link_ids, links_between, node_with_id
from rspcore.places.streets import streets_of
from rspcore.plans import Changes, Planned
from rspcore.plans.adding import new_links, with_links_of
from rspcore.results.scores import Scores
from rspcore.settings import Plan, TravellerSettings
from rspcore.settings.kinds import names_data
from rspcore.study.command import FROM_PYTHON
from rspcore.study.files import is_file
from rspcore.study.leaders import MOST, Search
from rspcore.study.screening import screened
from rspcore.study.trials import Trials
from rspcore.study.walks import Walks

#: Up to this many links, trying every closure takes only seconds.
SMALL = 400
TOP = 20

BANS = "A closure that cuts trips off only because of a banned turn is found only if it is computed."
WANDERING = (
    "A closure also ends the detours that led over it, so at this β some lower the cost of trips. "
    "Judge closures at a β that people have."
)


@dataclass(frozen=True, kw_only=True)
class Wanted:
    """The arguments of `Study.critical`, checked."""

    top: int
    streets: bool
    by: str
    exact: bool
    candidates: Any

    def __post_init__(self) -> None:
        if not (isinstance(self.top, Integral) and self.top >= 1):
            raise InputError(f"top is {self.top!r}; give a whole number of 1 or more.")
        if self.by not in ("extra_cost", "cut_off"):
            raise InputError(f"Closures cannot be ranked by {self.by!r}; choose 'extra_cost' or 'cut_off'.")
        if self.candidates is not None and (self.streets or self.by == "cut_off"):
            raise InputError("Candidates are ranked as single links, by their saving; leave out streets and cut-offs.")

    def flags(self) -> dict[str, Any]:
        """Those that are not at their defaults."""
        top, by = None if self.top == TOP else self.top, None if self.by == "extra_cost" else self.by
        file = self.candidates if self.candidates is None or names_data(self.candidates) else FROM_PYTHON
        return {"top": top, "streets": self.streets, "by": by, "exact": self.exact, "candidates": file}


@dataclass(frozen=True)
class CriticalQuestion:
    """`planned` is `plan`, like for like. `present` makes the study's own scores of the walks."""

    plan: Plan
    planned: Planned
    travellers: TravellerSettings
    walks: Walks
    present: Callable[[Walks], Scores]

    def answer(self, wanted: Wanted) -> Critical:
        if self.walks.effort.samples is not None:
            raise InputError("These figures are exact, so they take no sample; ask for fewer leaders to save time.")
        kind: Kind = "candidate" if wanted.candidates is not None else "street" if wanted.streets else "link"
        planned, top, by = self.planned, wanted.top, "saving" if kind == "candidate" else wanted.by
        drawn, marks, notes = planned.network, planned.changes, list[str]()
        if kind == "candidate":
            entries, drawn, notes = _candidates(wanted.candidates, planned, self.travellers)
            marks = _with_added(planned, drawn.n_links)
        else:
            entries = _closures(self.plan, planned, wanted.streets)
        trials = Trials(self.walks, self.plan, planned)
        if not trials.flows.trips:
            raise InputError("No trip is made on this network, so no link matters; check who travels, and the plan.")
        scores, search = self.present(self.walks), Search(entries, trials, by, self.walks.effort.monitor)
        screen = None if kind == "candidate" else screened(entries, self.walks, planned, trials.flows)
        if screen is not None:
            search.note(screen)
        if screen is None or wanted.exact or drawn.n_links <= SMALL or len(entries) <= MOST * top:
            search.every()
        else:
            notes += search.leaders(screen, top, kind)
            notes += [BANS] if self.walks.kinds[0].meets_bans(planned.travelled) else []
        entries, ranked = search.in_order(top)
        if by == "extra_cost" and any(entry.cost_change < -1e-4 and not entry.cut_off for entry in entries[:top]):
            notes.append(WANDERING)
        if self.plan:
            notes.append("Each figure is that of one more change to the plan, against the plan.")
        return Critical(
            scores=scores,
            network=drawn,
            changes=marks,
            kind=kind,
            by=by,
            entries=tuple(entries),
            ranked=ranked,
            trips=trials.flows.trips,
            cost=trials.cost,
            asked={"beta": self.walks.beta, **wanted.flags()},
            notes=(*notes, *(note for note in scores.notes if note.startswith("Warning:"))),
        )


def _closures(plan: Plan, planned: Planned, streets: bool) -> list[Entry]:
    """What a plan can still close: today's links, outside the margin, as far as they are open."""
    today, network = planned.today, planned.network
    changes = planned.changes or Changes.none(today.n_links)
    # Closing a link also closes the copy of it that a plan has turned round, which stands last.
    stands_for = np.arange(today.n_links)
    for link in range(today.n_links + new_links(today, plan.add).n_links, network.n_links):
        for original in links_between(today, int(network.target[link]), int(network.source[link]))[:1]:
            stands_for[original] = link
    is_open, inside = ~changes.closed[stands_for], today.ranked(True)
    if not streets:
        links = np.flatnonzero(is_open & inside).tolist()
        entries = [Entry(label=today.link_labels[k], links=stands_for[[k]], plan=(link_ids(today, k),)) for k in links]
    elif not (named := streets_of(today)).labels:
        raise InputError("No link of this network has a name, so there are no streets to rank; rank its links.")
    else:
        entries = [
            Entry(label=label, links=stands_for[links[is_open[links]]], plan=_street_plan(today, label, links))
            for label, links in zip(named.labels, map(named.links, range(len(named.labels))), strict=True)
            if (is_open & inside)[links].any()
        ]
    if not entries:
        raise InputError(f"No {'street' if streets else 'link'} is open, so there is none to close; check the plan.")
    return entries


def _street_plan(network: Network, label: str, links: Ints) -> tuple[Hashable, ...]:
    """A street's name, unless a plan would take that for ids, as it may "7"."""
    if node_with_id(network, label) is None and next(id_pairs(network, label), None) is None:
        return (label,)
    return tuple(link_ids(network, link) for link in links.tolist())


def _candidates(given: Any, planned: Planned, travellers: TravellerSettings) -> tuple[list[Entry], Network, list[str]]:
    """An entry for each; the plan's network with all of them at its end; and how the file was read."""
    today, notes = planned.today, list[str]()
    if is_file(given):
        from rspcore.readers.travel.candidates import read_candidates

        named, notes = read_candidates(given, today, travellers)
    else:
        named = [("", name) for name in Plan(add=given).add]
    if not named:
        raise InputError("There are no candidates; give a file of links to add, or a list of pairs of nodes.")
    entries, parts, first = [], [], planned.network.n_links
    for label, name in named:
        part = new_links(today, [name])
        parts.append(part.replace(link_labels=[label] * part.n_links) if label else part)
        entries.append(Entry(label=parts[-1].link_labels[0], links=first + np.arange(part.n_links), plan=(name,)))
        first += part.n_links
    return entries, with_links_of(planned.network, reduce(with_links_of, parts)), notes


def _with_added(planned: Planned, count: int) -> Changes:
    own = planned.network.n_links
    changes = (planned.changes or Changes.none(own)).moved(np.arange(own), count)
    changes.closed[own:], changes.added[own:] = False, True
    return changes
