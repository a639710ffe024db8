"""From a study and what was found of it to the file of a report."""

import os
import shlex
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rspcore.analysis import Answer, Bottlenecks, Effect
from rspcore.atomic import check_writable
from rspcore.errors import InputError
from rspcore.exports.look import Look
from rspcore.places.links import is_streets
from rspcore.readers import EXAMPLES
from rspcore.readers.options import Options
from rspcore.results.scores import Result
from rspcore.settings import STUDY_SETTINGS, EffortKeywords, settings_of, text_of
from rspcore.settings.counting import SIMULATED
from rspcore.settings.travellers import ZONES_ARE_NODES

_FILES = {name for name, each in {**settings_of(Options), **STUDY_SETTINGS}.items() if each.kind.file} | {"candidates"}
_LOOKS = ("title", "view", "palette", "scale", "both", "directions", "side_by_side")


def check_report(path: str | os.PathLike[str]) -> None:
    """Raise the error that writing would, before there is a result to lose."""
    _check_kind(os.fspath(path))
    check_writable(Path(path))


class Report:
    """The file `name` on a study. The arguments are those of `Study.report`."""

    def __init__(
        self,
        study: Any,
        name: str,
        beta: float | None = None,
        other: Any = None,
        result: Answer | Result | None = None,
        **keywords: Any,
    ) -> None:
        _check_kind(name)
        effort = {key: keywords.pop(key) for key in EffortKeywords.__annotations__ if key in keywords}
        self._links = bool(keywords.pop("links", False))
        self._study, self._name, self._other, self._look = study, name, other, Look(**keywords)
        # The results of a fitted model do not show that a sample went into them.
        self._sample = {key: effort[key] for key in ("samples", "seed") if effort.get(key)}
        self._found = _to_report(study, beta, other, result, effort)

    @property
    def command(self) -> str:
        """Empty if the study was given its data in Python."""
        question, flags = self._question()
        flags |= self._sample if "samples" in self._sample or question in ("fit", "sites") else {}
        flags |= {"links": self._links and not self._lists_links(asked=False)}
        flags |= {name: value for name in _LOOKS if (value := getattr(self._look, name)) != getattr(Look, name)}
        try:
            # A basemap's address may hold a key.
            flags |= {"basemap": bool(self._look.tiles), "report": self._name}
            command = self._study.command(question, against=self._other, **flags)
        except InputError:
            return ""
        files = self._files()
        return shlex.join(files.get(word, word) for word in shlex.split(command))

    def content(self) -> bytes:
        # Drawing and typesetting bring libraries that are slow to import.
        from rspcore.counts.result import Fit
        from rspcore.exports.report.material import Material
        from rspcore.exports.report.writing import written

        found = self._found
        study = found.study if isinstance(found, Fit) else self._study
        material = Material(
            found=found,
            links=self._lists_links(asked=self._links),
            look=self._look,
            today=study.network,
            travel=study.travel,
            model=study.trip_mix.model,
            fit=found if isinstance(found, Fit) else study.stored_fit(),
            command=self.command,
            files=list(self._files().values()),
        )
        if self._name.lower().endswith(".html"):
            from rspcore.exports.report.page import page_bytes

            return page_bytes(written(material))
        from rspcore.exports.report.pdf import pdf_bytes

        return pdf_bytes(written(material))

    def _lists_links(self, *, asked: bool) -> bool:
        """A client asks about streets, and the reader of a graph or of its bottlenecks about nodes."""
        if isinstance(found := self._found, Answer):
            return True
        on_streets = is_streets(found.network) and not isinstance(found, Bottlenecks)
        return found.quantity.shown_on(asked or on_streets or found.of_links)

    def _question(self) -> tuple[str | Result, dict[str, Any]]:
        """What `Study.command` takes for it, and the flags that it cannot tell."""
        from rspcore.counts.proposing import Proposal
        from rspcore.counts.result import Fit

        if isinstance(found := self._found, Fit) and self._study.counting.model is None:
            beta = None if found.tested.beta_range else found.beta
            return "fit", {"beta": beta, "samples": found.tested.samples, "seed": found.tested.seed}
        if isinstance(found, Proposal):
            return "sites", {"number": len(found.sites)}
        return found.effects[0] if isinstance(found, Answer) else found, {}

    def _files(self) -> dict[str, str]:
        """Those that the command reads, each without its folder, which is no concern of a client's."""
        network, settings = self._study.network, self._study.settings
        options = {**network.report.options, **getattr(self._found, "asked", {})}
        named = [text_of(value) for name, value in options.items() if name in _FILES and value is not None]
        named += [text for name, texts in settings.items() if name in _FILES for text in texts]
        named += [text for text in settings.get("model", ()) if text.lower().endswith(".json")]
        words = {"", SIMULATED, ZONES_ARE_NODES, *EXAMPLES, *network.attributes}
        names = {text: Path(text).name for text in (network.report.source, *named) if text not in words}
        times = Counter(names.values())
        unclear = {name for name in times if times[name] > 1 or name in words or name.startswith("-")}
        return {text: text if name in unclear else name for text, name in names.items()}


def _to_report(
    study: Any, beta: float | None, other: Any, result: Answer | Result | None, effort: Mapping[str, Any]
) -> Answer | Result:
    """Each plan is set against today, so the effect of one against another is asked again."""
    found: Answer | Result
    if result is None:
        planned = study.plan or (other and other.plan)
        found = study.answer(beta, other, **effort) if planned else study.scores(beta, **effort)
    elif not isinstance(result, Answer | Result):
        raise InputError(f"result is a {type(result).__name__}; give what a question of this study returned.")
    elif not isinstance(result, Effect):
        found = result
    elif result.after.changes and not result.before.changes:
        found = Answer.of(result)
    elif other is None:
        raise InputError("A report sets each plan against today; give the other plan's study as other.")
    else:
        after = result.after
        found = study.answer(after.beta, other, **{"samples": after.samples, "seed": after.seed or 0, **effort})
    return found


def _check_kind(name: str) -> None:
    if Path(name).suffix.lower() not in (".pdf", ".html"):
        raise InputError("A report is a PDF or a web page; end its name in .pdf or .html.")
