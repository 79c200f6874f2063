"""Reading an archive: what it holds, and any window of it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hazard import InputError
from hazard._errors import suggestion
from hazard.monitoring import Segment, Station, StationWindow
from hazard.monitoring.clocks import Clock
from hazard.monitoring.directions import Component, components
from hazard.monitoring.instruments import steady_dips_deg
from hazard.monitoring.segments import DAY_NS, SECOND_NS, joined
from hazard.monitoring.stations import matching_channels, station_names
from hazard.monitoring.windows import station_window
from workflows.fingerprint import checksum, fingerprint
from workflows.storage.archive.days import ChannelDay, read_day, recorded_spans
from workflows.storage.archive.index import Index, Network, read_root
from workflows.storage.folder import Folder

if TYPE_CHECKING:
    import xarray as xr
    from obspy import Stream

# Anything that NumPy takes as a UTC time, or ObsPy's UTCDateTime.
Time = Any

# A recorder that has lost the time counts from 1970.
_UNSET_CLOCK_DAYS = range(-1, 366)


@dataclass(frozen=True, eq=False, repr=False)
class Archive:
    """A network's continuous records. Times are UTC, corrected for the clocks' known errors.

    It is small enough to be sent to workers, and counts in a task's key by its content.
    """

    folder: Folder
    days: tuple[ChannelDay, ...]  # the index: a row for each channel's day, by day and channel
    network: Network
    station_of: dict[str, str]  # each channel's station

    @classmethod
    def open(cls, location: str | Path) -> "Archive":
        """The archive at a path or fsspec URL. One that an ingest left unfinished is refused."""
        folder = Folder.at(location)
        root = None if folder.is_local and Path(folder.url).is_file() else read_root(folder)
        if root is None:
            raise InputError(f"{location}: no archive here; make one with `shelfquake ingest`")
        if not root["complete"]:
            raise InputError(
                f"{location}: the archive is incomplete, because an ingest is at work or was "
                "interrupted; let it finish, or run it again"
            )
        return cls.of_index(folder, Index.load(folder, root))

    @classmethod
    def of_index(cls, folder: Folder, index: Index) -> "Archive":
        """The archive that an index describes, whether or not that is committed yet."""
        names = station_names(sorted({entry.channel for entry in index.days}))
        return cls(folder, index.days, index.network, names)

    def __repr__(self) -> str:
        return f"<Archive at {self.url}: {len(self.channels)} channels, {self.start} to {self.end}>"

    def __fingerprint__(self) -> str:
        return self.digest

    @property
    def url(self) -> str:
        """The archive's path or address."""
        return self.folder.url

    @cached_property
    def digest(self) -> str:
        """A hash of the samples, and of all that is known of the stations.

        An archive without an inventory has the digest that earlier releases gave it.
        """
        samples = checksum("".join(entry.digest for entry in self.days).encode())
        return fingerprint(samples, self.network, self.station_of, *self.network.mountings)

    @cached_property
    def dips_deg(self) -> dict[str, float]:
        """The channels' dips while they recorded, as far as an inventory has told them."""
        if not self.network.mountings or not self.days:
            return {}
        span_ns = _nanoseconds(self.start), _nanoseconds(self.end)
        return steady_dips_deg(self.network.mountings, *span_ns)

    @cached_property
    def components(self) -> dict[str, Component]:
        """What each channel records."""
        return components(self.channels, self.dips_deg)

    @property
    def channels(self) -> tuple[str, ...]:
        """The channels, as NET.STA.LOC.CHA."""
        return tuple(self.station_of)

    @property
    def station_names(self) -> tuple[str, ...]:
        """Each station's code, or NET.CODE where two networks use one code."""
        return tuple(sorted(set(self.station_of.values())))

    @property
    def stations(self) -> tuple[Station, ...]:
        """The recording stations whose positions are known, under their names here."""
        known = {(each.network, each.code): each for each in self.network.stations}
        found = {}
        for channel, name in self.station_of.items():
            network, code = channel.split(".")[:2]
            namesakes = [each for (_, other), each in known.items() if other == code]
            alone = namesakes[0] if len(namesakes) == 1 and name == code else None
            if station := known.get((network, code)) or known.get(("", name)) or alone:
                found[name] = replace(station, code=name)
        return tuple(found[name] for name in sorted(found))

    @property
    def simulated(self) -> bool:
        """Whether any of the records are simulated."""
        return self.network.simulated

    @property
    def counts_per_m_s(self) -> float | None:
        """The gain of the seismometers, where it is known to be flat in velocity."""
        return self.network.counts_per_m_s

    @property
    def start(self) -> np.datetime64:
        """The time of the first sample, by its recorder's clock."""
        return np.datetime64(
            min((entry.start_ns for entry in self.dated_days), default="NaT"), "ns"
        )

    @property
    def end(self) -> np.datetime64:
        """The time after the last sample, by its recorder's clock."""
        return np.datetime64(max((entry.end_ns for entry in self.dated_days), default="NaT"), "ns")

    def recorded_s(self, min_stations: int = 1) -> float:
        """For how long at least so many stations were recording ground motion."""
        spans: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for entry in self.dated_days:
            if self.components[entry.channel] in ("vertical", "horizontal"):
                spans[self.station_of[entry.channel]] += recorded_spans(self.folder, entry)
        by_station = [span for own in spans.values() for span in _covered(own, 1)]
        return sum(end - start for start, end in _covered(by_station, min_stations)) / SECOND_NS

    def excerpt(self, start: Time, end: Time, stations: Iterable[str] | None = None) -> "Archive":
        """The days that a span of time touches. Its digest stays when other days are added."""
        names = self._chosen(stations)
        clocks = {name: self.clock(name) for name in names & self.network.clocks.keys()}
        slack_s = max((abs(s) for clock in clocks.values() for s in clock.offsets_s), default=0)
        slack_ns = round(slack_s * SECOND_NS)
        touched = self._between(_nanoseconds(start) - slack_ns, _nanoseconds(end) + slack_ns)
        days = tuple(entry for entry in touched if self.station_of[entry.channel] in names)
        channels = sorted({entry.channel for entry in days})
        held = set(channels)
        mountings = tuple(each for each in self.network.mountings if each.channel in held)
        network = replace(self.network, clocks=clocks, mountings=mountings)
        return Archive(
            self.folder, days, network, {name: self.station_of[name] for name in channels}
        )

    def segments(
        self,
        start: Time = None,
        end: Time = None,
        stations: Iterable[str] | None = None,
        *,
        raw: bool = False,
    ) -> list[Segment]:
        """The samples from `start` up to `end`, by channel. With `raw`, as they were stamped."""
        if not self.days:
            return []
        start_ns = (self.days[0].day - 1) * DAY_NS if start is None else _nanoseconds(start)
        end_ns = (self.days[-1].day + 2) * DAY_NS if end is None else _nanoseconds(end)
        segments = []
        for name in sorted(self._chosen(stations)):
            clock = Clock() if raw else self.clock(name)
            span = clock.shown_ns(start_ns), clock.shown_ns(end_ns)
            own = [
                entry for entry in self._between(*span) if self.station_of[entry.channel] == name
            ]
            for channel in sorted({entry.channel for entry in own}):
                days = [entry for entry in own if entry.channel == channel]
                for segment in read_channel(self.folder, days, *span):
                    segments += clock.corrected(segment)
        return segments

    def stream(
        self,
        start: Time = None,
        end: Time = None,
        stations: Iterable[str] | None = None,
        *,
        raw: bool = False,
    ) -> "Stream":
        """What `segments` gives, as an ObsPy Stream. A gap lies between two traces."""
        from hazard.formats.waveforms import as_stream

        return as_stream(self.segments(start, end, stations, raw=raw))

    def window(self, station: str, start: Time, end: Time) -> StationWindow | None:
        """A station's components on one grid, or None if it has no samples then."""
        if station not in self.station_of.values():
            return None
        return station_window(station, self.segments(start, end, [station]), self.dips_deg)

    def windows(self, start: Time, end: Time) -> list[StationWindow]:
        """The window of each station that has samples then."""
        windows = (self.window(name, start, end) for name in self.station_names)
        return [window for window in windows if window]

    def dataset(self, station: str, start: Time, end: Time) -> "xr.Dataset":
        """A station's window with a time coordinate, and NaN in its gaps."""
        import xarray as xr

        window = self.window(self._chosen([station]).pop(), start, end)
        if window is None:
            raise InputError(f"{station} has no samples from {start} to {end}")
        horizontals = {f"horizontal_{n}": each for n, each in enumerate(window.horizontals, 1)}
        named = {"vertical": window.vertical, **horizontals, "pressure": window.pressure}
        present = {name: values for name, values in named.items() if values is not None}
        count = len(next(iter(present.values())))
        elapsed = np.rint(np.arange(count) * SECOND_NS / window.rate_hz).astype("timedelta64[ns]")
        return xr.Dataset(
            {name: ("time", values, {"units": "counts"}) for name, values in present.items()},
            {"time": window.start + elapsed},
            {"station": station, "rate_hz": window.rate_hz, "simulated": int(self.simulated)},
        )

    def waveforms(
        self,
        start: Time = None,
        end: Time = None,
        stations: Iterable[str] | None = None,
        *,
        channels: str | Iterable[str] = "*",
        rate_hz: float | None = None,
        raw: bool = False,
        chunk_s: float | None = None,
    ) -> "xr.DataArray":
        """Counts (channel, time) as a Dask array, of which nothing is read until it is computed.

        All channels share one UTC grid. Each time holds the recorded sample within half an
        interval of it, or NaN in a gap; nothing is interpolated.

        Parameters
        ----------
        start, end
            From one time up to another; by default, all.
        stations, channels
            Names of stations, and patterns of channels such as "??Z" or "XX.A.*".
        rate_hz
            Takes only what was sampled at this rate. Channels of several rates need it.
        raw
            Keeps the recorders' own times, with the known errors of their clocks.
        chunk_s
            The length of a channel's Dask chunks; by default, hours that fill about 30 MB.
        """
        from workflows.storage.archive._view import lazy_samples, with_stations

        names = self._chosen(stations)
        patterns = [channels] if isinstance(channels, str) else channels
        clocks = {
            channel: Clock() if raw else self.clock(self.station_of[channel])
            for channel in matching_channels(self.channels, patterns)
            if self.station_of[channel] in names
        }
        days = self.dated_days if start is None else self.days
        counts = lazy_samples(
            self.folder,
            [day for day in days if day.channel in clocks],
            clocks=clocks,
            start_ns=None if start is None else _nanoseconds(start),
            end_ns=None if end is None else _nanoseconds(end),
            rate_hz=rate_hz,
            chunk_s=chunk_s,
        )
        return with_stations(counts, self.station_of, self.stations, self.components).assign_attrs(
            units="counts", clocks_corrected=int(not raw), simulated=int(self.simulated)
        )

    @cached_property
    def dated_days(self) -> tuple[ChannelDay, ...]:
        """All days but those of unset clocks, unless there are no others."""
        return tuple(row for row in self.days if row.day not in _UNSET_CLOCK_DAYS) or self.days

    def clock(self, station: str) -> Clock:
        """A station's known clock error; none, if nothing is known."""
        return self.network.clocks.get(station) or Clock()

    def _between(self, start_ns: int, end_ns: int) -> Sequence[ChannelDay]:
        first = bisect_left(self.days, start_ns // DAY_NS, key=lambda entry: entry.day)
        stop = bisect_left(self.days, -(-end_ns // DAY_NS), key=lambda entry: entry.day)
        return self.days[first:stop]

    def _chosen(self, stations: Iterable[str] | None) -> set[str]:
        known = set(self.station_of.values())
        if stations is None:
            return known
        names = {stations} if isinstance(stations, str) else set(stations)
        for name in sorted(names - known):
            raise InputError(f"{self.url} has no station {name}; {suggestion(name, sorted(known))}")
        return names


def read_channel(
    folder: Folder, days: Iterable[ChannelDay], start_ns: int, end_ns: int
) -> list[Segment]:
    """One channel's samples between two times of its own clock, joined across midnights."""
    touched = (entry for entry in days if entry.start_ns < end_ns and entry.end_ns > start_ns)
    return joined(part for entry in touched for part in read_day(folder, entry, start_ns, end_ns))


def _nanoseconds(time: Time) -> int:
    if hasattr(time, "ns"):
        return int(time.ns)
    stamp = np.datetime64(time.removesuffix("Z") if isinstance(time, str) else time, "ns")
    return int(stamp.astype(np.int64))


def _covered(spans: list[tuple[int, int]], depth: int) -> list[tuple[int, int]]:
    """Where at least so many of the spans lie over one another."""
    edges = sorted([(start, 1) for start, _ in spans] + [(end, -1) for _, end in spans])
    covered, level, opened = [], 0, 0
    for time, step in edges:
        level += step
        if (level, step) == (depth, 1):
            opened = time
        elif (level, step) == (depth - 1, -1):
            covered.append((opened, time))
    return covered
