"""The ranking of whole streets."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rspcore.arrays import Floats, Mask
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.streets import streets_of
from rspcore.results.prediction import Prediction
from rspcore.results.tables import Table, best_first, difference, plain_id, ranks


def street_table(
    network: Network,
    values: Floats,
    listed: Mask,
    top: int | None,
    *,
    stderr: Floats | None = None,
    before: Floats | None = None,
    closed: Mask | None = None,
    prediction: Prediction | None = None,
) -> Table:
    """`rank,label,score,length,mean,source,target`: a street's busiest block, its length and its mean by length.

    The arrays are by link, and each holds both directions. `source,target` are the ends of the busiest block, and
    `stderr` is its error. `before` and `closed` add the busiest block before a plan, the change between the two,
    and whether any of the street is closed. A `prediction` adds the interval of the busiest block.
    """
    streets = streets_of(network)
    if not streets.labels:
        raise InputError("No link of this network has a name, so there are no streets to rank; rank its links.")
    links = np.flatnonzero(listed & (streets.of_link >= 0))
    links = links[np.lexsort((-values[links], streets.of_link[links]))]
    starts = np.flatnonzero(np.diff(streets.of_link[links], prepend=-1))
    busiest = links[starts]

    def over_street(reduction: np.ufunc, by_link: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(reduction.reduceat(by_link[links], starts))

    length, score = over_street(np.add, streets.lengths), values[busiest]
    columns = {
        "rank": ranks(score),
        "label": np.array(streets.labels, object)[streets.of_link[busiest]],
        "score": score,
        "length": length,
        "mean": np.divide(over_street(np.add, streets.lengths * values), length, score.copy(), where=length > 0),
        **{
            end: np.array([plain_id(network.nodes[i]) for i in getattr(network, end)[busiest]], object)
            for end in ("source", "target")
        },
    }
    if stderr is not None:
        columns["stderr"] = stderr[busiest]
    if before is not None and closed is not None:
        was = over_street(np.maximum, before)
        shut = over_street(np.maximum, closed.astype(np.int64))
        columns |= {"before": was, "change": difference(was, score), "closed": shut}
    if prediction is not None:
        gone = None if closed is None else over_street(np.logical_and, closed)
        columns |= prediction.without_counts().columns(score, gone)
    order, groups = best_first(score)[:top], np.split(links, starts[1:])
    rows = list(zip(*(column[order].tolist() for column in columns.values()), strict=True))
    return Table(tuple(columns), rows, busiest[order].tolist(), [groups[k] for k in order.tolist()])
