"""A stretch of one station's record, with its components side by side."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from hazard._units import Floats
from hazard.monitoring.directions import Dips, components, is_accelerometer, motion_sensors
from hazard.monitoring.segments import SECOND_NS, Segment, without_overlaps

# Rates this close are one rate, off by a clock's error, and need no filter between them.
_SAME_NOMINAL_RATE = 1e-3


@dataclass(frozen=True, eq=False)
class StationWindow:
    """Raw counts on one time grid, with NaN in gaps. A component that is absent is None.

    Parameters
    ----------
    station, start, rate_hz
        The station's name, the UTC time of the first sample, and the rate of all components.
    vertical, horizontals, pressure
        Arrays of one length: the vertical, up to two horizontals, and a hydrophone.
    """

    station: str
    start: np.datetime64
    rate_hz: float
    vertical: Floats | None
    horizontals: tuple[Floats, ...] = ()
    pressure: Floats | None = None


def ranked_sensors(
    rates_hz: Mapping[str, float], dips_deg: Dips | None = None
) -> list[tuple[str, ...]]:
    """The sensors of some channels, from the best down.

    The best has the most components, is no accelerometer, and has the highest rate.
    """

    def merit(sensor: tuple[str, ...]) -> tuple[int, bool, float]:
        return min(len(sensor), 3), not is_accelerometer(sensor[0]), rates_hz[sensor[0]]

    return sorted(motion_sensors(rates_hz, dips_deg), key=merit, reverse=True)


def station_window(
    station: str, segments: Iterable[Segment], dips_deg: Dips | None = None
) -> StationWindow | None:
    """A station's segments on the grid of its best sensor, or None if they hold no samples."""
    by_channel = defaultdict(list)
    for segment in segments:
        if len(segment):
            by_channel[segment.channel].append(segment)
    rates_hz = {channel: parts[0].rate_hz for channel, parts in by_channel.items()}
    sensor = next(iter(ranked_sensors(rates_hz, dips_deg)), ())
    kinds = components(by_channel, dips_deg)
    pressure = [channel for channel in sorted(by_channel) if kinds[channel] == "pressure"]
    leading = [segment for channel in sensor or pressure[:1] for segment in by_channel[channel]]
    if not leading:
        return None
    first = min(leading, key=lambda segment: segment.start_ns)
    count = round(first.position(max(segment.end_ns for segment in leading)))

    def gridded(channels: Iterable[str], component: str) -> list[Floats]:
        chosen = [channel for channel in channels if kinds[channel] == component]
        return [on_grid(by_channel[name], first.start_ns, first.rate_hz, count) for name in chosen]

    return StationWindow(
        station=station,
        start=np.datetime64(first.start_ns, "ns"),
        rate_hz=first.rate_hz,
        vertical=next(reversed(gridded(sensor, "vertical")), None),
        horizontals=tuple(gridded(sensor, "horizontal")[:2]),
        pressure=next(iter(gridded(pressure[:1], "pressure")), None),
    )


def motion_from(record: StationWindow, start: np.datetime64, count: int) -> Floats | None:
    """So many samples [vertical and then horizontals, time] from `start`, with NaN where none are.

    None if the record lacks either direction, or lies wholly outside.
    """
    if record.vertical is None or not record.horizontals:
        return None
    lag = round((record.start - start) / np.timedelta64(1, "s") * record.rate_hz)
    first, stop = max(lag, 0), min(lag + len(record.vertical), count)
    if first >= stop:
        return None
    motion = np.full((1 + len(record.horizontals), count), np.nan)
    for row, samples in zip(motion, (record.vertical, *record.horizontals), strict=True):
        row[first:stop] = samples[first - lag : stop - lag]
    return motion


def on_grid(segments: Iterable[Segment], start_ns: int, rate_hz: float, count: int) -> Floats:
    """One channel's samples at the nearest times of a grid, with NaN where it has none."""
    values = np.full(count, np.nan)
    for segment in without_overlaps(segments):
        if not is_same_nominal_rate(segment.rate_hz, rate_hz):
            segment = _resampled(segment, rate_hz)
        lag = (segment.start_ns - start_ns) * rate_hz / SECOND_NS
        stretch = segment.rate_hz / rate_hz
        first = max(round(lag), 0)
        stop = min(round(lag) + round(len(segment) / stretch), count)
        if first >= stop:
            continue
        if stretch == 1:
            values[first:stop] = segment.samples[first - round(lag) : stop - round(lag)]
        else:
            nearest = np.rint((np.arange(first, stop) - lag) * stretch).astype(int)
            values[first:stop] = segment.samples.take(nearest, mode="clip")
    return values


def is_same_nominal_rate(one_hz: float, other_hz: float) -> bool:
    """Whether two rates differ by no more than a clock's error."""
    return abs(one_hz / other_hz - 1) <= _SAME_NOMINAL_RATE


def _resampled(segment: Segment, rate_hz: float) -> Segment:
    from scipy.signal import resample_poly

    ratio = Fraction(rate_hz / segment.rate_hz).limit_denominator(10_000)
    samples = resample_poly(
        segment.samples.astype(float), *ratio.as_integer_ratio(), padtype="mean"
    )
    return Segment(segment.channel, segment.start_ns, segment.rate_hz * float(ratio), samples)
