"""The sites that a page proposes to count, on the map and as a file."""

from dataclasses import dataclass

from dashboard.view import Stated, View
from dashboard.work.downloads import Download, command_of, file_name
from dashboard.work.fit_tasks import Asked, samples_for
from dashboard.work.jobs import Task
from dashboard.work.model import in_force
from dashboard.work.questions import effort
from dashboard.work.studies import keywords
from dashboard.work.workspace import Lookup
from rspcore import InputError, Study
from rspcore.counts.proposing import MOST_SITES, Proposal
from rspcore.exports import export_bytes
from rspcore.progress import Monitor


@dataclass(frozen=True, eq=False)
class Proposed:
    study: Study
    proposal: Proposal


def set_number(view: View, study: Study, typed: str) -> dict[str, str]:
    return {"sites": str(_number(typed))}


def _number(text: str) -> int:
    if not (text.strip().isdecimal() and len(text) < 9 and 1 <= int(text) <= MOST_SITES):
        raise InputError(f"Give the number of sites to count as a whole number from 1 to {MOST_SITES}.")
    return int(text)


def proposed(view: View, lookup: Lookup) -> Proposed:
    """For the travellers that a fit would take, and beside the page's counts, or else its model's."""
    loaded, number, stated = lookup.loaded(view), _number(view.texts["sites"]), Asked.of(view).travellers
    if not stated["counts"] and (model := in_force(view)["model"]):
        stated = Stated((*stated.pairs, ("model", model)))

    def work(monitor: Monitor) -> Proposed:
        study = Study(loaded.network, **keywords(stated, loaded.network, lookup.workspace.uploads))
        return Proposed(study, study.where_to_count(number, **effort(monitor, samples_for(study))))

    key = "sites", loaded.network, stated, number
    return lookup.get(Task.once(key, work, lambda found: 4 * found.proposal.links.nbytes, loaded.key))


def sites_download(suffix: str, found: Proposed) -> Download:
    study, name = found.study, file_name(found.study, "sites to count", suffix)
    command = command_of(study, "sites", number=len(found.proposal.sites), samples=samples_for(study), output=name)
    return Download(name, command, lambda _, notify: export_bytes(found.proposal, suffix, notify=notify))
