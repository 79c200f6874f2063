"""Whether a record has run into the limit of its instrument."""

import numpy as np

from hazard._units import Floats

# Most recorders have 24 bits. Their filters round off a flat top, and overshoot it by up to half.
_FULL_SCALE = 2**23
_NEAR_FULL_SCALE = (0.8, 1.7)
LEAST_FULL_SCALE = 1000  # no recorder has less, and smaller counts repeat their peaks by chance


def is_clipped(samples: Floats) -> bool:
    """Whether one component, as it was recorded, rests on its largest or its smallest value.

    >>> wave = np.sin(np.arange(900) / 7) * np.hanning(900)
    >>> is_clipped(wave), is_clipped(wave.clip(-0.8, 0.8))
    (False, True)
    """
    values = np.unique(samples)
    if values.size < 50:  # so few counts repeat their extremes by chance
        return False
    for side in (samples - np.median(samples), np.median(samples) - samples):
        flat = (side >= (1 - 1e-6) * side.max()).sum()
        peaks = np.count_nonzero(np.diff(side >= 0.998 * side.max(), prepend=False)) // 2
        if flat >= 3 or peaks >= 4:
            return True
    return False


def are_counts_clipped(counts: Floats) -> bool:
    """Whether raw counts have a flat top, or peak where a recorder of 24 bits gives out.

    >>> wave = np.sin(np.arange(900) / 7) * np.hanning(900)
    >>> [are_counts_clipped(peak * wave) for peak in (1e6, 9e6, 1e8)]
    [False, True, False]
    """
    low, high = _NEAR_FULL_SCALE
    if low <= np.abs(counts).max() / _FULL_SCALE <= high:
        return True
    return bool(np.ptp(counts) > LEAST_FULL_SCALE and is_clipped(counts))
