"""A band-pass filter fused with the statistics of blocks of its output.

A recursive filter waits on its own last result. So a record is cut into stretches that are
filtered side by side, one in each vector lane, and each begins early enough to have settled.
"""

import numpy as np
from numpy.typing import NDArray

from hazard._jit import kernel

SECTIONS = 4
PEAK, ENERGY, LARGEST_STEP, STEP_ENERGY = STATISTICS = range(4)

_LANES = 32
_TILE = 64
# Rows of the work array, each with a value for every lane. The statistics come first.
_ORIGIN, _PREVIOUS, _DELAYS = 4, 5, 6
_ROWS = _DELAYS + 2 * SECTIONS
# Keeps the delays of a flat record from decaying into the slow subnormal numbers.
_TRICKLE = 1e-30


@kernel(reorder=True)
def filtered_blocks(  # noqa: C901 - the loops are laid out for the vector lanes
    samples: NDArray, bounds: NDArray, lead: int, poles: NDArray, out: NDArray
) -> None:
    """Fill ``out[statistic, block]`` for the blocks of samples between `bounds`.

    Each section of the filter is (1 - z^-2) / (1 + a1 z^-1 + a2 z^-2), with a1 and a2 in a row of
    `poles`. Steps are the squared differences of successive raw samples.
    """
    blocks = len(bounds) - 1
    per_lane = -(-blocks // _LANES)
    a = (poles[0, 0], poles[0, 1], poles[1, 0], poles[1, 1])
    b = (poles[2, 0], poles[2, 1], poles[3, 0], poles[3, 1])
    work = np.zeros(_ROWS * _LANES)
    tile = np.empty((_TILE, _LANES), samples.dtype)
    firsts = np.empty(_LANES, np.int64)
    at, stops = np.empty_like(firsts), np.empty_like(firsts)
    for lane in range(_LANES):
        firsts[lane] = min(lane * per_lane, blocks - per_lane)
        at[lane] = max(bounds[firsts[lane]] - lead, 0)
        work[_ORIGIN * _LANES + lane] = samples[at[lane]]
    for turn in range(-1, per_lane):
        shared = len(samples)
        for lane in range(_LANES):
            stops[lane] = bounds[firsts[lane] + turn + 1]
            shared = min(shared, stops[lane] - at[lane])
        for done in range(0, shared, _TILE):
            rows = min(_TILE, shared - done)
            for row in range(rows):
                for lane in range(_LANES):
                    tile[row, lane] = samples[np.uint64(at[lane] + done + row)]
            for row in range(0, rows - 3, 4):  # four at a time, so the delays stay in registers
                for lane in range(_LANES):
                    first, second = tile[row, lane], tile[row + 1, lane]
                    third, fourth = tile[row + 2, lane], tile[row + 3, lane]
                    _advance(work, lane, first, a, b)
                    _advance(work, lane, second, a, b)
                    _advance(work, lane, third, a, b)
                    _advance(work, lane, fourth, a, b)
            for row in range(rows - rows % 4, rows):
                for lane in range(_LANES):
                    _advance(work, lane, tile[row, lane], a, b)
        for lane in range(_LANES):
            for index in range(at[lane] + shared, stops[lane]):
                _advance(work, lane, samples[index], a, b)
            at[lane] = stops[lane]
            for statistic in range(4):
                if turn >= 0:
                    out[statistic, firsts[lane] + turn] = work[statistic * _LANES + lane]
                work[statistic * _LANES + lane] = 0


@kernel(reorder=True)
def _advance(work: NDArray, lane: int, sample: float, a: tuple, b: tuple) -> None:
    value = sample - work[_ORIGIN * _LANES + lane]
    step = (value - work[_PREVIOUS * _LANES + lane]) ** 2
    work[_PREVIOUS * _LANES + lane] = value
    value = _section(work, _DELAYS * _LANES + lane, value, a[0], a[1])
    value = _section(work, (_DELAYS + 2) * _LANES + lane, value, a[2], a[3])
    value = _section(work, (_DELAYS + 4) * _LANES + lane, value, b[0], b[1])
    value = _section(work, (_DELAYS + 6) * _LANES + lane, value, b[2], b[3])
    peak, largest = work[PEAK * _LANES + lane], work[LARGEST_STEP * _LANES + lane]
    work[PEAK * _LANES + lane] = abs(value) if abs(value) > peak else peak
    work[ENERGY * _LANES + lane] += value * value
    work[LARGEST_STEP * _LANES + lane] = step if step > largest else largest
    work[STEP_ENERGY * _LANES + lane] += step


@kernel(reorder=True)
def _section(work: NDArray, at: int, value: float, a1: float, a2: float) -> float:
    last, before = work[at], work[at + _LANES]
    new = value + _TRICKLE - a1 * last - a2 * before
    work[at], work[at + _LANES] = new, last
    return new - before
