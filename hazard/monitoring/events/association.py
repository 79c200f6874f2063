"""What the triggers of a stretch of time were: which earthquakes, and which other things."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hazard._units import Floats
from hazard.monitoring import Station, StationWindow
from hazard.monitoring.events._lanes import Lanes
from hazard.monitoring.events._moveout import Gathering, gatherings, station_places
from hazard.monitoring.events._onsets import Motion
from hazard.monitoring.events._picker import Pick, PickerSettings, refined_picks
from hazard.monitoring.events._sounds import in_step_with_shots, is_call
from hazard.monitoring.events._stretches import Stretch, unbroken_stretches
from hazard.monitoring.events.kinds import AIR_GUN, DISTANT, LOCAL, UNKNOWN, WHALE, reach_km
from hazard.monitoring.events.locator import LEAST_STATIONS

_OVER_THE_SHOTS = np.log(9.0)  # in energy: what is this much louder than the shots is none of them
_TRIGGER_LEAD_S = 1.5
_LEAST_CLEAR = 2  # stations
_STRONG_P_RISE = 4.0  # the coda of such a P is full of swells, so only a clear S is picked in it
_LARGE_NETWORK = 5  # stations: on fewer, a true event may have too few onsets to be associated


@dataclass(frozen=True)
class Sighting:
    """An event on one station: when it began, for how long, and its peak over the noise."""

    station: str
    time_s: float
    duration_s: float
    peak_ratio: float


@dataclass(frozen=True)
class Finding:
    """An event. Only one whose onsets agree in their travel times has picks."""

    sightings: tuple[Sighting, ...]
    kind: str = UNKNOWN
    picks: tuple[Pick, ...] = ()

    @property
    def time_s(self) -> float:
        """When it reached the first station."""
        return self.sightings[0].time_s

    @property
    def end_s(self) -> float:
        """When it had died away on all."""
        return max(seen.time_s + seen.duration_s for seen in self.sightings)


def sort_out(
    records: Sequence[StationWindow],
    coincidences: Sequence[Finding],
    *,
    reference: np.datetime64,
    stations: Sequence[Station],
    shots_s: Mapping[str, Floats],
    settings: PickerSettings,
    min_stations: int = 2,
) -> list[Finding]:
    """The earthquakes in some records, and the coincidences that neither they nor chance explain.

    Parameters
    ----------
    records
        Windows about the triggers. A station may have several, in order of time.
    coincidences, shots_s
        The detector's events, and by station the triggers that it set aside as air guns.
    reference
        All times in seconds count from it. No record starts before it.
    stations
        Those that have coordinates. With fewer than three, coincidences are only given a kind.
    """
    stretches: dict[str, list[Stretch]] = {}
    for record in records:
        stretches.setdefault(record.station, []).extend(unbroken_stretches(record, reference))
    placed = [station for station in stations if stretches.get(station.code)]
    on_land = {station.code for station in stations if station.elevation_m > 0}
    at_sea = {name: own for name, own in stretches.items() if name not in on_land}

    earthquakes: list[tuple[Finding, dict[str, Floats]]] = []
    if len(placed) >= LEAST_STATIONS:
        motions = [
            [
                Motion(stretch, settings.band_hz, settings.polarisation_window_s)
                for stretch in stretches[station.code]
            ]
            for station in placed
        ]
        lanes = Lanes.of(motions)
        for index, station in enumerate(placed):
            _silence(lanes, index, at_sea.get(station.code, []), shots_s.get(station.code))
        places = station_places(placed)
        for event in gatherings(lanes, places, settings.vp_vs):
            found = _earthquake(event, lanes, motions, reference)
            kind = DISTANT if event.is_beyond(places, reach_km(stations)) else LOCAL
            # The waves of a distant earthquake are drawn out, and have many onsets in step.
            is_echo = kind == DISTANT and any(
                quake.kind == DISTANT and _explains(quake, due_s, found)
                for quake, due_s in earthquakes
            )
            # One station's shock finds faint swells that fit on the others, most of all in a coda.
            clear = (lanes.are_clear[event.onsets] & (event.onsets >= 0)).any(1).sum()
            if clear >= _LEAST_CLEAR and len(found.sightings) >= min_stations and not is_echo:
                due_s = {each.code: row for each, row in zip(placed, event.due_s, strict=True)}
                earthquakes.append((replace(found, kind=kind), due_s))

    unexplained = [
        replace(found, kind=_kind_of(found, at_sea, shots_s))
        for found in coincidences
        if not any(_explains(quake, due_s, found) for quake, due_s in earthquakes)
    ]
    quakes = [found for found, _ in earthquakes]
    searched = {station.code: stretches[station.code] for station in placed}
    others = [
        found
        for found in unexplained
        if found.kind != UNKNOWN
        or not (_is_chance(found, searched) or _leads_into(found, quakes, settings.max_moveout_s))
    ]
    return sorted(quakes + others, key=lambda found: found.time_s)


def _silence(
    lanes: Lanes, station: int, stretches: Sequence[Stretch], shots_s: Floats | None
) -> None:
    """Take a station's calls and shots out of play."""
    here = lanes.of_station(station)
    times_s, weights, levels = lanes.times_s[here], lanes.weights[here], lanes.levels[here]
    for time_s in times_s[lanes.are_clear[here]]:
        if _has_call(stretches, time_s):
            lanes.withdraw(station, time_s, lanes.weights)
    if shots_s is not None and (in_step := in_step_with_shots(times_s, shots_s)).any():
        loudness = np.quantile(levels[in_step], 0.75)
        weights[in_step & (levels < loudness + _OVER_THE_SHOTS)] = -np.inf


