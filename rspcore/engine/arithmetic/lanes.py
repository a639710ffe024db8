"""A SIMD value for numba: `LANES` doubles that stay in registers.

LLVM splits the vector into whatever the processor has (AVX-512, AVX2, NEON). Arithmetic operators work on it,
and every function here takes plain floats as well, so one piece of code serves rows and single numbers.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import models, overload, register_model

from rspcore.arrays import Floats
from rspcore.engine.arithmetic.jit import has_avx512, intrinsic

LANES = 32
#: The lanes that a loop takes at a time if it carries several rows. Without AVX-512, two rows fill all registers.
PART = LANES if has_avx512() else LANES // 2

_DOUBLE, _INT32, _INT64 = ir.DoubleType(), ir.IntType(32), ir.IntType(64)
_FUSED = ("contract",)


def aligned(*shape: int) -> Floats:
    """An uninitialised array that starts on a cache line."""
    size = int(np.prod(shape))
    raw = np.empty(size + 8)
    start = -raw.ctypes.data % 64 // 8
    return raw[start : start + size].reshape(shape)


class _Vector(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(name=f"Lanes{width}")


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(_DOUBLE, kind.width))


_ROW = _Vector(LANES)


def _pick(builder: Any, vector: Any, lanes: Any) -> Any:
    lanes = list(lanes)
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INT32, len(lanes)), lanes))


def _repeated(builder: Any, value: Any, width: int) -> Any:
    one = ir.Constant(ir.VectorType(_DOUBLE, 1), ir.Undefined)
    return _pick(builder, builder.insert_element(one, value, _INT32(0)), [0] * width)


def _elementwise(kinds: tuple[Any, ...], build: Callable[..., Any]) -> Any:
    """The signature and code of an operation on vectors and floats, with floats repeated across the lanes."""
    result = next((kind for kind in kinds if isinstance(kind, _Vector)), types.float64)

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = []
        for kind, value in zip(kinds, values, strict=True):
            if not isinstance(kind, _Vector):
                value = context.cast(builder, value, kind, types.float64)
                if isinstance(result, _Vector):
                    value = _repeated(builder, value, result.width)
            operands.append(value)
        return build(builder, *operands)

    return result(*kinds), code


def _define(symbol: Callable[..., Any], instruction: str) -> None:
    @intrinsic
    def apply(typing: Any, a: Any, b: Any) -> Any:
        return _elementwise((a, b), lambda builder, x, y: getattr(builder, instruction)(x, y, flags=_FUSED))

    @overload(symbol, jit_options={"forceinline": True})
    def resolve(a, b):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202 - numba compares the signatures
        return (lambda a, b: apply(a, b)) if isinstance(a, _Vector) or isinstance(b, _Vector) else None


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


def _bitwise(kind: Any, *steps: tuple[str, int]) -> Any:
    def build(builder: Any, x: Any) -> Any:
        vector = isinstance(x.type, ir.VectorType)
        whole = ir.VectorType(_INT64, x.type.count) if vector else _INT64
        bits = builder.bitcast(x, whole)
        for instruction, operand in steps:
            bits = getattr(builder, instruction)(bits, whole([operand] * x.type.count if vector else operand))
        return builder.bitcast(bits, x.type)

    return _elementwise((kind,), build)


@intrinsic
def absolute(typing: Any, x: Any) -> Any:
    return _bitwise(x, ("and_", 2**63 - 1))


#: `exponent_field` and `from_exponent_field` hold an exponent e as FIELD + e, whose low bits are IEEE's field.
FIELD = 2.0**52 + 1023


@intrinsic
def exponent_field(typing: Any, x: Any) -> Any:
    """FIELD + floor(log2 x), for x > 0."""
    return _bitwise(x, ("lshr", 52), ("or_", (1023 + 52) << 52))


@intrinsic
def from_exponent_field(typing: Any, x: Any) -> Any:
    """2 ** (x - FIELD), and 0 for x = FIELD - 1023."""
    return _bitwise(x, ("shl", 52))


@intrinsic
def mantissa(typing: Any, x: Any) -> Any:
    """x > 0 scaled by a power of two into [1, 2)."""
    return _bitwise(x, ("and_", 2**52 - 1), ("or_", 1023 << 52))


@intrinsic
def if_less(typing: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """`then` where a < b, and `otherwise` elsewhere."""
    return _elementwise(
        (a, b, then, otherwise),
        lambda builder, a, b, x, y: builder.select(builder.fcmp_ordered("<", a, b), x, y),
    )


@intrinsic
def maximum(typing: Any, a: Any, b: Any) -> Any:
    return _elementwise((a, b), _larger)


@intrinsic
def minimum(typing: Any, a: Any, b: Any) -> Any:
    return _elementwise((a, b), lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def _sum(builder: Any, a: Any, b: Any) -> Any:
    return builder.fadd(a, b, flags=_FUSED)


@intrinsic
def like(typing: Any, model: Any, x: Any) -> Any:
    """x with as many lanes as `model`."""
    return _elementwise((model, x), lambda builder, model, x: x)


@intrinsic
def repeat(typing: Any, x: Any) -> Any:
    """A row with x in every lane."""
    return _ROW(types.float64), lambda context, builder, signature, values: _repeated(builder, values[0], LANES)


@intrinsic
def repeat_part(typing: Any, x: Any) -> Any:
    """x in each of `PART` lanes."""
    kind = _Vector(PART)
    return kind(types.float64), lambda context, builder, signature, values: _repeated(builder, values[0], PART)


def _reduction(kind: _Vector, combine: Callable[..., Any]) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        x = values[0]
        while (half := x.type.count // 2) >= 1:
            x = combine(builder, _pick(builder, x, range(half)), _pick(builder, x, range(half, 2 * half)))
        return builder.extract_element(x, _INT32(0))

    return types.float64(kind), code


@intrinsic
def total(typing: Any, x: Any) -> Any:
    """The sum of the lanes."""
    return _reduction(x, _sum)


@intrinsic
def largest(typing: Any, x: Any) -> Any:
    """The largest lane."""
    return _reduction(x, _larger)


@intrinsic
def fold(typing: Any, x: Any) -> Any:
    """The four quarters of a row added up, as a chain that fuses with the products before it."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result, *rest = (_pick(builder, values[0], range(k, k + LANES // 4)) for k in range(0, LANES, LANES // 4))
        for quarter in rest:
            result = _sum(builder, quarter, result)
        return result

    return _Vector(LANES // 4)(x), code


@intrinsic
def pair_sums(typing: Any, x: Any) -> Any:
    """Lanes 0 + 1, 2 + 3, and so on: half a row."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        even, odd = (_pick(builder, values[0], range(first, LANES, 2)) for first in (0, 1))
        return _sum(builder, even, odd)

    return _Vector(LANES // 2)(x), code


@intrinsic
def where_less(typing: Any, a: Any, b: Any) -> Any:
    """A whole number whose bit k is set if a < b in lane k. One of the two must be a row."""
    _, code = _elementwise(
        (a, b),
        lambda builder, a, b: builder.zext(builder.bitcast(builder.fcmp_ordered("<", a, b), ir.IntType(LANES)), _INT64),
    )
    return types.int64(a, b), code


@intrinsic
def bit_count(typing: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, signature, values: builder.ctpop(values[0])


@intrinsic
def lowest_bit(typing: Any, bits: Any) -> Any:
    """The position of the lowest set bit. There must be one."""
    return types.int64(types.int64), lambda context, builder, _, values: builder.cttz(values[0], ir.IntType(1)(1))


def _address(context: Any, builder: Any, signature: Any, values: Any, kind: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    offset = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [offset]), context.get_value_type(kind).as_pointer())


def _loading(array: Any, offset: Any, kind: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values, kind), align=8)

    return (kind(array, offset), code) if array.layout == "C" and array.dtype == types.float64 else None


@intrinsic
def load(typing: Any, array: Any, offset: Any) -> Any:
    """The row that starts at a flat offset of a C-contiguous array."""
    return _loading(array, offset, _ROW)


@intrinsic
def load_like(typing: Any, array: Any, offset: Any, model: Any) -> Any:
    """As `load`, with as many lanes as `model`."""
    signature, code = _loading(array, offset, types.unliteral(model))
    return signature.return_type(array, offset, model), code


@intrinsic
def store(typing: Any, array: Any, offset: Any, x: Any) -> Any:
    """Write a vector or a float at a flat offset of a C-contiguous array."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values, x), align=8)
        return context.get_dummy_value()

    return (types.none(array, offset, x), code) if array.layout == "C" else None


@intrinsic
def prefetch(typing: Any, array: Any, offset: Any) -> Any:
    """Start to bring the row at a flat offset into the cache, where the processor cannot foresee the need."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = _address(context, builder, signature, values, types.uint8)
        kind = ir.FunctionType(ir.VoidType(), [first.type, _INT32, _INT32, _INT32])
        function = builder.module.declare_intrinsic("llvm.prefetch", [first.type], kind)
        for line in range(0, 8 * LANES, 64):
            # To read, into the nearest cache, as data.
            builder.call(function, [builder.gep(first, [_INT64(line)]), _INT32(0), _INT32(3), _INT32(1)])
        return context.get_dummy_value()

    return types.none(array, offset), code
