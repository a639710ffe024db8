"""Computing the plans that a screen puts first, until the leaders are known."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from rspcore.analysis.critical import Entry
from rspcore.arrays import Floats
from rspcore.engine.cores import thread_count
from rspcore.messages import advice, flag, message
from rspcore.progress import Monitor
from rspcore.report import counted
from rspcore.results.tables import best_first
from rspcore.study.screening import Screen
from rspcore.study.trials import Trials

#: For each leader that is wanted, at least and at most so many closures are computed.
_FEWEST, MOST = 2, 6
#: Fewer leaders than this would give too little evidence of how good the screen is.
_LEAST_LEADERS = 10
_CUTS = 3
_STAGE = "Computing the leaders"
_REMEDY = advice("screening", f"compute them all with {flag('exact')}")


class Search:
    """Computes entries exactly, and ranks them by the figure that `by` names."""

    def __init__(self, entries: list[Entry], trials: Trials, by: str, monitor: Monitor) -> None:
        self._entries, self._trials, self._by, self._monitor = entries, trials, by, monitor

    def note(self, screen: Screen) -> None:
        """Give each entry its rough figure, and the trips that it cuts off where no solve is needed to tell."""
        guesses, known = getattr(screen, self._by).tolist(), np.where(screen.certain, screen.cut_off, np.nan).tolist()
        figures = zip(self._entries, guesses, known, strict=True)
        self._entries = [replace(entry, screen=guess, cut_off=cut_off) for entry, guess, cut_off in figures]

    def every(self) -> None:
        with self._computing(range(len(self._entries)), "Computing every plan") as computed:
            list(computed)

    def leaders(self, screen: Screen, top: int, kind: str) -> list[str]:
        """Go down the screen's order until the rest cannot lead, or seem not to. Returns how that went."""
        wanted, guesses = max(top, _LEAST_LEADERS), getattr(screen, self._by)
        order, found, settled = best_first(guesses), [], False
        with self._computing(order[:-1][: MOST * wanted].tolist(), _STAGE) as computed:
            for entry in computed:
                found.append(getattr(entry, self._by))
                if settled := self._is_settled(np.array(found), guesses[order[: len(found) + 1]], top, wanted):
                    break
        if self._by == "extra_cost":
            self._worst_cuts(screen)
        count = sum(entry.exact for entry in self._entries)
        done = f"Computed {count:,} of {counted(len(order), kind)} exactly; the rest are only screened."
        leaders = best_first(np.array(found))[:top]
        if self._by == "cut_off":
            doubt = message(f"Warning: one that was only screened may cut off more; {_REMEDY}.")
            return [done, *([] if settled else [doubt])]
        lay = f"the screen's first {leaders.max() + 1:,} held the {counted(len(leaders), 'leader')}"
        if found[leaders[-1]] > 0 and (settled or 2 * leaders.max() < len(found)):
            return [f"{done[:-1]}. Of those computed, {lay}."]
        doubt = "the screen is a poor guide here, so one that was only screened may do more harm"
        return [done, message(f"Warning: {doubt}; {_REMEDY}.")]

    def in_order(self, top: int) -> tuple[list[Entry], int]:
        """The leaders and then the rest, and how many are leaders. Only their ranks are known."""

        def figure(entry: Entry) -> float:
            known: float = getattr(entry, self._by)
            return entry.screen if math.isnan(known) else known

        entries = sorted(self._entries, key=figure, reverse=True)
        leaders = [entry for entry in entries if entry.exact]
        if len(leaders) == len(entries):
            return entries, len(entries)
        if self._by == "cut_off":
            leaders = [entry for entry in leaders[:top] if entry.cut_off > 0]
        listed = set(leaders)
        return [*leaders, *(entry for entry in entries if entry not in listed)], min(top, len(leaders))

    def _worst_cuts(self, screen: Screen) -> None:
        """Compute those that may cut off most, so that the report can name one."""
        likely = [k for k in best_first(screen.cut_off)[:_CUTS].tolist() if screen.cut_off[k] > 0]
        unknown = [k for k in likely if math.isnan(self._entries[k].cut_off)]
        with self._computing(unknown, "Finding who is cut off") as computed:
            list(computed)

    def _is_settled(self, found: Floats, guesses: Floats, top: int, wanted: int) -> bool:
        """`guesses` are for those `found`, and then for the next."""
        leaders = best_first(found)[:top]
        least = found[leaders[-1]] if len(found) >= top else 0.0
        if self._by == "cut_off":
            return bool(guesses[-1] <= least * (1 + 1e-9))
        if len(found) < _FEWEST * max(wanted, leaders.max() + 1) or least <= 0:
            return False
        hopeful = guesses[:-1] > 0
        return bool(guesses[-1] * (found[hopeful] / guesses[:-1][hopeful]).max(initial=1e-9) < least)

    @contextmanager
    def _computing(self, chosen: Sequence[int], stage: str) -> Iterator[Iterator[Entry]]:
        """The entries in turn. Ordering a plan's network takes one core, so another plan is solved meanwhile."""
        pool = ThreadPoolExecutor(min(2, thread_count()), thread_name_prefix="rsp")
        tried = partial(self._trials.tried, setting="add" if self._by == "saving" else "close")

        def in_turn() -> Iterator[Entry]:
            results = pool.map(tried, [self._entries[k] for k in chosen])
            for done, k in enumerate(chosen):
                self._monitor.step(stage, done / len(chosen))
                self._entries[k] = next(results)
                yield self._entries[k]

        try:
            yield in_turn()
        finally:
            pool.shutdown(cancel_futures=True)
