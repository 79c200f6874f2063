"""Telling whales' calls and air guns' shots from earthquakes."""

import numpy as np

from hazard._units import Booleans, Floats
from hazard.monitoring.events._stretches import Stretch

# Fin whales sweep down through 20 Hz, and blue whales hold a tone from 16 to 28 Hz.
_CALL_HZ = (14.0, 28.0)
_CALL_HALF_WIDTH_HZ = 2.0
# An earthquake's spectrum is smooth: this far from its peak it has lost little.
_FLANK_HZ = (5.5, 11.0)
_CALL_OVER_FLANKS = 12.0
_WINDOW_S, _NOISE_WINDOWS = 1.5, 3

_SHOTS_WITHIN_S, _LEAST_SHOTS = 400.0, 4
_SHOT_S = (-0.7, 2.2)  # about a trigger, with the bubble's pulses


def is_call(stretch: Stretch, time_s: float) -> bool:
    """Whether what an onset adds to the noise lies in one narrow band, at a whale's pitch."""
    from scipy.signal.windows import hann

    count = round(_WINDOW_S * stretch.rate_hz)
    start_s = time_s - (_NOISE_WINDOWS + 0.2) * _WINDOW_S
    length = (_NOISE_WINDOWS + 1) * count
    samples = stretch.between(start_s, time_s + 2 * _WINDOW_S)[:, :length]
    if start_s < stretch.start_s or samples.shape[1] < length:
        return False
    windows = samples.reshape(len(samples), -1, count)
    windows = (windows - windows.mean(2, keepdims=True)) * hann(count)
    power = (np.abs(np.fft.rfft(windows)) ** 2).sum(0)
    added = power[-1] - np.median(power[:-1], axis=0)
    frequency_hz = np.fft.rfftfreq(count, 1 / stretch.rate_hz)

    def mean_between(low_hz: float, high_hz: float) -> float:
        inside = added[(frequency_hz >= low_hz) & (frequency_hz <= high_hz)]
        return float(inside.mean()) if len(inside) else 0.0

    in_range = (frequency_hz >= _CALL_HZ[0]) & (frequency_hz <= _CALL_HZ[1])
    if not in_range.any():
        return False
    pitch_hz = frequency_hz[in_range][added[in_range].argmax()]
    call = mean_between(pitch_hz - _CALL_HALF_WIDTH_HZ, pitch_hz + _CALL_HALF_WIDTH_HZ)
    below = mean_between(pitch_hz - _FLANK_HZ[1], pitch_hz - _FLANK_HZ[0])
    above = mean_between(pitch_hz + _FLANK_HZ[0], pitch_hz + _FLANK_HZ[1])
    return call > _CALL_OVER_FLANKS * max(below, above, 0) and call > power[:-1, in_range].mean()


def in_step_with_shots(times_s: Floats, shots_s: Floats) -> Booleans:
    """Which times fall on a station's shots, or where their row would have had one more."""
    if len(shots_s) < _LEAST_SHOTS:
        return np.zeros(len(times_s), bool)
    nearest = np.abs(times_s[:, None] - shots_s).argsort(axis=1)[:, : 2 * _LEAST_SHOTS]
    row_s = shots_s[nearest]
    interval_s = np.median(np.diff(np.sort(row_s, axis=1)), axis=1)
    since_s = (times_s - row_s[:, 0] - _SHOT_S[0]) % interval_s + _SHOT_S[0]
    is_near = np.abs(times_s - row_s[:, _LEAST_SHOTS - 1]) < _SHOTS_WITHIN_S
    return is_near & (since_s < _SHOT_S[1])
