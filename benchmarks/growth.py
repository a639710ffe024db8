"""Time and memory against size, on generated streets: `python -m benchmarks.growth` (two minutes)."""

from benchmarks.measuring import in_new_process

# An exact run costs the same for every block of targets, so its rate over a few seconds gives its whole time.
_RUN = """
import threading, time, rspcore
from benchmarks.networks import street_like
from rspcore.measures.request import structure_of
for beta in (0.001, 10):
    rspcore.compute(street_like(100), beta, samples=8)
network, cancel, marks = street_like({n}), threading.Event(), []
def progress(stage, done):
    if done:
        marks.append((time.perf_counter(), done))
        if marks[-1][0] - marks[0][0] > 10:
            cancel.set()
start = time.perf_counter()
structure_of(network).pattern
ordered = time.perf_counter()
try:
    rspcore.compute(network, 0.001, progress=progress, cancel=cancel)
except rspcore.Cancelled:
    pass
(first, a), (last, b) = marks[0], marks[-1]
structure_of(network).compact_order
before = time.perf_counter()
rspcore.compute(network, 0.001, samples=1024)
exact = first - ordered + (last - first) * (1 - a) / (b - a)
print(structure_of(network).entries / {n}, ordered - start, exact, b, time.perf_counter() - before)
"""


def main() -> None:
    print("Generated streets, simple at β = 0.001")
    print("      nodes  fill/node  ordering s     exact s  (part run)  1,024 samples s   peak MB")
    for n in (10_000, 30_000, 100_000, 300_000, 1_000_000):
        words, peak = in_new_process(_RUN.format(n=n))
        fill, ordering, exact, part, sampled = map(float, words)
        print(f"  {n:9,}{fill:11.1f}{ordering:12.2f}{exact:12.1f}{part:12.1%}{sampled:17.2f}{peak:10.0f}", flush=True)


if __name__ == "__main__":
    main()
