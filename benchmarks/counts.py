"""Agreement with counted people, cycles and cars in five cities, with one set of defaults; and a large fit's memory."""

import math
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas

import rspcore
from benchmarks.counted_places import counted_places
from benchmarks.measuring import at_least, at_most, chosen_parts, in_new_process, race
from benchmarks.networks import shared_file
from rspcore import Study
from rspcore.arrays import Ints, Mask
from rspcore.counts.counts import Counts, Match
from rspcore.counts.doubts import count_places, lopsided
from rspcore.counts.link_facts import LinkFacts
from rspcore.counts.regression import Regression, Sample
from rspcore.counts.validation import Agreement, spearman
from rspcore.settings import Effort

_NEW, _SITES, _DRAWS = 6, 30, 100


def fitted() -> None:
    """`rsp fit` on each set."""
    found: list[float] = []
    for name, _, study in counted_places():
        plain = race({"run": partial(rspcore.compute, study.network, 0.01)}, 3)["run"]
        start = time.perf_counter()
        fit = study.fit()
        seconds, counts, test = time.perf_counter() - start, fit.tested.counts, fit.tested.at_random
        given = sum(match.how not in ("blank", "added") for match in counts.matches)
        matched = f"{len(counts.used):,} of {given:,} counts matched, at {counts.sites.max() + 1:,} sites"
        print(f"\n{name}: {matched}", *(f"  {line}" for line in fit.summary()), sep="\n")
        at_least("held-out Spearman less inverse distance's", fit.spearman - test["nearest"].spearman, 0)
        if len(found) >= _NEW:
            at_least("held-out Spearman", fit.spearman, 0.87)
        at_most(
            f"the fit ({seconds:.1f} s) ÷ (150 × all pairs ({plain:.3f} s) + 20 s)", seconds / (150 * plain + 20), 1
        )
        found.append(fit.spearman)
    print()
    at_least("mean held-out Spearman of the first six", float(np.mean(found[:_NEW])), 0.72)


def few() -> None:
    """The estimate from 30 sites, judged on all the others."""
    print(
        f"From {_SITES} sites, the mean of {_DRAWS} draws. Spearman; then the share of other counts in their interval;"
    )
    print("then the share of draws that are warned of, from the busier half and from links at random.")
    heads = ("Spearman", "random", "clustered", "busier", "warned", "warned")
    print(" " * 22, *(f"{head:>10}" for head in heads))
    rows = []
    for name, _, study in counted_places():
        assert study.counts is not None
        rows.append(_from_few(study._count_questions.facts(Effort())[0], study.counts))
        print(f"  {name:<20}", *(f"{figure:10.2f}" for figure in rows[-1]), flush=True)
    mean = np.mean(rows, axis=0)
    at_least("mean Spearman of the first six", float(np.mean(rows[:_NEW], axis=0)[0]), 0.58)
    at_least("mean share in the intervals after random sites", mean[1], 0.85)
    at_most("the same", mean[1], 0.95)
    at_least("mean share in the intervals after clustered sites", mean[2], 0.8)
    at_least("draws from Roanoke's busier half that are warned of", rows[-1][4], 0.9)
    at_least("the same over all eight sets", mean[4], 0.9)
    at_most("draws of links at random that are warned of", mean[5], 0.1)


def _from_few(facts: LinkFacts, counts: Counts) -> list[float]:
    random, values, sites = np.random.default_rng(0), counts.values, counts.sites
    sample, places = Sample.of(facts, counts.cover, values, sites), count_places(facts, counts)
    by_count = np.argsort(-np.bincount(sites, values) / np.bincount(sites), kind="stable")
    busier = by_count[: len(by_count) // 2]

    def drawn(among: Ints) -> Mask:
        return np.isin(sites, random.permutation(among)[:_SITES])

    def clustered() -> Mask:
        nearest = sites[np.argsort(np.hypot(*(places - places[random.integers(len(places))]).T))]
        return np.isin(sites, list(dict.fromkeys(nearest))[:_SITES])

    def judged(draw: Callable[[], Mask]) -> list[float]:
        figures = []
        for rows in (draw() for _ in range(_DRAWS)):
            guess, others = Regression(sample, rows).on_sample(~rows), values[~rows]
            inside = (guess.low <= others) & (others <= guess.high)
            figures.append([spearman(others, guess.value), float(inside.mean())])
        return [*np.mean(figures, axis=0)]

    def warned(draw: Callable[[], list[Match]]) -> float:
        chosen = (Counts(counts.network, tuple(draw()), "", False, ()) for _ in range(_DRAWS))
        return float(np.mean([any(lopsided(facts, each)) for each in chosen]))

    def any_links() -> list[Match]:
        links = random.choice(counts.network.n_links, _SITES, replace=False).tolist()
        return [Match(1, "", "", 1.0, "ids", (link,), "", None) for link in links]

    return [
        *judged(lambda: drawn(by_count)),
        *(judged(clustered)[1], judged(lambda: drawn(busier))[1]),
        *(warned(lambda: [counts.used[k] for k in np.flatnonzero(drawn(busier))]), warned(any_links)),
    ]


def unfitted() -> None:
    """`walk` was chosen with Barnsbury's counts in view, and `drive` with Roanoke's."""
    from benchmarks.rivals import cityseer_link_scores

    print("Unfitted Spearman. cityseer is within 2 km, and for cars 5 km.")
    print(" " * 22, *(f"{head:>10}" for head in ("ordinary", "preset", "cityseer", "angular")))
    for name, preset, study in counted_places():
        network, counts, metres = study.network, study.counts, 5000 if preset == "drive" else 2000
        assert counts is not None
        flows = [rspcore.compute(network, math.inf).links, Study(network, preset=preset).scores().links]
        if not network.directed:
            flows += [cityseer_link_scores(network, metres, angular=angular) for angular in (False, True)]
        print(f"  {name:<20}", *(f"{spearman(counts.values, counts.cover @ each):10.2f}" for each in flows), flush=True)
    table = pandas.read_csv(shared_file("roanoke-counts.csv"))
    agency = Agreement.of(*(table[name].to_numpy(float) for name in ("count", "agency_model")))
    print(f"  Roanoke's own model, probably tuned on its counts: Spearman {agency.spearman:.2f}, R² {agency.r2:.2f}")


def large() -> None:
    """2,000 counts on 100,000 links, with the sample that the page would take."""
    words, megabytes = in_new_process("""
import time, numpy as np, rspcore
from benchmarks.networks import street_like
town, random = street_like(71_500), np.random.default_rng(0)
flows = rspcore.compute(town, 0.02, within=1000).links
links = random.choice(town.n_links, 2000, replace=False)
values = (20 + 300 * flows[links] / flows.mean()) * random.lognormal(0, 0.3, len(links))
start = time.perf_counter()
rspcore.fit(town, dict(zip(zip(town.source[links].tolist(), town.target[links].tolist()), values)), samples=1024)
print(town.n_links, round(time.perf_counter() - start))
""")
    at_most(f"GB for 2,000 counts on {int(words[0]):,} links ({words[1]} s)", megabytes / 1000, 4)


if __name__ == "__main__":
    for part in chosen_parts(fitted, few, unfitted, large):
        part()
