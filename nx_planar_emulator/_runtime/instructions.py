"""The LLVM code of the functions that ``lanes.py`` declares."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import intrinsic, models, register_model

from .vectors import WIDTH

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_FLOATS = types.Array(types.float64, 1, "C")


class _LanesType(types.Type):
    pass


_LANES = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, type_: models.PrimitiveModel(manager, type_, _VECTOR))


def type_of(name: str) -> Any:
    cpu_target.typing_context.refresh()
    return cpu_target.typing_context.resolve_value_type(globals()[name])


def _address(context: Any, builder: Any, array: Any, at: Any) -> Any:
    array = context.make_array(_FLOATS)(context, builder, array)
    if context.enable_boundscheck:
        for index in (at, builder.add(at, at.type(WIDTH - 1))):
            cgutils.do_boundscheck(context, builder, index, array.nitems)
    return builder.bitcast(builder.gep(array.data, [at]), _VECTOR.as_pointer())


def _broadcast(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_VECTOR(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


@intrinsic
def load(typing: Any, array: Any, at: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, *args), align=8)

    return _LANES(_FLOATS, types.intp), generate


@intrinsic
def store(typing: Any, array: Any, at: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, *args[:2]), align=8)
        return context.get_dummy_value()

    return types.none(_FLOATS, types.intp, _LANES), generate


@intrinsic
def repeated(typing: Any, value: Any) -> Any:
    return _LANES(types.float64), lambda context, builder, _, args: _broadcast(builder, args[0])


@intrinsic
def lowered(typing: Any, lanes: Any, length: Any, others: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        sums = builder.fadd(_broadcast(builder, args[1]), args[2])
        return builder.select(builder.fcmp_ordered("<", sums, args[0]), sums, args[0])

    return _LANES(_LANES, types.float64, _LANES), generate


@intrinsic
def bit_length(typing: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.sub(args[0].type(64), builder.ctlz(args[0], cgutils.false_bit))

    return types.int64(types.int64), generate
