"""How long an earthquake's record stays above the noise."""

from functools import lru_cache

import numpy as np

from hazard._units import Floats
from hazard.monitoring.events._onsets import FRAME_S, passband

_CODA_OVER_NOISE = 1.5
_CODA_WINDOW_S = 2.0
_NOISE_WINDOW_S = 10.0
_WAVERING_SHARE = 0.3


def coda_duration(
    samples: Floats,
    rate_hz: float,
    band_hz: tuple[float, float],
    onsets_s: tuple[float, float],
    until_s: float,
) -> tuple[float, bool]:
    """Seconds from P until the coda's rms is within 1.5 times that before the event.

    ``samples`` is [component, time], and ``onsets_s`` are P and S. The flag is set if the next
    event, at ``until_s``, came first, or if the record ends too soon to show that the coda has.
    """
    from hazard.monitoring.events import _picking_kernels as kernels

    frame = max(round(FRAME_S * rate_hz), 1)
    frame_s = frame / rate_hz
    filtered = kernels.filter_bank(samples, _band_pass(rate_hz, band_hz))
    energy = kernels.frame_energies(filtered, frame).sum((0, 1))
    times_s = (*onsets_s, min(until_s, len(energy) * frame_s), _CODA_WINDOW_S, _NOISE_WINDOW_S)
    p, s, stop, window, quiet = (max(round(time_s / frame_s), 1) for time_s in times_s)

    before = energy[max(p - quiet, 0) : max(p - 2, 1)]
    noise = np.median(_mean_ahead(before, min(window // 2, len(before))))
    if stop - s >= window:
        envelope = _mean_ahead(energy[s:stop], window)
        peak = int(envelope[: max(s - p, window)].argmax())
        is_loud = envelope[peak:] > _CODA_OVER_NOISE**2 * noise
        if not is_loud.all():
            # The envelope wavers, so its first dip comes early: add the loud time just after it.
            dip = int(is_loud.argmin())
            loud = is_loud[: dip + round(_WAVERING_SHARE * (s - p + peak + dip))].sum()
            may_be_lull = s + peak + dip + 2 * window > len(energy)
            return (s + peak + loud + window / 2) * frame_s - onsets_s[0], may_be_lull
    return max(stop, s + 1) * frame_s - onsets_s[0], True


@lru_cache(maxsize=64)
def _band_pass(rate_hz: float, band_hz: tuple[float, float]) -> Floats:
    from scipy.signal import butter

    return butter(2, passband(rate_hz, band_hz), "bandpass", fs=rate_hz, output="sos")[None]


def _mean_ahead(values: Floats, count: int) -> Floats:
    return np.convolve(values, np.full(count, 1 / count), "valid")
