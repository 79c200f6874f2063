"""How large a match is beside its template, even where it is weaker than the noise."""

import numpy as np
from numpy.typing import NDArray

from hazard._units import Floats
from hazard.monitoring.templates.template import mean_power

_CLEAR_EXCESS = 0.5  # of power over the noise; less is lost in the noise's own changes


def amplitude_ratio(
    windows: NDArray, shapes: NDArray, *, noise_powers: Floats, template_noise_powers: Floats
) -> float:
    """The ratio of the signal in `windows` to that in a template's `shapes`, both [window, sample].

    A ratio of peaks or of powers levels off at the noise. The projection on the template does not,
    but it falls short as far as the waveforms differ. So where the signal stands clear, the ratio
    is that of powers less their noise; else it is the projection's. Each is a median over the half
    of the windows in which the template would stand highest above the present noise.

    >>> wave = np.sin(np.arange(150.0))[None]
    >>> none = np.zeros(1)
    >>> round(amplitude_ratio(0.1 * wave, wave, noise_powers=none, template_noise_powers=none), 6)
    0.1
    """
    signals = mean_power(shapes) - template_noise_powers
    is_measured = np.isfinite(noise_powers)
    clearest = np.argsort(np.where(is_measured, noise_powers / signals, np.inf), kind="stable")
    best = clearest[: (len(clearest) + 1) // 2]
    projections = np.mean(windows * shapes.astype(float), axis=1) / signals
    ratio = np.median(projections[best])
    excesses = mean_power(windows)[best] - noise_powers[best]
    if np.median(excesses - _CLEAR_EXCESS * noise_powers[best]) > 0:
        ratio = max(ratio, np.sqrt(np.median(excesses / signals[best])))
    return float(ratio if ratio > 0 else projections.mean())
