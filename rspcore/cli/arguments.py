"""The commands and their flags. This file imports nothing heavy, so it spells out its choices."""

import argparse
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from rspcore.cli import values

EXAMPLES = ("helsinki", "coquimbo", "communities", "directed", "lfr", "manhattan", "wikipedia")
PALETTES = ("heat", "glow", "viridis", "blue-red")
MEASURES = ("simple", "net")

#: The keywords of `rspcore.load`, each of which is a flag.
LOAD_FLAGS: dict[str, dict[str, Any]] = {
    "place": {"metavar": "NAME", "help": 'download a place from OpenStreetMap, such as "Delft, Netherlands"'},
    "point": {"metavar": "LAT,LON", "help": "download the streets around a point"},
    "radius": {"metavar": "METRES", "type": values.amount, "help": "how far around --point"},
    "bbox": {"metavar": "W,S,E,N", "help": "crop an extract to this box; without SOURCE, download it"},
    "network": {"choices": ("all", "drive", "walk", "bike"), "help": "which streets (default: all)"},
    "directed": {
        "action": "store_const",
        "const": True,
        "help": "obey one-way streets and links' directions",
    },
    "keep_all": {
        "action": "store_const",
        "const": True,
        "help": "keep streets outside the largest component",
    },
    "cost": {
        "metavar": "COLUMN",
        "help": "what a link costs to cross; for streets, 'time' instead of metres",
    },
    "weight": {"metavar": "COLUMN", "help": "how readily a link is taken; 'none' ignores the file's own"},
    "nodes": {"metavar": "FILE", "help": "a table of the nodes' labels, coordinates and attributes"},
    "layer": {"metavar": "NAME", "help": "the layer or sheet to read, where a file has several"},
    "crs": {"metavar": "CRS", "help": "the coordinate system, such as EPSG:3067, where a file does not say"},
    "encoding": {"metavar": "NAME", "help": "the text encoding, where it cannot be told"},
    "decimal": {"choices": (".", ","), "metavar": "MARK", "help": "'.' or ',', where 1,234 could be either"},
    "overpass_url": {"metavar": "URL", "help": "the Overpass server to download from"},
    "nominatim_url": {"metavar": "URL", "help": "the Nominatim server that finds places"},
}

