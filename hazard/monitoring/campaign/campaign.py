"""What a simulated campaign is made of, and the earthquakes that happen during it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from hazard._checks import require_between, require_non_negative, require_positive
from hazard._errors import InputError, suggestion
from hazard._random import random_stream
from hazard._units import Floats
from hazard.geodesy import KM_PER_DEGREE, distance_km, moved, places, vectors, wrapped
from hazard.monitoring.events import VelocityModel
from hazard.monitoring.segments import DAY_NS, DAY_S, SECOND_NS
from hazard.monitoring.stations import Station, separations_km

Noise = Literal[
    "microseisms", "micro-shocks", "ships", "air-guns", "instrument", "coupling", "t-phase", "gaps"
]
NOISES: tuple[Noise, ...] = get_args(Noise)
CHANNELS = ("EHZ", "EH1", "EH2", "EDH")
WATER_KM_S = 1.48
_TWIN_WITHIN_MS = 5000
_TWIN_MAGNITUDE_SPREAD = 0.3


@dataclass(frozen=True)
class Resonance:
    """A soft layer on a stiff base, which amplifies horizontal motion by `gain` at its peaks.

    Parameters
    ----------
    resonance_hz, gain
        The fundamental frequency, and the amplification there, from 1 to 30.
    """

    resonance_hz: float
    gain: float

    def __post_init__(self) -> None:
        require_positive(resonance_hz=self.resonance_hz)
        require_between(1, 30, gain=self.gain)

    def response(self, frequency_hz: Floats) -> NDArray[np.complexfloating]:
        """The surface's motion over the outcrop's, with the layer's own delay taken out.

        >>> np.abs(Resonance(5, 2.5).response(np.array([0, 5, 10]))).round(6).tolist()
        [1.0, 2.5, 1.0]
        """
        phase = np.pi / 2 * frequency_hz / self.resonance_hz
        return np.exp(1j * phase) / (np.cos(phase) + 1j * np.sin(phase) / self.gain)


@dataclass(frozen=True)
class Seismicity:
    """Poisson times and Gutenberg-Richter magnitudes, evenly under a disc about the network.

    Parameters
    ----------
    events_per_day
        The mean number from `min_magnitude` to `max_magnitude`, with the slope `b_value`.
    radius_km, depth_km
        The disc's radius, and the range (top, bottom) of the depths.
    stress_drop_mpa
        Sets the corner frequency of each source's spectrum.
    paired_share
        The share of events that a twin of like size follows within 5 s, anywhere under the disc.
    """

    events_per_day: float = 60.0
    min_magnitude: float = -0.5
    max_magnitude: float = 3.0
    b_value: float = 1.0
    radius_km: float = 30.0
    depth_km: tuple[float, float] = (3.0, 15.0)
    stress_drop_mpa: float = 3.0
    paired_share: float = 0.0

    def __post_init__(self) -> None:
        require_between(0, 20_000, events_per_day=self.events_per_day)
        require_between(0, 1, paired_share=self.paired_share)
        require_between(-3, 4.5, min_magnitude=self.min_magnitude, max_magnitude=self.max_magnitude)
        require_between(0, 300, radius_km=self.radius_km, depth_km=self.depth_km)
        require_positive(b_value=self.b_value, stress_drop_mpa=self.stress_drop_mpa)
        if self.max_magnitude < self.min_magnitude or self.depth_km[1] < self.depth_km[0]:
            raise InputError("magnitudes and depths must run from the smaller to the larger")


@dataclass(frozen=True)
class Earthquake:
    """A source. A local one's magnitude is both the moment magnitude and the duration magnitude."""

    time_ns: int
    latitude: float
    longitude: float
    depth_km: float
    magnitude: float
    kind: Literal["local", "distant"] = "local"

    def arc_km(self, station: Station) -> float:
        """The distance from the epicentre along the great circle."""
        ends = vectors([(self.longitude, self.latitude), (station.longitude, station.latitude)])
        return float(distance_km(ends[0], ends[1]))

    def distance_km(self, station: Station) -> float:
        """The distance from the epicentre along the chord, which serves for a local source."""
        return float(separations_km([Station("", self.latitude, self.longitude), station])[0, 1])


