"""Non-negative numbers in four arithmetics, behind one set of operations.

A number is (m, e, c) and stands for m · 2^e · exp(−∞ · c):

    Plain      m alone, an ordinary double
    Wide       m and a whole exponent e, for what would underflow
    Limit      m and a cost c, for β = ∞: a product adds costs, a sum keeps the cheaper term or adds tied ones
    WideLimit  all three

The mode's type is known at compile time, so the parts that a mode lacks cost nothing. An array of numbers has
one plane for each part in use: shape (planes, count).
"""

from typing import Any, NamedTuple

import numpy as np
from numba import types

from rspcore.arrays import Floats
from rspcore.engine.arithmetic.jit import inline, intrinsic
from rspcore.engine.arithmetic.lanes import (
    FIELD,
    LANES,
    exponent_field,
    from_exponent_field,
    if_less,
    like,
    load_like,
    mantissa,
    maximum,
    minimum,
    prefetch,
    repeat,
    store,
)

#: Zero is (0, −FAR, FAR). FAR absorbs every real exponent and cost exactly, and sums of it stay finite.
FAR = 2.0**900
#: Without an exponent, a result below this may have lost terms to underflow.
TINY = 1e-270
#: Exponents are whole numbers held in doubles; beyond this their sums are no longer exact.
DEEPEST = 2.0**50


class Plain(NamedTuple):
    tie: float = 1.0


class Wide(NamedTuple):
    tie: float = 1.0


class Limit(NamedTuple):
    tie: float  #: a cost up to this multiple of another is tied with it


class WideLimit(NamedTuple):
    tie: float


Mode = Plain | Wide | Limit | WideLimit
WIDE = (Wide, WideLimit)
LIMIT = (Limit, WideLimit)


def planes(mode: Mode) -> int:
    return 1 + isinstance(mode, WIDE) + isinstance(mode, LIMIT)


def pack(mode: Mode, value: Floats, exponent: Floats | float = 0.0, cost: Floats | float = 0.0) -> Floats:
    """The array of numbers value · 2^exponent at the given costs. Only wide modes take an exponent."""
    parts = [value]
    if isinstance(mode, WIDE):
        half, shift = np.frexp(value)
        parts = [2 * half, np.where(value > 0, exponent + shift - 1, -FAR)]
    if isinstance(mode, LIMIT):
        parts.append(np.where(value > 0, cost, FAR))
    return np.array(parts, dtype=np.float64)


def unpack(mode: Mode, numbers: Floats) -> Floats:
    """The numbers as doubles, 0 where they underflow."""
    value = numbers[0] * np.exp2(numbers[1] if isinstance(mode, WIDE) else 0.0)
    return np.asarray(value * (numbers[-1] == 0) if isinstance(mode, LIMIT) else value)


def _is_one_of(mode: Any, kinds: tuple[type, ...]) -> Any:
    answer = mode.instance_class in kinds
    return types.boolean(mode), lambda context, *_: context.get_constant(types.boolean, answer)


@intrinsic
def is_wide(typing: Any, mode: Any) -> Any:
    return _is_one_of(mode, WIDE)


@intrinsic
def is_limit(typing: Any, mode: Any) -> Any:
    return _is_one_of(mode, LIMIT)


@inline
def read(mode: Mode, array: Floats, offset: int, model: Any) -> Any:
    """The numbers from `offset` on, as many as `model` has lanes."""
    size = array.shape[1]
    e = load_like(array, size + offset, model) if is_wide(mode) else like(model, 0.0)
    c = load_like(array, (1 + is_wide(mode)) * size + offset, model) if is_limit(mode) else like(model, 0.0)
    return load_like(array, offset, model), e, c


@inline
def one(mode: Mode, array: Floats, k: int) -> Any:
    return read(mode, array, k, 0.0)


@inline
def row(mode: Mode, array: Floats, i: int) -> Any:
    return read(mode, array, i * LANES, repeat(0.0))


@inline
def fetch_row(mode: Mode, array: Floats, i: int) -> None:
    """Ask for a row that will soon be read."""
    for plane in range(1 + is_wide(mode) + is_limit(mode)):
        prefetch(array, plane * array.shape[1] + i * LANES)


@inline
def write(mode: Mode, array: Floats, offset: int, x: Any) -> None:
    size = array.shape[1]
    store(array, offset, x[0])
    if is_wide(mode):
        store(array, size + offset, x[1])
    if is_limit(mode):
        store(array, (1 + is_wide(mode)) * size + offset, x[2])


@inline
def zero(model: Any) -> Any:
    return like(model, 0.0), like(model, -FAR), like(model, FAR)


@inline
def times(a: Any, b: Any) -> Any:
    return a[0] * b[0], a[1] + b[1], a[2] + b[2]


@inline
def scaled(x: Any, factor: Any) -> Any:
    return x[0] * factor, x[1], x[2]


@inline
def at(mode: Mode, x: Any, level: Any) -> Any:
    """x as a double, in units of the exponent and cost of `level`. x must not be vastly the larger."""
    m = x[0]
    if is_wide(mode):
        m = m * from_exponent_field(maximum(x[1] + (FIELD - level[1]), FIELD - 1023))
    if is_limit(mode):
        m = if_less(level[2] * mode.tie, x[2], 0.0, m)
    return m


@inline
def plain(mode: Mode, x: Any) -> Any:
    """x as a double, 0 where it underflows."""
    return at(mode, x, (1.0, 0.0, 0.0))


@inline
def higher(mode: Mode, a: Any, b: Any) -> Any:
    """The exponent and cost of the larger of a and b, with a's mantissa."""
    c = minimum(a[2], b[2])
    ea, eb = a[1], b[1]
    if is_limit(mode):
        ea, eb = if_less(c * mode.tie, a[2], -FAR, ea), if_less(c * mode.tie, b[2], -FAR, eb)
    return a[0], maximum(ea, eb), c


@inline
def plus(mode: Mode, a: Any, b: Any) -> Any:
    level = higher(mode, a, b)
    return at(mode, a, level) + at(mode, b, level), level[1], level[2]


@inline
def normal(mode: Mode, x: Any) -> Any:
    """x with its mantissa in [1, 2) if the mode is wide, and with zero in its one form."""
    m, e, c = x
    if is_wide(mode):
        e = if_less(0.0, m, e + (exponent_field(m) - FIELD), -FAR)
        m = if_less(0.0, m, mantissa(m), 0.0)
    return m, e, minimum(c, FAR)


@inline
def inverse(m: Any) -> Any:
    """1/m, and 0 where m is 0."""
    return if_less(0.0, m, 1.0 / m, 0.0)
