"""Profiles and motions that the tests of site response share."""

import numpy as np

from hazard.motion import Accelerogram
from hazard.site import Layer, Profile

FLYSCH = Layer(0, 1200, 2600, vp_m_s=2400)
ANAPA = Profile("Anapa", (Layer(14, 80, 1540, 23.4, vp_m_s=1500), FLYSCH))


def one_layer(thickness_m=14, vs_m_s=80, damping=0.0, base=FLYSCH, **profile):
    layer = Layer(thickness_m, vs_m_s, 1540, curves="linear", damping=damping, vp_m_s=1500)
    return Profile("one layer", (layer, base), **profile)


def earthquake(pga_g, seed=0, dt_s=0.01, duration_s=16.0):
    """Noise from about 0.5 to 10 Hz under an envelope, with silence at the end."""
    time_s = np.arange(0, duration_s, dt_s)
    frequency_hz = np.fft.rfftfreq(len(time_s), dt_s)
    shape = frequency_hz**2 / (0.25 + frequency_hz**2) / (1 + (frequency_hz / 8) ** 4)
    noise = np.fft.rfft(np.random.default_rng(seed).standard_normal(len(time_s)))
    samples = np.fft.irfft(noise * shape, len(time_s)) * time_s**3 * np.exp(-1.2 * time_s)
    return Accelerogram(samples * pga_g / np.abs(samples).max(), dt_s)
