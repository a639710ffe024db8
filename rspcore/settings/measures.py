"""The measures. Each is computed by the module of its name in `rspcore.measures`."""

from dataclasses import dataclass

from rspcore.settings import kinds
from rspcore.settings.declaring import Setting


@dataclass(frozen=True)
class Measure:
    name: str
    help: str
    #: Whether a two-way street carries the sum of its two arcs. Otherwise each arc already shows the whole.
    adds_directions: bool


MEASURES = {
    measure.name: measure
    for measure in (
        Measure("simple", "counts every visit", adds_directions=True),
        Measure("net", "lets opposite passages of a trip cancel", adds_directions=False),
        Measure("closeness", "is 1 ÷ the mean expected cost of the trips from a node", adds_directions=False),
    )
}

MEASURE = Setting(
    "measure",
    kinds.choice(*MEASURES),
    "simple",
    "; ".join(f"{each.name} {each.help}" for each in MEASURES.values()) + " (default: simple)",
)
