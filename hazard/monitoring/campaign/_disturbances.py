"""What passes for an earthquake on the sea floor: micro-shocks, ships, air guns and faults.

Each kind yields the bursts that begin on a day, as seconds into that day and four channels in
units of the steady noise.
"""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

import numpy as np
from scipy import fft

from hazard._random import random_stream
from hazard._units import Floats
from hazard.monitoring.campaign.campaign import WATER_KM_S, Campaign, Noise
from hazard.monitoring.segments import DAY_S
from hazard.monitoring.stations import Station

Bursts = Iterator[tuple[float, Floats]]

_SHIPS_PER_DAY = 4
_SHOOTING_DAYS_SHARE = 0.5
_FAULTS_PER_DAY = 20
_RINGING_S = 3.0


class Sounds(NamedTuple):
    """What one moving source emits: when in the day, and how far east and north of the centre."""

    kind: Literal["whale", "air gun"]
    source: str
    times_s: Floats
    track_km: Floats


def micro_shocks(campaign: Campaign, station: Station, day: int) -> Bursts:
    """Impulses of 0.3 to 3 s that shake one station."""
    stream = random_stream(campaign.seed, "micro-shocks", day, station.code)
    for start_s in stream.uniform(0, DAY_S, stream.poisson(campaign.shocks_per_day)):
        length_s = _log_uniform(stream, 0.3, 3)
        envelope = np.exp(-3 * _times_s(campaign, length_s) / length_s)
        strengths = _log_uniform(stream, 4, 100) * stream.uniform(0.4, 1, (4, 1))
        strengths[3] = 0
        shock = strengths * envelope * stream.standard_normal((4, len(envelope)))
        yield start_s, _through_the_mud(shock, campaign, station)


def ships(campaign: Campaign, station: Station, day: int) -> Bursts:
    """A propeller's harmonics, which swell, beat and fade over tens of minutes."""
    stream = random_stream(campaign.seed, "ships", day)
    for ship in range(stream.poisson(_SHIPS_PER_DAY)):
        start_s, width_s, blade_hz = stream.uniform((0, 240, 4), (DAY_S, 600, 9))
        here = random_stream(campaign.seed, "ships", day, ship, station.code)
        time_s = _times_s(campaign, 6 * width_s)
        swell = np.exp(-((time_s / width_s - 3) ** 2))
        swell *= 1 + 0.4 * np.sin(2 * np.pi * time_s / here.uniform(40, 120))
        turns = blade_hz * time_s + 0.3 * np.sin(2 * np.pi * time_s / 17)
        phase = (2 * np.pi * (turns % 1)).astype(np.float32)
        orders = range(1, min(int(0.45 * campaign.rate_hz / blade_hz), 4) + 1)
        hum = sum(np.sin(order * phase + here.uniform(0, 7)) / order for order in orders)
        strengths = _log_uniform(here, 2, 10) * np.array([1, 0.8, 0.6, 3])
        yield start_s + here.uniform(0, 600), np.outer(strengths, swell * hum)


def shooting(campaign: Campaign, day: int) -> Sounds | None:
    """Shots at a regular interval from a ship on a straight line, on the days that have them."""
    stream = random_stream(campaign.seed, "air-guns", day)
    if stream.random() > _SHOOTING_DAYS_SHARE:
        return None
    start_s, length_s, interval_s = stream.uniform((0, 3600, 10), (DAY_S, 10_800, 60))
    fired_s = np.arange(0, length_s, interval_s)
    fired_s += stream.normal(0, 0.1, len(fired_s))
    heading = stream.uniform(0, 2 * np.pi)
    course_km_s = 0.0025 * np.array([np.sin(heading), np.cos(heading)])
    track_km = stream.uniform(-20, 20, 2) + np.outer(fired_s - length_s / 2, course_km_s)
    return Sounds("air gun", "air gun", start_s + fired_s, track_km)


def air_guns(campaign: Campaign, station: Station, day: int) -> Bursts:
    """The shots of a day, each with its echoes."""
    if (shots := shooting(campaign, day)) is None:
        return
    ranges_km = np.hypot(np.linalg.norm(shots.track_km - campaign.place_km(station), axis=1), 2)
    since_s = _times_s(campaign, 2.0)
    envelope = np.exp(-(since_s % 0.5) / 0.12) * 0.5 ** (since_s // 0.5)
    here = random_stream(campaign.seed, "air-guns", day, station.code)
    shot = np.array([[1], [0.6], [0.6], [4]]) * envelope * here.standard_normal((4, len(since_s)))
    shot = _through_the_mud(shot, campaign, station)
    for time_s, range_km in zip(shots.times_s, ranges_km, strict=True):
        strength = 600 / range_km * here.lognormal(0, 0.15)
        yield time_s + range_km / WATER_KM_S, strength * shot


def instrument_faults(campaign: Campaign, station: Station, day: int) -> Bursts:
    """Spikes, and bursts of up to 20 s, on one channel."""
    stream = random_stream(campaign.seed, "instrument", day, station.code)
    for start_s in stream.uniform(0, DAY_S, stream.poisson(_FAULTS_PER_DAY)):
        is_spike = stream.random() < 0.5
        count = 1 if is_spike else round(_log_uniform(stream, 1, 20) * campaign.rate_hz)
        strength = _log_uniform(stream, 100, 10_000) if is_spike else _log_uniform(stream, 5, 100)
        fault = np.zeros((4, count))
        fault[stream.integers(4)] = strength * stream.standard_normal(count)
        yield start_s, fault


DISTURBANCES: dict[Noise, Callable[[Campaign, Station, int], Bursts]] = {
    "micro-shocks": micro_shocks,
    "ships": ships,
    "air-guns": air_guns,
    "instrument": instrument_faults,
}


def _through_the_mud(impulse: Floats, campaign: Campaign, station: Station) -> Floats:
    """An impulse with the ringing of the instrument on the mud added to its three geophones."""
    if "coupling" not in campaign.noises:
        return impulse
    stream = random_stream(campaign.seed, "coupling", station.code)
    natural_hz, damping = stream.uniform((7, 0.03), (13, 0.06))
    count = impulse.shape[1] + round(_RINGING_S * campaign.rate_hz)
    ratio = fft.rfftfreq(count, 1 / campaign.rate_hz) / natural_hz
    spectra = fft.rfft(impulse, count)
    spectra[:3] *= 1 + 0.25 * ratio**2 / (1 - ratio**2 + 2j * damping * ratio)
    return fft.irfft(spectra, count)


def _times_s(campaign: Campaign, length_s: float) -> Floats:
    return np.arange(round(length_s * campaign.rate_hz)) / campaign.rate_hz


def _log_uniform(stream: np.random.Generator, low: float, high: float) -> float:
    return float(low * (high / low) ** stream.random())
