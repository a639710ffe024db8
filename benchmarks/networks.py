"""The networks that the benchmarks run on."""

from pathlib import Path

import networkx as nx
import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import breadth_first_order, connected_components

import rspcore
from rspcore import Network

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared_file(name: str) -> Path:
    """A file in the folder beside the checkout."""
    if not (path := SHARED / "data" / name).exists():
        raise SystemExit(f"This benchmark needs ../shared/data/{name}.")
    return path


def real(name: str) -> Network:
    """Manhattan, Philadelphia or Sydney."""
    return rspcore.load(shared_file("lowermanhattan.mat" if name == "manhattan" else f"{name}.csv"))


def street_like(n: int, seed: int = 0) -> Network:
    """n junctions of a bent grid with 100 m blocks and three in ten streets missing, so 2.8 streets a junction."""
    random = np.random.default_rng(seed)
    side = int(np.sqrt(1.04 * n)) + 4
    grid = np.arange(side * side).reshape(side, side)
    source = np.concatenate([grid[:, :-1].ravel(), grid[:-1].ravel()])
    target = np.concatenate([grid[:, 1:].ravel(), grid[1:].ravel()])
    built = random.random(len(source)) < 0.7
    source, target = source[built], target[built]
    graph = sp.csr_array((np.ones(len(source)), (source, target)), shape=(side * side,) * 2)
    component = connected_components(graph, directed=False)[1]
    members = np.flatnonzero(component == np.bincount(component).argmax())
    kept = np.sort(breadth_first_order(graph, members[len(members) // 2], directed=False)[0][:n])
    inside = np.isin(source, kept) & np.isin(target, kept)
    source, target = np.searchsorted(kept, source[inside]), np.searchsorted(kept, target[inside])
    metres = 100 * (np.stack(np.divmod(kept, side), axis=1) + random.uniform(-0.3, 0.3, (len(kept), 2)))
    return Network(
        range(len(kept)),
        source,
        target,
        cost=np.hypot(*(metres[source] - metres[target]).T),
        positions=metres / 111_195,
        geographic=True,
        cost_unit="m",
        name=f"Generated streets ({len(kept):,})",
    )


def one_way_copy(network: Network, seed: int = 0) -> Network:
    """A directed network in which one street in five is one-way, in either direction."""
    random, links = np.random.default_rng(seed), np.arange(network.n_links)
    turned, two_way = random.random(len(links)) < 0.5, random.random(len(links)) > 0.2
    return network.taking_links(np.append(links, links[two_way]), np.append(turned, ~turned[two_way]), directed=True)


def dense(n: int, seed: int = 0) -> Network:
    """The complete graph with random weights."""
    source, target = np.triu_indices(n, 1)
    return Network(range(n), source, target, weight=np.random.default_rng(seed).uniform(0.1, 1, len(source)))


def scale_free(n: int, seed: int = 0) -> Network:
    """A Barabási–Albert graph of mean degree 10."""
    return rspcore.from_networkx(nx.barabasi_albert_graph(n, 5, seed=seed))
