"""All benchmarks in turn, each in a process of its own. Run them while the machine does nothing else."""

import subprocess
import sys

for name in (
    "manhattan",
    "interface",
    "first_minute",
    "reading",
    "estimates",
    "graphs",
    "growth",
    "local",
    "turns",
    "zones",
    "plans",
    "critical",
    "via",
    "closeness",
    "counts",
    "count_files",
    "cities",
    "avx2",
):
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
