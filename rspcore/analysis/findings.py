"""What a plan does to trips, in sentences and in figures."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rspcore.measures.kept_trips import JOINED_IN_VAIN
from rspcore.results.change import length_noun, relative_change, signed_percent, verdict
from rspcore.results.wording import LEAST_CHANGE, amount_text, percent_text

if TYPE_CHECKING:
    from rspcore.analysis.effect import Effect


class Findings:
    def __init__(self, effect: "Effect") -> None:
        self._effect = effect
        self._modelled = effect.before.prediction is not None
        self._noun = "trips" if effect.before.in_trips else "origin–destination pairs"
        self._by_weight = ", by trip weight" if effect.weighted and not effect.before.in_trips else ""
        self._may_join = bool(effect.pairs_joined or effect.before.changes or effect.changes.added.any())
        self._moved = bool(effect.pairs_out_of_reach or effect.pairs_into_reach)
        self._corners = any(scores.turning for scores in effect.computations)

    def sentences(self) -> list[str]:
        effect = self._effect
        people = effect.after.carried.sentences(effect.unit) if effect.after.carried else []
        new = (note for note in effect.after.notes if note not in (*effect.before.notes, *people))
        notes = [*(f"Under the plan: {note}" for note in new), *people]
        trust = [] if effect.after.prediction is None else [effect.after.prediction.trust]
        warnings = (note for note in effect.after.notes if note.startswith("Warning:") and note in effect.before.notes)
        trips = *self._cut(), *self._joined(), *self._reach(), *self._in_all()
        return [*trips, self._length(), *self._paradox(), *notes, *trust, *warnings]

    def figures(self) -> list[tuple[str, str]]:
        effect, noun = self._effect, length_noun(self._effect.network)
        cost, length, carried = effect.cost_change, effect.length_change, effect.after.carried
        headline = "–" if cost is None else signed_percent(cost, effect.cost_change_stderr)
        plain = f"mean trip {noun if effect.network.cost_unit else 'length'}"
        figures = [(headline, "mean trip cost, with corners" if self._corners else plain)]
        if self._corners and length is not None:
            figures.append((signed_percent(length, effect.length_change_stderr), f"{noun} alone"))
        what = "trips" if effect.in_shares or effect.before.in_trips else "pairs"
        if carried is not None and effect.before.carried is None:
            figures.append((effect.unit.number(carried.cut_off), f"{effect.unit.noun} cut off"))
        else:
            figures.append((self._number(effect.pairs_cut), f"{what} cut off"))
        if self._may_join:
            figures.append((self._number(effect.pairs_joined), f"{what} newly joined"))
        if self._moved or effect.pairs_reweighted:
            figures.append((signed_percent(relative_change(effect.pairs, effect.pairs_after)), "trips in all"))
        return figures

    def _number(self, pairs: float) -> str:
        effect = self._effect
        return percent_text(pairs / effect.pairs) if pairs and effect.pairs and effect.in_shares else amount_text(pairs)

    def _part(self, pairs: float) -> str:
        whole = self._effect.pairs
        if self._effect.in_shares:
            return f"{percent_text(pairs / whole)} of the {'modelled ' if self._modelled else ''}trips"
        share = percent_text(pairs / whole) + self._by_weight
        return f"{amount_text(pairs)} of {amount_text(whole)} {self._noun} ({share})"

    def _gain(self, pairs: float, what: str) -> str:
        if self._effect.in_shares and self._effect.pairs:
            return f"New trips that {what} add {percent_text(pairs / self._effect.pairs)} to all trips."
        return f"{amount_text(pairs)} {self._noun} {what}{self._by_weight}."

    def _cut(self) -> Iterator[str]:
        effect = self._effect
        if effect.pairs_cut:
            own = ", a closed node's own trips included" if len(effect.closed_nodes) else ""
            yield f"{self._part(effect.pairs_cut)} are cut off{own}."
        elif not (effect.after.carried and effect.after.carried.cut_off):
            yield "No trip is cut off." if self._modelled else "No pair is cut off."

    def _joined(self) -> Iterator[str]:
        if self._effect.pairs_joined:
            yield self._gain(self._effect.pairs_joined, "are newly joined")
        elif self._may_join and JOINED_IN_VAIN not in self._effect.after.notes:
            yield "No pair is newly joined."

    def _reach(self) -> Iterator[str]:
        effect = self._effect
        if effect.pairs_out_of_reach:
            part = self._part(effect.pairs_out_of_reach)
            yield f"{part} fall out of reach: they keep a route, but it is now too long."
        if effect.pairs_into_reach:
            yield self._gain(effect.pairs_into_reach, "come into reach")

    def _in_all(self) -> Iterator[str]:
        """The rest of the account, where trips also come and go between places that have some before and after."""
        effect, gain = self._effect, self._effect.pairs_reweighted
        if not (gain and effect.pairs):
            return
        amount = percent_text(abs(gain) / effect.pairs) + " of all trips"
        if not effect.in_shares:
            amount = (
                f"{amount_text(abs(gain))} {self._noun} ({percent_text(abs(gain) / effect.pairs)}{self._by_weight})"
            )
        why = "as their least costs change"
        if "per_source" in effect.after.settings:
            why = "as each source shares out its trips again"
        yield f"On balance the other pairs {'gain' if gain > 0 else 'lose'} {amount}, {why}."
        change = relative_change(effect.pairs, effect.pairs_after)
        more = f"{percent_text(abs(change))} {'more' if change > 0 else 'fewer'} trips"
        yield f"In all there are {more if change else 'as many trips as before'}."

    def _paradox(self) -> Iterator[str]:
        """A word on a plan that only hinders and yet saves, or the other way round."""
        effect, changes = self._effect, self._effect.changes
        change, noise = effect.cost_change or 0.0, max(LEAST_CHANGE, 2 * (effect.cost_change_stderr or 0.0))
        hinders = (changes.closed | (changes.one_way != 0) | (changes.factor > 1)).any()
        eases = (changes.added | (changes.factor < 1)).any()
        if effect.before.changes is None and change < -noise and not eases:
            yield "No route gets better: the saving is that of detours which travellers at this β no longer make."
        if effect.before.changes is None and change > noise and not hinders:
            yield "No route gets worse: the rise is that of new detours which travellers at this β make."

    def _length(self) -> str:
        effect = self._effect
        if effect.mean_cost_before is None or effect.mean_cost_after is None:
            if self._moved:
                return "No trip is within reach both before and after."
            return f"No trip is possible {'both before and after' if effect.pairs_joined else 'any more'}."
        lengths = (effect.mean_length_before or 0.0, effect.mean_length_after or 0.0) if self._corners else None
        costs = effect.mean_cost_before, effect.mean_cost_after
        words = verdict(
            effect.network, costs, lengths, stderrs=(effect.cost_change_stderr, effect.length_change_stderr)
        )
        if any(scores.changes and (scores.changes.factor != 1).any() for scores in effect.computations):
            words += ", with the multiplied costs in both" if lengths else ", counting the multiplied costs"
        trips = "Trips that are still possible" if effect.pairs_cut else "Trips"
        trips = "Trips that are possible both before and after" if effect.pairs_joined else trips
        trips = "Trips that are within reach both before and after" if self._moved else trips
        if effect.sampled_targets:
            error = "; ± is one standard error" if "±" in words else ""
            words += f" (estimate from {effect.sampled_targets:,} destinations{error})"
        return f"{trips} {words}."
