"""Songs of fin and blue whales, which reach the sea floor through the water.

An animal swims near the surface and repeats one call, with rests to breathe. A station hears
the direct wave, and the multiples between the sea floor and the surface.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hazard._random import random_stream
from hazard._units import Floats
from hazard.monitoring.campaign._disturbances import Bursts, Sounds
from hazard.monitoring.campaign.campaign import WATER_KM_S, Campaign
from hazard.monitoring.segments import DAY_S
from hazard.monitoring.stations import Station

_SONG_S = (1800, 10_800)
_BOUT_S, _REST_S = (300, 900), (60, 200)
_SPEED_KM_S = (0.0005, 0.002)
_START_FROM_STATION_KM = 15
_PRESSURE_PA_AT_1_KM = 2.8  # 189 dB re 1 µPa at 1 m
_WATER_IMPEDANCE = 1.5e6  # Pa per m/s
_INTO_THE_FLOOR = 0.7
_BOUNCE = -0.5  # reflection at the floor, and then at the surface
_LOSS_KM = 40.0  # what leaks into the floor on the way, beyond spherical spreading
_PATHS = 3
_SHALLOWEST_KM = 0.1
_FAINTEST_OVER_NOISE = 0.1


@dataclass(frozen=True)
class _Species:
    """Ranges from which each animal's call is drawn."""

    name: str
    start_hz: tuple[float, float]
    fall_hz: tuple[float, float]
    call_s: tuple[float, float]
    interval_s: tuple[float, float]
    third_harmonic: float = 0.0


_FIN = _Species(
    "fin whale", start_hz=(22, 26), fall_hz=(6, 9), call_s=(0.8, 1.2), interval_s=(10, 40)
)
_BLUE = _Species(
    "blue whale",
    start_hz=(15, 18),
    fall_hz=(0.3, 1),
    call_s=(10, 20),
    interval_s=(50, 130),
    third_harmonic=0.7,
)


def songs(campaign: Campaign, day: int) -> Iterator[tuple[Sounds, Floats]]:
    """The songs that begin on a day, each with the waveform of its call."""
    rates = {_FIN: campaign.fin_whales_per_day, _BLUE: campaign.blue_whales_per_day}
    for species, per_day in rates.items():
        stream = random_stream(campaign.seed, species.name, day)
        for _ in range(stream.poisson(per_day)):
            start_s, since_s = stream.uniform(0, DAY_S), _rhythm_s(species, stream)
            nearest = campaign.stations[stream.integers(len(campaign.stations))]
            start_km = campaign.place_km(nearest) + _START_FROM_STATION_KM * stream.uniform(
                -1, 1, 2
            )
            heading = stream.uniform(0, 2 * np.pi) + stream.normal(0, 0.1, len(since_s)).cumsum()
            step_km = stream.uniform(*_SPEED_KM_S) * np.diff(since_s, prepend=0)
            track_km = start_km + (step_km * [np.sin(heading), np.cos(heading)]).T.cumsum(0)
            sounds = Sounds("whale", species.name, start_s + since_s, track_km)
            yield sounds, _call(species, campaign.rate_hz, stream)


def whale_calls(campaign: Campaign, station: Station, day: int) -> Bursts:
    """Each call of a day's songs, once for each path through the water."""
    height_km = max(-station.elevation_m / 1000, _SHALLOWEST_KM) * (2 * np.arange(_PATHS) + 1)
    turned = random_stream(campaign.seed, "horizontals", station.code).uniform(0, 2 * np.pi)
    unit = _INTO_THE_FLOOR * _PRESSURE_PA_AT_1_KM / _WATER_IMPEDANCE / campaign.noise_m_s
    for sounds, call in songs(campaign, day):
        east_km, north_km = (sounds.track_km - campaign.place_km(station)).T[..., None]
        range_km = np.hypot(np.hypot(east_km, north_km), height_km)  # [call, path]
        strength = unit * _BOUNCE ** np.arange(_PATHS) * np.exp(-range_km / _LOSS_KM) / range_km
        steep, bearing = height_km / range_km, np.arctan2(east_km, north_km) - turned
        flat = 0.7 * np.sqrt(1 - steep**2)
        # A grazing wave still moves the floor up and down, through the sediment's own waves.
        ray = [0.4 + 0.6 * steep, flat * np.cos(bearing), flat * np.sin(bearing), 3 + 0 * steep]
        weights = (strength * np.array(ray)).transpose(1, 2, 0)
        times_s = sounds.times_s[:, None] + range_km / WATER_KM_S
        heard = np.abs(strength) > _FAINTEST_OVER_NOISE
        for time_s, weight in zip(times_s[heard], weights[heard], strict=True):
            yield float(time_s), np.outer(weight, call)


def _rhythm_s(species: _Species, stream: np.random.Generator) -> Floats:
    """Seconds from a song's start to each call."""
    length_s, interval_s = stream.uniform(*_SONG_S), stream.uniform(*species.interval_s)
    bouts, start_s = [], 0.0
    while start_s < length_s:
        calls = int(stream.uniform(*_BOUT_S) / interval_s)
        bouts.append(
            start_s + np.r_[0, stream.normal(interval_s, 0.02 * interval_s, calls)].cumsum()
        )
        start_s = bouts[-1][-1] + interval_s + stream.uniform(*_REST_S)
    return np.concatenate(bouts)


def _call(species: _Species, rate_hz: int, stream: np.random.Generator) -> Floats:
    """A tone that sweeps down, less what the recorder's anti-alias filter takes."""
    start_hz, fall_hz, length_s = (
        stream.uniform(*span) for span in (species.start_hz, species.fall_hz, species.call_s)
    )
    share = np.arange(round(length_s * rate_hz)) / rate_hz / length_s
    frequency_hz = start_hz - fall_hz * share
    phase = 2 * np.pi * frequency_hz.cumsum() / rate_hz
    tones = (
        level * np.sin(order * phase) / np.hypot(1, (order * frequency_hz / (0.45 * rate_hz)) ** 24)
        for order, level in ((1, 1.0), (3, species.third_harmonic))
    )
    return np.sin(np.pi * share) * sum(tones)