_NEGATIVE = re.compile(r"-(\d|\.\d|inf)")
_EXAMPLES_OF_USE = """\
examples:
  rsp serve
  rsp rank helsinki --beta 0.01 --top 10
  rsp rank city.osm.pbf --network drive --detour 0.2 -o ranking.gpkg
  rsp bottlenecks manhattan -o bottlenecks.png

rsp COMMAND --help lists the flags of a command."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation in someone's script would break when a flag is added.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"rsp: error: {' '.join(message.split())}. See {self.prog} --help.\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"rsp {version('rsp-dashboard')}")
        parser.exit()


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """The arguments, or an exit with help or a one-line error."""
    parser = build_parser()
    arguments, unknown = parser.parse_known_args(_attach_negatives(argv or ["--help"]))
    parser.prog = f"rsp {arguments.command}"
    given = {name for name, value in vars(arguments).items() if value is not None}
    if unknown:
        parser.error(f"unrecognised arguments: {' '.join(unknown)}")
    if arguments.command not in ("serve", "paper") and not given & {"source", "place", "point", "bbox"}:
        parser.error("name a network: a file, an example such as helsinki, or --place, --point or --bbox")
    if arguments.command == "compare" and not given & {"vs_beta", "vs_measure"}:
        parser.error("say what to compare with: --vs-beta, --vs-measure or both")
    for flag, needed in (
        ("seed", "samples"),
        *((f"{e}_column", f"{e}_weights") for e in ("source", "target")),
    ):
        if flag in given and needed not in given:
            parser.error(f"--{flag} goes with --{needed}".replace("_", "-"))
    return arguments


def build_parser() -> argparse.ArgumentParser:
    """The parser of the whole command."""
    parser = _Parser(
        prog="rsp",
        description="Randomized Shortest Paths betweenness for cities and other networks.",
        epilog=_EXAMPLES_OF_USE,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND", title="commands")

    def add(name: str, usage: str, summary: str, *groups: Callable[[argparse.ArgumentParser], None]) -> None:
        description = f"{summary[0].upper()}{summary[1:]}."
        usage = f"%(prog)s {usage} [options]"
        command = commands.add_parser(name, help=summary, description=description, usage=usage)
        command.add_argument("-q", "--quiet", action="store_true", help="print no reports and no progress")
        for group in groups:
            group(command)

    scoring = (_output, _load, _closing, _travellers, _effort)
    add("serve", "[SOURCE]", "open the dashboard", _server, _load)
    add("rank", "SOURCE --beta B", "rank the nodes or links at one β", _one_beta, *scoring)
    add("sweep", "SOURCE", "rank them at each of many β", _many_betas, *scoring)
    add("bottlenecks", "SOURCE", "list the places that matter only at a middle β", _many_betas, *scoring)
    add("compare", "SOURCE --beta A --vs-beta B", "compare two settings", _one_beta, _versus, *scoring)
    add(
        "trip",
        "SOURCE --from A --to B --beta B",
        "follow one trip",
        _ends,
        _one_beta,
        _output,
        _load,
        _closing,
    )
    add("detours", "SOURCE", "show how much longer trips are at each β", _many_betas, _csv, *scoring[1:])
    add("paper", "[--data FOLDER] [-o FOLDER]", "run the paper's four experiments into a report", _paper)
    return parser


def _attach_negatives(argv: Sequence[str]) -> list[str]:
    """Join "--bbox", "-74,40,-73,41" with "=": argparse would take the second word for a flag."""
    words: list[str] = []
    for word in argv:
        if words and re.fullmatch(r"--[a-z-]+", words[-1]) and _NEGATIVE.match(word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _load(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", nargs="?", metavar="SOURCE", help=f"a file, or one of: {', '.join(EXAMPLES)}")
    group = parser.add_argument_group("the network")
    for name, options in LOAD_FLAGS.items():
        group.add_argument("--" + name.replace("_", "-"), **options)
        if name == "directed":
            text = "ignore the directions that a file declares"
            group.add_argument("--undirected", dest=name, action="store_const", const=False, help=text)


def _server(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the server").add_argument
    add("--port", type=values.whole(0, 65535), metavar="N", help="default: the first free one from 8050")
    add("--host", default="127.0.0.1", metavar="ADDRESS", help="default: 127.0.0.1; there is no log-in")
    add("--no-browser", action="store_true", help="do not open a browser")
    add(
        "--tile-url",
        metavar="URL",
        help="basemap tiles, with {z}/{x}/{y}, or 'none' (default: OpenStreetMap)",
    )


def _one_beta(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("β (give one)").add_mutually_exclusive_group(required=True).add_argument
    add(
        "--beta",
        type=values.beta,
        metavar="B",
        help="in 1/cost, from 0 (random walk) to inf (shortest paths)",
    )
    add("--detour", type=values.detour, metavar="D", help="the β at which trips are this much longer: 0.2")
    add("--entropy", type=values.amount, metavar="J", help="the β with this mean relative entropy")


def _many_betas(parser: argparse.ArgumentParser) -> None:
    text = "such as 0,1e-4,1e-3,inf (default: the stops of the dashboard's slider)"
    parser.add_argument_group("β").add_argument("--betas", type=values.betas, metavar="B,B,…", help=text)


def _versus(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the second setting").add_argument
    add("--vs-beta", type=values.beta, metavar="B", help="its β (default: the same)")
    add("--vs-measure", choices=MEASURES, help="its measure (default: the same)")


def _ends(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the trip").add_argument
    add("--from", dest="origin", required=True, metavar="A", help="a node's id or label, or LAT,LON")
    add("--to", dest="destination", required=True, metavar="B", help="likewise")


def _output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the result").add_argument
    add("--measure", choices=MEASURES, default="simple", help="all visits, or net flow (default: simple)")
    add("--links", action="store_true", help="links instead of nodes")
    add("--top", type=values.whole(1), metavar="N", help="only the first N rows (in a sweep, for each β)")
    formats = ".csv, .xlsx, .geojson, .gpkg, .graphml or .png"
    add("-o", "--output", type=Path, metavar="FILE", help=f"write {formats} instead of printing CSV")
    add("--palette", choices=PALETTES, default="heat", help="the colours of a .png (default: heat)")
    add("--scale", choices=("value", "log", "rank"), default="value", help="colour a .png by (default: value)")


def _csv(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the result").add_argument
    add("-o", "--output", type=Path, metavar="FILE", help="write a .csv file instead of printing")


def _closing(parser: argparse.ArgumentParser) -> None:
    text = "close a node (id or label), a link (A,B) or a whole street (its name); may be repeated"
    parser.add_argument_group("what if").add_argument("--close", action="append", metavar="WHAT", help=text)


def _travellers(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("who travels (default: everyone to everywhere)").add_argument
    for end, verb in (("source", "start"), ("target", "end")):
        weights = f"where trips {verb}: a node attribute, or a file of weights by node id or by lon/lat"
        add(f"--{end}-weights", metavar="WHAT", help=weights)
        add(f"--{end}-column", metavar="COLUMN", help="the column of that file, where it has several")
        area = f"trips {verb} only in W,S,E,N or in the polygon lon,lat,lon,lat,…; may be repeated"
        add(f"--{end}-area", action="append", type=values.area, metavar="AREA", help=area)


def _effort(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("large networks").add_argument
    add("--samples", type=values.whole(2), metavar="K", help="estimate from K sampled nodes (default: exact)")
    add("--seed", type=values.whole(0), metavar="S", help="the seed of that sample (default: 0)")
    add("--scheduler", metavar="ADDRESS", help="spread the work over this Dask cluster")


def _paper(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--data",
        type=Path,
        metavar="FOLDER",
        help="holds the paper's two .mat files (default: download them)",
    )
    folder = "where to write report.html (default: rsp-paper)"
    add("-o", "--output", type=Path, default=Path("rsp-paper"), metavar="FOLDER", help=folder)
    add(
        "--runs",
        type=values.whole(1),
        default=200,
        metavar="N",
        help="LFR networks for each μ (default: 200)",
    )
