"""The cost of a route's two legs to a depot.

A quarter of a search goes into this. Both legs fit into one vector register, but Numba does not
pair them by itself. The result is bit for bit that of two calls to `math.sqrt` and `math.ceil`.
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
def leg_ticks(tables: Tables, x: float, y: float, first: int, last: int) -> float:
    """Ticks from a depot at (x, y) to two customers: a whole number, exact as a float."""
    xs = tables.points[first, 0], tables.points[last, 0]
    ys = tables.points[first, 1], tables.points[last, 1]
    scale = tables.ticks_per_length
    ticks: float = _summed_ticks(xs, ys, (x, x), (y, y), (scale, scale))
    return ticks


@intrinsic  # type: ignore[untyped-decorator]
def _summed_ticks(_: Any, xs: Any, ys: Any, depot_xs: Any, depot_ys: Any, scales: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        x, y, depot_x, depot_y, scale = (_pair(builder, values) for values in arguments)
        across, up = builder.fsub(x, depot_x), builder.fsub(y, depot_y)
        squares = builder.fadd(builder.fmul(across, across), builder.fmul(up, up))
        ticks = _call(builder, "ceil", builder.fmul(_call(builder, "sqrt", squares), scale))
        return builder.fadd(*(builder.extract_element(ticks, lane) for lane in _LANES))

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
