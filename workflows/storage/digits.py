"""Many numbers as text at once. It gives what `format` does, in half the time or less."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

_EXPONENTS = range(-60, 61)  # `format` takes what lies beyond
_LEADING = len("-0.000")
_TRAILING = len("e-05")
# Scaling errs by far less than this, in units of the last digit. Nearer a tie, `format` decides.
_NEAR_TIE = 1e-5


def formatted(values: NDArray[np.floating], digits: int) -> NDArray[np.uint8]:
    """A row of ASCII for each value, as ``format(value, f".{digits}g")``, with NULs among it.

    >>> [bytes(row).replace(b"\\0", b"") for row in formatted(np.array([0.25, -1e-7, 120.0]), 6)]
    [b'0.25', b'-1e-07', b'120']
    """
    sizes = np.abs(values, dtype=float)
    is_usual = (sizes > 10.0 ** _EXPONENTS[1]) & (sizes < 10.0 ** _EXPONENTS[-2])
    sizes[~is_usual] = 1
    layouts = np.floor(np.log10(sizes)).astype(np.intp) - _EXPONENTS[0]
    frames, scales, whole_digits = _layouts(digits)
    scaled = sizes * scales[layouts]
    rounded = np.rint(scaled)
    is_usual &= np.abs(scaled - rounded) < 0.5 - _NEAR_TIE
    is_usual &= (scaled >= 10 ** (digits - 1)) & (rounded < 10**digits)

    text = frames.take(layouts, axis=0)
    text[values < 0, 0] = ord("-")
    left, whole = rounded.astype(np.uint32), whole_digits[layouts]
    is_shown = np.zeros(len(values), bool)  # whether this or a later digit is, as zeros are not
    for place in reversed(range(digits)):
        tens = left // np.uint32(10)
        digit, left = (left - tens * np.uint32(10)).astype(np.uint8), tens
        text[:, _LEADING + 2 * place + 1] *= is_shown  # a point with nothing after it
        is_shown |= digit > 0
        text[:, _LEADING + 2 * place] = (digit + ord("0")) * (is_shown | (place < whole))
    others = [format(value, f".{digits}g") for value in values[~is_usual].tolist()]
    text[~is_usual] = as_rows([other.encode() for other in others], text.shape[1])
    return text


def as_rows(texts: list[bytes], width: int) -> NDArray[np.uint8]:
    """A row for each text, filled up with NULs."""
    return np.array(texts, f"S{width}").view(np.uint8).reshape(len(texts), width)


@cache
def _layouts(digits: int) -> tuple[NDArray[np.uint8], NDArray[np.float64], NDArray[np.int8]]:
    """For each exponent: the text about the digits, their scale, and how many precede the point.

    Each digit has two places, the second of which may hold the point.
    """
    frames, whole_digits = [], []
    for exponent in _EXPONENTS:
        is_plain = -4 <= exponent < digits
        whole = max(exponent + 1, 0) if is_plain else 1
        leading = "" if whole else "0." + "0" * (-exponent - 1)
        places = "".join("\0." if place == whole else "\0\0" for place in range(1, digits + 1))
        trailing = "" if is_plain else f"e{exponent:+03}"
        frames.append((leading.rjust(_LEADING, "\0") + places + trailing).encode())
        whole_digits.append(whole)
    scales = [float(f"1e{digits - 1 - exponent}") for exponent in _EXPONENTS]
    width = _LEADING + 2 * digits + _TRAILING
    return as_rows(frames, width), np.array(scales), np.array(whole_digits, np.int8)
