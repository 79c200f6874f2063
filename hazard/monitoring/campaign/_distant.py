"""Earthquakes far outside the network: regional ones, and teleseisms.

A regional record has Pn and Sn along the top of the mantle, and Lg through the crust. Of a
teleseism only P reaches the geophones' band, and it has one shape on all stations.
"""

import numpy as np
from scipy import fft

from hazard._random import random_stream
from hazard._units import Floats
from hazard.geodesy import KM_PER_DEGREE
from hazard.monitoring.campaign._earthquakes import (
    QUALITY,
    Arrival,
    minimum_phase,
    velocity_spectrum_m,
)
from hazard.monitoring.campaign.campaign import Campaign, Earthquake
from hazard.monitoring.events import VelocityModel
from hazard.monitoring.segments import DAY_NS, DAY_S
from hazard.monitoring.stations import Station

_TELESEISMIC_SHARE = 0.25
_REGIONAL_KM, _TELESEISMIC_DEG = (300, 1500), (32, 88)
_FARTHEST_REGIONAL_KM = 2500
_DEPTH_KM = 20.0
_MOHO_KM, _PN_KM_S, _SN_KM_S, _LG_KM_S = 30.0, 8.0, 4.6, 3.5
_SLOWEST_MANTLE_KM_S = 7.6
_P_OVER_S_QUALITY = 2.0
# Degrees, and seconds of P and S in iasp91 from a depth of 20 km (Kennett and Engdahl 1991).
_IASP91 = np.array(
    [[30, 45, 60, 75, 90], [367.2, 493.8, 605.1, 700.0, 778.0], [665, 892, 1097.2, 1277.3, 1430]]
)
_MANTLE_T_STAR_S = 0.5
_TELESEISM_CORNER_HZ = 1.0
_MB_DISTANCE_TERM = 6.8  # mb = lg(A / T) + Q, with A in micrometres; nearly flat from 30 to 90°


def distant_earthquakes(campaign: Campaign, day: int) -> list[Earthquake]:
    """Those of one day. The farther they are the larger, since only such are recorded."""
    stream = random_stream(campaign.seed, "distant earthquakes", day)
    quakes = []
    for time_ms in stream.integers(DAY_S * 1000, size=stream.poisson(campaign.distant_per_day)):
        if stream.random() < _TELESEISMIC_SHARE:
            distance_km, least = KM_PER_DEGREE * stream.uniform(*_TELESEISMIC_DEG), 5.0
        else:
            distance_km = np.exp(stream.uniform(*np.log(_REGIONAL_KM)))
            least = 3 + 2 * np.log10(distance_km / _REGIONAL_KM[0])
        azimuth = stream.uniform(0, 2 * np.pi)
        place = campaign.position(distance_km * np.array([np.sin(azimuth), np.cos(azimuth)]))
        quakes.append(
            Earthquake(
                time_ns=day * DAY_NS + int(time_ms) * 10**6,
                latitude=float(place[1]),
                longitude=float(place[0]),
                depth_km=_DEPTH_KM,
                magnitude=float(least + min(stream.exponential(0.5), 2)),
                kind="distant",
            )
        )
    return [quake for quake in quakes if campaign.start_ns <= quake.time_ns < campaign.end_ns]


def distant_arrival(campaign: Campaign, quake: Earthquake, station: Station) -> Arrival:
    """A distant earthquake as a station records it, with no noise."""
    distance_km = quake.arc_km(station)
    record = _regional if distance_km < _FARTHEST_REGIONAL_KM else _teleseism
    p_s, s_s, spectra = record(campaign, quake, station, distance_km)
    if resonance := campaign.resonances.get(station.code):
        spectra[1:3] *= resonance.response(np.linspace(0, campaign.rate_hz / 2, spectra.shape[1]))
    counts = campaign.counts_per_m_s * fft.irfft(spectra)
    return Arrival(p_s + station.p_delay_s, s_s + station.s_delay_s, counts)


