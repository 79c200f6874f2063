"""A pick as a file gives it, and the conventions that the formats share."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np

from hazard._errors import InputError

# With a model error of 0.1 s, these give about the weights of HYPO71: 1, 3/4, 1/2 and 1/4.
_UNCERTAINTY_OF_CODE_S = {0: 0.05, 1: 0.08, 2: 0.12, 3: 0.2}
_LARGEST_NUMBER = 1e12  # of seconds, that a time can hold
_FIRST_ARRIVAL = re.compile(r"[ie]?([ps])[gbn*1]?", re.IGNORECASE)


class Reading(NamedTuple):
    """A row of the table of picks."""

    event_id: str
    station: str
    phase: str
    time: np.datetime64
    uncertainty_s: float = np.nan
    use: bool = True
    coda_s: float = np.nan
    coda_cut: bool = False
    kind: str = ""  # of the event
    amplitude_nm: float = np.nan  # on a Wood-Anderson seismograph of unit gain
    amplitude_counts: float = np.nan
    clipped: bool = False


def with_station_amplitudes(
    readings: list[Reading], amplitudes_m: Iterable[tuple[str, float]]
) -> list[Reading]:
    """An event's readings, with the geometric mean of each station's amplitudes on its last one."""
    by_station = defaultdict(list)
    for station, amplitude_m in amplitudes_m:
        if amplitude_m > 0:
            by_station[station].append(1e9 * amplitude_m)
    last = {each.station: each for each in readings if first_arrival_phase(each.phase)}
    clipped = {each.station for each in readings if each.clipped}
    return [
        each._replace(
            amplitude_nm=geometric_mean(by_station[each.station]), clipped=each.station in clipped
        )
        if last.get(each.station) is each and each.station in by_station
        else each
        for each in readings
    ]


def first_arrival_phase(name: str) -> str | None:
    """P or S for the names that a first arrival goes by, and None for any other.

    The Cyrillic letter that looks like P counts as P.

    >>> [first_arrival_phase(name) for name in ("Pg", "iS", "PmP")]
    ['P', 'S', None]
    """
    match = _FIRST_ARRIVAL.fullmatch(name.strip().replace("Р", "P"))
    return match[1].upper() if match else None


def weighted(code: float) -> tuple[float, bool]:
    """The uncertainty of a weight code, and whether to use the pick: 0 is best, 4 is unused."""
    return _UNCERTAINTY_OF_CODE_S.get(int(code), np.nan), code < 4


def name_from_time(time: np.datetime64, taken: set[str]) -> str:
    """A name for an event that has none, which is added to ``taken``.

    >>> name_from_time(np.datetime64("2010-01-18T17:04:07.99"), {"20100118-170407"})
    '20100118-170407-2'
    """
    return unique_name(time.astype("datetime64[s]").item().strftime("%Y%m%d-%H%M%S"), taken)


def unique_name(stem: str, taken: set[str]) -> str:
    """The name itself, or with a number if it is taken. It is added to ``taken``."""
    name, copy = stem, 1
    while name in taken:
        copy += 1
        name = f"{stem}-{copy}"
    taken.add(name)
    return name


def named_by_first_onset(events: Iterable[list[Reading]], taken: set[str]) -> list[Reading]:
    """The readings of events that have no names."""
    readings = []
    for event in filter(None, events):
        name = name_from_time(min(reading.time for reading in event), taken)
        readings += [reading._replace(event_id=name) for reading in event]
    return readings


def finite_number(text: str, what: str) -> float:
    """The number in a field."""
    try:
        if abs(number := float(text)) < _LARGEST_NUMBER:
            return number
    except ValueError:
        pass
    raise InputError(f"{what} must be a number, not {text.strip()!r}; look for a shifted field")


def time_after(minute: Sequence[str], seconds: float) -> np.datetime64:
    """Some seconds, which may be over 60, after a year, month, day, hour and minute."""
    try:
        year, month, day, hour, minutes = map(int, minute)
        start = np.datetime64(datetime(year, month, day, hour, minutes), "us")
    except (ValueError, OverflowError):
        raise InputError(f"{' '.join(minute)} is no year, month, day, hour and minute") from None
    return start + np.timedelta64(round(1e6 * seconds), "us")
