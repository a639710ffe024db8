"""The commands and their flags. Those that state a study follow from the declared settings."""

import argparse
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

from rspcore.errors import InputError
from rspcore.messages import flag
from rspcore.readers import EXAMPLES
from rspcore.readers.options import Options
from rspcore.settings import (
    LIKE_FOR_LIKE,
    MEASURE,
    PLAN_NAME,
    Counting,
    Effort,
    Plan,
    Setting,
    TravellerSettings,
    ViaSettings,
    kinds,
    settings_of,
)
from rspcore.settings.declaring import Kind

PALETTES = ("heat", "glow", "viridis", "blue-red")
#: The flags that give the other plan of a comparison.
OTHER_PLAN = {f"vs_{name}": name for name in settings_of(Plan)}

_NAMED_PLAN = (*settings_of(Plan).values(), PLAN_NAME)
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
    if arguments.command == "fit" and "counts" not in given:
        parser.error("the following arguments are required: --counts")
    if hasattr(arguments, "detour") and not given & {"beta", "detour", "entropy", "preset", "model"}:
        parser.error("one of the arguments --beta --detour --entropy is required, or a --preset")
    if arguments.command == "compare" and not given & {"vs_beta", "vs_measure", "vs_today", *OTHER_PLAN}:
        parser.error("say what to compare with: --vs-beta, --vs-measure, or another plan such as --vs-close")
    if "vs_today" in given and given & OTHER_PLAN.keys():
        parser.error("--vs-today is no plan at all, so leave out it or the other plan")
    for name, needed in (
        ("seed", "samples"),
        *((f"{e}_column", f"{e}_weights") for e in ("source", "target")),
    ):
        # A fit's seed also deals its folds.
        if name in given and needed not in given and (name != "seed" or arguments.command not in ("fit", "sites")):
            parser.error(f"{flag(name)} goes with {flag(needed)}")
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

    scoring = (_output, _load, _plan, _travellers, _counting, _effort)
    passing = (*scoring, _via)
    add("serve", "[SOURCE]", "open the dashboard", _server, _load)
    add(
        "rank",
        "SOURCE --beta B",
        "rank the nodes or links at one β",
        _one_beta,
        *passing,
        _streets,
        _other_plan,
        _alone,
    )
    add("sweep", "SOURCE", "rank them at each of many β", _many_betas, *passing)
    add("bottlenecks", "SOURCE", "list the places that matter only at a middle β", _many_betas, _peaks, *passing)
    harming = (_one_beta, _closures, _output, _load, _plan, _travellers, _counting, _scheduler)
    add("critical", "SOURCE --beta B", "rank links or streets by the harm of closing each", *harming)
    add("compare", "SOURCE --beta A --vs-beta B", "compare two settings", _one_beta, _versus, *passing, _other_plan)
    add("trip", "SOURCE --from A --to B --beta B", "follow one trip", _ends, _one_beta, *scoring[:-1], _streets)
    add("detours", "SOURCE", "show how much longer trips are at each β", _many_betas, _csv, *scoring[1:])
    fitting = (_counting, _fit, _output, _streets, _load, _travellers, _effort)
    add("fit", "SOURCE --counts FILE", "fit to counted traffic, and predict every link with its error", *fitting)
    proposing = (_sites, _counting, _output, _load, _travellers, _effort)
    add("sites", "SOURCE [--counts FILE]", "propose the links whose counts would teach a fit most", *proposing)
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


