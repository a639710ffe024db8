"""The sentence over the legend is true of what the map shows."""

import pytest

from tests.dashboard.counted import DRIVE
from tests.dashboard.harness import Tab

GRAPH = {"example": "communities", "beta": "1"}
STREETS = DRIVE | {"beta": "0.01"}
CLOSED = STREETS | {"close": "Kaivokatu"}
DIFFERENCE = {"show": "compare", "versus_as": "difference"}


@pytest.mark.parametrize(
    ("view", "words"),
    [
        (GRAPH, "which nodes and links are busiest when simulated walkers go from everywhere to everywhere, not al"),
        (GRAPH | {"measure": "net", "colour": "links"}, "which links are busiest, not counting back-and-forth, when"),
        (GRAPH | {"measure": "closeness", "beta": "0"}, "which nodes have the shortest trips when"),
        (GRAPH | {"beta": "0"}, "everywhere, wandering wholly at random."),
        (GRAPH | {"beta": "inf", "within": "2"}, "go to places within reach, always by the shortest route."),
        (GRAPH | {"show": "trip", "from": "A1", "to": "C6"}, "where one trip from A to B is likely to go"),
        (GRAPH | {"show": "compare"}, "are busiest under two settings: A on the left and B on the right"),
        (GRAPH | {"show": "compare", "versus_measure": "closeness"}, "two different measures: A on the left"),
        (GRAPH | DIFFERENCE, "a smaller (blue) share of the traffic in setting B than in A."),
        (GRAPH | DIFFERENCE | {"versus_measure": "closeness"}, "rank higher (red) or lower (blue)"),
        (STREETS | {"cost": "time"}, "not always by the quickest route."),
        (STREETS | {"preset": "drive"}, "streets are busiest when simulated drivers go to places within reach"),
        (STREETS | {"via": "Kaivokatu"}, "only the trips that pass Kaivokatu, when"),
        (CLOSED, "shows, with the plan, which streets"),
        (CLOSED | {"show": "plan"}, "where the plan brings more traffic (red) or less (blue) than today."),
        (CLOSED | {"show": "plan", "measure": "closeness"}, "costlier (red) or cheaper (blue) than today."),
        (CLOSED | {"show": "plan", "vs_close": "Bulevardi", "against": "b"}, "than plan B."),
        (CLOSED | DIFFERENCE | {"versus_plan": "today", "versus_beta": "same"}, "(blue) in setting A than in B."),
    ],
)
def test_the_headline_follows_the_view(shared_app, view, words):
    tab = Tab.of(shared_app)
    tab.open(**view)
    assert words in tab.ask("picture")["headline"]
