"""The inner loops of template matching.

Nearly all the time goes into inverse Fourier transforms of one size. Here 32 blocks of a record are
transformed side by side, as the real and imaginary parts of 16 vector lanes, and never leave the
cache. The whole correlation then costs about what SciPy's inverse transforms alone would
(see benchmarks/templates.py).
"""

import numpy as np
from numpy.typing import NDArray

from hazard._jit import kernel

SIZE = 1024  # samples in a block: five passes of radix 4
LANES = 16
BLOCKS = 2 * LANES  # in a tile. A row holds one sample of each, or one frequency of each pair
# Single precision cannot resolve a window with less than this share of its block's energy.
_LEAST_SHARE = 1e-10


@kernel(reorder=True)
def resample(samples: NDArray, first: float, step: float, weights: NDArray, out: NDArray) -> None:
    """Interpolate at ``first + step * index``, with ``weights[fraction of a sample, tap]``."""
    fractions, taps = weights.shape[0] - 1, weights.shape[1]
    for index in range(len(out)):
        position = first + step * index
        whole = int(position)
        row = np.uint64((position - whole) * fractions + 0.5)
        start = np.uint64(whole + 1 - taps // 2)
        total = 0.0
        for tap in range(np.uint64(taps)):
            total += weights[row, tap] * samples[start + tap]
        out[index] = total


@kernel
def lay_out(
    samples: NDArray, whole: NDArray, length: int, blocks: NDArray, scales: NDArray
) -> None:
    """Cut a tile into overlapping `blocks` of unit energy, and find its windows' `scales`.

    A scale turns a window's product with a template into Pearson's coefficient. It is left at zero
    where the window is not `whole`.
    """
    hop = SIZE - length + 1
    sums, squares = np.zeros(SIZE + 1), np.zeros(SIZE + 1)
    for block in range(BLOCKS):
        start = block * hop
        for index in range(SIZE):
            value = np.float64(samples[start + index])
            sums[index + 1] = sums[index] + value
            squares[index + 1] = squares[index] + value * value
        norm = np.sqrt(squares[SIZE])
        gain = 1 / norm if norm > 0 else 0.0
        for index in range(SIZE):
            blocks[block % LANES, index, block // LANES] = samples[start + index] * gain
        for index in range(hop):
            total = sums[index + length] - sums[index]
            energy = squares[index + length] - squares[index] - total * total / length
            if whole[start + index] and energy > _LEAST_SHARE * squares[SIZE]:
                scales[index * BLOCKS + block] = norm / np.sqrt(energy)


@kernel(reorder=True)
def add_correlations(
    spectra: NDArray,
    scales: NDArray,
    windows: NDArray,
    filters: NDArray,
    twiddles: NDArray,
    first: int,
    out: NDArray,
) -> None:
    """Add a tile's correlations with some templates to ``out[template]``, from the column `first`.

    A row of `windows` is a channel, a template, and the samples by which the window precedes the
    latest of all. `filters` has its conjugate spectrum, in the order of reversed base-4 digits.
    """
    hop = scales.shape[1] // BLOCKS
    rows = hop + windows[:, 2].max()
    work = aligned_zeros(SIZE * BLOCKS)
    stacks = aligned_zeros(len(out) * rows * BLOCKS)
    for window in range(len(windows)):
        channel, template, advance = windows[window]
        _inverse_of_product(spectra[channel], filters[window], twiddles, work)
        scale, shifted = scales[channel], stacks[(template * rows + advance) * BLOCKS :]
        for index in range(hop * BLOCKS):
            shifted[index] += work[index] * scale[index]
    for template in range(len(out)):
        for block in range(BLOCKS):
            target, stack = out[template, first + block * hop :], stacks[template * rows * BLOCKS :]
            for row in range(rows):
                target[row] += stack[np.uint64(row * BLOCKS + block)]


@kernel
def aligned_zeros(count: int) -> NDArray:
    """Single-precision zeros that start on a line of the cache."""
    room = np.zeros(count + LANES, np.float32)
    skipped = -(np.int64(room.ctypes.data) // room.itemsize) % LANES
    return room[skipped : skipped + count]


@kernel(reorder=True)
def _inverse_of_product(spectrum: NDArray, factor: NDArray, turns: NDArray, work: NDArray) -> None:
    """Decimation in time. Each quarter is finished while it is in the nearest cache."""
    for first in range(0, SIZE, SIZE // 4):
        for row in range(first, first + SIZE // 4, 4):
            zero, one, two, three = factor[row], factor[row + 1], factor[row + 2], factor[row + 3]
            for lane in range(LANES):
                at = row * BLOCKS + lane
                a, b = _turned(spectrum, at, zero), _turned(spectrum, at + BLOCKS, one)
                c = _turned(spectrum, at + 2 * BLOCKS, two)
                d = _turned(spectrum, at + 3 * BLOCKS, three)
                _butterfly(work, at, BLOCKS, a, b, c, d)
        _butterflies(work, first, SIZE // 4, 4, turns)
        _butterflies(work, first, SIZE // 4, 16, turns)
        _butterflies(work, first, SIZE // 4, 64, turns)
    _butterflies(work, 0, SIZE, 256, turns)


@kernel(reorder=True, inline=True)
def _butterflies(work: NDArray, first: int, rows: int, span: int, turns: NDArray) -> None:
    """Join transforms of `span` rows by fours. Inlined, so that the strides are constants."""
    stride = span * BLOCKS
    for group in range(first, first + rows, 4 * span):
        for row in range(span):
            turn = row * (SIZE // (4 * span))
            one, two, three = turns[turn], turns[2 * turn], turns[3 * turn]
            for lane in range(LANES):
                at = (group + row) * BLOCKS + lane
                a = work[np.uint64(at)], work[np.uint64(at + LANES)]
                b, c = _turned(work, at + stride, one), _turned(work, at + 2 * stride, two)
                d = _turned(work, at + 3 * stride, three)
                _butterfly(work, at, stride, a, b, c, d)


@kernel(reorder=True, inline=True)
def _turned(values: NDArray, at: int, by: complex) -> tuple[float, float]:
    x, y = values[np.uint64(at)], values[np.uint64(at + LANES)]
    return x * by.real - y * by.imag, x * by.imag + y * by.real


@kernel(reorder=True, inline=True)
def _butterfly(out: NDArray, at: int, stride: int, a: tuple, b: tuple, c: tuple, d: tuple) -> None:
    """Store the inverse transform of four numbers, each a real and an imaginary part."""
    out[np.uint64(at)] = (a[0] + c[0]) + (b[0] + d[0])
    out[np.uint64(at + LANES)] = (a[1] + c[1]) + (b[1] + d[1])
    out[np.uint64(at + stride)] = (a[0] - c[0]) - (b[1] - d[1])
    out[np.uint64(at + stride + LANES)] = (a[1] - c[1]) + (b[0] - d[0])
    out[np.uint64(at + 2 * stride)] = (a[0] + c[0]) - (b[0] + d[0])
    out[np.uint64(at + 2 * stride + LANES)] = (a[1] + c[1]) - (b[1] + d[1])
    out[np.uint64(at + 3 * stride)] = (a[0] - c[0]) + (b[1] - d[1])
    out[np.uint64(at + 3 * stride + LANES)] = (a[1] - c[1]) - (b[0] - d[0])


@kernel(reorder=True)
def near_correlations(
    records: NDArray, channels: NDArray, starts: NDArray, shapes: NDArray, out: NDArray
) -> None:
    """Fill ``out[window, lag]`` with Pearson's coefficient. Shapes have mean 0 and norm 1."""
    length = shapes.shape[1]
    for window in range(len(channels)):
        shape = shapes[window]
        for lag in range(out.shape[1]):
            record = records[channels[window], starts[window] + lag :]
            product = total = squares = 0.0
            for index in range(length):
                value = np.float64(record[index])
                product += value * shape[index]
                total += value
                squares += value * value
            energy = squares - total * total / length
            out[window, lag] = product / np.sqrt(energy) if energy > 0 else 0.0
