"""The bank's kernels, which match a query against LANES templates at once.

The arithmetic is written on an LLVM vector type, which the compiler maps to whatever registers the processor has:
numba's own vectoriser keeps no sums in registers across the channels. The type shares this file with the kernels
because their cache notices changes to this file only.

An `at` counts floats from the start of an array. A cell is LANES floats, one for each template of a block.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

from koefude.arrays import Floats, Ints
from koefude.compiling import HAS_WIDE_VECTORS, kernel

LANES = 32 if HAS_WIDE_VECTORS else 16  # two registers of AVX-512 or AVX2; more would spill the tile's sums
TILE = 4  # query frames measured together, so that a template's cell is loaded once for them all
# The product form cancels for nearly equal frames. Below this share of the query frame's squared norm, subtract.
_CANCELLING = 1 / 256

_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_LanesType = type("LanesType", (types.Type,), {"__module__": __name__})
_lanes = _LanesType("koefude.dp.lanes")
extending.register_model(_LanesType)(lambda manager, kind: extending.models.PrimitiveModel(manager, kind, _VECTOR))
_floats = types.float32[::1]


def _operation(signature: Any, emit: Callable[..., Any]) -> Any:
    """An intrinsic for the kernels. `emit` takes LLVM's builder and the arguments, with arrays as pointers."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        arguments = [
            context.make_array(kind)(context, builder, value).data if kind == _floats else value
            for kind, value in zip(signature.args, values, strict=True)
        ]
        result = emit(builder, *arguments)
        return context.get_dummy_value() if signature.return_type == types.none else result

    typers = (
        lambda context, a: (signature, generate),
        lambda context, a, b: (signature, generate),
        lambda context, a, b, c: (signature, generate),
        lambda context, a, b, c, d: (signature, generate),
    )
    return extending.intrinsic(typers[len(signature.args) - 1])


def _llvm(name: str, count: int) -> Any:
    def emit(builder: Any, *vectors: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * count)
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f32"), vectors)

    return _operation(_lanes(*[_lanes] * count), emit)


def _address(builder: Any, array: Any, at: Any) -> Any:
    return builder.bitcast(builder.gep(array, [at]), _VECTOR.as_pointer())


