"""What the scoring commands share: the study that their flags state, β, the cluster and the output."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from rspcore.analysis import Effect
from rspcore.analysis.cost_effect import CostEffect
from rspcore.cli.arguments import OTHER_PLAN
from rspcore.cli.sources import load_network, load_options
from rspcore.cli.terminal import Terminal
from rspcore.errors import InputError
from rspcore.exports import check_export
from rspcore.exports.basemap import tile_template
from rspcore.exports.contents import Contents
from rspcore.exports.look import Look
from rspcore.network import Network
from rspcore.progress import Cancel
from rspcore.readers.options import Options
from rspcore.results.scores import Result, accuracy_phrase
from rspcore.results.tables import csv_text
from rspcore.settings import STUDY_SETTINGS, EffortKeywords, settings_of, text_of
from rspcore.study import Study
from rspcore.study.reporting import check_report

_INPUTS = ("source", *(name for name, each in {**settings_of(Options), **STUDY_SETTINGS}.items() if each.kind.file))
#: How many of the streets that gain most, and of those that lose most, a plan's report names.
_MOVERS = 3


@contextmanager
def start(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> Iterator["Job"]:
    """A job whose every argument has been checked, the quickest checks first."""
    flags = vars(arguments)
    if arguments.output is not None:
        check_output(arguments, arguments.output)
    if (report := flags.get("report")) is not None:
        check_report(report)
        check_no_input(arguments, report)
        if arguments.output is not None and report.resolve() == arguments.output.resolve():
            raise InputError("--report and -o name the same file; give each its own.")
    if arguments.output is not None or report is not None:
        Look(**_look(flags))
    with _cluster(flags.get("scheduler")) as client:
        network = load_network(arguments.source, load_options(arguments), terminal, cancel)
        if arguments.output is not None:
            check_export(arguments.output, network)
        yield Job(arguments, terminal, network, client, cancel)


def check_output(arguments: Namespace, path: Path) -> None:
    check_export(path)
    check_no_input(arguments, path)


def check_no_input(arguments: Namespace, path: Path) -> None:
    for name in (*_INPUTS, "candidates"):
        given = Path(getattr(arguments, name, None) or "")
        if given.is_file() and path.exists() and given.samefile(path):
            raise InputError(f"{path} is an input of this command; choose another name for the output.")


def _look(flags: dict[str, Any]) -> dict[str, Any]:
    look = {each.name: flags[each.name] for each in fields(Look) if each.name in flags and each.name != "beta"}
    return look | {"tiles": flags.get("tile_url") or (tile_template(None) if flags.get("basemap") else None)}


def _cluster(address: str | None) -> Any:
    if address is None:
        return nullcontext()
    from rspcore.measures.cluster import connect

    return connect(address)


def _movers(effect: Effect) -> Iterator[str]:
    for gaining, heading, _ in effect.quantity.moves():
        for link, _, name in effect.moved(_MOVERS, gaining=gaining):
            yield f"{heading}: {name}, {effect.street_reading(link)}."


class Job:
    """One command's study, and the `effort` that each of its questions takes."""

    def __init__(self, arguments: Namespace, terminal: Terminal, network: Network, client: Any, cancel: Cancel) -> None:
        self._flags = flags = vars(arguments)
        self._terminal = terminal
        self.study = Study(network, **{name: flags.get(name) for name in STUDY_SETTINGS})
        terminal.say(*self._news(self.study.summary()))
        for warning in self.study.warnings:
            terminal.fail(warning)
        self.effort: EffortKeywords = {
            "samples": flags.get("samples"),
            "seed": flags.get("seed") or 0,
            "client": client,
            "progress": terminal.progress,
            "cancel": cancel,
        }

    @cached_property
    def other_plan(self) -> Study | None:
        """The study under the plan that the --vs- flags state, if they state one."""
        if not any(self._flags.get(flag) for flag in ("vs_today", *OTHER_PLAN)):
            return None
        plan = {name: self._flags[flag] for flag, name in OTHER_PLAN.items()}
        other = self.study.replace(**plan, plan_name=self._flags["vs_plan_name"])
        if changes := other.planned.changes:
            called = other.plan_name or "The other plan"
            self._terminal.say(" ".join([f"{called}:", *replace(changes, like_for_like=False).summary()]))
        return other

    @cached_property
    def beta(self) -> float:
        """The β given or found."""
        if self._flags["beta"] is not None:
            return float(self._flags["beta"])
        if self._flags["detour"] is None and self._flags["entropy"] is None and self.study.preset_beta is not None:
            return self.study.preset_beta
        beta = self.study.find_beta(detour=self._flags["detour"], entropy=self._flags["entropy"], **self.effort)
        name = "entropy" if self._flags["detour"] is None else "detour"
        unit = f" /{self.study.network.cost_unit}" if self.study.network.cost_unit else ""
        roughly = "a" if self.effort["samples"] is None else "an estimated"
        self._terminal.say(f"β = {text_of(beta)}{unit} gives {roughly} mean {name} of {self._flags[name]:g}.")
        return beta

    @property
    def percent(self) -> bool:
        """Whether a printed table has percentages. What a program reads, from a pipe or a file, must ask for them."""
        return bool(self._flags["percent"] or self._terminal.shows_results)

    def _news(self, sentences: list[str]) -> list[str]:
        """Warnings are printed apart, and once."""
        return [sentence for sentence in sentences if sentence not in self.study.warnings]

    def deliver(
        self, result: Result, *, printed: bool = False, opening: float | None = None, reported: Result | None = None
    ) -> None:
        """Report the findings, and write the file or, unless that is `printed` already, print the table.

        `opening` is the β at which a web page opens. A report is of the result, unless another is `reported`.
        """
        flags = self._flags
        options = {name: flags[name] for name in ("detour", "entropy") if flags.get(name) is not None}
        choices = {"links": flags["links"], "streets": flags.get("streets", False), "top": flags["top"]}
        contents = Contents(result, **choices, percent=self.percent)
        self._terminal.say(*self._news(contents.findings()))
        # The summary of a change in cost names its streets itself.
        if isinstance(result, Effect) and not isinstance(result, CostEffect):
            self._terminal.say(*_movers(result))
        if not all(scores.exact for scores in contents.scores):
            self._terminal.say(f"This is an {accuracy_phrase(*contents.scores)}.")
        if contents.streets and (unnamed := result.network.link_labels.count("")) < result.network.n_links:
            self._terminal.say(*([f"Links without a name, which are on no street: {unnamed:,}."] if unnamed else []))
        if flags["output"] is not None:
            self._terminal.progress(f"Writing {flags['output']}", None)
            looks = {**_look(flags), "beta": opening, "notify": self._terminal.say}
            self.study.export(result, flags["output"], options=options, percent=flags["percent"], **choices, **looks)
            self._terminal.say(f"Wrote {flags['output']}.")
        elif not printed and flags["report"] is None:
            self._terminal.result(csv_text(contents.table()))
        self._report(result if reported is None else reported)

    def _report(self, found: Result) -> None:
        """Write the report, if one is asked for."""
        flags, path = self._flags, self._flags["report"]
        if path is None:
            return
        self._terminal.progress(f"Writing {path}", None)
        # The result of a fitted model does not show that a sample went into it.
        sample = {name: flags[name] for name in ("samples", "seed") if flags.get(name) is not None}
        other = self.other_plan
        if flags.get("vs_measure"):
            other = (other or self.study).replace(measure=flags["vs_measure"])
        look = {**_look(flags), "notify": self._terminal.say}
        self.study.report(path, other=other, result=found, links=flags["links"], **look, **sample)
        self._terminal.say(f"Wrote {path}.")
