"""The entries of Z that lie on the pattern of the factors, and so its diagonal."""

from typing import Any

from rspcore.arrays import Floats, Ints
from rspcore.engine.arithmetic.jit import inline, kernel
from rspcore.engine.arithmetic.lanes import LANES, fold, load_like, repeat, store, total
from rspcore.engine.graphs.ordering import Pattern

#: The lanes of a folded row.
_STRIDE = LANES // 4
#: Entries of the factors below this add nothing to returns, which count beside a diagonal of at least 1.
_FAINT = 1e-40
#: Where fewer than one entry of a row in this many is above that, picking them out is quicker than taking all.
_SPARSE = 6


@inline
def _meet(
    upper: Floats, lower: Floats, outward: Floats, inward: Floats, q: int, r: int, u: float, v: float, a: Any, b: Any
) -> Any:
    """The terms between entries q of one row and r of a later one, as many as the sums a and b have lanes."""
    z_out, z_in = load_like(outward, r, a), load_like(inward, r, a)
    store(outward, q, load_like(outward, q, a) + u * z_out)
    store(inward, q, load_like(inward, q, a) + z_in * v)
    return a + load_like(upper, q, a) * z_in, b + z_out * load_like(lower, q, a)


@inline
def _place(pattern: Pattern, q: int, row_end: int, low: int, end: int) -> int:
    """Where the node of entry q stands, from `low` on, in a later row that holds all the rest of q's row."""
    high = end - (row_end - q)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if pattern.later[middle] < pattern.later[q] else (low, middle)
    return low


@kernel
def invert_rows(
    pattern: Pattern,
    first: int,
    last: int,
    upper: Floats,
    lower: Floats,
    inverse_pivot: Floats,
    live: Ints,
    outward: Floats,
    inward: Floats,
    diagonal: Floats,
) -> None:
    """Takahashi's recurrence for Z on the pattern: z_ij = Σ_k U_ik z_kj and z_ji = Σ_k z_jk L_ki over k > i.

    Doubles suffice in every mode, because an entry that underflows adds nothing to a diagonal of at least 1.
    """
    start, later = pattern.start, pattern.later
    nothing = fold(repeat(0.0))
    for i in range(last - 1, first - 1, -1):
        count = passed = 0
        for p in range(start[i], start[i + 1]):
            live[count] = p
            count += max(upper[p], lower[p]) > _FAINT
        for p in range(start[i], start[i + 1]):
            k, u_k, l_k = later[p], upper[p], lower[p]
            out_k, in_k = outward[p] + u_k * diagonal[k], inward[p] + diagonal[k] * l_k
            q, r, outs, ins = p + 1, start[k], nothing, nothing
            if passed < count and live[passed] == p:
                passed += 1
            elif _SPARSE * (count - passed) < start[i + 1] - q:
                for each in range(passed, count):
                    r = _place(pattern, live[each], start[i + 1], r + live[each] - q, start[k + 1])
                    q = live[each]
                    out_k, in_k = out_k + upper[q] * inward[r], in_k + outward[r] * lower[q]
                q = start[i + 1]
            while q < start[i + 1]:
                while later[r] != later[q]:
                    r += 1
                # Row k holds all the rest of row i, so two stretches that begin and end alike are the same.
                if q + _STRIDE <= start[i + 1] and later[q + _STRIDE - 1] == later[r + _STRIDE - 1]:
                    outs, ins = _meet(upper, lower, outward, inward, q, r, u_k, l_k, outs, ins)
                    q, r = q + _STRIDE, r + _STRIDE
                else:
                    out_k, in_k = _meet(upper, lower, outward, inward, q, r, u_k, l_k, out_k, in_k)
                    q, r = q + 1, r + 1
            outward[p], inward[p] = out_k + total(outs), in_k + total(ins)
        diagonal[i] = inverse_pivot[i]
        for p in range(start[i], start[i + 1]):
            diagonal[i] += upper[p] * inward[p]


@kernel
def look_up(pattern: Pattern, tail: Ints, head: Ints, outward: Floats, inward: Floats, out: Floats) -> None:
    for k in range(len(tail)):
        i, j = tail[k], head[k]
        p = pattern.start[min(i, j)]
        while pattern.later[p] != max(i, j):
            p += 1
        out[k] = inward[p] if i < j else outward[p]
