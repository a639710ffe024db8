"""The example networks. Their sources and licences are in data/README.md."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from rspcore.errors import DownloadError, InputError
from rspcore.messages import mention
from rspcore.readers import formats
from rspcore.readers.io import cache
from rspcore.readers.options import Options

if TYPE_CHECKING:
    from rspcore.readers.assembly.building import Content

PAPER_URL = "https://raw.githubusercontent.com/ikivimak/RSP-betweenness/918fa22d7951220f7cd34966a9b47609badf6b5a"
PAPER_SHA256 = {
    "lowermanhattan.mat": "9255d5b326f7f0abe55927d7a7b8b3a4e4e667fb3a89af273bae0df5db698c6c",
    "wikipedia_networkscience.mat": "588469a5d43862a25accc3a0fe1f2af6c12ab274eedfd1234be6111b7c91f0d2",
}

# Inside the package in a wheel, and beside it in a checkout.
_PACKAGE = Path(__file__).resolve().parents[2]
DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"


@dataclass(frozen=True)
class Example:
    title: str
    description: str
    read: "Callable[[Options], Content]" = field(repr=False)
    needs_download: bool = False


def _helsinki(options: Options) -> "Content":
    from rspcore.readers.osm import snapshot

    if options.network == "all" and not options.directed and not options.bbox:
        return snapshot.restore(DATA / "helsinki.npz")
    return formats.read(DATA / "helsinki.osm.pbf", options)


def _coquimbo(options: Options) -> "Content":
    from rspcore.readers.osm import snapshot

    if options.network not in ("all", "drive"):
        raise InputError(f"it holds roads for driving only; leave out {mention('network', options.network)}.")
    streets = replace(snapshot.restore(DATA / "coquimbo.npz"), kinds=("drive",))
    return replace(streets, notes=["This road model has no turn restrictions."]) if options.directed else streets


def _tables(name: str, options: Options) -> "Content":
    from rspcore.readers.assembly.node_columns import coordinates
    from rspcore.readers.tables import edge_list
    from rspcore.readers.tables.nodes import read_node_table, take_ids

    plain = Options(monitor=options.monitor)
    draft = edge_list.read(DATA / f"{name}.csv", plain)
    columns, _ = read_node_table(DATA / f"{name}-nodes.csv", plain)
    ids = take_ids(columns)
    columns = columns.take([ids.index(str(node)) for node in draft.nodes])
    _, layout, _ = coordinates(columns, None)
    return replace(draft, node_columns=columns, positions=layout, geographic=False, directed=bool(draft.directed))


def _lfr(options: Options) -> "Content":
    from rspcore.readers.assembly.columns import Columns
    from rspcore.readers.assembly.draft import Draft
    from rspcore.readers.examples.lfr import lfr_network

    network = lfr_network(mu=0.05, seed=0)
    return Draft(
        nodes=network.nodes,
        source=network.source,
        target=network.target,
        links=Columns(),
        node_columns=Columns(
            {
                "label": network.labels,
                **{name: values.tolist() for name, values in network.attributes.items()},
            }
        ),
        directed=False,
        notes=["Generated with mixing parameter μ = 0.05 and seed 0."],
    )


def _from_paper(file: str, attribution: str, options: Options) -> "Content":
    from rspcore.readers.graphs import matlab
    from rspcore.readers.io import http

    content = cache.recall(file)
    if content is None or hashlib.sha256(content).hexdigest() != PAPER_SHA256[file]:
        content = http.fetch(f"{PAPER_URL}/{file}", "The paper's repository", options.monitor)
        if hashlib.sha256(content).hexdigest() != PAPER_SHA256[file]:
            raise DownloadError(
                f"The download of {file} is not the paper's file (its SHA-256 differs); "
                "try again, on another connection if it persists."
            )
        cache.remember(file, content)
    return replace(matlab.from_bytes(content), attribution=attribution)


EXAMPLES = {
    "helsinki": Example("Helsinki", "The streets and paths of the city centre.", _helsinki),
    "coquimbo": Example("Coquimbo and La Serena", "The roads of two neighbouring cities in Chile.", _coquimbo),
    "communities": Example(
        "Three communities",
        "The paper's three groups of six in a row, where every node has five links.",
        partial(_tables, "communities"),
    ),
    "directed": Example(
        "One-way town",
        "A small directed network: a one-way ring road round a two-way high street.",
        partial(_tables, "directed"),
    ),
    "lfr": Example("LFR communities", "A random scale-free network of three communities in a row.", _lfr),
    "manhattan": Example(
        "Lower Manhattan",
        "The paper's street network.",
        partial(_from_paper, "lowermanhattan.mat", "© OpenStreetMap contributors"),
        needs_download=True,
    ),
    "wikipedia": Example(
        "Wikipedia",
        "The paper's directed network of links between articles on network science.",
        partial(_from_paper, "wikipedia_networkscience.mat", "Wikipedia"),
        needs_download=True,
    ),
}
