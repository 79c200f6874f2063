"""Stations, their names, and the choice of their channels."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

import numpy as np

from hazard._checks import require_between, require_finite
from hazard._errors import InputError
from hazard._units import EARTH_RADIUS_KM, Floats
from hazard.monitoring.directions import Component, components


@dataclass(frozen=True)
class Station:
    """A station's place. Elevation is positive up, so it is negative on the sea floor.

    A delay is the time that the ground under the station adds to a model's travel time.

    Parameters
    ----------
    code, network
        The SEED codes. Picks name the station by its code, or as NETWORK.CODE.
    latitude, longitude, elevation_m
        In degrees of WGS84, and in metres above sea level.
    p_delay_s, s_delay_s
        Subtracted from its picks before an event is located.
    """

    code: str
    latitude: float
    longitude: float
    elevation_m: float = 0.0
    network: str = ""
    p_delay_s: float = 0.0
    s_delay_s: float = 0.0

    def __post_init__(self) -> None:
        require_between(-90, 90, latitude=self.latitude)
        require_between(-180, 360, longitude=self.longitude)
        require_finite(elevation_m=self.elevation_m)


def separations_km(stations: Sequence[Station]) -> Floats:
    """The distance between every two stations, along the chord and with heights left out.

    >>> float(separations_km([Station("A", 0, 0), Station("B", 1, 0)])[0, 1].round(1))
    111.2
    """
    latitude = np.radians([station.latitude for station in stations])
    longitude = np.radians([station.longitude for station in stations])
    ring = np.cos(latitude)
    points = np.stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)], -1)
    return EARTH_RADIUS_KM * np.linalg.norm(points[:, None] - points[None], axis=-1)


def component_of(channel: str) -> Component:
    """What a channel records, as far as its name alone tells.

    >>> [component_of(f"XX.A..{code}") for code in ("EH3", "ud", "HH1", "EW2", "EDH", "VMZ")]
    ['vertical', 'vertical', 'horizontal', 'horizontal', 'pressure', 'other']
    """
    return components([channel])[channel]


def event_channels(station_of: Mapping[str, str]) -> set[str]:
    """The channels to find events on: seismometers, and the hydrophones of stations with none.

    >>> sorted(event_channels({"XX.A..EHZ": "A", "XX.A..EDH": "A", "XX.B..EDH": "B"}))
    ['XX.A..EHZ', 'XX.B..EDH']
    """
    kinds = components(station_of)
    moving = {channel for channel, kind in kinds.items() if kind in ("vertical", "horizontal")}
    served = {station_of[channel] for channel in moving}
    hydrophones = {channel for channel, kind in kinds.items() if kind == "pressure"}
    return moving | {channel for channel in hydrophones if station_of[channel] not in served}


def matching_channels(channels: Sequence[str], patterns: Iterable[str]) -> set[str]:
    """The channels that match shell patterns. One with no dot is for the channel's code alone.

    >>> sorted(matching_channels(["XX.A..EHZ", "XX.A..EH1", "XX.B..EH1"], ["??Z", "*.B.*"]))
    ['XX.A..EHZ', 'XX.B..EH1']
    """
    chosen: set[str] = set()
    for pattern in patterns:
        matched = {
            channel
            for channel in channels
            if fnmatchcase(channel if "." in pattern else channel.split(".")[-1], pattern)
        }
        if not matched:
            raise InputError(f"no channel matches {pattern!r}; one is {channels[0]}")
        chosen |= matched
    return chosen


def station_names(channels: Iterable[str]) -> dict[str, str]:
    """Each channel's station: its code, or NET.CODE where two networks use that code.

    >>> list(station_names(["XX.A..HHZ", "XX.B..HHZ", "YY.B..HHZ"]).values())
    ['A', 'XX.B', 'YY.B']
    """
    codes = {channel: channel.split(".")[:2] for channel in channels}
    networks = defaultdict(set)
    for network, station in codes.values():
        if network:
            networks[station].add(network)
    return {
        channel: f"{network}.{station}" if len(networks[station]) > 1 else station
        for channel, (network, station) in codes.items()
    }