def _regional(
    campaign: Campaign, quake: Earthquake, station: Station, distance_km: float
) -> tuple[float, float, np.ndarray]:
    model, sensor_km = _with_mantle(campaign.model), -station.elevation_m / 1000
    p_s = float(model.travel_time("P", distance_km, quake.depth_km, sensor_km))
    s_s = float(model.travel_time("S", distance_km, quake.depth_km, sensor_km))
    sn_s = s_s + station.s_delay_s - p_s - station.p_delay_s
    lg_s = max(distance_km / _LG_KM_S - p_s, sn_s)
    decay_s = 5 + distance_km / 60
    time_s, frequency_hz = _axes(campaign, lg_s + 8 * decay_s)
    stream = random_stream(campaign.seed, "waves", quake.time_ns, station.code)

    def shaped(envelopes: Floats, quality: float) -> np.ndarray:
        spectrum = campaign.rate_hz * velocity_spectrum_m(
            quake.magnitude,
            distance_km,
            campaign.seismicity.stress_drop_mpa,
            frequency_hz,
            quality=quality * np.sqrt(np.maximum(frequency_hz, 1)),
        )
        waves = envelopes * stream.standard_normal(envelopes.shape)
        return fft.rfft(waves) * minimum_phase(
            spectrum, frequency_hz, len(time_s), campaign.rate_hz
        )

    pn = _wave_train(time_s, rise_s=0.3, decay_s=decay_s)
    sn = _wave_train(time_s - sn_s, rise_s=1, decay_s=decay_s)
    lg = _wave_train(time_s - lg_s, rise_s=4, decay_s=decay_s)
    spectra = shaped(np.outer([0.2, 0.08, 0.08, 0.2], pn), _P_OVER_S_QUALITY * QUALITY)
    spectra += shaped(np.outer([0.5, 1, 1, 0.3], np.hypot(sn, lg)), QUALITY)
    return p_s, s_s, spectra


def _teleseism(
    campaign: Campaign, quake: Earthquake, station: Station, distance_km: float
) -> tuple[float, float, np.ndarray]:
    p_s, s_s = np.vander([distance_km / KM_PER_DEGREE], 4)[0] @ np.polyfit(
        _IASP91[0], _IASP91[1:].T, 3
    )
    time_s, frequency_hz = _axes(campaign, 100)
    source = random_stream(campaign.seed, "waves", quake.time_ns).standard_normal(len(time_s))
    here = random_stream(campaign.seed, "waves", quake.time_ns, station.code)
    waves = np.outer([1, *here.uniform(-0.2, 0.2, 2), 1], source * _wave_train(time_s, 0.1, 2))
    waves += 0.5 * _wave_train(time_s, 3, 12) * here.standard_normal(waves.shape)
    spectrum = frequency_hz / (1 + (frequency_hz / _TELESEISM_CORNER_HZ) ** 2)
    spectrum *= np.exp(-np.pi * _MANTLE_T_STAR_S * frequency_hz)
    spectra = fft.rfft(waves) * minimum_phase(spectrum, frequency_hz, len(time_s), campaign.rate_hz)
    peak_m_s = 2 * np.pi * 1e-6 * 10 ** (quake.magnitude - _MB_DISTANCE_TERM)
    return float(p_s), float(s_s), spectra * peak_m_s / np.abs(fft.irfft(spectra[0])).max()


def _with_mantle(model: VelocityModel) -> VelocityModel:
    """The campaign's layers, over a usual mantle if they end in the crust."""
    if model.vp_km_s[-1] >= _SLOWEST_MANTLE_KM_S:
        return model
    return VelocityModel(
        top_depth_km=(*model.top_depth_km, max(_MOHO_KM, model.top_depth_km[-1] + 5)),
        vp_km_s=(*model.vp_km_s, _PN_KM_S),
        vs_km_s=(*model.vs_km_s, _SN_KM_S),
    )


def _wave_train(time_s: Floats, rise_s: float, decay_s: float) -> Floats:
    """An envelope of unit energy that begins at time zero."""
    since_s = np.maximum(time_s, 0)
    envelope = (1 - np.exp(-since_s / rise_s)) * np.exp(-since_s / decay_s)
    return envelope / np.linalg.norm(envelope)


def _axes(campaign: Campaign, length_s: float) -> tuple[Floats, Floats]:
    count = 2 * fft.next_fast_len(round(length_s * campaign.rate_hz / 2), True)
    return np.arange(count) / campaign.rate_hz, fft.rfftfreq(count, 1 / campaign.rate_hz)