@dataclass(frozen=True)
class Campaign:
    """Stations with three geophones, flat in velocity, and a hydrophone.

    `noise_m_s` is the RMS of the steady regional noise from 2 to 15 Hz on each geophone.

    Parameters
    ----------
    stations, model, seismicity
        The network, the layers under it, and the law of its earthquakes.
    start_ns, days, seed
        The start in nanoseconds since 1970, the length, and the root of all random streams.
    rate_hz, counts_per_m_s
        The sampling rate, from 40 to 500 Hz, and the geophones' gain.
    noises, shocks_per_day
        Which of `NOISES` are present, and how many micro-shocks each station has.
    resonances, drift_s_per_day
        By station code: a soft layer under it, and how fast its clock gains.
    distant_per_day, fin_whales_per_day, blue_whales_per_day
        Mean numbers of regional and teleseismic earthquakes, and of songs of up to 3 hours.
    """

    stations: tuple[Station, ...]
    model: VelocityModel
    start_ns: int
    days: float
    seismicity: Seismicity = Seismicity()
    seed: int = 0
    rate_hz: int = 100
    counts_per_m_s: float = 1e10
    noise_m_s: float = 2e-9
    noises: tuple[Noise, ...] = NOISES
    shocks_per_day: float = 135.0
    resonances: Mapping[str, Resonance] = field(default_factory=dict)
    drift_s_per_day: Mapping[str, float] = field(default_factory=dict)
    distant_per_day: float = 0.0
    fin_whales_per_day: float = 0.0
    blue_whales_per_day: float = 0.0

    def __post_init__(self) -> None:
        require_positive(
            days=self.days, counts_per_m_s=self.counts_per_m_s, noise_m_s=self.noise_m_s
        )
        require_between(40, 500, rate_hz=self.rate_hz)
        require_non_negative(shocks_per_day=self.shocks_per_day)
        require_between(
            0,
            1000,
            distant_per_day=self.distant_per_day,
            fin_whales_per_day=self.fin_whales_per_day,
            blue_whales_per_day=self.blue_whales_per_day,
        )
        require_between(-1, 1, drift_s_per_day=[0, *self.drift_s_per_day.values()])
        codes = [station.code for station in self.stations]
        for code in sorted({*self.resonances, *self.drift_s_per_day} - set(codes)):
            raise InputError(f"there is no station {code}; {suggestion(code, codes)}")

    @property
    def end_ns(self) -> int:
        """When the recorders stop."""
        return self.start_ns + round(self.days * DAY_S) * SECOND_NS

    @property
    def day_numbers(self) -> range:
        """The days that it touches, counted from 1970."""
        return range(self.start_ns // DAY_NS, -(-self.end_ns // DAY_NS))

    @property
    def noise_counts(self) -> float:
        """The steady noise as it is recorded."""
        return self.noise_m_s * self.counts_per_m_s

    def channels(self, station: Station) -> list[str]:
        """A station's channels, as NET.STA.LOC.CHA."""
        return [f"{station.network or 'XX'}.{station.code}..{code}" for code in CHANNELS]

    def place_km(self, station: Station) -> Floats:
        """How far east and north of the network's centre a station is."""
        latitude, longitude = self._centre()
        east = wrapped(station.longitude - longitude) * np.cos(np.radians(latitude))
        return KM_PER_DEGREE * np.array([east, station.latitude - latitude])

    def position(self, place_km: Floats) -> Floats:
        """Longitudes and latitudes of places so far east and north of the network's centre."""
        latitude, longitude = self._centre()
        return places(moved(vectors((longitude, latitude)), place_km[..., 0], place_km[..., 1]))

    def clock_ahead_s(self, station: Station, time_ns: int) -> float:
        """A clock's error, which grows steadily from nothing at the start."""
        return self.drift_s_per_day.get(station.code, 0.0) * (time_ns - self.start_ns) / DAY_NS

    def earthquakes(self, day: int) -> list[Earthquake]:
        """The local ones of one day, in order."""
        law, stream = self.seismicity, random_stream(self.seed, "earthquakes", day)
        count = stream.poisson(law.events_per_day)
        times_ns = day * DAY_NS + np.sort(stream.integers(DAY_S * 1000, size=count)) * 10**6
        kept_share = 1 - 10 ** (-law.b_value * (law.max_magnitude - law.min_magnitude))
        excess = -np.log10(1 - kept_share * stream.random(count)) / law.b_value
        magnitudes = law.min_magnitude + excess
        quakes = self._placed(times_ns, magnitudes, stream)

        paired = stream.random(count) < law.paired_share
        twins_ns = times_ns + stream.integers(1, _TWIN_WITHIN_MS, count) * 10**6
        paired &= twins_ns // DAY_NS == day
        sizes = magnitudes + _TWIN_MAGNITUDE_SPREAD * stream.uniform(-1, 1, count)
        sizes = sizes.clip(law.min_magnitude, law.max_magnitude)
        quakes += self._placed(twins_ns[paired], sizes[paired], stream)
        return sorted(quakes, key=lambda quake: quake.time_ns)

    def _placed(
        self, times_ns: NDArray[np.int64], magnitudes: Floats, stream: np.random.Generator
    ) -> list[Earthquake]:
        """Earthquakes spread evenly under the disc, less those outside the campaign's time."""
        law, count = self.seismicity, len(times_ns)
        degrees = law.radius_km * np.sqrt(stream.random(count)) / KM_PER_DEGREE
        azimuth = stream.uniform(0, 2 * np.pi, count)
        latitude, longitude = self._centre()
        columns = (
            times_ns,
            np.clip(latitude + degrees * np.cos(azimuth), -90, 90),
            wrapped(longitude + degrees * np.sin(azimuth) / np.cos(np.radians(latitude))),
            stream.uniform(*law.depth_km, count),
            magnitudes,
        )
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [Earthquake(*row) for row in rows if self.start_ns <= row[0] < self.end_ns]

    def _centre(self) -> tuple[float, float]:
        first = self.stations[0].longitude
        east = np.mean([wrapped(station.longitude - first) for station in self.stations])
        return float(np.mean([station.latitude for station in self.stations])), float(first + east)
