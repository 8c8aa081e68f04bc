"""The cost of a route's two legs to a depot.

This takes a quarter of the search's time. Both legs fit into one vector register, but Numba does
not pair them itself. The result is bit for bit that of two calls to `math.sqrt` and `math.ceil`.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.types.containers import UniTuple
from numba.extending import intrinsic

from problems.continuous_lrp.paper.kernel_tables import Tables
from problems.jit.decorators import step

_PAIR = ir.VectorType(ir.DoubleType(), 2)
_LANES = [ir.IntType(32)(lane) for lane in range(2)]


@step
def depot_legs_length(tables: Tables, x: float, y: float, first: int, last: int) -> float:
    """The scaled length from a depot at (x, y) to two customers: a whole number, as a float."""
    xs = tables.points[first, 0], tables.points[last, 0]
    ys = tables.points[first, 1], tables.points[last, 1]
    scale = tables.length_scale
    scaled: float = _summed_lengths(xs, ys, (x, x), (y, y), (scale, scale))
    return scaled


@intrinsic  # type: ignore[untyped-decorator]
def _summed_lengths(_: Any, xs: Any, ys: Any, depot_xs: Any, depot_ys: Any, scales: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        x, y, depot_x, depot_y, scale = (_pair(builder, values) for values in arguments)
        dx, dy = builder.fsub(x, depot_x), builder.fsub(y, depot_y)
        squares = builder.fadd(builder.fmul(dx, dx), builder.fmul(dy, dy))
        scaled = _call(builder, "ceil", builder.fmul(_call(builder, "sqrt", squares), scale))
        return builder.fadd(*(builder.extract_element(scaled, lane) for lane in _LANES))

    return types.float64(*[UniTuple(types.float64, 2)] * 5), emit


def _pair(builder: Any, values: Any) -> Any:
    pair = _PAIR(ir.Undefined)
    for lane, value in zip(_LANES, cgutils.unpack_tuple(builder, values), strict=True):
        pair = builder.insert_element(pair, value, lane)
    return pair


def _call(builder: Any, name: str, pair: Any) -> Any:
    kind = ir.FunctionType(_PAIR, [_PAIR])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v2f64")
    return builder.call(function, [pair])
