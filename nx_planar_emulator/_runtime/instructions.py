"""The LLVM code of what ``lanes.py`` and ``python_api.py`` declare. This module imports Numba.

Each function here emits the code of the declaration with the same name. It gets LLVM's builder, and
the arguments as LLVM values. `register` ties the two together, through Numba's low-level extension
interface.
"""

from collections.abc import Callable, Sequence
from functools import partial
from operator import add, eq, ge, gt, le, lt, mul, sub, truediv
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from . import lanes, python_api
from .lanes import WIDTH

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INT32 = ir.IntType(32)
_INT64 = ir.IntType(64)
_OBJECT = ir.IntType(8).as_pointer()
#: How many bytes into an object its type is stored, and into a dict its table of items.
_TYPE_OFFSET = 8
_TABLE_OFFSET = 32

#: The declarations that are a single call each: its name in C, its result and its parameters.
_SINGLE_CALLS: dict[Any, tuple[str, Any, list[Any]]] = {
    python_api.dict_size: ("PyDict_Size", _INT64, [_OBJECT]),
    python_api.list_item: ("PyList_GetItem", _OBJECT, [_OBJECT, _INT64]),
    python_api.list_append: ("PyList_Append", _INT32, [_OBJECT, _OBJECT]),
    python_api.tuple_size: ("PyTuple_Size", _INT64, [_OBJECT]),
    python_api.tuple_item: ("PyTuple_GetItem", _OBJECT, [_OBJECT, _INT64]),
    python_api.as_float: ("PyFloat_AsDouble", ir.DoubleType(), [_OBJECT]),
    python_api.hash_of: ("PyObject_Hash", _INT64, [_OBJECT]),
    python_api.compare_strings: ("PyUnicode_Compare", _INT32, [_OBJECT, _OBJECT]),
}


class _LanesType(types.Type):
    """Numba's type for a vector."""


_LANES = _LanesType("Lanes")
_FLOATS = types.Array(types.float64, 1, "C")
#: Stands for a parameter that takes a vector or a float. Its code always gets a vector.
_OPERAND = object()

_ARITHMETIC = {add: "fadd", sub: "fsub", mul: "fmul", truediv: "fdiv"}
_COMPARISONS = {lt: "<", le: "<=", eq: "==", ge: ">=", gt: ">"}


def register() -> None:
    """Give Numba the result type, the parameter types and the code of every instruction."""

    @register_model(_LanesType)
    def model_of_lanes(manager: Any, numba_type: Any) -> Any:
        return models.PrimitiveModel(manager, numba_type, _VECTOR)

    _implement(lanes.load, _load, _LANES, [_FLOATS, types.intp])
    _implement(lanes.store, _store, types.none, [_FLOATS, types.intp, _OPERAND])
    _implement(lanes.broadcast, _broadcast, _LANES, [types.float64])
    _implement(lanes.relax, _relax, _LANES, [_OPERAND, _OPERAND, _OPERAND])
    _implement(lanes.power_of_two, _power_of_two, _LANES, [_LANES])
    _implement(lanes.where, _where, _LANES, [types.int64, _OPERAND, _OPERAND])
    _implement(lanes.lane_sum, _lane_sum, types.float64, [_LANES])
    _implement(lanes.bit_count, ir.IRBuilder.ctpop, types.int64, [types.int64])
    _implement(lanes.bit_length, _bit_length, types.int64, [types.int64])

    for function, name in _ARITHMETIC.items():
        _implement(function, getattr(ir.IRBuilder, name), _LANES, [_OPERAND, _OPERAND])
    for function, sign in _COMPARISONS.items():
        _implement(function, partial(_compare, sign), types.int64, [_OPERAND, _OPERAND])

    integer = types.int64
    for declaration, (name, result, parameters) in _SINGLE_CALLS.items():
        emit = partial(_call, name, result, parameters)
        numba_result = types.float64 if result == ir.DoubleType() else integer
        _implement(declaration, emit, numba_result, [integer] * len(parameters))
    _implement(python_api.type_of, partial(_field, _TYPE_OFFSET), integer, [integer])
    _implement(python_api.dict_table, partial(_field, _TABLE_OFFSET), integer, [integer])
    _implement(python_api.prefetch, _prefetch, types.none, [integer])
    _implement(python_api.dict_next, _dict_next, types.UniTuple(integer, 3), [integer, integer])
    _implement(python_api.as_integer, _as_integer, types.UniTuple(integer, 2), [integer])
    _implement(python_api.take_error, _take_error, integer, [])


def _implement(
    declaration: Callable[..., Any], emit: Callable[..., Any], result: Any, parameters: list[Any]
) -> None:
    """Let kernels call a declaration, whose code ``emit`` makes. The types are Numba's."""
    is_operator = declaration in _ARITHMETIC or declaration in _COMPARISONS

    def signature_for(*argument_types: Any) -> Any:
        """Return the signature of one call. Numba converts the arguments to its types."""
        if is_operator and _LANES not in argument_types:
            return None  # Numba has its own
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
                values.append(partial(_vector_pointer, context, builder, value))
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
    if is_operator:
        for operands in (_LANES, _LANES), (_LANES, types.float64), (types.float64, _LANES):
            lower_builtin(declaration, *operands)(lower)
    else:
        lower_builtin(declaration, types.VarArg(types.Any))(lower)


