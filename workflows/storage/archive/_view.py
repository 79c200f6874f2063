"""An archive's channels side by side, as a Dask array that reads them when it is computed."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import dask.array as da
import numpy as np
import xarray as xr

from hazard._checks import require_positive
from hazard._errors import InputError
from hazard._units import Floats
from hazard.monitoring import Station
from hazard.monitoring.clocks import Clock
from hazard.monitoring.grid import TimeGrid, nearest_samples
from hazard.monitoring.segments import SECOND_NS
from hazard.monitoring.windows import is_same_nominal_rate
from workflows.fingerprint import fingerprint
from workflows.storage.archive._time_axis import time_coordinate
from workflows.storage.archive.days import ChannelDay, read_day
from workflows.storage.folder import Folder

# A chunk is the most whole hours within so many samples: 40 MB, some 20 times a task's overhead.
_CHUNK_SAMPLES = 5_000_000
_CHUNK_HOURS = (24, 12, 8, 6, 4, 3, 2, 1)


@dataclass(frozen=True, kw_only=True)
class _Reader:
    """Looks like an array [channel, time] to Dask."""

    folder: Folder = field(compare=False)
    days: Mapping[str, Sequence[ChannelDay]]  # by channel, in the order of the rows
    clocks: Mapping[str, Clock]  # by channel
    grid: TimeGrid
    steps: range
    skips_other_rates: bool

    ndim = 2
    dtype = np.dtype(float)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.days), len(self.steps)

    def __getitem__(self, key: tuple[int | slice, ...]) -> Floats:
        """Dask may fold a selection into the reading of a chunk, so any slices may come."""
        rows, columns = (*key, slice(None))[:2]
        channels = np.array(list(self.days))[rows]
        steps = self.steps[columns]
        if isinstance(steps, int):
            return self._block(channels, range(steps, steps + 1))[..., 0]
        if not steps:
            return np.empty((*np.shape(channels), 0))
        first, last = sorted((steps[0], steps[-1]))
        return self._block(channels, range(first, last + 1))[..., :: steps.step]

    def _block(self, channels: np.ndarray, steps: range) -> Floats:
        rows = [self._row(channel, steps) for channel in np.ravel(channels).tolist()]
        return np.reshape(rows[0] if len(rows) == 1 else rows, (*np.shape(channels), len(steps)))

    def _row(self, channel: str, steps: range) -> Floats:
        clock, rate_hz = self.clocks[channel], self.grid.rate_hz
        around_ns = self.grid.times_ns([steps.start - 1, steps.stop]).tolist()
        first_ns, last_ns = map(clock.shown_ns, around_ns)
        segments = []
        for day in self.days[channel]:
            if day.start_ns >= last_ns or day.end_ns <= first_ns:
                continue
            for segment in read_day(self.folder, day, first_ns, last_ns):
                if is_same_nominal_rate(segment.rate_hz, rate_hz):
                    segments.append(segment)
                elif not self.skips_other_rates:
                    raise InputError(
                        f"{channel} changes from {rate_hz:g} to {segment.rate_hz:g} Hz within "
                        f"{np.datetime64(day.day, 'D')}; give rate_hz, and the rest reads as a gap"
                    )
        start_ns = int(self.grid.times_ns(steps.start))
        return nearest_samples(segments, clock, start_ns, rate_hz, len(steps))


def lazy_samples(
    folder: Folder,
    days: Sequence[ChannelDay],
    *,
    clocks: Mapping[str, Clock],
    start_ns: int | None,
    end_ns: int | None,
    rate_hz: float | None,
    chunk_s: float | None,
) -> xr.DataArray:
    """The counts [channel, time] of some days from one true time up to another.

    `clocks` are by channel. The grid goes through the earliest sample of those days.
    """

    def true_ns(day: ChannelDay, shown_ns: int) -> int:
        return clocks[day.channel].true_ns(shown_ns)

    if start_ns is not None:
        days = [day for day in days if true_ns(day, day.end_ns) > start_ns]
    if end_ns is not None:
        days = [day for day in days if true_ns(day, day.start_ns) < end_ns]
    if not days:
        raise InputError("those channels have no samples then; see the archive's start and end")
    grid_rate_hz = _one_rate_hz(days, rate_hz)
    channels = {day.channel for day in days if is_same_nominal_rate(day.rate_hz, grid_rate_hz)}
    by_channel = defaultdict(list)
    for day in days:
        if day.channel in channels:
            by_channel[day.channel].append(day)

    first_ns = min(true_ns(kept[0], kept[0].start_ns) for kept in by_channel.values())
    last_ns = max(true_ns(kept[-1], kept[-1].end_ns) for kept in by_channel.values())
    grid = TimeGrid(first_ns, grid_rate_hz)
    first, stop = 0, round((last_ns - first_ns) * grid_rate_hz / SECOND_NS)
    if start_ns is not None:
        first = max(first, grid.step_from(start_ns))
    if end_ns is not None:
        stop = min(stop, grid.step_from(end_ns))
    if first >= stop:
        raise InputError("no sample lies from start up to end; make the span longer")

    reader = _Reader(
        folder=folder,
        days=dict(sorted(by_channel.items())),
        clocks=clocks,
        grid=grid,
        steps=range(first, stop),
        skips_other_rates=rate_hz is not None,
    )
    chunk = _chunk_length(grid_rate_hz, chunk_s)
    counts = da.from_array(
        reader,
        chunks=(1, chunk),
        name=f"waveforms-{fingerprint(folder.url, reader, chunk)}",
        fancy=False,
        meta=np.empty((0, 0)),
    )
    times = time_coordinate(grid, reader.steps, chunk)
    array = xr.DataArray(counts, times, ("channel", "time"), "counts")
    return array.assign_coords(channel=list(reader.days)).assign_attrs(rate_hz=grid_rate_hz)


def with_stations(
    array: xr.DataArray,
    station_of: Mapping[str, str],
    stations: Sequence[Station],
    components: Mapping[str, str],
) -> xr.DataArray:
    """With each channel's component, station and place. A place that is not known is NaN."""
    channels = array["channel"].values.tolist()
    names = [station_of[channel] for channel in channels]
    placed = {station.code: station for station in stations}
    units = {"latitude": "degrees_north", "longitude": "degrees_east", "elevation_m": "m"}
    places = {
        key: (
            "channel",
            [getattr(placed.get(name), key, np.nan) for name in names],
            {"units": unit},
        )
        for key, unit in units.items()
    }
    kinds = [components[channel] for channel in channels]
    described = {"station": ("channel", names), "component": ("channel", kinds)}
    return array.assign_coords(described).assign_coords(places)


