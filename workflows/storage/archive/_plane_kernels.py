"""Between counts and the bit planes of their differences, as Blosc's bit shuffle lays them out.

Blosc's shuffle and NumPy's running sum take several times as long as these, which do both at once.

A block has 32 planes, each with one bit of every value. Eight planes are squares of 8 by 8 bits,
and transposing those turns plane ``8 * byte + k`` into that byte of the values k, k + 8, k + 16...
"""

import numpy as np
from numpy.typing import NDArray

from hazard._jit import kernel
from workflows.storage.archive._layout import BIAS, BLOCK_VALUES

_PLANE_BYTES = BLOCK_VALUES // 8
_PLANE_WORDS = _PLANE_BYTES // 8


@kernel
def counts_from_planes(planes: NDArray, out: NDArray) -> None:
    """Fill `out` with the running sum of the values in `planes`, less the bias. It spoils `planes`.

    Sums of eight values are found side by side, so only one addition in eight waits for another.
    """
    sums = np.empty(_PLANE_BYTES, np.int32)
    total = np.zeros(1, np.int32)
    for first in range(0, len(out), BLOCK_VALUES):
        block, counts = planes[4 * first :][: 4 * BLOCK_VALUES], out[first:]
        words = block.view(np.uint64)
        is_narrow = _is_narrow(words)  # as it is but for strong shaking
        for byte in range(2 if is_narrow else 4):
            _transpose_bits(words[8 * _PLANE_WORDS * byte :])
        if is_narrow:
            _sum_block(block, 2, total, sums, counts)
        else:
            _sum_block(block, 4, total, sums, counts)


@kernel
def planes_from_counts(counts: NDArray, planes: NDArray) -> None:
    """Fill `planes` with the differences of successive counts, plus the bias."""
    values = np.empty(BLOCK_VALUES, np.int32)
    for first in range(0, len(counts), BLOCK_VALUES):
        block, own = planes[4 * first :][: 4 * BLOCK_VALUES], counts[first:]
        values[0] = own[0] - (counts[first - 1] if first else 0) + BIAS
        for index in range(BLOCK_VALUES - 1):
            values[index + 1] = own[index + 1] - own[index] + BIAS
        differing = np.int32(0)
        for index in range(BLOCK_VALUES):
            differing = np.int32(differing | values[index] ^ BIAS)
        width = 4 if differing >> 16 else 2
        words = block.view(np.uint64)
        for byte in range(width):
            _deal_bytes(values, 8 * byte, block[BLOCK_VALUES * byte :])
            _transpose_bits(words[8 * _PLANE_WORDS * byte :])
        for bit in range(8 * width, 32):
            words[bit * _PLANE_WORDS : (bit + 1) * _PLANE_WORDS] = _bias_word(bit)


@kernel
def _bias_word(bit: int) -> np.uint64:
    """What fills a plane in which every value has the bit of the bias."""
    return np.uint64(-(BIAS >> bit & 1))


@kernel
def _deal_bytes(values: NDArray, shift: int, rows: NDArray) -> None:
    for column in range(_PLANE_BYTES):
        for row in range(8):
            rows[row * _PLANE_BYTES + column] = np.uint32(values[8 * column + row]) >> (shift & 31)


@kernel
def _is_narrow(words: NDArray) -> bool:
    """Whether every value has the upper 16 bits of the bias."""
    differing = np.uint64(0)
    for bit in range(16, 32):
        for word in range(_PLANE_WORDS):
            differing |= words[bit * _PLANE_WORDS + word] ^ _bias_word(bit)
    return bool(differing == 0)


@kernel
def _transpose_bits(words: NDArray) -> None:
    """Transpose each square of bits that the same byte of eight planes makes."""
    step = _PLANE_WORDS
    for at in range(step):
        a, e = _exchanged(words[at], words[at + 4 * step], 4)
        b, f = _exchanged(words[at + step], words[at + 5 * step], 4)
        c, g = _exchanged(words[at + 2 * step], words[at + 6 * step], 4)
        d, h = _exchanged(words[at + 3 * step], words[at + 7 * step], 4)
        (a, c), (b, d) = _exchanged(a, c, 2), _exchanged(b, d, 2)
        (e, g), (f, h) = _exchanged(e, g, 2), _exchanged(f, h, 2)
        words[at], words[at + step] = _exchanged(a, b, 1)
        words[at + 2 * step], words[at + 3 * step] = _exchanged(c, d, 1)
        words[at + 4 * step], words[at + 5 * step] = _exchanged(e, f, 1)
        words[at + 6 * step], words[at + 7 * step] = _exchanged(g, h, 1)


@kernel
def _exchanged(upper: np.uint64, lower: np.uint64, side: int) -> tuple[np.uint64, np.uint64]:
    """Two rows, with the off-diagonal quarters of each square of twice this side exchanged."""
    every_other = np.uint64(2**64 - 1) // np.uint64(2**side + 1)  # 0x0F0F..., 0x3333..., 0x5555...
    changes = ((upper >> np.uint64(side)) ^ lower) & every_other
    return upper ^ (changes << np.uint64(side)), lower ^ changes


@kernel
def _sum_block(rows: NDArray, width: int, total: NDArray, sums: NDArray, out: NDArray) -> None:
    """Go on summing from ``total[0]``, through a block of values `width` bytes wide."""
    for column in range(_PLANE_BYTES):
        eight = np.int32(0)
        for row in range(8):
            eight = np.int32(eight + _difference(rows, row * _PLANE_BYTES + column, width))
        sums[column] = eight
    running = total[0]
    for column in range(_PLANE_BYTES):
        sums[column], running = running, running + sums[column]
    total[0] = running
    for column in range(_PLANE_BYTES):
        count = sums[column]
        for row in range(8):
            count = np.int32(count + _difference(rows, row * _PLANE_BYTES + column, width))
            out[8 * column + row] = count


@kernel
def _difference(rows: NDArray, at: int, width: int) -> np.int32:
    lower = rows[at] | rows[at + BLOCK_VALUES] << 8
    if width == 2:
        return np.int32(lower - (BIAS & 0xFFFF))
    upper = rows[at + 2 * BLOCK_VALUES] | rows[at + 3 * BLOCK_VALUES] << 8
    return np.int32((lower | upper << 16) - BIAS)
