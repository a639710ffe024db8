"""Manhattan and Philadelphia with the kernels compiled for AVX2 alone: `python -m benchmarks.avx2` (5 minutes).

Most laptops have no AVX-512. NumPy and igraph still use whatever this processor has.
"""

import os
import subprocess
import sys

from llvmlite.binding import get_host_cpu_features

# The first processor with AVX2. With no features stated, numba takes those of the name.
_AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}


def main() -> None:
    if not get_host_cpu_features().get("avx2"):
        print("This processor cannot run AVX2.")
        return
    print("With AVX2 alone", flush=True)
    for words in (["benchmarks.manhattan"], ["benchmarks.cities", "philadelphia"]):
        subprocess.run([sys.executable, "-m", *words], env=os.environ | _AVX2, check=True)


if __name__ == "__main__":
    main()
