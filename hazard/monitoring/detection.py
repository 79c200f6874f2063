"""From the stations' characteristic functions to events, by either preset."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hazard._units import Floats
from hazard.monitoring import _published as published
from hazard.monitoring._coincidence import Coverage, network_events, with_partners
from hazard.monitoring._onsets import are_shots, station_onsets
from hazard.monitoring.detector import Detection, Detector, StationFunction, Triggers
from hazard.monitoring.stations import Station, separations_km

# An S wave from below seldom sweeps a network more slowly, and a weak onset triggers late.
_SLOWEST_KM_S = 4.0
_LATENESS_S = 2.5
_UNKNOWN_DISTANCE_KM = 18.0
_LONGEST_TOLERANCE_S = 300.0
_COVERAGE_STEP_S = 60


def tolerances_s(names: Sequence[str], stations: Sequence[Station], detector: Detector) -> Floats:
    """How far apart in time every two stations may trigger on one event."""
    if detector.tolerance_s is not None:
        return np.full((len(names),) * 2, detector.tolerance_s)
    places = {station.code: station for station in stations}
    placed = [index for index, name in enumerate(names) if name in places]
    known_km = separations_km([places[names[index]] for index in placed])
    apart_km = np.full((len(names),) * 2, known_km.max(initial=_UNKNOWN_DISTANCE_KM))
    apart_km[np.ix_(placed, placed)] = known_km
    return np.minimum(apart_km / _SLOWEST_KM_S + _LATENESS_S, _LONGEST_TOLERANCE_S)


class Detected(NamedTuple):
    """The events; the onsets that were set aside as air-gun shots; and all triggers that have a
    partner, of which travel times may show some to be events too."""

    events: list[Detection]
    shots: Triggers
    suspects: Triggers


def detect(
    functions: Iterable[StationFunction], tolerance_s: Floats, detector: Detector
) -> Detected:
    """Stations are numbered in the order of `functions`, which are taken one at a time."""
    is_published = detector.preset == "published"
    find = published.station_signals if is_published else station_onsets
    kept, shots, coverage = [], [], []
    for number, function in enumerate(functions):
        onsets = find(function, number, detector)
        onsets = replace(onsets, time_s=onsets.time_s - function.clock.offset_s(onsets.time_s))
        if is_published:
            kept.append(onsets)
            continue
        regular = are_shots(onsets, detector.block_s)
        kept.append(onsets[(onsets.duration_s >= detector.min_duration_s) & ~regular])
        shots.append(onsets[regular])
        coverage.append(_coverage(function, detector.block_s))
    triggers = Triggers.merged(kept)
    if is_published:
        events = published.coincidences(triggers, float(tolerance_s.max()), detector)
        return Detected(events, triggers[:0], triggers[:0])
    return Detected(
        network_events(triggers, coverage, tolerance_s, detector),
        Triggers.merged(shots),
        with_partners(triggers, tolerance_s, detector.min_stations),
    )


def _coverage(function: StationFunction, block_s: float) -> Coverage:
    elapsed_s = np.arange(0, function.values.shape[1] * block_s - 1e-6, _COVERAGE_STEP_S)
    sampled = function.values[:, (elapsed_s / block_s).astype(int)]
    recorded_s = _COVERAGE_STEP_S * np.cumsum(np.isfinite(sampled).any(axis=0), dtype=float)
    return Coverage(function.start_s + elapsed_s, recorded_s)
