"""Events for the default detector: coincidences of triggers that chance does not explain.

Micro-shocks on separate stations do coincide now and then. How often follows from each station's
rate of lone triggers that last as long, so a short event needs more stations, or closer times,
than a long one, and a quiet network needs less than a restless one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import comb

import numpy as np

from hazard._units import Booleans, Floats, Integers
from hazard.monitoring.detector import Detection, Detector, Triggers, detection_of
from hazard.monitoring.segments import DAY_S

_RATE_WINDOW_S = 2 * 3600
_LEAST_RATE_PER_S = 1 / DAY_S
_PRECURSOR_BELOW = 4.0
_SHARP_RISE = 2.4
_S_OVER_P_SHARE = 2.0
_LONGEST_S_AFTER_P_S = 90.0
_FRAGMENT_WITHIN_S = 20.0
_NEIGHBOURS = 4


@dataclass(frozen=True, eq=False)
class Coverage:
    """For how long a station had recorded, up to each of some times."""

    time_s: Floats
    recorded_s: Floats

    def between(self, start_s: Floats, end_s: Floats) -> Floats:
        """The time recorded from each start to its end."""
        return np.diff(np.interp([start_s, end_s], self.time_s, self.recorded_s), axis=0)[0]


def network_events(
    triggers: Triggers, coverage: Sequence[Coverage], tolerance_s: Floats, detector: Detector
) -> list[Detection]:
    """The events among triggers in time order; ``tolerance_s[a, b]`` is for stations a and b."""
    first, second = _close_pairs(triggers, tolerance_s)
    lone = np.ones(len(triggers), bool)
    lone[first] = lone[second] = False
    rates = _lone_rates(triggers, lone, coverage)
    around_s = triggers.time_s - 60, triggers.time_s + 60
    recording = np.sum([station.between(*around_s) > 0 for station in coverage], axis=0)
    partners = np.searchsorted(first, np.arange(len(triggers) + 1))
    candidates = np.flatnonzero(np.diff(partners) >= detector.min_stations - 1)
    free = np.ones(len(triggers), bool)
    events: list[Integers] = []
    wake_ends_s = -np.inf
    for opener in candidates.tolist():
        if not free[opener]:
            continue
        others = second[partners[opener] : partners[opener + 1]]
        members = [opener, *others[free[others]].tolist()]
        chance = _chance_per_day(members, triggers, rates, int(recording[opener]), detector)
        if chance > detector.chance_per_day or _is_precursor(members, triggers):
            continue
        reached = _within_reach(opener, triggers, tolerance_s, detector.merge_s)
        reached = reached[free[reached]]
        free[reached] = False
        in_wake = triggers.time_s[opener] <= wake_ends_s
        if not in_wake or _is_new(triggers[reached], triggers[events[-1]], detector):
            events.append(reached)
        else:
            events[-1] = np.union1d(events[-1], reached)
        wake_ends_s = max(wake_ends_s, triggers[reached].end_s.max() + _FRAGMENT_WITHIN_S)
    return _detections(events, triggers, detector.max_duration_s)


def with_partners(triggers: Triggers, tolerance_s: Floats, min_stations: int) -> Triggers:
    """The triggers that enough neighbouring stations share, whether by chance or not.

    A small earthquake under a wide network reaches only the few stations around it.
    """
    neighbours = min(max(_NEIGHBOURS, min_stations), len(tolerance_s) - 1)
    nearby_s = np.sort(tolerance_s, axis=1)[:, neighbours]
    near_s = np.where(tolerance_s <= np.maximum.outer(nearby_s, nearby_s), tolerance_s, -1)
    first, _ = _close_pairs(triggers, near_s)
    return triggers[np.bincount(first, minlength=len(triggers)) >= min_stations - 1]


def _close_pairs(triggers: Triggers, tolerance_s: Floats) -> tuple[Integers, Integers]:
    """Each trigger, with those on other stations that follow it within the tolerance."""
    indices = np.arange(len(triggers))
    counts = np.searchsorted(triggers.time_s, triggers.time_s + tolerance_s.max(), "right")
    counts -= indices + 1
    first = np.repeat(indices, counts)
    second = first + 1 + np.arange(len(first)) - np.repeat(np.cumsum(counts) - counts, counts)
    stations = triggers.station[first], triggers.station[second]
    close = triggers.time_s[second] - triggers.time_s[first] <= tolerance_s[stations]
    close &= stations[0] != stations[1]
    return first[close], second[close]


def _lone_rates(triggers: Triggers, lone: Booleans, coverage: Sequence[Coverage]) -> Floats:
    """How often each trigger's station, in the hours around it, is alone with one as long."""
    rates = np.zeros(len(triggers))
    for station, recorded in enumerate(coverage):
        here = triggers.station == station
        asked, others = np.flatnonzero(here & ~lone), triggers[here & lone]
        window_s = triggers.time_s[asked] + np.array([[-_RATE_WINDOW_S], [_RATE_WINDOW_S]])
        firsts, stops = np.searchsorted(others.time_s, window_s).tolist()
        counts = [
            np.count_nonzero(others.duration_s[first:stop] >= duration_s)
            for first, stop, duration_s in zip(
                firsts, stops, triggers.duration_s[asked], strict=True
            )
        ]
        rates[asked] = counts / np.maximum(recorded.between(*window_s), 1)
    return rates + _LEAST_RATE_PER_S


