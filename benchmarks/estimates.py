"""How good estimates from 1,024 nodes are on Philadelphia: `python -m benchmarks.estimates` (three minutes)."""

import time

import numpy as np
from scipy.stats import spearmanr

from benchmarks.measuring import at_least, at_most, show_times
from benchmarks.networks import real
from rspcore import compute

_SEEDS = 5
_TARGET_ERRORS: dict[str, float] = {"simple": 0.02, "net": 0.05}


def main() -> None:
    network = real("philadelphia")
    for measure, target in _TARGET_ERRORS.items():
        print(f"Philadelphia, {measure} at β = 0.001 from 1,024 samples; the worst of {_SEEDS} seeds")
        exact = compute(network, 0.001, measure=measure).nodes
        best = np.argsort(-exact)
        start = time.perf_counter()
        runs = [compute(network, 0.001, measure=measure, samples=1024, seed=seed) for seed in range(_SEEDS)]
        show_times({"one estimate": (time.perf_counter() - start) / _SEEDS})
        errors = np.abs([run.nodes - exact for run in runs])
        covered = errors <= 2 * np.array([run.node_stderr for run in runs])
        at_most("median error, top 1 %", np.median((errors / exact)[:, best[: len(best) // 100]], axis=1).max(), target)
        at_least(
            "share within ±2 standard errors, top 10 %", covered[:, best[: len(best) // 10]].mean(axis=1).min(), 0.9
        )
        correlation = min(spearmanr(exact, run.nodes).statistic for run in runs)
        if measure == "simple":
            at_least("Spearman correlation, all nodes", correlation, 0.99)
        else:
            print(f"  Spearman correlation, all nodes: {correlation:.4f}")


if __name__ == "__main__":
    main()
