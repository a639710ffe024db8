"""The ranking of whole streets."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.streets import streets_of
from rspcore.results.prediction import Prediction
from rspcore.results.tables import Table, best_first, difference, plain_id, ranks


def leading_blocks(network: Network, values: Floats, listed: Mask) -> tuple[Ints, Ints, Ints]:
    """Each named street's listed link of the highest value; all such links, street by street; and where each starts."""
    of_link = streets_of(network).of_link
    links = np.flatnonzero(listed & (of_link >= 0))
    links = links[np.lexsort((-values[links], of_link[links]))]
    starts = np.flatnonzero(np.diff(of_link[links], prepend=-1))
    return links[starts], links, starts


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
    `stderr` is its error. A `prediction` adds the interval of the busiest block. `before` and `closed` add the
    busiest block before a plan, the `change` on the block that changes most, and whether any of the street is closed;
    the last columns then say which block that is, and what it carries before and after.
    """
    streets = streets_of(network)
    if not streets.labels:
        raise InputError("No link of this network has a name, so there are no streets to rank; rank its links.")
    busiest, links, starts = leading_blocks(network, values, listed)

    def ends_of(blocks: Ints, prefix: str = "") -> dict[str, NDArray[Any]]:
        return {
            prefix + end: np.array([plain_id(network.nodes[i]) for i in getattr(network, end)[blocks]], object)
            for end in ("source", "target")
        }

    def over_street(reduction: np.ufunc, by_link: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(reduction.reduceat(by_link[links], starts))

    length, score = over_street(np.add, streets.lengths), values[busiest]
    columns = {
        "rank": ranks(score),
        "label": np.array(streets.labels, object)[streets.of_link[busiest]],
        "score": score,
        "length": length,
        "mean": np.divide(over_street(np.add, streets.lengths * values), length, score.copy(), where=length > 0),
        **ends_of(busiest),
    }
    if stderr is not None:
        columns["stderr"] = stderr[busiest]
    last = {}
    if before is not None and closed is not None:
        was, change = over_street(np.maximum, before), difference(before, values)
        changed = leading_blocks(network, np.abs(change), listed)[0]
        last = ends_of(changed, "changed_") | {"changed_before": before[changed], "changed_after": values[changed]}
        shut = over_street(np.maximum, closed.astype(np.int64))
        columns |= {"before": was, "change": change[changed], "closed": shut}
    if prediction is not None:
        gone = None if closed is None else over_street(np.logical_and, closed)
        columns |= prediction.taking(busiest).columns(score, gone)
    columns |= last
    order, groups = best_first(score)[:top], np.split(links, starts[1:])
    rows = list(zip(*(column[order].tolist() for column in columns.values()), strict=True))
    return Table(tuple(columns), rows, busiest[order].tolist(), [groups[k] for k in order.tolist()])
