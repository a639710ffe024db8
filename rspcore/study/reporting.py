"""From a study and what was found of it to the file of a report."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rspcore.analysis import Answer, Bottlenecks
from rspcore.atomic import check_writable
from rspcore.errors import InputError
from rspcore.exports.look import Look
from rspcore.network import Network
from rspcore.places.links import is_streets
from rspcore.readers import EXAMPLES
from rspcore.readers.options import Options
from rspcore.results.scores import Result
from rspcore.settings import STUDY_SETTINGS, settings_of, text_of
from rspcore.settings.counting import SIMULATED
from rspcore.settings.travellers import ZONES_ARE_NODES

_FILES = {name for name, each in settings_of(Options).items() if each.kind.file}


def check_report(path: str | os.PathLike[str]) -> None:
    """Raise the error that writing would, before there is a result to lose."""
    check_kind(os.fspath(path))
    check_writable(Path(path))


def check_kind(name: str) -> None:
    if Path(name).suffix.lower() not in (".pdf", ".html"):
        raise InputError("A report is a PDF or a web page; end its name in .pdf or .html.")


def lists_links(found: Answer | Result, links: bool) -> bool:
    """A client asks about streets, and the reader of a graph or of its bottlenecks about nodes."""
    if isinstance(found, Answer):
        return True
    on_streets = is_streets(found.network) and not isinstance(found, Bottlenecks)
    return found.quantity.shown_on(links or on_streets or found.of_links)


def question_of(found: Answer | Result, *, fitting: bool) -> tuple[str | Result, dict[str, Any]]:
    """What `Study.command` takes for it, and the flags that it cannot tell. `fitting` is for a study with no model."""
    from rspcore.counts.proposing import Proposal
    from rspcore.counts.result import Fit

    if isinstance(found, Fit) and fitting:
        tested = found.tested
        return "fit", {
            "beta": None if tested.beta_range else found.beta,
            "samples": tested.samples,
            "seed": tested.seed,
        }
    if isinstance(found, Proposal):
        return "sites", {"number": len(found.sites)}
    return found.effects[0] if isinstance(found, Answer) else found, {}


def flags_of(look: Look) -> dict[str, Any]:
    """Those that are not at their defaults. A basemap's address may hold a key, so it is not among them."""
    names, usual = ("title", "view", "palette", "scale", "both", "directions", "side_by_side"), Look()
    flags = {name: getattr(look, name) for name in names if getattr(look, name) != getattr(usual, name)}
    return flags | {"basemap": bool(look.tiles)}


def files_of(network: Network, settings: Mapping[str, list[str]]) -> list[str]:
    """Those that a study's command reads."""
    options, source = network.report.options, network.report.source
    named = [text_of(value) for name, value in options.items() if name in _FILES]
    named += [text for name, texts in settings.items() if STUDY_SETTINGS[name].kind.file for text in texts]
    named += [text for text in settings.get("model", ()) if text.lower().endswith(".json")]
    words = {"", SIMULATED, ZONES_ARE_NODES, *EXAMPLES, *network.attributes}
    return list(dict.fromkeys(Path(text).name for text in (source, *named) if text not in words))


def report_bytes(name: str, **material: Any) -> bytes:
    # Drawing and typesetting bring libraries that are slow to import.
    from rspcore.exports.report.material import Material
    from rspcore.exports.report.writing import written

    check_kind(name)
    document = written(Material(**material))
    if name.lower().endswith(".html"):
        from rspcore.exports.report.page import page_bytes

        return page_bytes(document)
    from rspcore.exports.report.pdf import pdf_bytes

    return pdf_bytes(document)
