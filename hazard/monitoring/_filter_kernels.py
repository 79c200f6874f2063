"""A band-pass filter fused with the statistics of blocks of its output.

A recursive filter waits on its own last result. So a record is cut into stretches that are
filtered side by side, one in each vector lane, and each begins early enough to have settled.
Unsigned indices spare the test for negative ones, which would keep a loop from being vectorised.
"""

from typing import Any, no_type_check

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from hazard._jit import kernel

# The level of a block is the largest absolute value of the output, or the sum of its squares.
LEVEL, LARGEST_STEP, STEP_ENERGY = STATISTICS = range(3)

_LANES = 32
_TILE_ROWS = 100  # samples of each lane that are laid side by side at a time; they fit in L1
_SQUARE = 8  # samples and lanes that are transposed in registers
_RUN = 5  # rows that are filtered in one go; it divides the usual lengths of a block
# Rows of the work array, each with a value for every lane: the statistics, the previous sample,
# two delays for each section, and a run of samples that have passed half of the sections.
_PREVIOUS, _DELAYS, _HALFWAY = 3, 4, 12
_ROWS = _HALFWAY + _RUN
# Keeps the delays of a flat record from decaying into the slow subnormal numbers.
_TRICKLE = 1e-100
_ROUNDING_SAMPLES = 1e-6


