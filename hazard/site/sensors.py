"""Which of a station's channels H/V takes as the vertical and the horizontals, and on what basis.

The vertical is the user's choice, or else that of `hazard.monitoring.directions`. Where that rests
on custom alone, it is a guess.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Literal

import numpy as np

from hazard._cautions import caution
from hazard._errors import InputError
from hazard.monitoring import Segment, StationWindow
from hazard.monitoring.directions import (
    MOST_TILT_DEG,
    axis_of,
    customary_vertical,
    vertical_by_code,
    vertical_by_dip,
)
from hazard.monitoring.windows import station_window
from hazard.site._sensor_cautions import (
    INSTRUMENTS_ELSEWHERE,
    INSTRUMENTS_UNUSED,
    VERTICAL_CONTRADICTED,
)
from hazard.site.ratios import Smoothing, cut_windows, usable_windows

Basis = Literal["choice", "inventory", "code", "guess"]

_HORIZONTAL_PAIRS = ("NE", "RT", "LT", "XY", "12", "23")
_USEFUL_RATE_HZ = 20.0  # slower streams miss the resonances of soil
_GUESS_WINDOW_S = 20.0
_CLEARLY_CLOSER = 0.7  # the distance between two horizontals, over that of either to the vertical


@dataclass(frozen=True, kw_only=True)
class SensorChannel:
    """What is known of a channel before its samples are read."""

    name: str  # NET.STA.LOC.CHA
    rate_hz: float
    recorded_s: float
    is_chosen: bool = False  # as the vertical, by the user
    dip_deg: float | None = None  # down from the horizontal, by an inventory
    depth_m: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Sensor:
    """The channels of one instrument, and how its vertical is known."""

    vertical: str
    horizontals: tuple[str, ...]
    basis: Basis

    @property
    def channels(self) -> tuple[str, ...]:
        """The vertical, then the horizontals."""
        return (self.vertical, *self.horizontals)

    @property
    def is_sound(self) -> bool:
        """Whether H/V can be reliable: it has a known vertical, and both horizontals."""
        return self.basis != "guess" and len(self.horizontals) == 2

    def window(self, station: str, segments: Iterable[Segment]) -> StationWindow | None:
        """Its own segments among these, on one grid."""
        codes = dict(zip(self.channels, ("HHZ", "HH1", "HH2"), strict=False))
        own = (
            replace(part, channel=codes[part.channel]) for part in segments if part.channel in codes
        )
        return station_window(station, own)


def best_sensor(channels: Sequence[SensorChannel]) -> Sensor | None:
    """The instrument of a station to measure H/V on; None if none has both directions.

    >>> def vertical(*codes):
    ...     known = [SensorChannel(name=f"X.A..{c}", rate_hz=100, recorded_s=600) for c in codes]
    ...     return best_sensor(known).vertical[5:], best_sensor(known).basis
    >>> vertical("UD", "NS", "EW"), vertical("EH1", "EH2", "EH3")
    (('UD', 'code'), ('EH3', 'guess'))
    """
    instruments = _instruments(channels)
    sensors = {key: found for key, axes in instruments.items() if (found := _oriented(axes))}
    if not sensors:
        return None
    by_name = {channel.name: channel for channel in channels}
    longest_s = max(by_name[sensor.vertical].recorded_s for sensor in sensors.values())

    def merit(key: tuple[str, str]) -> tuple[float, ...]:
        sensor, vertical = sensors[key], by_name[sensors[key].vertical]
        return (
            sensor.basis == "choice",
            len(sensor.horizontals),
            vertical.rate_hz >= _USEFUL_RATE_HZ,
            vertical.recorded_s >= longest_s / 2,
            -vertical.depth_m,
            not key[0].endswith("#1"),  # KiK-net's borehole
            not key[1].endswith("N"),  # an accelerometer is often too noisy
            sensor.basis != "guess",
            vertical.rate_hz,
        )

    best = max(sorted(sensors), key=merit)
    sensor = sensors[best]
    _caution_of_contradiction(sensor, instruments[best])
    if unused := [
        channel.name
        for key in sensors
        for channel in instruments[key].values()
        if channel.name not in sensor.channels
    ]:
        used, others = ", ".join(sensor.channels), ", ".join(unused)
        if sensor.basis != "choice" and any(place != best[0] for place, _ in sensors):
            caution(INSTRUMENTS_ELSEWHERE, used=used, unused=others)
        else:
            caution(INSTRUMENTS_UNUSED, used=used, unused=others)
    return sensor


def with_likeliest_vertical(sensor: Sensor, segments: Iterable[Segment]) -> Sensor:
    """A better guess from a stretch of record, if two channels are clearly the most alike.

    On layered ground the two horizontals share one spectrum, and the vertical has another. Spectra
    are compared by their shapes, so that gains do not matter. The result is still a guess.
    """
    record = sensor.window("", segments)
    if record is None or record.vertical is None or len(record.horizontals) < 2:
        return sensor
    samples = np.array([record.vertical, *record.horizontals])
    windows = cut_windows(samples, record.rate_hz, _GUESS_WINDOW_S)
    windows = windows[:, usable_windows(windows, record.rate_hz, max_sta_lta=None)]
    if not windows.size:
        return sensor
    spectra = np.array([Smoothing().spectra(row[None], record.rate_hz) for row in windows])
    shapes = np.log(spectra[..., (spectra > 0).all(axis=(0, 1))]).mean(axis=1)
    if not shapes.size:
        return sensor
    distances = {
        pair: np.std(shapes[pair[0]] - shapes[pair[1]]) for pair in combinations(range(3), 2)
    }
    closest, second, _ = sorted(distances, key=distances.__getitem__)
    if distances[closest] >= _CLEARLY_CLOSER * distances[second]:
        return sensor
    horizontals = tuple(sorted(sensor.channels[index] for index in closest))
    (vertical,) = set(sensor.channels) - set(horizontals)
    return replace(sensor, vertical=vertical, horizontals=horizontals)


def _instruments(
    channels: Iterable[SensorChannel],
) -> dict[tuple[str, str], dict[str, SensorChannel]]:
    """The channels of ground motion by their place and instrument, and then by their axis."""
    instruments: dict[tuple[str, str], dict[str, SensorChannel]] = defaultdict(dict)
    for channel in sorted(channels, key=lambda channel: channel.name):
        if axis := axis_of(channel.name):
            instruments[axis.place, axis.instrument][axis.letter] = channel
    return instruments


def _oriented(axes: dict[str, SensorChannel]) -> Sensor | None:
    chosen = [axis for axis, channel in axes.items() if channel.is_chosen]
    if len(chosen) > 1:
        names = " and ".join(axes[axis].name for axis in chosen)
        raise InputError(f"{names} cannot both be the vertical; name one channel of an instrument")
    dips = _dips_deg(axes)
    is_oblique = any(MOST_TILT_DEG < dip < 90 - MOST_TILT_DEG for dip in dips.values())
    claims: dict[Basis, str | None] = {
        "choice": next(iter(chosen), None),
        "inventory": vertical_by_dip(dips),
        "code": vertical_by_code(axes),
        "guess": customary_vertical(axes),
    }
    basis = next((basis for basis, axis in claims.items() if axis), None)
    if basis is None or (is_oblique and basis != "choice"):
        return None
    others = [axis for axis in axes if axis != claims[basis]]
    pair = next((pair for pair in _HORIZONTAL_PAIRS if set(pair) <= set(others)), others[:2])
    if not pair:
        return None
    horizontals = tuple(sorted(axes[axis].name for axis in pair))
    return Sensor(vertical=axes[str(claims[basis])].name, horizontals=horizontals, basis=basis)


def _dips_deg(axes: dict[str, SensorChannel]) -> dict[str, float]:
    return {axis: abs(c.dip_deg) for axis, c in axes.items() if c.dip_deg is not None}


def _caution_of_contradiction(sensor: Sensor, axes: dict[str, SensorChannel]) -> None:
    for axis in filter(None, (vertical_by_dip(_dips_deg(axes)), vertical_by_code(axes))):
        if axes[axis].name != sensor.vertical:
            caution(VERTICAL_CONTRADICTED, vertical=sensor.vertical, other=axes[axis].name)
