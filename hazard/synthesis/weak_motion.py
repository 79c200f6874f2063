"""Distances, windows, smoothed spectra and noise levels of the records of small earthquakes."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hazard._errors import InputError
from hazard._units import GRAVITY_M_S2, Floats
from hazard.synthesis._rest import DriftRemover

MIN_SIGNAL_TO_NOISE = 3.0
_BANDS_AN_OCTAVE = 3
_SHORTEST_NOISE_S = 1.0
_GUARD_S = 0.2  # between the noise and the onset
_LONGEST_TAPER_S = 2.0
_CRUST_VS_KM_S, _VP_OVER_VS = 3.5, math.sqrt(3)
_ROUNDING_KM, _ROUNDING_SHARE = 1.5, 0.03  # of distances given to a kilometre, or to two digits

NEAREST_EPICENTRE_KM = 1.0
"""No epicentre is known better, and a power of the distance has no limit at zero."""


@dataclass(frozen=True)
class EventPlace:
    """How far a recorded earthquake was. `guessed` names a distance that rests on a usual depth."""

    repi_km: float
    rhypo_km: float
    guessed: Literal["repi_km", "rhypo_km"] | None = None

    @classmethod
    def of(
        cls, *, repi_km: float, rhypo_km: float, depth_km: float, usual_depth_km: float
    ) -> "EventPlace":
        """From what is known; the rest is NaN.

        A hypocentre too near for the usual depth is taken to lie as deep as it is far aside.

        >>> EventPlace.of(repi_km=math.nan, rhypo_km=26, depth_km=math.nan, usual_depth_km=10)
        EventPlace(repi_km=24.0, rhypo_km=26, guessed='repi_km')
        """
        lacks_depth = math.isnan(depth_km)
        guessed: Literal["repi_km", "rhypo_km"] | None = None
        if math.isnan(rhypo_km):
            rhypo_km = math.hypot(repi_km, usual_depth_km if lacks_depth else depth_km)
            guessed = "rhypo_km" if lacks_depth else None
        elif math.isnan(repi_km):
            below_km = min(usual_depth_km, rhypo_km / math.sqrt(2)) if lacks_depth else depth_km
            repi_km = math.sqrt(max(rhypo_km**2 - below_km**2, 0))
            guessed = "repi_km" if lacks_depth else None
        if not rhypo_km > 0:
            raise InputError("give distance_km, to the hypocentre, or epicentral_km and depth_km")
        return cls(max(repi_km, NEAREST_EPICENTRE_KM), rhypo_km, guessed)


def distances_disagree(*, repi_km: float, rhypo_km: float, depth_km: float) -> bool:
    """Whether those of the three that are not NaN can be no right triangle's sides.

    >>> [distances_disagree(repi_km=40, rhypo_km=km, depth_km=30) for km in (40, 50)]
    [True, False]
    """
    slack_km = max(_ROUNDING_KM, _ROUNDING_SHARE * rhypo_km)
    is_too_short = rhypo_km + slack_km < np.fmax(repi_km, depth_km)
    return bool(is_too_short or abs(math.hypot(repi_km, depth_km) - rhypo_km) > slack_km)


def band_centres_hz(low_hz: float, high_hz: float) -> Floats:
    """Frequencies about a third of an octave apart, both ends included."""
    steps = max(round(_BANDS_AN_OCTAVE * np.log2(high_hz / low_hz)), 1)
    return np.geomspace(low_hz, high_hz, steps + 1)


def window(samples: Floats, dt_s: float, start_s: float, length_s: float, edge_s: float) -> Floats:
    """A stretch of the last axis with cosine edges inside it, and zeros beyond the record."""
    first, size = round(start_s / dt_s), round(length_s / dt_s)
    low, high = max(first, 0), min(first + size, samples.shape[-1])
    cut = np.zeros((*samples.shape[:-1], size))
    if high > low:
        inside = np.arange(high - low)
        edge = np.minimum(np.minimum(inside, inside[::-1]) * dt_s / edge_s, 1)
        cut[..., low - first : high - first] = (
            samples[..., low:high] * np.sin(edge * np.pi / 2) ** 2
        )
    return cut


def band_amplitudes(samples: Floats, dt_s: float, centres_hz: Floats) -> Floats:
    """The rms Fourier amplitude (samples times s) in third-octave bands; NaN above Nyquist."""
    size = max(samples.shape[-1], round(10 / (np.min(centres_hz) * dt_s)))
    power = np.abs(np.fft.rfft(samples, size) * dt_s) ** 2
    half_band = 2 ** (0.5 / _BANDS_AN_OCTAVE)
    bounds = np.outer(centres_hz, [1 / half_band, half_band])
    edges = np.searchsorted(np.fft.rfftfreq(size, dt_s), bounds)
    beyond = np.full(samples.shape[:-1], np.nan)
    means = [power[..., low:high].mean(axis=-1) if high > low else beyond for low, high in edges]
    return np.sqrt(np.stack(means, axis=-1))


def noise_amplitudes(
    samples: Floats, dt_s: float, onset_s: float, signal_s: float, centres_hz: Floats
) -> Floats | None:
    """What the noise before an onset adds to a window of ``signal_s``; None if there is none."""
    noise_s = onset_s - _GUARD_S
    if noise_s < _SHORTEST_NOISE_S:
        return None
    # Long edges keep strong microseisms from leaking to higher frequencies.
    noise = window(samples, dt_s, 0, noise_s, noise_s / 4)
    effective_s = noise_s * (1 - 2 * (5 / 8) / 4)
    return band_amplitudes(noise, dt_s, centres_hz) * np.sqrt(signal_s / effective_s)


def first_arrival_s(samples: Floats, dt_s: float) -> float:
    """The onset of components (component, time), by Maeda's (1985) criterion before their peak.

    It is sought again before each answer, for as long as that finds a rise of 4 times in
    amplitude, so a weak P wave is not lost to a strong S wave.
    """
    power = ((samples - samples.mean(axis=-1, keepdims=True)) ** 2).sum(axis=0)
    power += 1e-12 * power.max()
    onset, end = 0, int(power.argmax()) + 1
    margin = max(round(0.1 / dt_s), 2)
    while end > 2 * margin:
        before = np.arange(margin, end - 1)
        total = np.cumsum(power[:end])
        quiet, loud = total[before - 1] / before, (total[-1] - total[before - 1]) / (end - before)
        best = np.argmin(before * np.log(quiet) + (end - before) * np.log(loud))
        if loud[best] < 16 * quiet[best] or (quiet[best] < 1e-9 * power.max() and onset):
            break
        onset = end = int(before[best])
    return onset * dt_s


def s_minus_p_s(rhypo_km: float) -> float:
    """How long after the P wave the S wave comes, in the usual crust.

    >>> round(s_minus_p_s(100), 1)
    12.1
    """
    return rhypo_km / _CRUST_VS_KM_S * (1 - 1 / _VP_OVER_VS)


def seen_arrival_s(samples: Floats, dt_s: float) -> float | None:
    """The first arrival; None if there is none, or it may be only a taper at the record's start."""
    onset_s = first_arrival_s(samples, dt_s)
    return onset_s if onset_s > _LONGEST_TAPER_S else None


def quiet_until_s(samples: Floats, dt_s: float, p_onset_s: float) -> float:
    """Where the noise ends: at the P onset, or at an arrival that is seen before it."""
    return min(seen_arrival_s(samples, dt_s) or p_onset_s, p_onset_s)


def acceleration_g(velocity_m_s: Floats, dt_s: float) -> Floats:
    """The derivative along the last axis, exact up to Nyquist. Both ends are tapered."""
    size = velocity_m_s.shape[-1]
    centred = velocity_m_s - velocity_m_s.mean(axis=-1, keepdims=True)
    transform = np.fft.rfft(window(centred, dt_s, 0, size * dt_s, 0.5))
    return np.fft.irfft(2j * np.pi * np.fft.rfftfreq(size, dt_s) * transform, size) / GRAVITY_M_S2


def at_rest(motions: Floats) -> Floats:
    """Motions (component, time) less the slow drift that cutting a record leaves in them."""
    rest = DriftRemover(np.hanning(motions.shape[-1]))
    return np.array([rest(row) for row in motions])
