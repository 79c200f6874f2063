"""The settings of template matching, and the grid of time that follows from them."""

import math
from dataclasses import dataclass

import numpy as np

from hazard._checks import require_between, require_positive
from hazard._errors import InputError
from hazard.monitoring.templates.correlation import LONGEST_WINDOW

LEAST_STATIONS = 3  # of a template, and of a match: fewer cannot tell one place from another
LONGEST_MOVEOUT_S = 150  # from a template's first window to its last
_SAMPLES_A_CYCLE = 10 / 3  # at the top of the band
_SHARE_BEFORE_ONSET = 1 / 6
_LEAST_CYCLES = 10  # bandwidth times length; shorter windows all look alike
_MICROSECONDS = 10**6


@dataclass(frozen=True, kw_only=True)
class Matcher:
    """How records are compared, and what counts as a match.

    Parameters
    ----------
    band_hz, length_s
        The filter, and the length of each window, a sixth of which lies before its onset.
    threshold_mad
        How far a match must stand out, in median absolute values of the network's correlation.
    min_correlation
        The least mean coefficient over the windows that have records. Below 0.4 a match may be
        real, but is too unlike its template to take a place and a magnitude from it.
    """

    band_hz: tuple[float, float] = (2.0, 15.0)
    length_s: float = 3.0
    threshold_mad: float = 12.0
    min_correlation: float = 0.4

    def __post_init__(self) -> None:
        require_positive(band_hz=self.band_hz, threshold_mad=self.threshold_mad)
        require_between(0, 1, min_correlation=self.min_correlation)
        low_hz, high_hz = self.band_hz
        if low_hz >= high_hz:
            raise InputError("band_hz must be [low, high]")
        shortest_s, longest_s = _LEAST_CYCLES / (high_hz - low_hz), LONGEST_WINDOW / self.rate_hz
        if not shortest_s <= self.length_s <= longest_s:
            raise InputError(
                f"length_s must be from {shortest_s:.3g} to {longest_s:.3g} s in a band of "
                f"{low_hz:g} to {high_hz:g} Hz, not {self.length_s:g}; change one or the other"
            )

    @property
    def rate_hz(self) -> int:
        """The rate to which all channels are brought.

        >>> Matcher().rate_hz
        50
        """
        return math.ceil(round(_SAMPLES_A_CYCLE * self.band_hz[1], 6))

    @property
    def length(self) -> int:
        """The samples in a window."""
        return round(self.length_s * self.rate_hz)

    @property
    def lead(self) -> int:
        """The samples of a window that come before its onset."""
        return round(_SHARE_BEFORE_ONSET * self.length)

    def sample_at(self, time: np.datetime64) -> int:
        """The nearest sample of the grid, which counts from 1970."""
        microseconds = int(time.astype("M8[us]").astype(np.int64))
        return (microseconds * self.rate_hz + _MICROSECONDS // 2) // _MICROSECONDS

    def time_of(self, sample: int) -> np.datetime64:
        """When a sample of the grid falls."""
        return np.datetime64(int(sample) * _MICROSECONDS // self.rate_hz, "us")
