import numpy as np
import pytest

from rspcore import Scores, load
from rspcore.exports import export
from tests.readers.helpers import CROSS, assert_shapes_join_their_nodes, links


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("suffix", [".graphml", ".geojson", ".gpkg"])
def test_an_export_loads_as_the_same_network(tmp_path, write, suffix, directed):
    streets = load(write("map.osm", CROSS), directed=directed, cost="time")
    streets = streets.replace(weight=np.arange(1, streets.n_links + 1))
    scores = Scores(network=streets, measure="simple", beta=1.0, nodes=np.ones(5), links=streets.cost)
    export(scores, tmp_path / f"result{suffix}", links=True)

    again = load(tmp_path / f"result{suffix}")
    assert links(again) == [(str(a), str(b), cost, weight) for a, b, cost, weight in links(streets)]
    assert (again.directed, again.cost_unit, again.geographic) == (directed, "s", True)
    assert again.report.attribution == streets.report.attribution
    assert sorted(again.link_labels) == sorted(streets.link_labels)
    order = [again.index[str(node)] for node in streets.nodes]
    np.testing.assert_array_equal(again.positions[order], streets.positions)
    if suffix != ".graphml":
        assert_shapes_join_their_nodes(again)
