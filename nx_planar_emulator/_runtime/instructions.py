"""The LLVM code of the instructions that ``lanes.py`` declares. Importing this imports Numba.

Each function here emits the code of the declaration with the same name. It gets LLVM's builder, and
the arguments as LLVM values. `register` ties the two together, through Numba's low-level extension
interface.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from . import lanes
from .lanes import WIDTH

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INT32 = ir.IntType(32)
_INT64 = ir.IntType(64)


class _LanesType(types.Type):
    """Numba's type for a vector."""


_LANES = _LanesType("Lanes")
_FLOATS = types.Array(types.float64, 1, "C")
#: Stands for a parameter that takes a vector or a float. Its code always gets a vector.
_OPERAND = object()


def register() -> None:
    """Give Numba the result type, the parameter types and the code of every instruction."""

    @register_model(_LanesType)
    def model_of_lanes(manager: Any, numba_type: Any) -> Any:
        return models.PrimitiveModel(manager, numba_type, _VECTOR)

    two_operands = [_OPERAND, _OPERAND]
    implement(lanes.load, _load, _LANES, [_FLOATS, types.intp])
    implement(lanes.store, _store, types.none, [_FLOATS, types.intp, _OPERAND])
    implement(lanes.broadcast, _broadcast, _LANES, [types.float64])
    implement(lanes.relax, _relax, _LANES, [_OPERAND, _OPERAND, _OPERAND])
    implement(lanes.add, ir.IRBuilder.fadd, _LANES, two_operands)
    implement(lanes.multiply, ir.IRBuilder.fmul, _LANES, two_operands)
    implement(lanes.divide, ir.IRBuilder.fdiv, _LANES, two_operands)
    implement(lanes.maximum, _maximum, _LANES, two_operands)
    implement(lanes.power_of_two, _power_of_two, _LANES, [_LANES])
    implement(lanes.less, _less, types.int64, two_operands)
    implement(lanes.less_equal, _less_equal, types.int64, two_operands)
    implement(lanes.where, _where, _LANES, [types.int64, _OPERAND, _OPERAND])
    implement(lanes.lane_sum, _lane_sum, types.float64, [_LANES])
    implement(lanes.bit_count, ir.IRBuilder.ctpop, types.int64, [types.int64])
    implement(lanes.bit_length, _bit_length, types.int64, [types.int64])


def implement(
    declaration: Callable[..., Any], emit: Callable[..., Any], result: Any, parameters: list[Any]
) -> None:
    """Let kernels call a declaration, whose code ``emit`` makes. The types are Numba's."""

    def signature_for(*argument_types: Any) -> Any:
        """Return the signature of one call. Numba converts the arguments to its types."""
        converted = []
        for parameter, argument_type in zip(parameters, argument_types, strict=True):
            if parameter is not _OPERAND:
                converted.append(parameter)
            elif argument_type == _LANES:
                converted.append(_LANES)
            else:
                converted.append(types.float64)
        return result(*converted)

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        values = []
        for parameter, value in zip(parameters, args, strict=True):
            if parameter is _FLOATS:
                values.append(_Array(context, builder, value))
            elif parameter is _OPERAND and value.type != _VECTOR:
                values.append(_broadcast(builder, value))
            else:
                values.append(value)
        returned = emit(builder, *values)
        return context.get_dummy_value() if result is types.none else returned

    # Numba reads the parameters of the function that types a call, and wants them named.
    typers: dict[int, Any] = {
        0: lambda: signature_for(),
        1: lambda first: signature_for(first),
        2: lambda first, second: signature_for(first, second),
        3: lambda first, second, third: signature_for(first, second, third),
    }
    type_callable(declaration)(lambda context: typers[len(parameters)])
    lower_builtin(declaration, types.VarArg(types.Any))(lower)


class _Array:
    """An array of floats, as the code of an instruction gets it."""

    def __init__(self, context: Any, builder: Any, value: Any) -> None:
        self._context = context
        self._builder = builder
        self._fields = context.make_array(_FLOATS)(context, builder, value)

    def vector_pointer(self, at: Any) -> Any:
        """Emit the address of the vector that starts at this index."""
        builder = self._builder
        if numba.config.BOUNDSCHECK:  # type: ignore[attr-defined]
            last = builder.add(at, at.type(WIDTH - 1))
            for index in at, last:
                cgutils.do_boundscheck(self._context, builder, index, self._fields.nitems)
        return builder.bitcast(builder.gep(self._fields.data, [at]), _VECTOR.as_pointer())


def _load(builder: Any, array: _Array, at: Any) -> Any:
    return builder.load(array.vector_pointer(at), align=8)  # a vector may start at any float


def _store(builder: Any, array: _Array, at: Any, vector: Any) -> None:
    builder.store(vector, array.vector_pointer(at), align=8)


def _broadcast(builder: Any, value: Any) -> Any:
    in_first_lane = builder.insert_element(_VECTOR(ir.Undefined), value, _INT32(0))
    return _take_lanes(builder, in_first_lane, [0] * WIDTH)


def _relax(builder: Any, least: Any, length: Any, others: Any) -> Any:
    sums = builder.fadd(length, others)
    return builder.select(builder.fcmp_ordered("<", sums, least), sums, least)


def _maximum(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", one, other), one, other)


def _power_of_two(builder: Any, exponents: Any) -> Any:
    """Build the bits of each float: ``k + 1023``, followed by 52 zeros.

    In a float from 2**52 up, the lowest bits are the whole number that has been added to 2**52.
    """
    integers = ir.VectorType(_INT64, WIDTH)
    in_lowest_bits = builder.fadd(exponents, _VECTOR([2.0**52 + 1023] * WIDTH))
    shifted = builder.shl(builder.bitcast(in_lowest_bits, integers), integers([52] * WIDTH))
    return builder.bitcast(shifted, _VECTOR)


def _less(builder: Any, one: Any, other: Any) -> Any:
    return _mask(builder, builder.fcmp_ordered("<", one, other))


def _less_equal(builder: Any, one: Any, other: Any) -> Any:
    return _mask(builder, builder.fcmp_ordered("<=", one, other))


def _where(builder: Any, mask: Any, one: Any, other: Any) -> Any:
    bits = builder.trunc(mask, ir.IntType(WIDTH))
    booleans = builder.bitcast(bits, ir.VectorType(ir.IntType(1), WIDTH))
    return builder.select(booleans, one, other)


def _lane_sum(builder: Any, vector: Any) -> Any:
    """Add the upper half of the vector to the lower half, until one lane is left."""
    while vector.type.count > 1:
        half = vector.type.count // 2
        lower = _take_lanes(builder, vector, range(half))
        upper = _take_lanes(builder, vector, range(half, 2 * half))
        vector = builder.fadd(lower, upper)
    return builder.extract_element(vector, _INT32(0))


def _bit_length(builder: Any, number: Any) -> Any:
    is_undefined_for_zero = ir.IntType(1)(0)
    leading_zeros = builder.ctlz(number, is_undefined_for_zero)
    return builder.sub(_INT64(64), leading_zeros)


def _take_lanes(builder: Any, vector: Any, indices: Sequence[int]) -> Any:
    """Emit ``vector[indices]``."""
    index_vector = ir.VectorType(_INT32, len(indices))(list(indices))
    return builder.shuffle_vector(vector, vector, index_vector)


def _mask(builder: Any, booleans: Any) -> Any:
    """Pack a vector of booleans into the low bits of an int64."""
    return builder.zext(builder.bitcast(booleans, ir.IntType(WIDTH)), _INT64)
