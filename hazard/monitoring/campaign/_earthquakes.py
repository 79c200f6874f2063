"""An earthquake's record at one station, by the stochastic method (Boore 2003).

Windowed noise is given Brune's omega-squared spectrum by a minimum-phase filter, so nothing comes
before an onset. The coda falls as a power of time, to 1.5 times the noise at the duration that
the duration magnitude prescribes.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from hazard._moment import moment_n_m
from hazard._random import random_stream
from hazard._units import Floats
from hazard.monitoring.campaign.campaign import WATER_KM_S, Campaign, Earthquake
from hazard.monitoring.events.magnitude import DurationScale
from hazard.monitoring.noise import NOISE_BAND_HZ
from hazard.monitoring.stations import Station

DENSITY_KG_M3 = 2700.0
SHEAR_SPEED_KM_S = 3.4
QUALITY = 400.0
KAPPA_S = 0.02

# Mean radiation pattern, free surface, and the share of one horizontal component.
_S_FACTORS = 0.55 * 2 * 0.5**0.5
_P_OVER_S = 0.35
_S_ON_VERTICAL = 0.3
_CODA_OVER_S = 0.35
_CODA_ON_VERTICAL = 0.7
_CODA_END_OVER_NOISE = (1.5**2 - 1) ** 0.5
_CODA_EXPONENTS = (1.0, 6.0)
_T_OVER_S = 0.12


@dataclass(frozen=True, eq=False)
class Arrival:
    """Counts on the vertical, the two horizontals and the hydrophone, from the P onset on."""

    p_s: float
    s_s: float
    counts: Floats


def velocity_spectrum_m(
    magnitude: float,
    distance_km: float,
    stress_drop_mpa: float,
    frequency_hz: Floats,
    *,
    quality: Floats | float = QUALITY,
) -> Floats:
    """The Fourier amplitude of S-wave velocity on one horizontal component, on rock."""
    moment_nm = moment_n_m(magnitude)
    speed_m_s = 1000 * SHEAR_SPEED_KM_S
    corner_hz = 0.4906 * speed_m_s * (1e6 * stress_drop_mpa / moment_nm) ** (1 / 3)
    level = _S_FACTORS * moment_nm / (4 * np.pi * DENSITY_KG_M3 * speed_m_s**3 * 1000 * distance_km)
    t_star_s = KAPPA_S + distance_km / (quality * SHEAR_SPEED_KM_S)
    source = 2 * np.pi * frequency_hz / (1 + (frequency_hz / corner_hz) ** 2)
    return level * source * np.exp(-np.pi * t_star_s * frequency_hz)


def arrival(campaign: Campaign, quake: Earthquake, station: Station) -> Arrival:
    """An earthquake as a station records it, with no noise."""
    distance_km, sensor_km = quake.distance_km(station), -station.elevation_m / 1000
    path = distance_km, quake.depth_km, sensor_km
    p_s = float(campaign.model.travel_time("P", *path)) + station.p_delay_s
    s_s = float(campaign.model.travel_time("S", *path)) + station.s_delay_s
    range_km = max(float(np.hypot(distance_km, quake.depth_km - sensor_km)), 1.0)
    scale = DurationScale()
    coda_s = 10 ** ((quake.magnitude - scale.constant) / scale.per_lg_duration)
    t_phase_s = max(distance_km / WATER_KM_S, s_s + 2) - p_s
    count = fft.next_fast_len(round((max(2 * coda_s, t_phase_s + 15) + 5) * campaign.rate_hz), True)
    time_s = np.arange(count) / campaign.rate_hz
    frequency_hz = fft.rfftfreq(count, 1 / campaign.rate_hz)

    stress_drop_mpa = campaign.seismicity.stress_drop_mpa
    spectrum = velocity_spectrum_m(quake.magnitude, range_km, stress_drop_mpa, frequency_hz)
    anti_alias = (1 + (frequency_hz / (0.45 * campaign.rate_hz)) ** 24) ** -0.5
    spectrum *= campaign.counts_per_m_s * campaign.rate_hz * anti_alias
    in_band = (frequency_hz >= NOISE_BAND_HZ[0]) & (frequency_hz <= NOISE_BAND_HZ[1])
    band_gain = np.sqrt(np.mean(spectrum**2 * in_band))
    coda_end = _CODA_END_OVER_NOISE * campaign.noise_counts / band_gain
    coda_end *= np.sqrt(3 / (2 + _CODA_ON_VERTICAL**2))

    decay_s = 0.3 + 0.015 * range_km
    direct, coda = _s_envelopes(time_s, s_s - p_s, p_s, decay_s, coda_s, coda_end)
    if "t-phase" in campaign.noises:
        t_phase = _T_OVER_S * direct.max() * np.exp(-(((time_s - t_phase_s - 4) / 2) ** 2))
        coda = np.hypot(coda, t_phase)
    else:
        t_phase = np.zeros(count)
    stream = random_stream(campaign.seed, "waves", quake.time_ns, station.code)
    waves = stream.standard_normal((4, count))
    waves[0] *= np.hypot(_S_ON_VERTICAL * direct, _CODA_ON_VERTICAL * coda)
    waves[1:3] *= np.hypot(direct, coda)
    waves[3] *= np.hypot(0.3 * np.hypot(direct, coda), 5 * t_phase)
    waves += _p_wave(time_s, decay_s, _incidence(campaign, path), stream)

    spectra = fft.rfft(waves * np.minimum((time_s[-1] - time_s) / (time_s[-1] / 4), 1))
    spectra *= minimum_phase(spectrum, frequency_hz, count, campaign.rate_hz)
    if resonance := campaign.resonances.get(station.code):
        spectra[1:3] *= resonance.response(frequency_hz)
    return Arrival(p_s, s_s, fft.irfft(spectra, count))


def _s_envelopes(
    time_s: Floats, s_after_p_s: float, p_s: float, decay_s: float, coda_s: float, coda_end: float
) -> tuple[Floats, Floats]:
    """The direct S wave and its coda, which together have unit energy."""
    since_s = np.maximum(time_s - s_after_p_s, 0)
    pulse = np.where(time_s >= s_after_p_s, np.exp(-since_s / decay_s), 0)
    lapse = 1 + since_s / (p_s + s_after_p_s)
    lapse_at_end = 1 + max(coda_s - s_after_p_s, 1) / (p_s + s_after_p_s)
    level = 1 / np.linalg.norm(pulse)
    for _ in range(4):
        start = _CODA_OVER_S * level
        exponent = np.clip(np.log(start / coda_end) / np.log(lapse_at_end), *_CODA_EXPONENTS)
        beyond = np.maximum(lapse / lapse_at_end, 1) ** -3
        tail = np.where(time_s >= s_after_p_s, _CODA_OVER_S * lapse**-exponent * beyond, 0)
        level = 1 / np.linalg.norm(np.hypot(pulse, tail))
    return level * pulse, level * tail


def _p_wave(
    time_s: Floats, decay_s: float, incidence: float, stream: np.random.Generator
) -> Floats:
    """A first pulse and its tail, polarised along the ray, and the scattered waves after them."""
    tail = np.exp(-time_s / decay_s)
    along_ray = stream.standard_normal(len(time_s)) * tail
    along_ray[0] = 3 * stream.choice([-1, 1])
    azimuth = stream.uniform(0, 2 * np.pi)  # the horizontals lie as they fell
    flat = np.sin(incidence)
    ray = [np.cos(incidence), flat * np.cos(azimuth), flat * np.sin(azimuth), 1]
    scattered = 0.15 * (1 - tail) * np.exp(-time_s / (8 * decay_s))
    waves = np.outer(ray, along_ray) + scattered * stream.standard_normal((4, len(time_s)))
    return _P_OVER_S * waves / np.linalg.norm(along_ray)


def _incidence(campaign: Campaign, path: tuple[float, float, float]) -> float:
    """The P ray's angle from the vertical, steepened by the soft sediment under a station."""
    distance_km, depth_km, sensor_km = path
    times_s = campaign.model.travel_time("P", [distance_km, distance_km + 0.1], depth_km, sensor_km)
    sediment_km_s = 1.8
    return float(np.arcsin(np.clip(sediment_km_s * np.diff(times_s)[0] / 0.1, 0, 1)))


def minimum_phase(
    spectrum: Floats, frequency_hz: Floats, count: int, rate_hz: float
) -> NDArray[np.complexfloating]:
    """The causal filter with an amplitude spectrum that vanishes in proportion to frequency."""
    difference = 1 - np.exp(-2j * np.pi * frequency_hz / rate_hz)
    smooth = spectrum[1:] / np.abs(difference[1:])
    cepstrum = fft.irfft(np.log(np.maximum(np.r_[smooth[0], smooth], 1e-9 * smooth.max())), count)
    cepstrum[1 : (count + 1) // 2] *= 2
    cepstrum[count // 2 + 1 :] = 0
    return difference * np.exp(fft.rfft(cepstrum))