def _one_rate_hz(days: Sequence[ChannelDay], wanted_hz: float | None) -> float:
    """The rate of most of the days, if the others differ from it only by a clock's error."""
    rates_hz = [rate_hz for rate_hz, _ in Counter(day.rate_hz for day in days).most_common()]
    if wanted_hz is not None:
        require_positive(rate_hz=wanted_hz)
    fitting = [rate for rate in rates_hz if is_same_nominal_rate(rate, wanted_hz or rates_hz[0])]
    if fitting and (wanted_hz or fitting == rates_hz):
        return fitting[0]
    examples = {f"{day.rate_hz:.4g} Hz": day.channel for day in days}
    listed = ", ".join(f"{rate} ({channel})" for rate, channel in examples.items())
    raise InputError(
        f"the channels are sampled at {listed}, and are not resampled; give one of these as "
        "rate_hz, or choose channels"
    )


def _chunk_length(rate_hz: float, chunk_s: float | None) -> int:
    if chunk_s is None:
        fitting = (
            3600 * hours for hours in _CHUNK_HOURS if 3600 * hours * rate_hz <= _CHUNK_SAMPLES
        )
        chunk_s = next(fitting, _CHUNK_SAMPLES / rate_hz)
    require_positive(chunk_s=chunk_s)
    return max(round(chunk_s * rate_hz), 1)
