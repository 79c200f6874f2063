"""Between counts and the bit planes of their differences, as Blosc's bit shuffle lays them out.

Blosc and NumPy's running sum take three times as long to decode a chunk, which would be half of a
scan's time. They are the reference in the tests, and decode any frame of another layout.

A block has 32 planes, each with one bit of every value. Eight planes are squares of 8 by 8 bits,
and transposing those turns plane ``8 * byte + k`` into that byte of the values k, k + 8, k + 16...
"""

from typing import Any, no_type_check

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from hazard._jit import kernel
from workflows.storage.archive._layout import BIAS, BLOCK_VALUES

_PLANE_BYTES = BLOCK_VALUES // 8
_PLANE_WORDS = _PLANE_BYTES // 8
# After its header, a frame has the offset of each block. A block is four streams of eight planes,
# each after its size. A stream is compressed by LZ4 unless it has its full size.
_HEADER_BYTES = 16
_LEAST_MATCH, _LONG = 4, 15  # in LZ4's block format


@kernel
def counts_from_frame(frame: NDArray, out: NDArray) -> bool:
    """Fill `out` with the running sum of a frame's values, less the bias. False if it is faulty."""
    planes = np.empty(4 * BLOCK_VALUES, np.uint8)
    words = planes.view(np.uint64)
    total, sums = np.zeros(1, np.int32), np.empty(_PLANE_BYTES, np.int32)
    for block in range(len(out) // BLOCK_VALUES):
        at = _number(frame, _HEADER_BYTES + 4 * block, 4)
        for first in range(0, len(planes), BLOCK_VALUES):
            size = _number(frame, at, 4)
            if not _expand(frame[at + 4 :][:size], planes[first : first + BLOCK_VALUES]):
                return False
            at += 4 + size
        is_narrow = _is_narrow(words)  # as it is but for strong shaking
        for byte in range(2 if is_narrow else 4):
            _transpose_bits(words[8 * _PLANE_WORDS * byte :])
        if is_narrow:
            _sum_block(planes, 2, total, sums, out[block * BLOCK_VALUES :])
        else:
            _sum_block(planes, 4, total, sums, out[block * BLOCK_VALUES :])
    return True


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
def _expand(stream: NDArray, out: NDArray) -> bool:
    """Whether a stream fills `out` exactly. LZ4 alternates literal bytes with earlier ones."""
    if len(stream) == len(out):
        _copy(stream, 0, out, 0, len(out))
        return True
    at, filled = 0, 0
    while at < len(stream):
        token = int(np.int64(stream[at]))
        length, at = _length(stream, at + 1, token >> 4)
        if at + length > len(stream) or filled + length > len(out):
            return False
        _copy(stream, at, out, filled, length)
        at, filled = at + length, filled + length
        if at == len(stream):
            break
        back = _number(stream, at, 2)
        length, at = _length(stream, at + 2, token & _LONG)
        length += _LEAST_MATCH
        if not 0 < back <= filled or filled + length > len(out):
            return False
        source, end = filled - back, filled + length
        while filled < end:  # a match that overlaps itself is a pattern, of which each copy doubles
            length = min(filled - source, end - filled)
            _copy(out, source, out, filled, length)
            filled += length
    return filled == len(out)


@kernel
def _length(stream: NDArray, at: int, length: int) -> tuple[int, int]:
    """A length of LZ4, which if long goes on in the bytes from `at`; and the place after it."""
    goes_on = length == _LONG
    while goes_on and at < len(stream):
        length, goes_on, at = length + stream[at], stream[at] == 255, at + 1
    return length, at


@kernel
def _number(content: NDArray, at: int, width: int) -> int:
    """A little-endian number, or 0 beyond the end."""
    number = 0
    for byte in range(width if at + width <= len(content) else 0):
        number |= int(np.int64(content[at + byte])) << 8 * byte
    return number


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
    """Go on summing from ``total[0]``, through a block of values `width` bytes wide.

    Sums of eight values are found side by side, so only one addition in eight waits for another.
    """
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


@intrinsic
@no_type_check
def _copy(_typing: Any, source: Any, _start: Any, target: Any, _at: Any, _length: Any) -> Any:
    """``target[at:][:length] = source[start:][:length]`` for bytes, by C's memcpy."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        def address(argument: int) -> Any:
            array = context.make_array(signature.args[argument])(context, builder, values[argument])
            return builder.gep(array.data, [values[argument + 1]])

        cgutils.raw_memcpy(builder, address(2), address(0), values[4], 1)

    return types.none(source, types.int64, target, types.int64, types.int64), generate
