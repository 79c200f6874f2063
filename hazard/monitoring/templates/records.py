"""Records of any rate and clock, band-passed and brought to one grid of time."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hazard._units import Floats
from hazard.monitoring.segments import SECOND_NS, Segment, finite_parts, without_overlaps
from hazard.monitoring.templates.correlation import Singles
from hazard.monitoring.templates.matcher import Matcher

_FLAT_S = 1.0  # so long a run of one value is a dead channel, a filled gap or a clipped peak
_SETTLING_CYCLES = 4  # of the band's lowest frequency, which the filter takes to forget an edge
# The interpolating sinc: its half-width in cycles of the slower rate, its cutoff as a share of that
# rate, Kaiser's beta, and the fractions of a sample at which it is tabulated.
_HALF_WIDTH, _CUTOFF, _BETA, _FRACTIONS = 6, 0.45, 6.0, 2048


@dataclass(frozen=True, eq=False)
class Records:
    """``values[channel, sample]`` from the grid's sample `first` on, with NaN in gaps."""

    first: int
    channels: tuple[str, ...]
    values: Singles


def is_fast_enough(rate_hz: float, matcher: Matcher) -> bool:
    """Whether a channel holds an octave of the band."""
    return _CUTOFF * rate_hz >= 2 * matcher.band_hz[0]


def raw_span(samples: range, matcher: Matcher) -> tuple[np.datetime64, np.datetime64]:
    """The times that `on_grid` needs for some samples."""
    margin = 3 * _settling(matcher)
    return matcher.time_of(samples.start - margin), matcher.time_of(samples.stop + margin)


def on_grid(segments: Iterable[Segment], samples: range, matcher: Matcher) -> Singles:
    """One channel's filtered values.

    The filter comes after the change of rate, so a channel whose rate changes keeps its response.
    It is causal, so nothing of an event shows before its onset.
    """
    from scipy.signal import sosfilt

    values = np.full(len(samples), np.nan, np.float32)
    for segment in _moving_parts(segments):
        if not is_fast_enough(segment.rate_hz, matcher):
            continue
        first, even = _resampled(segment, matcher.rate_hz)
        start = max(first + _settling(matcher), samples.start)
        stop = min(first + len(even), samples.stop)
        if start < stop:
            even -= even[0]
            filtered = sosfilt(_band_pass(matcher.band_hz, matcher.rate_hz), even)
            kept = filtered[start - first : stop - first]
            values[start - samples.start : stop - samples.start] = kept
    return values


def _settling(matcher: Matcher) -> int:
    return math.ceil(_SETTLING_CYCLES * matcher.rate_hz / matcher.band_hz[0])


def _moving_parts(segments: Iterable[Segment]) -> Iterator[Segment]:
    for whole in without_overlaps(segments):
        for segment in finite_parts(whole):
            repeats = segment.samples[1:] == segment.samples[:-1]
            flats = np.flatnonzero(np.diff(repeats, prepend=False, append=False)).reshape(-1, 2)
            flats = flats[flats[:, 1] - flats[:, 0] >= _FLAT_S * segment.rate_hz]
            starts, stops = [0, *(flats[:, 1] + 1)], [*flats[:, 0], len(segment)]
            yield from map(segment.part, map(int, starts), map(int, stops))


def _resampled(segment: Segment, rate_hz: int) -> tuple[int, Floats]:
    """The first sample of the grid that the segment gives, and the values from there on."""
    from hazard.monitoring.templates._kernels import resample

    step = segment.rate_hz / rate_hz
    weights = _sinc_table(round(max(step, 1), 3))
    reach = weights.shape[1] // 2 + 1
    first = segment.time_ns(reach) * rate_hz // SECOND_NS + 1
    position = segment.position(first * SECOND_NS // rate_hz)
    values = np.empty(max(int((len(segment) - reach - position) / step), 0))
    resample(segment.samples.astype(float), position, step, weights, values)
    return first, values


@lru_cache(maxsize=16)
def _sinc_table(decimation: float) -> Floats:
    half = math.ceil(_HALF_WIDTH * decimation)
    offsets = np.arange(1 - half, half + 1) - np.linspace(0, 1, _FRACTIONS + 1)[:, None]
    taper = np.i0(_BETA * np.sqrt(1 - (offsets / half) ** 2))
    weights = taper * np.sinc(2 * _CUTOFF * offsets / decimation)
    return weights / weights.sum(axis=1, keepdims=True)


@lru_cache(maxsize=16)
def _band_pass(band_hz: tuple[float, float], rate_hz: int) -> Floats:
    from scipy.signal import butter

    return butter(4, band_hz, "bandpass", fs=rate_hz, output="sos")