def _typed(kind: Kind) -> dict[str, Any]:
    def read(text: str) -> Any:
        try:
            return kind.read(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return {"metavar": kind.metavar or None, **({"choices": kind.choices} if kind.choices else {"type": read})}


def _declare(group: Any, settings: Iterable[Setting]) -> None:
    """A flag for each setting. One that is not given is None, and the study supplies its default."""
    for each in settings:
        text = each.help.replace("%", "%%") + ("; may be repeated" if each.repeated else "")
        if each.kind.switch:
            group.add_argument(flag(each.name), action="store_const", const=True, help=text)
        else:
            group.add_argument(
                flag(each.name), action="append" if each.repeated else "store", help=text, **_typed(each.kind)
            )


def _load(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", nargs="?", metavar="SOURCE", help=f"a file, or one of: {', '.join(EXAMPLES)}")
    group = parser.add_argument_group("the network")
    _declare(group, settings_of(Options).values())
    text = "ignore the directions that a file declares"
    group.add_argument("--undirected", dest="directed", action="store_const", const=False, help=text)


def _server(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the server").add_argument
    add("--port", **_typed(kinds.whole("N", 0, 65535)), help="default: the first free one from 8050")
    add("--host", default="127.0.0.1", metavar="ADDRESS", help="default: 127.0.0.1; there is no log-in")
    add("--no-browser", action="store_true", help="do not open a browser")
    add(
        "--tile-url",
        metavar="URL",
        help="basemap tiles, with {z}/{x}/{y}, or 'none' (default: $RSP_TILE_URL, or OpenStreetMap)",
    )


def _one_beta(parser: argparse.ArgumentParser) -> None:
    add = (
        parser.add_argument_group("β (give one, unless there is a --preset)")
        .add_mutually_exclusive_group()
        .add_argument
    )
    add(
        "--beta",
        **_typed(kinds.BETA),
        help="in 1/cost, from 0 (random walk) to inf (shortest paths)",
    )
    add("--detour", **_typed(kinds.DETOUR), help="the β at which trips are this much longer: 0.2")
    add("--entropy", **_typed(kinds.amount("J")), help="the β with this mean relative entropy")


def _many_betas(parser: argparse.ArgumentParser) -> None:
    text = "such as 0,1e-4,1e-3,inf (default: the stops of the dashboard's slider)"
    parser.add_argument_group("β").add_argument("--betas", **_typed(kinds.BETAS), help=text)


def _peaks(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the peaks (either flag adds each peak's detour)").add_argument
    add("--max-detour", **_typed(kinds.DETOUR), help="heed only the β at which trips are at most this much longer: 0.5")
    add("--merge", action="store_true", help="list neighbours as one place, named after the nearest streets")


def _closures(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "what is ranked (--top also says how many leaders to find; default: 20)"
    ).add_argument
    add("--streets", action="store_true", help="close each named street whole, and not each link")
    add("--by", choices=("extra_cost", "cut_off"), default="extra_cost", help="the harm (default: extra_cost)")
    add("--exact", action="store_true", help="compute every closure, and not only the leaders")
    add("--candidates", type=Path, metavar="FILE", help="rank these new links instead, by what each would save")


def _versus(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the second setting").add_argument
    add("--vs-beta", **_typed(kinds.BETA), help="its β (default: the same)")
    add("--vs-measure", choices=MEASURE.kind.choices, help="its measure (default: the same)")
    add("--side-by-side", action="store_true", help="draw two maps, and not their difference")


def _ends(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the trip").add_argument
    add("--from", dest="origin", required=True, metavar="A", help="a node's id or label, or LAT,LON")
    add("--to", dest="destination", required=True, metavar="B", help="likewise")


def _output(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the result")
    _declare(group, [MEASURE])
    add = group.add_argument
    add("--links", action="store_true", help="links instead of nodes")
    add("--top", **_typed(kinds.whole("N", 1)), help="only the first N rows (in a sweep, for each β)")
    add("--percent", action="store_true", help="add the %% of trips to a CSV, as other tables and a terminal have it")
    formats = ".csv, .xlsx, .geojson, .gpkg, .graphml, .png, .svg, .pdf or .html"
    add("-o", "--output", type=Path, metavar="FILE", help=f"write {formats} instead of printing CSV")
    add("--report", type=Path, metavar="FILE", help="write a short report for a client, as .pdf or .html")
    add = parser.add_argument_group("the map, in a file that has one").add_argument
    add("--palette", choices=PALETTES, default="heat", help="its colours (default: heat)")
    add("--scale", choices=("value", "log", "rank"), default="value", help="colour it by (default: value)")
    add("--title", metavar="TEXT", help="its heading (default: the question in words)")
    add("--view", **_typed(replace(kinds.AREA, metavar="W,S,E,N")), help="show only this box")
    add("--both", action="store_true", help="colour both the nodes and the links")
    add("--directions", action="store_true", help="draw each direction of a two-way link, and not their total")
    add("--basemap", action="store_true", help="put the tiles of $RSP_TILE_URL under a picture")
    add("--tile-url", metavar="URL", help="or these tiles, with {z}/{x}/{y}")


def _csv(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the result").add_argument
    add("-o", "--output", type=Path, metavar="FILE", help="write a .csv file instead of printing")


def _streets(parser: argparse.ArgumentParser) -> None:
    text = "each named street once, by its busiest link, with its length and its mean by length"
    parser.add_argument_group("by street").add_argument("--streets", action="store_true", help=text)


def _plan(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the plan")
    _declare(group, _NAMED_PLAN)
    either = group.add_mutually_exclusive_group()
    _declare(either, [LIKE_FOR_LIKE])
    text = "let the plan change who goes where, and the chances at its junctions"
    either.add_argument("--no-like-for-like", dest=LIKE_FOR_LIKE.name, action="store_const", const=False, help=text)


def _other_plan(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("another plan to set against it")
    others = (replace(each, name=f"vs_{each.name}", help=f"as {flag(each.name)}") for each in _NAMED_PLAN)
    _declare(group, [*others, Setting("vs_today", kinds.SWITCH, False, "the network without any plan")])


def _alone(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-comparison", action="store_true", help="only the scores under the plan, without today's")


def _travellers(parser: argparse.ArgumentParser) -> None:
    _declare(
        parser.add_argument_group("who travels (default: the paper's walkers, from every node to every other)"),
        settings_of(TravellerSettings).values(),
    )


def _via(parser: argparse.ArgumentParser) -> None:
    _declare(parser.add_argument_group("who uses a place"), settings_of(ViaSettings).values())


def _counting(parser: argparse.ArgumentParser) -> None:
    _declare(parser.add_argument_group("counts"), settings_of(Counting).values())


def _fit(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the fit (--turn-cost and --within are searched too, unless given)").add_argument
    add("--beta", **_typed(kinds.BETA), help="use this β instead of searching for one")
    add("--matches", type=Path, metavar="FILE", help="write how each count was matched and predicted to a .csv file")
    add("--save-model", type=Path, metavar="FILE", help="write the model to a .json file, for --model to open")


def _sites(parser: argparse.ArgumentParser) -> None:
    number = _typed(kinds.whole("N", 1))
    parser.add_argument("-n", "--number", **number, default=10, help="how many sites to propose (default: 10)")


def _effort(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("large networks")
    _declare(group, settings_of(Effort).values())
    _scheduler(group)


def _scheduler(group: Any) -> None:
    group.add_argument("--scheduler", metavar="ADDRESS", help="spread the work over this Dask cluster")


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
        **_typed(kinds.whole("N", 1)),
        default=200,
        help="LFR networks for each μ (default: 200)",
    )
