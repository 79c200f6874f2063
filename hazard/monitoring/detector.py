"""The detector's settings, and what it finds."""

from dataclasses import dataclass, field, fields, replace
from typing import Literal, Self

import numpy as np

from hazard._checks import require_between, require_positive
from hazard._errors import InputError
from hazard._units import Booleans, Floats, Integers
from hazard.monitoring.characteristic import Characteristic
from hazard.monitoring.clocks import Clock
from hazard.monitoring.directions import Dips
from hazard.monitoring.segments import DAY_NS

Preset = Literal["default", "published"]

REACH_S = 6 * 3600
"""No detection depends on the record further from it than this."""


@dataclass(frozen=True)
class Detector:
    """Krylov's duration-and-coincidence detector, whose parameters are named P1 to P7.

    Attributes:
        block_s: P1, the step of the characteristic function.
        background_s: P2, the window that gives the noise's level.
        threshold: P3, how many times the noise a signal must be.
        min_duration_s: P4, the shortest signal that counts.
        max_duration_s: P5, the longest that an event may last.
        min_channels: P6, on how many channels a station must see it, or on all if it has fewer.
        min_stations: P7, on how many stations signals must coincide.
        tolerance_s: how far apart stations may trigger; by default it follows from their distance.
        merge_s: for how long after the tolerance later onsets still belong to an event.
        chance_per_day: how often unrelated triggers may be expected to pass for an event.
    """

    preset: Preset = "default"
    band_hz: tuple[float, float] = (2.0, 20.0)
    block_s: float = 0.5
    background_s: float = 30.0
    threshold: float = 2.0
    min_duration_s: float = 1.0
    max_duration_s: float = 600.0
    min_channels: int = 2
    min_stations: int = 2
    tolerance_s: float | None = None
    merge_s: float = 3.0
    chance_per_day: float = 0.1

    def __post_init__(self) -> None:
        require_between(0.02, 5000, band_hz=self.band_hz)
        require_between(0.05, 60, block_s=self.block_s)
        require_between(4 * self.block_s, 3600, background_s=self.background_s)
        require_between(1.05, 1e6, threshold=self.threshold)
        require_between(0, 1800, min_duration_s=self.min_duration_s)
        require_between(self.min_duration_s, 1800, max_duration_s=self.max_duration_s)
        require_between(0, 300, tolerance_s=self.tolerance_s or 0, merge_s=self.merge_s)
        require_positive(
            min_channels=self.min_channels,
            min_stations=self.min_stations,
            chance_per_day=self.chance_per_day,
        )
        if self.band_hz[1] <= self.band_hz[0]:
            raise InputError(f"the band must run from low to high, not {list(self.band_hz)}")
        if DAY_NS % self.characteristic.block_ns:
            raise InputError(f"block_s must divide a day evenly, and {self.block_s:g} does not")

    @classmethod
    def of(cls, preset: Preset, **changes: object) -> "Detector":
        """A preset, with some of its settings changed."""
        return replace(_PUBLISHED if preset == "published" else cls(), **changes)  # type: ignore[arg-type]

    @property
    def characteristic(self) -> Characteristic:
        """The settings that a pass over the waveforms depends on."""
        return Characteristic(self.band_hz, self.block_s, self.preset == "published")


_PUBLISHED = Detector(
    preset="published",
    band_hz=(2.0, 15.0),
    block_s=2.0,
    background_s=1200.0,
    threshold=1.7,
    min_duration_s=6.0,
    max_duration_s=600.0,
    min_channels=2,
    min_stations=2,
)


@dataclass(frozen=True, eq=False)
class StationFunction:
    """``values[channel, block]`` from a whole minute on, by the station's own clock."""

    values: Floats
    start_s: float
    channels: tuple[str, ...]
    clock: Clock = field(default_factory=Clock)
    dips_deg: Dips = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Triggers:
    """Signals on stations, a column for each property. Times are seconds since 1970.

    `peak_ratio` is the peak over the noise before it, and `rise` is the first second over those
    before it. `horizontal_share` is the horizontal over the vertical amplitude at the onset.
    """

    station: Integers
    time_s: Floats
    duration_s: Floats
    peak_ratio: Floats
    rise: Floats
    horizontal_share: Floats

    def __len__(self) -> int:
        return len(self.time_s)

    def __getitem__(self, which: Integers | Booleans | slice) -> Self:
        return type(self)(*(getattr(self, column.name)[which] for column in fields(self)))

    @classmethod
    def merged(cls, parts: list[Self]) -> Self:
        """Several stations' triggers, in time order."""
        columns = ([getattr(part, column.name) for part in parts] for column in fields(cls))
        joined = cls(*map(np.concatenate, columns))
        return joined[np.lexsort((joined.station, joined.time_s))]

    @property
    def end_s(self) -> Floats:
        """When each has died away."""
        return self.time_s + self.duration_s


@dataclass(frozen=True, eq=False)
class Detection:
    """An event, with one trigger for each station that saw it."""

    time_s: float
    duration_s: float
    triggers: Triggers


def detection_of(triggers: Triggers, end_s: float = np.inf) -> Detection:
    """The event of some triggers in time order, cut off at `end_s`. A station's are joined."""
    stations, firsts, which = np.unique(triggers.station, return_index=True, return_inverse=True)
    ends_s, peaks = np.zeros((2, len(stations)))
    np.maximum.at(ends_s, which, np.minimum(triggers.end_s, end_s))
    np.maximum.at(peaks, which, triggers.peak_ratio)
    first = triggers[firsts]
    joined = replace(first, duration_s=ends_s - first.time_s, peak_ratio=peaks)
    start_s = float(triggers.time_s[0])
    return Detection(start_s, float(ends_s.max()) - start_s, joined[np.argsort(firsts)])
