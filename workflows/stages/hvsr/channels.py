"""The records of the stations, in files or in an archive, and the sensor to measure at each."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hazard._cautions import caution
from hazard._errors import InputError, suggestion
from hazard.formats.waveforms import read_segments
from hazard.formats.waveforms.inventory import read_mountings
from hazard.monitoring import Segment, StationWindow
from hazard.monitoring.instruments import Mounting, steady_dips_deg
from hazard.monitoring.segments import SECOND_NS
from hazard.monitoring.stations import matching_channels, station_names
from hazard.site.sensors import Sensor, SensorChannel, best_sensor, with_likeliest_vertical
from workflows.stages.hvsr.cautions import NO_DIPS, NO_SENSOR, ONE_HORIZONTAL, VERTICAL_GUESSED
from workflows.storage.archive import Archive

_GUESS_FROM_NS = 1800 * SECOND_NS  # of record, from when all three channels have begun


class _Stretch(NamedTuple):
    """Some of a channel's record."""

    channel: str
    start_ns: int
    end_ns: int
    rate_hz: float
    recorded_s: float


@dataclass(frozen=True, kw_only=True)
class ChannelChoice:
    """What the user says of the stations and their channels."""

    stations: tuple[str, ...] = ()  # with none, all
    reference_station: str | None = None
    verticals: tuple[str, ...] = ()  # codes, last letters of codes, or patterns of NET.STA.LOC.CHA
    mountings: tuple[Mounting, ...] | None = None

    @classmethod
    def read(
        cls,
        *,
        stations: Sequence[str] = (),
        reference_station: str | None = None,
        verticals: Sequence[str],
        inventory: Path | None,
    ) -> "ChannelChoice":
        """The choice, with the dips of its inventory."""
        return cls(
            stations=tuple(dict.fromkeys(stations)),
            reference_station=reference_station,
            verticals=tuple(verticals),
            mountings=read_mountings(inventory) if inventory else None,
        )

    def in_files(self, paths: Sequence[Path]) -> tuple[dict[str, Sensor], dict[str, StationWindow]]:
        """Each station's sensor and its record. Its components may be in different files."""
        segments = [segment for path in paths for segment in read_segments(path)]
        sensors = self._sensors(
            [
                _Stretch(
                    part.channel, part.start_ns, part.end_ns, part.rate_hz, len(part) / part.rate_hz
                )
                for part in segments
            ],
            station_of=station_names(segment.channel for segment in segments),
            read=lambda _, start_ns, end_ns: (part.between(start_ns, end_ns) for part in segments),
        )
        records = {name: sensor.window(name, segments) for name, sensor in sensors.items()}
        return sensors, {name: record for name, record in records.items() if record}

    def in_archive(self, archive: Archive) -> dict[str, Sensor]:
        """Each station's sensor. With no inventory of its own, it takes that of the archive."""
        mountings = self.mountings or archive.network.mountings or self.mountings
        return replace(self, mountings=mountings)._sensors(
            [
                _Stretch(day.channel, day.start_ns, day.end_ns, day.rate_hz, day.recorded_s)
                for day in archive.dated_days
            ],
            station_of=archive.station_of,
            read=lambda station, start_ns, end_ns: archive.segments(
                np.datetime64(start_ns, "ns"), np.datetime64(end_ns, "ns"), [station], raw=True
            ),
        )

    def _sensors(
        self,
        stretches: Iterable[_Stretch],
        *,
        station_of: Mapping[str, str],
        read: Callable[[str, int, int], Iterable[Segment]],
    ) -> dict[str, Sensor]:
        by_channel = defaultdict(list)
        for stretch in stretches:
            by_channel[stretch.channel].append(stretch)
        chosen = self._chosen_channels(sorted(station_of))
        by_station = defaultdict(list)
        for channel, own in sorted(by_channel.items()):
            by_station[station_of[channel]].append(self._described(own, channel in chosen))

        wanted = self._wanted(sorted(set(station_of.values())))
        sensors = {name: found for name in wanted if (found := best_sensor(by_station[name]))}
        lacking = "; ".join(
            f"{name} ({', '.join(channel.name.split('.')[-1] for channel in by_station[name])})"
            for name in wanted
            if name not in sensors
        )
        if not sensors:
            raise InputError(
                f"no station has both a vertical and a horizontal channel: {lacking}; give the "
                "files of all components, rotate oblique axes such as U, V and W to Z, N and E, "
                "or name the vertical"
            )
        if lacking:
            caution(NO_SENSOR, stations=lacking)
        for name, sensor in sensors.items():
            if sensor.basis == "guess":
                start_ns = max(min(s.start_ns for s in by_channel[c]) for c in sensor.channels)
                sample = read(name, start_ns, start_ns + _GUESS_FROM_NS)
                sensors[name] = with_likeliest_vertical(sensor, sample)
        self._caution_of(list(sensors.values()))
        return sensors

    def _wanted(self, known: Sequence[str]) -> list[str]:
        """The stations to work on, and the reference station. All must be among the known ones."""
        named = list(filter(None, (*self.stations, self.reference_station)))
        for name in named:
            if name not in known:
                raise InputError(f"the records have no station {name}; {suggestion(name, known)}")
        return list(dict.fromkeys(named if self.stations else known))

    def _chosen_channels(self, channels: Sequence[str]) -> set[str]:
        patterns = (f"*{name}" if len(name) == 1 else name for name in self.verticals)
        try:
            return matching_channels(channels, patterns)
        except InputError as error:
            raise InputError(f"the vertical: {error}") from None

    def _described(self, stretches: Sequence[_Stretch], is_chosen: bool) -> SensorChannel:
        """A channel whose dip changed while it recorded has none."""
        name = stretches[0].channel
        span_ns = min(part.start_ns for part in stretches), max(part.end_ns for part in stretches)
        epochs = [m for m in self.mountings or () if m.channel == name and m.overlaps(*span_ns)]
        return SensorChannel(
            name=name,
            rate_hz=stretches[0].rate_hz,
            recorded_s=sum(part.recorded_s for part in stretches),
            is_chosen=is_chosen,
            dip_deg=steady_dips_deg(epochs, *span_ns).get(name),
            depth_m=max((epoch.depth_m for epoch in epochs), default=0.0),
        )

    def _caution_of(self, sensors: Sequence[Sensor]) -> None:
        if guessed := [sensor.vertical for sensor in sensors if sensor.basis == "guess"]:
            caution(VERTICAL_GUESSED, channels=", ".join(guessed))
        if lone := [sensor.horizontals[0] for sensor in sensors if len(sensor.horizontals) == 1]:
            caution(ONE_HORIZONTAL, channels=", ".join(lone))
        unlisted = [sensor.vertical for sensor in sensors if sensor.basis in ("code", "guess")]
        if self.mountings is not None and unlisted:
            caution(NO_DIPS, channels=", ".join(unlisted))