def _repeat(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_VECTOR(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


def _emit_any_less(builder: Any, a: Any, b: Any) -> Any:
    mask = builder.bitcast(builder.fcmp_ordered("<", a, b), ir.IntType(LANES))
    return builder.icmp_unsigned("!=", mask, mask.type(0))


_load = _operation(_lanes(_floats, types.intp), lambda b, array, at: b.load(_address(b, array, at), align=4))
_store = _operation(
    types.none(_floats, types.intp, _lanes), lambda b, array, at, x: b.store(x, _address(b, array, at), align=4)
)
_all = _operation(_lanes(types.float32), _repeat)
_all_from = _operation(_lanes(_floats, types.intp), lambda b, array, at: _repeat(b, b.load(b.gep(array, [at]))))
_add = _operation(_lanes(_lanes, _lanes), ir.IRBuilder.fadd)
_subtract = _operation(_lanes(_lanes, _lanes), ir.IRBuilder.fsub)
_divide = _operation(_lanes(_lanes, _lanes), ir.IRBuilder.fdiv)
_multiply_add, _absolute, _root = _llvm("fmuladd", 3), _llvm("fabs", 1), _llvm("sqrt", 1)
# Keeps y where x is NaN, as the cost of a weightless cell outside the window is.
_least = _operation(_lanes(_lanes, _lanes), lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
_where_less = _operation(_lanes(*[_lanes] * 4), lambda b, x, y, yes, no: b.select(b.fcmp_ordered("<", x, y), yes, no))
_any_less = _operation(types.boolean(_lanes, _lanes), _emit_any_less)

# Nothing is allocated, so nothing needs counting; and wrappers for Python's sake would only slow the compiler.
_inner = kernel(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)


@_inner
def _measure(
    query: Floats,
    row: int,
    channels: int,
    cells: Floats,
    first: int,
    stop: int,
    squared: bool,
    rooted: bool,
    product: bool,
    work: Floats,
    at: int,
    stride: int,
) -> None:
    """Frame distances of TILE query frames from `row` on, to the bank's columns from `first` to before `stop`.

    A `product` is laid out to look like a squared distance, but has no differences to fall back on: it stops at 0.
    """
    size = channels + 1
    q0, q1, q2, q3 = row * size, (row + 1) * size, (row + 2) * size, (row + 3) * size
    zero, minus_two = _all(0.0), _all(-2.0)
    largest_norm = max(query[q0 + channels], query[q1 + channels], query[q2 + channels], query[q3 + channels])
    cancelling = _all(0.0 if product else largest_norm * _CANCELLING)
    for column in range(first, stop):
        frame = column * size * LANES
        d0 = d1 = d2 = d3 = zero
        if squared:
            for channel in range(channels):
                values = _load(cells, frame + channel * LANES)
                d0 = _multiply_add(_all_from(query, q0 + channel), values, d0)
                d1 = _multiply_add(_all_from(query, q1 + channel), values, d1)
                d2 = _multiply_add(_all_from(query, q2 + channel), values, d2)
                d3 = _multiply_add(_all_from(query, q3 + channel), values, d3)
            norms = _load(cells, frame + channels * LANES)
            d0 = _multiply_add(minus_two, d0, _add(norms, _all_from(query, q0 + channels)))
            d1 = _multiply_add(minus_two, d1, _add(norms, _all_from(query, q1 + channels)))
            d2 = _multiply_add(minus_two, d2, _add(norms, _all_from(query, q2 + channels)))
            d3 = _multiply_add(minus_two, d3, _add(norms, _all_from(query, q3 + channels)))
            if _any_less(_least(_least(d0, d1), _least(d2, d3)), cancelling):
                e0 = e1 = e2 = e3 = zero
                for channel in range(0 if product else channels):
                    values = _load(cells, frame + channel * LANES)
                    x0 = _subtract(values, _all_from(query, q0 + channel))
                    x1 = _subtract(values, _all_from(query, q1 + channel))
                    x2 = _subtract(values, _all_from(query, q2 + channel))
                    x3 = _subtract(values, _all_from(query, q3 + channel))
                    e0, e1 = _multiply_add(x0, x0, e0), _multiply_add(x1, x1, e1)
                    e2, e3 = _multiply_add(x2, x2, e2), _multiply_add(x3, x3, e3)
                # Lane by lane, so that equal templates get equal distances whoever their neighbours are.
                d0, d1 = _where_less(d0, cancelling, e0, d0), _where_less(d1, cancelling, e1, d1)
                d2, d3 = _where_less(d2, cancelling, e2, d2), _where_less(d3, cancelling, e3, d3)
        else:
            for channel in range(channels):
                values = _load(cells, frame + channel * LANES)
                d0 = _add(d0, _absolute(_subtract(values, _all_from(query, q0 + channel))))
                d1 = _add(d1, _absolute(_subtract(values, _all_from(query, q1 + channel))))
                d2 = _add(d2, _absolute(_subtract(values, _all_from(query, q2 + channel))))
                d3 = _add(d3, _absolute(_subtract(values, _all_from(query, q3 + channel))))
        if rooted:
            d0, d1, d2, d3 = _root(d0), _root(d1), _root(d2), _root(d3)
        _store(work, at, d0)
        _store(work, at + stride, d1)
        _store(work, at + 2 * stride, d2)
        _store(work, at + 3 * stride, d3)
        at += LANES


@_inner
def _advance(
    work: Floats,
    at: int,
    count: int,
    local: int,
    first_move: int,
    firsts: Ints,
    offsets: Ints,
    weights: Floats,
    charged: bool,
) -> None:
    """The recurrence, for `count` cells of a row from `at` on, whose frame distances start at `local`.

    `offsets` lead from a cell to the table's entries. Unsigned indices spare numba's test for negative ones.
    """
    for index in range(count):
        here = at + index * LANES
        best, distance = _all(math.inf), _load(work, local + index * LANES)
        entry = firsts[first_move]
        for move in range(first_move + 1, len(firsts)):
            last = firsts[np.uint64(move)] - 1
            cost = _load(work, here + offsets[np.uint64(entry)])
            if charged:
                cost = _add(cost, _all_from(weights, entry))
            entry += 1
            while entry != last:
                cost = _multiply_add(_all_from(weights, entry), _load(work, here + offsets[np.uint64(entry)]), cost)
                entry += 1
            best = _least(_multiply_add(_all_from(weights, last), distance, cost), best)
            entry += 1
        _store(work, here, best)


@kernel(_nrt=False, no_cfunc_wrapper=True)
def match_blocks(
    query: Floats,
    rows: int,
    channels: int,
    cells: Floats,
    starts: Ints,
    lengths: Floats,
    blocks: Ints,
    firsts: Ints,
    back: Ints,
    weights: Floats,
    charged: bool,
    openings: int,
    divisor: tuple[int, int],
    metric: tuple[bool, bool, bool],
    radius: int,
    free_end: bool,
    shape: tuple[int, int, int, int],
    work: Floats,
    offsets: Ints,
    leaders: Floats,
    distances: Floats,
) -> None:
    """Write each lane's distance for the given blocks, in their order.

    `query`, `cells`, `starts` and `lengths` are as `Layout` makes them, and `shape` and `work` as `workspace` does.
    A path that ends on the template's n-th frame is divided by `divisor[0] + divisor[1] * n`.
    `leaders` holds the least distances so far, in order. Unless it is empty, a block that cannot reach them is
    abandoned, and its distances are left as they were.
    """
    reach, stride, cost_rows, local_rows = shape
    squared, rooted, product = metric
    origin = reach * LANES  # column 0 of a row that holds the corner outside the grid
    void = origin + stride  # a row that no path reaches
    costs = void + stride
    measured = costs + cost_rows * stride
    infinity = _all(math.inf)
    for cell in range(2 * stride // LANES):
        _store(work, cell * LANES, infinity)
    _store(work, origin - LANES, _all(0.0))

    for block in blocks:
        start, columns = starts[block], starts[block + 1] - starts[block]
        length = _load(lengths, block * LANES)
        if rows - radius > columns or (not free_end and lengths[block * LANES] - radius > rows):
            continue
        largest_divisor = _multiply_add(_all(divisor[1]), length, _all(divisor[0]))
        for i in range(rows):
            low, high = max(0, i - radius), min(columns, i + radius + 1)
            cost_at, local_at = costs + i % cost_rows * stride, measured + i % local_rows * stride
            if i % TILE == 0:
                stop, at = start + min(columns, high + TILE - 1), local_at + low * LANES
                _measure(query, i, channels, cells, start + low, stop, squared, rooted, product, work, at, stride)
            for margin in range(reach):
                for column in (low - 1 - margin, high + margin):
                    _store(work, cost_at + column * LANES, infinity)
                    _store(work, local_at + column * LANES, infinity)
            first_move = 0 if i < reach else openings
            for move in range(first_move, len(firsts) - 1):
                for entry in range(firsts[move], firsts[move + 1]):
                    row = i - back[entry, 0]
                    if move < openings and entry == firsts[move]:
                        at = origin if row == -1 else void
                    elif row < 0:
                        at = void
                    elif entry == firsts[move]:
                        at = costs + row % cost_rows * stride
                    else:
                        at = measured + row % local_rows * stride
                    offsets[entry] = at - back[entry, 1] * LANES - cost_at
            at = low * LANES
            _advance(work, cost_at + at, high - low, local_at + at, first_move, firsts, offsets, weights, charged)

            if i == rows - 1:
                best = infinity
                for j in range(low, high):
                    ends = _divide(_load(work, cost_at + j * LANES), _all(divisor[0] + divisor[1] * (j + 1)))
                    if not free_end:
                        ends = _where_less(length, _all(j + 2), ends, infinity)
                    best = _where_less(_all(j), length, _least(ends, best), best)
                _store(distances, block * LANES, best)
                for lane in range(block * LANES, (block + 1) * LANES if len(leaders) else 0):
                    _admit(leaders, distances[lane])
            elif len(leaders) and i % TILE == TILE - 1 and i >= cost_rows - 2:
                # No move leaps over this many rows, and costs never fall: the least of them bounds the final cost.
                bound = infinity
                for row in range(i - cost_rows + 2, i + 1):
                    at = costs + row % cost_rows * stride
                    for j in range(max(0, row - radius), min(columns, row + radius + 1)):
                        bound = _where_less(_all(j), length, _least(_load(work, at + j * LANES), bound), bound)
                hopeful = _where_less(_all(leaders[-1]), _divide(bound, largest_divisor), infinity, bound)
                if not _any_less(hopeful, infinity):
                    break


@_inner
def _admit(leaders: Floats, distance: float) -> None:
    place = len(leaders) - 1
    if distance < leaders[place]:
        while place > 0 and distance < leaders[place - 1]:
            leaders[place] = leaders[place - 1]
            place -= 1
        leaders[place] = distance
