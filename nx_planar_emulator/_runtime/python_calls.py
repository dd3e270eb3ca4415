"""The LLVM code of the functions that ``python_api.py`` declares. Importing this imports Numba.

The interpreter's functions are already in the process, so the code calls them by name.
"""

from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from . import python_api
from .instructions import implement

_INT = ir.IntType(32)
_LONG = ir.IntType(64)
_OBJECT = ir.IntType(8).as_pointer()
#: How many bytes into an object its type is stored, and into a dict its table of items.
_TYPE_OFFSET = 8
_TABLE_OFFSET = 32

#: The declarations that are a single call each: its name in C, its result and its parameters.
_SINGLE_CALLS: dict[Any, tuple[str, Any, list[Any]]] = {
    python_api.dict_size: ("PyDict_Size", _LONG, [_OBJECT]),
    python_api.list_item: ("PyList_GetItem", _OBJECT, [_OBJECT, _LONG]),
    python_api.list_append: ("PyList_Append", _INT, [_OBJECT, _OBJECT]),
    python_api.tuple_size: ("PyTuple_Size", _LONG, [_OBJECT]),
    python_api.tuple_item: ("PyTuple_GetItem", _OBJECT, [_OBJECT, _LONG]),
    python_api.as_float: ("PyFloat_AsDouble", ir.DoubleType(), [_OBJECT]),
    python_api.hash_of: ("PyObject_Hash", _LONG, [_OBJECT]),
    python_api.compare_strings: ("PyUnicode_Compare", _INT, [_OBJECT, _OBJECT]),
}


def register() -> None:
    """Give Numba the result type, the parameter types and the code of every declaration."""
    integer = types.int64
    for declaration, (name, result, parameters) in _SINGLE_CALLS.items():
        emit = partial(_call, name, result, parameters)
        numba_result = types.float64 if result == ir.DoubleType() else integer
        implement(declaration, emit, numba_result, [integer] * len(parameters))
    implement(python_api.type_of, partial(_field, _TYPE_OFFSET), integer, [integer])
    implement(python_api.dict_table, partial(_field, _TABLE_OFFSET), integer, [integer])
    implement(python_api.prefetch, _prefetch, types.none, [integer])
    implement(python_api.dict_next, _dict_next, types.UniTuple(integer, 3), [integer, integer])
    implement(python_api.as_integer, _as_integer, types.UniTuple(integer, 2), [integer])
    implement(python_api.take_error, _take_error, integer, [])


def _call(name: str, result: Any, parameters: list[Any], builder: Any, *arguments: Any) -> Any:
    """Emit a call of a C function. A kernel holds each object and each integer as an int64."""
    signature = ir.FunctionType(result, parameters)
    function = cgutils.get_or_insert_function(builder.module, signature, name)
    converted = [
        argument if argument.type == parameter else builder.inttoptr(argument, parameter)
        for argument, parameter in zip(arguments, parameters, strict=True)
    ]
    returned = builder.call(function, converted)
    if result == _OBJECT:
        return builder.ptrtoint(returned, _LONG)
    return builder.sext(returned, _LONG) if result == _INT else returned


def _field(offset: int, builder: Any, address: Any) -> Any:
    return builder.load(builder.inttoptr(builder.add(address, _LONG(offset)), _LONG.as_pointer()))


def _prefetch(builder: Any, address: Any) -> None:
    hints = [_INT(0), _INT(3), _INT(1)]  # for reading, into all levels of the cache, as data
    _call("llvm.prefetch", ir.VoidType(), [_OBJECT, _INT, _INT, _INT], builder, address, *hints)


def _dict_next(builder: Any, address: Any, position: Any) -> Any:
    outputs = [
        cgutils.alloca_once_value(builder, initial)
        for initial in (position, _OBJECT(None), _OBJECT(None))
    ]
    parameters = [_OBJECT, *(output.type for output in outputs)]
    _call("PyDict_Next", _INT, parameters, builder, address, *outputs)
    position, key, value = map(builder.load, outputs)
    addresses = [builder.ptrtoint(key, _LONG), builder.ptrtoint(value, _LONG)]
    return cgutils.pack_array(builder, [position, *addresses])


def _as_integer(builder: Any, address: Any) -> Any:
    overflow = cgutils.alloca_once_value(builder, _INT(0))
    parameters = [_OBJECT, overflow.type]
    value = _call("PyLong_AsLongLongAndOverflow", _LONG, parameters, builder, address, overflow)
    return cgutils.pack_array(builder, [value, builder.sext(builder.load(overflow), _LONG)])


def _take_error(builder: Any) -> Any:
    error = _call("PyErr_Occurred", _OBJECT, [], builder)
    _call("PyErr_Clear", ir.VoidType(), [], builder)
    return error
