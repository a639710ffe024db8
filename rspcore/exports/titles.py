"""What a picture or a report is about, in words that need no manual."""

import re

from rspcore.analysis import Bottlenecks, Comparison, Critical, Effect
from rspcore.counts.proposing import Proposal
from rspcore.network import Network
from rspcore.places.links import is_streets
from rspcore.results.plan_words import changes_in_words, plan_name, plan_phrase
from rspcore.results.quantity import capital
from rspcore.results.scores import Result, Scores
from rspcore.results.sweep import Sweep
from rspcore.results.trip import Trip
from rspcore.results.via import KINDS, Via
from rspcore.results.wording import place_name
from rspcore.settings.presets import PRESETS

_ENDINGS = re.compile(r"(\.[A-Za-z][A-Za-z0-9]{0,7}){1,2}$")
_LONGEST_CHANGE = 70
# What files' names say beside the place.
_FILLERS = {"streets", "roads", "links", "edges", "network", "net", "latest"}


def place_title(network: Network) -> str:
    """Its name, or for a file "Campo Grande" from "campo-grande.osm.gz"."""
    name = " ".join(network.name.split())
    if not (network.report.source.endswith(network.name) and _ENDINGS.search(name)):
        return name or "Network"
    words = re.findall(r"[^\s_-]+", _ENDINGS.sub("", name))
    while len(words) > 1 and words[-1].lower() in _FILLERS:
        words.pop()
    return " ".join(map(capital, words)) or name


def link_noun(network: Network) -> str:
    return "street" if is_streets(network) else "link"


def place_noun(network: Network, links: bool) -> str:
    return link_noun(network) if links else "junction" if is_streets(network) else "node"


def ids_of(network: Network, position: int, links: bool) -> str:
    """What stands for a name that cannot be drawn."""
    ends = [network.source[position], network.target[position]] if links else [position]
    return f"{'Link' if links else 'Node'} {' – '.join(str(network.nodes[end]) for end in ends)}"


def who(scores: Scores) -> str:
    """Those who travel: "drivers", or "travellers" if nothing says."""
    preset = next(iter(scores.settings.get("preset", ())), "")
    return PRESETS[preset].who if preset else "travellers"


def question(result: Result, *, links: bool) -> str:
    """For example "Helsinki: which streets do pedestrians use most?"."""
    return f"{place_title(result.network)}: {_asked(result, links)}?"


def plans_question(*plans: Scores) -> str:
    """Of one plan against today, or of two."""
    return f"{place_title(plans[0].network)}: {_of_plans(*plans)}?"


def _asked(result: Result, links: bool) -> str:
    scores, network = result.computations[-1], result.network
    people, one = who(scores), place_noun(network, links)
    if isinstance(result, Effect):
        return _of_plans(result.after, result.before) if result.before.changes else _of_plans(result.after)
    if isinstance(result, Comparison):
        plans = [each for each in result.computations if each.changes]
        if result.of_plans and len(plans) == 1:
            return f"where does {plan_phrase(plans[0])} differ from today"
        return "where do the two plans differ" if result.of_plans else "where do the two settings differ"
    if isinstance(result, Sweep):
        return "what changes as routes become more direct"
    if isinstance(result, Bottlenecks):
        return "which places matter only when routes are neither random nor shortest"
    if isinstance(result, Proposal):
        return "where would new counts tell us most"
    if isinstance(result, Critical) and result.kind == "candidate":
        asked = f"which new link would help {people} most"
    elif isinstance(result, Critical):
        asked = f"which closure would harm {people} most"
    elif isinstance(result, Trip):
        start, end = (place_name(network, network.position_of(k), False) for k in (result.origin, result.destination))
        asked = f"which ways do {people} take from {start} to {end}"
    elif isinstance(result, Via) and result.shown in KINDS:
        asked = f"where does the {KINDS[result.shown]} of {result.place.name} go"
    elif isinstance(result, Via):
        asked = f"where do the {people} who pass {result.place.name} come from and go"
    elif scores.measure == "closeness":
        asked = f"from where do {people} have the shortest trips"
    elif scores.prediction:
        asked = f"how busy is each {one}"
    else:
        asked = f"which {one}s do {people} use most"
    return asked + (f" under {plan_phrase(scores)}" if scores.changes else "")


def _of_plans(*plans: Scores) -> str:
    scores = plans[0]
    if len(plans) > 1:
        return "how does {} compare with {}".format(*map(plan_phrase, plans, ("plan A", "plan B")))
    if isinstance(scores, Via):
        return f"what would {plan_phrase(scores)} do to the traffic that passes {scores.place.name}"
    if scores.measure == "closeness":
        return f"whose trips would {plan_phrase(scores)} make longer or shorter"
    if not plan_name(scores) and len(changes := changes_in_words(scores)) == 1 and len(changes[0]) <= _LONGEST_CHANGE:
        return f"what if we {changes[0][0].lower()}{changes[0][1:]}"
    return f"what would {plan_phrase(scores)} change for {who(scores)}"


def subject(result: Result, plan: str = "") -> str:
    """What the colours of its map stand for. `plan` takes the place of its plan's name."""
    scores, quantity = result.computations[-1], result.quantity
    what = "modelled trips" if scores.measure == "simple" else "the net flow of modelled trips"
    if is_estimate(scores):
        what = f"{scores.unit.noun}, as estimated from {'simulated ' if is_simulated(scores) else ''}counts"
    if isinstance(scores, Via):
        what = f"{quantity.name}, {f'in {what}' if is_estimate(scores) else 'as modelled'}"
    if scores.measure == "closeness":
        what = "the cost of the average modelled trip from each place"
    if isinstance(result, Effect):
        start = plan_phrase(result.before, "plan B") if result.before.changes else "today"
        end = plan or plan_phrase(result.after, "plan A" if result.before.changes else "the plan")
        return f"From {start} to {end}: the change in {what}"
    if isinstance(result, Comparison):
        return result.title()
    if isinstance(result, Critical | Proposal):
        return result.title().partition(" at β")[0]
    if isinstance(result, Bottlenecks):
        return "How many times higher each place ranks than on random or on shortest routes"
    if isinstance(result, Trip):
        return "How likely one modelled trip is to pass each place"
    if scores.measure == "closeness":
        return f"{capital(quantity.name)}: 1 ÷ {what}"
    return capital(what)


def is_estimate(scores: Scores) -> bool:
    """Whether they are in the unit of counts."""
    return scores.prediction is not None or (isinstance(scores, Via) and bool(scores.counted))


def is_simulated(scores: Scores) -> bool:
    return bool(scores.matched and scores.matched.simulated)
