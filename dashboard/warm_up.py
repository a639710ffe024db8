"""Asks what the dashboard's controls ask, likeliest first, only so that precompiling.py gets kernels compiled."""

import gc
import math
import os
import sys
import threading
from pathlib import Path

import numpy as np

from rspcore import Study, load
from rspcore.arrays import Floats

#: One β for each arithmetic: doubles, wide exponents, the limit, and grounded.
_USUAL, _LARGE, _SMALL = 0.01, 5.0, 1e-12
_BETAS = (_USUAL, _LARGE, math.inf, _SMALL)


def paper(study: Study) -> None:
    # The server is compiling the opening picture itself, so that is cached by the time its turn comes.
    for beta in (_LARGE, math.inf, _USUAL, 0.0):
        study.scores(beta)
    net = study.replace(measure="net", source_weights=_few(study), target_weights=_few(study))
    for beta in (*_BETAS, 0.0):
        net.scores(beta)
    _other_tools(net.replace(measure="simple"))
    for beta in _BETAS:
        net.replace(measure="simple", via=[study.network.nodes[0]]).scores(beta)
    _other_tools(net)
    for beta in (_USUAL, _LARGE):
        study.scores(beta, samples=32)
        net.scores(beta, samples=32)
    for beta in _BETAS:
        net.replace(measure="closeness").scores(beta)


def travellers(study: Study) -> None:
    study = study.replace(target_weights=_few(study))
    kinds = [study.replace(preset="walk"), study.replace(preset="drive"), study.replace(within=800)]
    for beta in _BETAS:
        for each in kinds:
            each.scores(beta)
    for each in kinds:
        _other_tools(each)
    for beta in _BETAS:
        for each in kinds:
            each.replace(measure="closeness").scores(beta)
    study.replace(within=800, per_source=True).scores(_USUAL)
    for each in kinds:
        each.scores(_USUAL, samples=32)
    study.replace(od={(0, 1): 1}, zones={node: k % 2 for k, node in enumerate(study.network.nodes)}).scores(_USUAL)


def _few(study: Study) -> Floats:
    """Trips between a few nodes take the same kernels as all trips do, and no time."""
    return (np.arange(study.network.n_nodes) < 40).astype(float)


def _other_tools(study: Study) -> None:
    network = study.network
    for beta in _BETAS:
        study.totals(beta, entropy=True)
        study.trip(network.nodes[0], network.nodes[-1], beta)
    for samples in (None, 32):
        study.replace(close=[network.nodes[0]], like_for_like=True).effect(_USUAL, samples=samples)


PARTS = {part.__name__: part for part in (paper, travellers)}


def _end_with_the_server() -> None:
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    gc.set_threshold(200_000)  # the compiler makes millions of objects, and few of them are garbage
    PARTS[sys.argv[1]](Study(load("helsinki"), ends="length"))
    Path(sys.argv[2]).touch()
