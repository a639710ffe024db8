"""The real networks against their reference values."""

import csv

import numpy as np
import pytest

import rspcore


def columns(shared, name):
    with open(shared / "reference" / f"{name}.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {key: np.array([float(row[key]) for row in rows]) for key in rows[0] if key not in ("node", "title")}


@pytest.mark.parametrize(
    ("name", "file", "count", "tolerance"),
    [
        ("manhattan", "lowermanhattan.mat", 15, 1e-9),
        ("wikipedia", "wikipedia_networkscience.mat", 18, 1e-9),
        ("philadelphia", "philadelphia.csv", 2, 1e-8),
        ("sydney", "sydney.csv", 2, 1e-8),
    ],
)
def test_every_column(shared, name, file, count, tolerance):
    network = rspcore.load(shared / "data" / file)
    reference = columns(shared, name)
    assert len(reference) == count
    for column, values in reference.items():
        measure, *_, beta = column.split("_")
        endpoints, links = "no_endpoints" not in column, "outgoing" if "outgoing" in column else "all"
        scores = rspcore.compute(network, float(beta), measure=measure, endpoints=endpoints, links=links)
        # The reference's small values without endpoints are good only relative to the column's largest.
        floor = 0 if endpoints else 1e-12 * values.max()
        expected = values[[int(node) for node in network.nodes]]
        np.testing.assert_allclose(scores.nodes, expected, rtol=tolerance, atol=floor, err_msg=column)
