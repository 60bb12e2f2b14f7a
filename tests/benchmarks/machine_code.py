"""What this processor can do, and what the compiler made of the bank's kernel."""

import os
import re
import subprocess
import sys
import tempfile

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils

from koefude.dp.lanes import LANES

_CHAINS = 6  # of two registers each: enough to hide a multiply-add's latency, and few enough not to spill
_STEPS = 200_000
PEAK_OPERATIONS = _CHAINS * LANES * _STEPS  # multiply-adds in one call of `at_peak`

_PRINT_ASSEMBLY = """
from koefude.dp import Bank, lanes
Bank([[0.0]]).distances([0.0], pattern="plain", metric="sqeuclidean")
print(*lanes.match_blocks.inspect_asm().values())
"""


@numba.extending.intrinsic
def _multiply_add_chains(context, values):
    def generate(context, builder, signature, arguments):
        vector, index = ir.VectorType(ir.FloatType(), LANES), ir.IntType(64)
        kind = ir.FunctionType(vector, [vector] * 3)
        fuse = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fmuladd.v{LANES}f32")
        first = builder.bitcast(context.make_array(values)(context, builder, arguments[0]).data, vector.as_pointer())
        places = [builder.gep(first, [index(chain)]) for chain in range(_CHAINS + 1)]
        factor = builder.load(places.pop(), align=4)
        sums = [cgutils.alloca_once_value(builder, builder.load(place, align=4)) for place in places]
        with cgutils.for_range(builder, index(_STEPS)):
            for total in sums:
                builder.store(builder.call(fuse, [factor, factor, builder.load(total)]), total)
        for total, place in zip(sums, places, strict=True):
            builder.store(builder.load(total), place, align=4)
        return context.get_dummy_value()

    return numba.none(values), generate


@numba.njit
def _run_chains(values):
    _multiply_add_chains(values)


def at_peak():
    """Nothing but independent float32 multiply-adds on registers."""
    values = np.ones((_CHAINS + 1) * LANES, np.float32)
    _run_chains(values)
    assert values[0] == _STEPS + 1


def inner_loops():
    """For each innermost loop with float arithmetic: its operations, counts of instructions and registers. x86 only."""
    with tempfile.TemporaryDirectory() as empty_cache:  # numba has no assembly for a kernel that it loaded
        command, env = [sys.executable, "-c", _PRINT_ASSEMBLY], os.environ | {"NUMBA_CACHE_DIR": empty_cache}
        assembly = subprocess.check_output(command, env=env, text=True)
    for loop in re.finditer(r"^(\.?LBB\w+):\n((?:\t.*\n)*?\tj\w+\t\1\n)", assembly, re.MULTILINE):
        arithmetic = re.findall(r"\tv?(fn?madd|add|sub|mul|div|min|max|sqrt)\d*([ps])[sd]\t.*%([xyz]mm)", loop[2])
        if arithmetic:
            operations, packing, registers = zip(*arithmetic, strict=True)
            counts = loop[2].count("\n"), packing.count("p"), packing.count("s")
            yield ", ".join(sorted(set(operations))), *counts, ", ".join(sorted(set(registers)))
