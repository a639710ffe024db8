"""What still waits for the compiler after a first start: `python -m benchmarks.first_minute` (a minute)."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measuring import at_most, in_new_process, show_times
from dashboard.precompiling import PARTS

_GRACE, _PATIENCE = 30, 300
_SERVE = "import dashboard; dashboard.serve(port=0, open_browser=False, tile_url='none')"
_CONTROLS = """
import math, rspcore
from numba.core import event
study = rspcore.Study(rspcore.load("helsinki"), ends="length")
kinds = {"simple": {}, "net": {"measure": "net"}, "reach": {"within": 400}}
for name, settings in (kinds | {preset: {"preset": preset} for preset in ("walk", "drive")}).items():
    each = study.replace(**settings)
    for beta in (0, 1e-6, 0.001, 0.2, 2, math.inf):
        with event.install_recorder("numba:compile") as compiled:
            list(each.sharpening(beta))
            each.totals(beta, entropy=True)
            each.trip(*study.network.nodes[5:7], beta)
            if beta == 0.001:
                each.replace(close=[study.network.nodes[9]]).effect(beta)
        if compiled.buffer:
            print(f"{name}:{beta:g}")
"""


def main() -> None:
    print("The first start, with no kernel compiled")
    with tempfile.TemporaryDirectory() as folder:
        cache, early = Path(folder, "cache"), Path(folder, "early")
        os.environ["NUMBA_CACHE_DIR"] = str(cache)
        start, finished = time.perf_counter(), None
        with subprocess.Popen([sys.executable, "-c", _SERVE], stderr=subprocess.DEVNULL) as server:
            try:
                while (now := time.perf_counter() - start) < _PATIENCE and not (finished and early.exists()):
                    if finished is None and len(list(cache.glob("*/*.done"))) == len(PARTS):
                        finished = now
                    if now >= _GRACE and not early.exists():
                        shutil.copytree(cache, early, ignore=shutil.ignore_patterns("*.tmp.*"))
                    time.sleep(0.1)
            finally:
                server.terminate()
        if finished is None:
            raise SystemExit(f"Compiling ahead did not finish in {_PATIENCE} s.")
        show_times({"until all is compiled": finished})
        os.environ["NUMBA_CACHE_DIR"] = str(early)
        waiting, _ = in_new_process(_CONTROLS)
    at_most(f"of 30 settings on Helsinki, those that still compile after {_GRACE} s", len(waiting), 0)
    print("   ", *waiting)


if __name__ == "__main__":
    main()