@kernel
def filtered_blocks(
    samples: NDArray, bounds: NDArray, lead: int, poles: NDArray, peaks: bool, out: NDArray
) -> None:
    """Fill ``out[statistic, block]`` for the blocks of samples between `bounds`.

    Each section of the filter is (1 - z^-2) / (1 + a1 z^-1 + a2 z^-2), with a1 and a2 in a row of
    `poles`. Steps are the squared differences of successive raw samples. With `peaks` the level
    is the largest value, and steps are left at zero.
    """
    blocks = len(bounds) - 1
    per_lane = -(-blocks // _LANES)
    feedback = (
        (-poles[0, 0], -poles[0, 1]),
        (-poles[1, 0], -poles[1, 1]),
        (-poles[2, 0], -poles[2, 1]),
        (-poles[3, 0], -poles[3, 1]),
    )
    work = np.zeros(_ROWS * _LANES)
    tile = np.empty(_TILE_ROWS * _LANES, samples.dtype)
    firsts = np.minimum(np.arange(_LANES) * per_lane, blocks - per_lane)
    at = np.maximum(bounds[firsts] - lead, 0)
    stops = np.empty_like(at)
    for lane in range(_LANES):
        work[_PREVIOUS * _LANES + lane] = samples[at[lane]]
    for turn in range(-1, per_lane):
        shared = len(samples)
        for lane in range(_LANES):
            stops[lane] = bounds[np.uint64(firsts[lane] + turn + 1)]
            shared = min(shared, stops[lane] - at[lane])
        for done in range(0, shared, _TILE_ROWS):
            rows = min(_TILE_ROWS, shared - done)
            _lay_side_by_side(samples, at, done, rows, tile)
            if peaks:  # a constant in each branch, so that each is compiled for its own case
                _filter_tile(tile, rows, work, feedback, True)
            else:
                _filter_tile(tile, rows, work, feedback, False)
        for lane in range(_LANES):
            for index in range(at[lane] + shared, stops[lane]):
                _advance(work, lane, samples[index], feedback, peaks)
            at[lane] = stops[lane]
            block = np.uint64(firsts[lane] + max(turn, 0))  # the lead-in's is overwritten
            for statistic in range(_PREVIOUS):
                out[statistic, block] = work[statistic * _LANES + lane]
                work[statistic * _LANES + lane] = 0


@kernel
def unspoilt_rms(
    statistics: NDArray, bounds: NDArray, gain: float, glitch_share: float, ringing: int
) -> NDArray:
    """The RMS of each block, or NaN in `ringing` blocks from each one that is spoilt.

    That is one that is flat, or whose largest step is over a share of those of three blocks.
    """
    level, largest, steps = statistics[LEVEL], statistics[LARGEST_STEP], statistics[STEP_ENERGY]
    rms = np.empty(len(level))
    for block in range(len(rms)):
        rms[block] = gain * np.sqrt(level[block] / np.int32(bounds[block + 1] - bounds[block]))
    before = 0.0
    for block in range(len(rms)):
        around = before + steps[block] + (steps[block + 1] if block + 1 < len(rms) else 0.0)
        if steps[block] == 0 or largest[block] > glitch_share * around:
            rms[block : block + ringing] = np.nan
        before = steps[block]
    return rms


@kernel
def block_bounds(first_ns: int, block_ns: int, blocks: int, per_ns: float, length: int) -> NDArray:
    """The first sample of each block and of the one after them. Times count from sample 0."""
    bounds = np.empty(blocks + 1, np.int64)
    for block in range(blocks + 1):
        position = (first_ns + block * block_ns) * per_ns
        bounds[block] = min(int(np.ceil(position - _ROUNDING_SAMPLES)), length)
    return bounds


@kernel
def _lay_side_by_side(samples: NDArray, at: NDArray, done: int, rows: int, tile: NDArray) -> None:
    if rows < _SQUARE:
        for lane in range(_LANES):
            for row in range(rows):
                tile[row * _LANES + lane] = samples[at[lane] + done + row]
        return
    for lane in range(0, _LANES, _SQUARE):
        for row in range(0, rows, _SQUARE):
            top = min(row, rows - _SQUARE)  # the last square overlaps the one before it
            _transpose(samples, at[lane:], done + top, tile, top * _LANES + lane)


@kernel
def _filter_tile(tile: NDArray, rows: int, work: NDArray, feedback: tuple, peaks: bool) -> None:
    """Five rows through two sections at a time, over which the delays stay in registers."""
    for index in range(_DELAYS * _LANES, _HALFWAY * _LANES):
        work[index] += _TRICKLE
    for row in range(0, rows - _RUN + 1, _RUN):
        for lane in range(_LANES):
            run = _run(tile, row * _LANES + lane)
            halfway = _HALFWAY * _LANES + lane
            work[halfway] = _first_half(work, lane, run[0], feedback, peaks)
            work[halfway + _LANES] = _first_half(work, lane, run[1], feedback, peaks)
            work[halfway + 2 * _LANES] = _first_half(work, lane, run[2], feedback, peaks)
            work[halfway + 3 * _LANES] = _first_half(work, lane, run[3], feedback, peaks)
            work[halfway + 4 * _LANES] = _first_half(work, lane, run[4], feedback, peaks)
        for lane in range(_LANES):
            values = _run(work, _HALFWAY * _LANES + lane)
            _second_half(work, lane, values[0], feedback, peaks)
            _second_half(work, lane, values[1], feedback, peaks)
            _second_half(work, lane, values[2], feedback, peaks)
            _second_half(work, lane, values[3], feedback, peaks)
            _second_half(work, lane, values[4], feedback, peaks)
    for row in range(rows - rows % _RUN, rows):
        for lane in range(_LANES):
            _advance(work, lane, tile[np.uint64(row * _LANES + lane)], feedback, peaks)


@kernel
def _run(rows: NDArray, at: int) -> tuple:
    """A lane's values in `_RUN` rows."""
    return (
        rows[np.uint64(at)],
        rows[np.uint64(at + _LANES)],
        rows[np.uint64(at + 2 * _LANES)],
        rows[np.uint64(at + 3 * _LANES)],
        rows[np.uint64(at + 4 * _LANES)],
    )


@kernel
def _advance(work: NDArray, lane: int, sample: float, feedback: tuple, peaks: bool) -> None:
    _second_half(work, lane, _first_half(work, lane, sample, feedback, peaks), feedback, peaks)


@kernel
def _first_half(work: NDArray, lane: int, sample: float, feedback: tuple, peaks: bool) -> float:
    """The step, and two sections. The first takes steps, so its numerator is only 1 + z^-1."""
    step = sample - work[_PREVIOUS * _LANES + lane]
    work[_PREVIOUS * _LANES + lane] = sample
    if not peaks:
        work[LARGEST_STEP * _LANES + lane] = max(work[LARGEST_STEP * _LANES + lane], step * step)
        work[STEP_ENERGY * _LANES + lane] += step * step
    new, last, _ = _recursion(work, lane, 0, step, feedback[0])
    new, _, before = _recursion(work, lane, 1, new + last, feedback[1])
    return new - before


@kernel
def _second_half(work: NDArray, lane: int, value: float, feedback: tuple, peaks: bool) -> None:
    """The other two sections, and the level."""
    new, _, before = _recursion(work, lane, 2, value, feedback[2])
    new, _, before = _recursion(work, lane, 3, new - before, feedback[3])
    value, level = new - before, work[LEVEL * _LANES + lane]
    level = max(level, abs(value)) if peaks else _multiply_add(value, value, level)
    work[LEVEL * _LANES + lane] = level


@kernel
def _recursion(work: NDArray, lane: int, section: int, value: float, feedback: tuple) -> tuple:
    """Pass a value through a section's denominator. Returns its three latest results."""
    at = (_DELAYS + 2 * section) * _LANES + lane
    last, before = work[at], work[at + _LANES]
    new = _multiply_add(feedback[0], last, _multiply_add(feedback[1], before, value))
    work[at], work[at + _LANES] = new, last
    return new, last, before


@intrinsic
@no_type_check
def _multiply_add(_typing: Any, _a: Any, _b: Any, _c: Any) -> Any:
    """``a * b + c``, in one instruction where the processor has one.

    A kernel's `reorder` would allow that too, but it chains the sections into one long wait.
    """

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        product = builder.fmul(values[0], values[1], flags=["contract"])
        return builder.fadd(product, values[2], flags=["contract"])

    return types.float64(types.float64, types.float64, types.float64), generate


@intrinsic
@no_type_check
def _transpose(_typing: Any, samples: Any, starts: Any, _skip: Any, tile: Any, _at: Any) -> Any:
    """``tile[at + row * _LANES + lane] = samples[starts[lane] + skip + row]``, over a square.

    The compiler would move the samples one at a time. This shuffles vectors of them.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        vector = ir.VectorType(context.get_data_type(samples.dtype), _SQUARE)

        def address(argument: int, index: Any) -> Any:
            array = context.make_array(signature.args[argument])(context, builder, values[argument])
            return builder.gep(array.data, [index])

        def vector_at(argument: int, index: Any, offset: Any) -> Any:
            pointer = address(argument, builder.add(index, offset))
            return builder.bitcast(pointer, vector.as_pointer())

        whole, skip, at = ir.IntType(64), values[2], values[4]
        firsts = [builder.load(address(1, whole(lane))) for lane in range(_SQUARE)]
        rows = [builder.load(vector_at(0, first, skip), align=1) for first in firsts]
        for side in (1, 2, 4):  # exchange the off-diagonal quarters of ever larger squares
            left = [n + (_SQUARE - side) * bool(n & side) for n in range(_SQUARE)]
            picks = ir.VectorType(ir.IntType(32), _SQUARE)
            rows = [
                builder.shuffle_vector(
                    rows[row & ~side], rows[row | side], picks([n + (row & side) for n in left])
                )
                for row in range(_SQUARE)
            ]
        for row, content in enumerate(rows):
            builder.store(content, vector_at(3, at, whole(row * _LANES)), align=1)

    return types.none(samples, starts, types.int64, tile, types.int64), generate