def _vector_pointer(context: Any, builder: Any, array: Any, at: Any) -> Any:
    """Emit the address of the vector that starts at this index of an array of floats."""
    fields = context.make_array(_FLOATS)(context, builder, array)
    if numba.config.BOUNDSCHECK:  # type: ignore[attr-defined]
        for index in at, builder.add(at, at.type(WIDTH - 1)):
            cgutils.do_boundscheck(context, builder, index, fields.nitems)
    return builder.bitcast(builder.gep(fields.data, [at]), _VECTOR.as_pointer())


def _load(builder: Any, pointer_to: Callable[[Any], Any], at: Any) -> Any:
    return builder.load(pointer_to(at), align=8)  # a vector may start at any float


def _store(builder: Any, pointer_to: Callable[[Any], Any], at: Any, vector: Any) -> None:
    builder.store(vector, pointer_to(at), align=8)


def _broadcast(builder: Any, value: Any) -> Any:
    in_first_lane = builder.insert_element(_VECTOR(ir.Undefined), value, _INT32(0))
    return _take_lanes(builder, in_first_lane, [0] * WIDTH)


def _relax(builder: Any, least: Any, length: Any, others: Any) -> Any:
    sums = builder.fadd(length, others)
    return builder.select(builder.fcmp_ordered("<", sums, least), sums, least)


def _power_of_two(builder: Any, exponents: Any) -> Any:
    """Build the bits of each float: ``k + 1023``, followed by 52 zeros.

    In a float from 2**52 up, the lowest bits are the whole number that has been added to 2**52.
    """
    integers = ir.VectorType(_INT64, WIDTH)
    in_lowest_bits = builder.fadd(exponents, _VECTOR([2.0**52 + 1023] * WIDTH))
    shifted = builder.shl(builder.bitcast(in_lowest_bits, integers), integers([52] * WIDTH))
    return builder.bitcast(shifted, _VECTOR)


def _compare(sign: str, builder: Any, one: Any, other: Any) -> Any:
    """Compare lane by lane, and pack the booleans into the low bits of an int64."""
    booleans = builder.fcmp_ordered(sign, one, other)
    return builder.zext(builder.bitcast(booleans, ir.IntType(WIDTH)), _INT64)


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


def _call(name: str, result: Any, parameters: list[Any], builder: Any, *arguments: Any) -> Any:
    """Emit a call of the interpreter by name. A kernel holds objects and integers as int64."""
    signature = ir.FunctionType(result, parameters)
    function = cgutils.get_or_insert_function(builder.module, signature, name)
    converted = [
        argument if argument.type == parameter else builder.inttoptr(argument, parameter)
        for argument, parameter in zip(arguments, parameters, strict=True)
    ]
    returned = builder.call(function, converted)
    if result == _OBJECT:
        return builder.ptrtoint(returned, _INT64)
    return builder.sext(returned, _INT64) if result == _INT32 else returned


def _field(offset: int, builder: Any, address: Any) -> Any:
    return builder.load(builder.inttoptr(builder.add(address, _INT64(offset)), _INT64.as_pointer()))


def _prefetch(builder: Any, address: Any) -> None:
    hints = [_INT32(0), _INT32(3), _INT32(1)]  # for reading, into all levels of the cache, as data
    _call(
        "llvm.prefetch", ir.VoidType(), [_OBJECT, _INT32, _INT32, _INT32], builder, address, *hints
    )


def _dict_next(builder: Any, address: Any, position: Any) -> Any:
    outputs = [
        cgutils.alloca_once_value(builder, initial)
        for initial in (position, _OBJECT(None), _OBJECT(None))
    ]
    parameters = [_OBJECT, *(output.type for output in outputs)]
    _call("PyDict_Next", _INT32, parameters, builder, address, *outputs)
    position, key, value = map(builder.load, outputs)
    addresses = [builder.ptrtoint(key, _INT64), builder.ptrtoint(value, _INT64)]
    return cgutils.pack_array(builder, [position, *addresses])


def _as_integer(builder: Any, address: Any) -> Any:
    overflow = cgutils.alloca_once_value(builder, _INT32(0))
    parameters = [_OBJECT, overflow.type]
    value = _call("PyLong_AsLongLongAndOverflow", _INT64, parameters, builder, address, overflow)
    return cgutils.pack_array(builder, [value, builder.sext(builder.load(overflow), _INT64)])


def _take_error(builder: Any) -> Any:
    error = _call("PyErr_Occurred", _OBJECT, [], builder)
    _call("PyErr_Clear", ir.VoidType(), [], builder)
    return error