def _has_call(stretches: Sequence[Stretch], time_s: float) -> bool:
    return any(is_call(each, time_s) for each in stretches if each.start_s < time_s < each.end_s)


def _earthquake(
    event: Gathering, lanes: Lanes, motions: Sequence[Sequence[Motion]], reference: np.datetime64
) -> Finding:
    sightings, picks = [], []
    for station in event.stations:
        onsets = event.onsets[station]
        rough_s = np.where(onsets >= 0, lanes.times_s[onsets], np.nan)
        if min(onsets) >= 0 and lanes.rises[onsets[0]] > _STRONG_P_RISE:
            rough_s[1] = rough_s[1] if lanes.are_clear[onsets[1]] else np.nan
        own = []
        for motion in motions[station]:  # a gap may lie between P and S
            inside = (rough_s >= motion.stretch.start_s) & (rough_s < motion.stretch.end_s)
            if inside.any():
                p_s, s_s = np.where(inside, rough_s, np.nan)
                own += refined_picks(motion, p_s, s_s, reference)
                last = motion
        first_s = (own[0].time - reference) / np.timedelta64(1, "s")
        sightings.append(
            Sighting(own[0].station, first_s, *last.extent(first_s, np.nanmax(rough_s)))
        )
        picks += own
    return Finding(tuple(sorted(sightings, key=lambda seen: seen.time_s)), picks=tuple(picks))


def _explains(quake: Finding, due_s: Mapping[str, Floats], coincidence: Finding) -> bool:
    """Whether most of the triggers fall in an earthquake's waves, from P until its end."""
    explained = 0
    for seen in coincidence.sightings:
        p_s, s_s = due_s.get(seen.station, (quake.time_s, quake.end_s))
        explained += p_s - _TRIGGER_LEAD_S <= seen.time_s <= max(quake.end_s, 2 * s_s - p_s)
    return 2 * explained >= len(coincidence.sightings)


def _is_chance(coincidence: Finding, searched: Mapping[str, Sequence[Stretch]]) -> bool:
    """Whether it fits no travel times, and most of a large network was recording and quiet."""
    triggered = {seen.station for seen in coincidence.sightings}
    recording = {
        name
        for name, stretches in searched.items()
        if any(each.start_s < coincidence.time_s < each.end_s for each in stretches)
    }
    is_large = len(recording) >= _LARGE_NETWORK
    return is_large and triggered <= recording and 2 * len(triggered) <= len(recording)


def _leads_into(coincidence: Finding, quakes: Sequence[Finding], within_s: float) -> bool:
    """Whether an earthquake begins early in it, so that its size and length are that one's."""
    end_s = min(coincidence.end_s, coincidence.time_s + within_s)
    return any(coincidence.time_s <= quake.time_s <= end_s for quake in quakes)


def _kind_of(
    found: Finding, at_sea: Mapping[str, Sequence[Stretch]], shots_s: Mapping[str, Floats]
) -> str:
    """By the vote of the stations."""
    calls = shots = 0
    for seen in found.sightings:
        calls += _has_call(at_sea.get(seen.station, []), seen.time_s)
        row_s = shots_s.get(seen.station, np.empty(0))
        shots += int(in_step_with_shots(np.array([seen.time_s]), row_s)[0])
    if 2 * calls >= len(found.sightings):
        return WHALE
    return AIR_GUN if 2 * shots > len(found.sightings) else UNKNOWN
