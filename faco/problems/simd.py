"""SIMD vectors: sixteen numbers that a kernel adds or compares in one operation.

Each of the sixteen places in a vector is a lane, and every operation works on each lane separately. A local search uses
them to evaluate the moves of sixteen items at once, one item in each lane.

The compiler vectorises loops over memory, but cannot keep a recurrence in vector registers. These can. LLVM maps them
onto whatever instructions the processor has. Each function below tells numba which instruction to emit, and kernels
call it without its first argument. A "row" is a contiguous array of LANES numbers.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

LANES = 16


class _Lanes(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"lanes({dtype})")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), LANES))


register_model(_Lanes)(_LanesModel)


def _operation(define: Callable[..., Any]) -> Callable[..., Any]:
    """`define` takes the arguments' types, and returns a signature and the code that computes the result."""
    return intrinsic(define)


def _address(context: Any, builder: Any, row_type: Any, row: Any) -> Any:
    start = context.make_array(row_type)(context, builder, row).data
    return builder.bitcast(start, context.get_value_type(_Lanes(row_type.dtype)).as_pointer())


def _is_less(builder: Any, lanes: _Lanes, a: Any, b: Any) -> Any:
    if isinstance(lanes.dtype, types.Float):
        return builder.fcmp_ordered("<", a, b)
    return (builder.icmp_signed if lanes.dtype.signed else builder.icmp_unsigned)("<", a, b)


@_operation
def load(_: Any, row: Any) -> Any:
    """The vector of the numbers in `row`."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, row, values[0]), align=1)

    return _Lanes(row.dtype)(row), code


@_operation
def store(_: Any, row: Any, lanes: Any) -> Any:
    """row[:] = lanes"""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[1], _address(context, builder, row, values[0]), align=1)

    return types.void(row, _Lanes(row.dtype)), code


@_operation
def broadcast(_: Any, number: Any) -> Any:
    """One number in every lane."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        blank, index = context.get_value_type(signature.return_type)(ir.Undefined), ir.IntType(32)
        first = builder.insert_element(blank, values[0], index(0))
        return builder.shuffle_vector(first, blank, ir.VectorType(index, LANES)(None))

    return _Lanes(number)(number), code


@_operation
def add(_: Any, a: Any, b: Any) -> Any:
    """a + b in each lane."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return (builder.fadd if isinstance(a.dtype, types.Float) else builder.add)(*values)

    return a(a, a), code


@_operation
def maximum(_: Any, a: Any, b: Any) -> Any:
    """max(a, b) in each lane."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(_is_less(builder, a, *values), values[1], values[0])

    return a(a, a), code


@_operation
def where_less(_: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """`then if a < b else otherwise` in each lane. It stands in for an `if`, since lanes cannot branch apart."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(_is_less(builder, a, values[0], values[1]), values[2], values[3])

    return then(a, a, then, then), code
