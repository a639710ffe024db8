"""The ranking of whole streets."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rspcore.arrays import Floats, Ints, Mask
from rspcore.errors import InputError
from rspcore.network import Network
from rspcore.places.links import opposite_links
from rspcore.places.streets import streets_of
from rspcore.results.prediction import Prediction
from rspcore.results.quantity import Quantity
from rspcore.results.tables import Table, best_among, best_first, cells, difference, plain_id, ranks


def leading_blocks(network: Network, values: Floats, listed: Mask) -> tuple[Ints, Ints, Ints]:
    """Each named street's listed link of the highest value; all such links, street by street; and where each starts."""
    of_link = streets_of(network).of_link
    links = best_among(np.flatnonzero(listed & (of_link >= 0)), values)
    links = links[np.argsort(of_link[links], kind="stable")]
    starts = np.flatnonzero(np.diff(of_link[links], prepend=-1))
    return links[starts], links, starts


def street_table(
    network: Network,
    quantity: Quantity,
    values: Floats,
    listed: Mask,
    top: int | None,
    stderr: Floats | None,
    plan: tuple[Floats, Mask] | None,
    prediction: Prediction | None,
) -> Table:
    """`rank,label,score,length,mean,source,target`: a street's value, its length and its mean by length.

    The arrays are by link, and each holds both directions. `source,target` are the ends of the link that ranks first,
    and a `prediction` adds its interval. A `plan` is the values before it and the links that it closes. It adds the
    street's value `before`, the `change` on the link that changes most, and whether any of the street is `closed`;
    the last columns then say which link that is, and its value before and after.
    """
    quantity.check(links=True)
    streets = streets_of(network)
    if not streets.labels:
        raise InputError("No link of this network has a name, so there are no streets to rank; rank its links.")
    leading, links, starts = leading_blocks(network, quantity.merit(values), listed)

    def ends_of(blocks: Ints, prefix: str = "") -> dict[str, NDArray[Any]]:
        return {
            prefix + end: np.array([plain_id(network.nodes[i]) for i in getattr(network, end)[blocks]], object)
            for end in ("source", "target")
        }

    def over_street(reduction: np.ufunc, by_link: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(reduction.reduceat(by_link[links], starts))

    def added(by_link: Floats, how: str = quantity.over_street) -> Floats:
        if how == "leading":
            return by_link[leading]
        opposite = opposite_links(network)
        parts = streets.lengths if how == "mean" else np.where((opposite >= 0) & listed[opposite], 0.5, 1.0)
        total, known = (over_street(np.add, parts * each) for each in (np.nan_to_num(by_link), ~np.isnan(by_link)))
        return np.asarray(np.divide(total, known if how == "mean" else 1, by_link[leading], where=known > 0))

    score = added(values)
    columns = {
        "rank": ranks(quantity.merit(score)),
        "label": np.array(streets.labels, object)[streets.of_link[leading]],
        quantity.column: score,
        "length": over_street(np.add, streets.lengths),
        "mean": added(values, "mean"),
        **ends_of(leading),
    }
    if stderr is not None:
        columns["stderr"] = added(stderr)
    last, gone = {}, None
    if plan is not None:
        before, closed = plan
        best = over_street(np.fmin if quantity.lowest_first else np.fmax, before)
        was, change = best if quantity.over_street == "leading" else added(before), difference(before, values)
        changed = leading_blocks(network, np.abs(change), listed)[0]
        last = ends_of(changed, "changed_") | {"changed_before": before[changed], "changed_after": values[changed]}
        shut, gone = over_street(np.maximum, closed.astype(np.int64)), over_street(np.logical_and, closed)
        columns |= {"before": was, "change": change[changed], "closed": shut}
    if prediction is not None:
        columns |= prediction.taking(leading).columns(score, gone)
    columns |= last
    order, groups = best_first(quantity.merit(score))[:top], np.split(links, starts[1:])
    rows = list(zip(*(cells(column[order]) for column in columns.values()), strict=True))
    return Table(tuple(columns), rows, leading[order].tolist(), [groups[k] for k in order.tolist()])