def _chance_per_day(
    members: list[int], triggers: Triggers, rates: Floats, recording: int, detector: Detector
) -> float:
    """How often a day chance would bring the first member together with its rarest partners."""
    if detector.min_stations == 1:
        return 0.0
    opener = members[0]
    rarest = {triggers.station[opener]: opener}
    for member in sorted(members[1:], key=rates.__getitem__):
        rarest.setdefault(triggers.station[member], member)
    least, product, spread_s = np.inf, 1.0, 0.0
    for count, member in enumerate(rarest.values(), 1):
        product *= rates[member]
        spread_s = max(spread_s, triggers.time_s[member] - triggers.time_s[opener] + 1)
        if count >= detector.min_stations:
            ways = count * comb(max(recording, count), count)
            least = min(least, DAY_S * ways * product * spread_s ** (count - 1))
        if least <= detector.chance_per_day:
            break
    return least


def _is_precursor(members: list[int], triggers: Triggers) -> bool:
    """Whether the first is so much fainter than the other stations' onsets that it is noise."""
    _, firsts = np.unique(triggers.station[members], return_index=True)
    rises = triggers.rise[members][firsts]
    return bool(_PRECURSOR_BELOW * triggers.rise[members[0]] < np.median(rises))


def _within_reach(opener: int, triggers: Triggers, tolerance_s: Floats, merge_s: float) -> Integers:
    """An event's triggers: from its first until its S wave has had time to reach each station."""
    reach_s = triggers.time_s[opener] + merge_s + tolerance_s[triggers.station[opener]]
    later = np.arange(opener, np.searchsorted(triggers.time_s, reach_s.max(), "right"))
    return later[triggers.time_s[later] <= reach_s[triggers.station[later]]]


def _is_new(later: Triggers, event: Triggers, detector: Detector) -> bool:
    """Whether onsets in an event's wake are another earthquake.

    A T wave and the bursts of a coda rise gradually. An S wave may be sharp, but it is far more
    horizontal than anything that came before it. One station alone cannot show that.
    """
    if len(set(later.station[later.rise >= _SHARP_RISE].tolist())) < detector.min_stations:
        return False
    if later.time_s[0] - event.time_s[0] > _LONGEST_S_AFTER_P_S:
        return True
    shares = np.full((2, max(later.station.max(), event.station.max()) + 1), np.nan)
    for largest, group in zip(shares, (later, event), strict=True):
        np.fmax.at(largest, group.station, group.horizontal_share)
    growth = shares[0] / shares[1]
    growth = growth[np.isfinite(growth)]
    return len(growth) < min(detector.min_stations, 2) or bool(np.median(growth) < _S_OVER_P_SHARE)


def _detections(events: list[Integers], triggers: Triggers, longest_s: float) -> list[Detection]:
    """Each event ends where the next begins, if it has not died away by then."""
    starts_s = [*(triggers.time_s[members[0]] for members in events), np.inf]
    detections = []
    for members, (start_s, next_s) in zip(events, pairwise(starts_s), strict=True):
        group = triggers[members]
        group = group[group.time_s < start_s + longest_s]
        end_s = max(min(next_s, start_s + longest_s), group.time_s[-1] + group.duration_s.min())
        detections.append(detection_of(group, end_s))
    return detections
