import math
import shlex
from pathlib import Path

import numpy as np

from rspcore import Study, closure, compute, load, trip
from rspcore.places.areas import area_weights
from rspcore.places.finding import link_ids
from rspcore.results.tables import csv_text


def printed(rsp, line):
    name, *words = shlex.split(line)
    outcome = rsp(*words)
    assert (name, outcome.status) == ("rsp", 0), outcome.err
    return outcome.out


def test_defaults_are_left_out():
    line = Study(load("communities"), measure="simple").command(beta=math.inf, links=False, samples=None, seed=0)
    assert line == "rsp rank communities --beta inf"


def test_the_command_gives_the_same_closure(rsp):
    network = load("coquimbo", bbox=(-71.26, -29.92, -71.24, -29.90), keep_all=True)
    area, beta = [np.array([(-71.26, -29.92), (-71.24, -29.92), (-71.25, -29.90)])], np.float64(0.01) / 3
    nodes, links = [network.nodes[3]], [20, 40]
    result = closure(network, beta, nodes=nodes, links=links, target_weights=area_weights(network, area))
    line = Study(network, close=[*nodes, *(link_ids(network, k) for k in links)], target_area=area).command(
        beta=beta, links=True
    )
    assert printed(rsp, line) == csv_text(result.table(links=True))


def test_awkward_names_survive_the_shell(rsp):
    Path("-it's $HOME.csv").write_text("source,target\n-a b,-1\n-1,z\n")
    network = load("-it's $HOME.csv")
    line = Study(network).command("trip", origin="-a b", destination="-1", beta=0.0)
    assert printed(rsp, line) == csv_text(trip(network, "-a b", "-1", 0.0).table())


def test_directions_that_were_ignored_stay_ignored(rsp):
    network = load("directed", directed=False)
    assert printed(rsp, Study(network).command(beta=0.01)) == csv_text(compute(network, 0.01).table())
