"""Agreement with counted people and vehicles: unfitted on Barnsbury, and fitted on Barnsbury and Roanoke."""

import math
import time
from typing import Any

import numpy as np
import pandas

import rspcore
from benchmarks.measuring import at_least, at_most, race
from benchmarks.networks import shared_file
from benchmarks.rivals import cityseer_link_scores
from rspcore import Network, Study
from rspcore.arrays import Floats
from rspcore.counts.validation import Agreement, spearman

_RESAMPLES = 2000
_MODELS: dict[str, dict[str, Any]] = {
    "Ordinary betweenness (β = ∞)": {"beta": math.inf},
    "The paper's walker, β = 0.002": {"beta": 0.002},
    "The paper's walker, β = 0.03": {"beta": 0.03},
    "Turn walk: β = 0.01, turn cost 300 m, all pairs": {"beta": 0.01, "turn_cost": 300},
    "The same, within 2 km and by length": {"beta": 0.01, "turn_cost": 300, "within": 2000, "ends": "length"},
    "--preset walk": {"preset": "walk"},
}


def unfitted(network: Network, file: Any) -> None:
    """The preset was chosen with these counts in view, so its figure is not a held-out one."""
    counts = Study(network, counts=file).counts
    assert counts is not None
    flows = {name: rspcore.compute(network, **settings).links for name, settings in _MODELS.items()}
    flows["cityseer, shortest paths within 2 km"] = cityseer_link_scores(network, 2000, angular=False)
    flows["cityseer, angular, within 2 km"] = rival = cityseer_link_scores(network, 2000, angular=True)
    sites = [np.flatnonzero(counts.sites == site) for site in np.unique(counts.sites)]
    drawn = np.random.default_rng(0).integers(len(sites), size=(_RESAMPLES, len(sites)))
    resamples = [np.concatenate([sites[k] for k in each]) for each in drawn]

    def resampled(links: Floats) -> Floats:
        past = counts.cover @ links
        return np.array([spearman(counts.values[rows], past[rows]) for rows in resamples])

    print(f"Barnsbury, {len(counts.values)} pedestrian gates: Spearman, and its 95 % bootstrap interval by site")
    for name, links in flows.items():
        low, high = np.percentile(resampled(links), [2.5, 97.5])
        print(f"  {name:<66}{spearman(counts.values, counts.cover @ links):10.3f}   {low:.2f} to {high:.2f}")
    low, high = np.percentile(resampled(flows["--preset walk"]) - resampled(rival), [2.5, 97.5])
    print(f"  --preset walk less cityseer's angular: {low:+.3f} to {high:+.3f}")
    at_least(
        "--preset walk (chosen on these counts)", spearman(counts.values, counts.cover @ flows["--preset walk"]), 0.79
    )


def fitted(network: Network, counts: Any, goals: dict[str, float], **settings: Any) -> None:
    plain = race({"run": lambda: rspcore.compute(network, 0.01)}, 5)["run"]
    start = time.perf_counter()
    fit = rspcore.fit(network, counts, **settings)
    seconds = time.perf_counter() - start
    print(f"\n{network.name}, fitted", *(f"  {line}" for line in fit.summary()), sep="\n")
    for name, goal in goals.items():
        at_least(f"held-out {name}", getattr(fit, name), goal)
    at_most(f"the fit ({seconds:.1f} s) ÷ (150 × all pairs ({plain:.3f} s) + 20 s)", seconds / (150 * plain + 20), 1)


def main() -> None:
    barnsbury, gates = rspcore.load(shared_file("barnsbury-streets.gpkg")), shared_file("barnsbury-pedestrians.geojson")
    unfitted(barnsbury, gates)
    fitted(barnsbury, gates, {"spearman": 0.80})

    roanoke = rspcore.load(shared_file("roanoke.csv"), nodes=shared_file("roanoke-nodes.csv"), directed=True)
    table = pandas.read_csv(shared_file("roanoke-counts.csv"))
    trips = {"source_weights": "population", "target_weights": "jobs", "gateways": "gateway"}
    fitted(roanoke, table.drop(columns="agency_model"), {"spearman": 0.82, "r2": 0.83}, **trips)
    agency = Agreement.of(*(table[name].to_numpy(float) for name in ("count", "agency_model")))
    print(f"  The agency's model, probably tuned on these counts: Spearman {agency.spearman:.3f}, R² {agency.r2:.3f}")
    counts = Study(roanoke, counts=table.drop(columns="agency_model")).counts
    assert counts is not None
    for name, settings in (("Ordinary betweenness", {"beta": math.inf}), ("--preset drive", {"preset": "drive"})):
        past = counts.cover @ rspcore.compute(roanoke, **settings).links
        print(f"  {name}, unfitted: Spearman {spearman(counts.values, past):.3f}")


if __name__ == "__main__":
    main()
