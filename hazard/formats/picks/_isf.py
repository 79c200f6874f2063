"""The phase blocks of a bulletin in ISF or IMS1.0."""

import re
from pathlib import Path

import numpy as np

from hazard._cautions import caution
from hazard._errors import InputError, Problems
from hazard.formats.picks._cautions import FAR_READINGS_UNUSED
from hazard.formats.picks._reading import (
    Reading,
    finite_number,
    first_arrival_phase,
    time_after,
    unique_name,
    with_station_amplitudes,
)

_ORIGINS = re.compile(r"^\s*Date +Time +Err +RMS +Latitude +Longitude", re.MULTILINE)
_PHASES = re.compile(r"Sta +Dist +EvAz +Phase")
_TITLE = re.compile(r"event +(\S+)", re.IGNORECASE)
_ORIGIN = re.compile(r"(\d{4})/(\d\d)/(\d\d) (\d\d):(\d\d)")
_CLOCK = re.compile(r"([01]\d|2[0-3]):([0-5]\d):(\d\d(?:\.\d*)?)")
_OTHER_BLOCK = re.compile(r"Magnitude +Err|Year +Volume|Effects|Net +Chan|STOP|DATA_TYPE|<")
_FARTHEST_DEG = 10.0  # beyond it, first arrivals turn in a mantle that the layers do not describe
_DAY = np.timedelta64(86_400, "s")


def is_isf(text: str) -> bool:
    """Whether the text has a block of origins."""
    return _ORIGINS.search(text) is not None


def read_isf(text: str, path: Path, names: set[str]) -> list[Reading]:
    """A bulletin gathers many agencies' readings: each station's earliest P and S are used."""
    events: list[tuple[list[Reading], list[tuple[str, float]]]] = []
    name, origin, in_phases, far = "", None, False, 0
    with Problems() as problems:
        for number, line in enumerate(text.splitlines(), start=1):
            with problems.caught(f"{path}, line {number}"):
                if title := _TITLE.match(line):
                    name, origin, in_phases = unique_name(title[1], names), None, False
                    events.append(([], []))
                elif _ORIGINS.match(line) and (origin is not None or not name):
                    in_phases = False
                    raise InputError("these origins have no line Event above them; put it back")
                elif minute := _ORIGIN.match(line):
                    origin = time_after(minute.groups(), 0)
                elif _PHASES.match(line):
                    if origin is None:
                        raise InputError("these phases have no origin to date them; put it back")
                    in_phases = bool(name)
                elif _OTHER_BLOCK.match(line):
                    in_phases = False
                elif in_phases and origin is not None and line.strip()[:1] not in ("", "("):
                    readings, amplitudes_m = events[-1]
                    if line[19:27].strip() == "IAML" and line[83:92].strip():
                        amplitude_nm = finite_number(line[83:92], "the amplitude")
                        amplitudes_m.append((line[:5].strip(), 1e-9 * amplitude_nm))
                    elif line[28:40].strip():
                        readings.append(_reading(line, name, origin))
                        far += not readings[-1].use
    if far:
        caution(FAR_READINGS_UNUSED, file=path, count=far, degrees=_FARTHEST_DEG)
    return [
        reading
        for readings, amplitudes_m in events
        for reading in with_station_amplitudes(_earliest_used(readings), amplitudes_m)
    ]


def _reading(line: str, name: str, origin: np.datetime64) -> Reading:
    clock = _CLOCK.fullmatch(line[28:40].strip())
    if not clock:
        raise InputError(f"columns 29-40 must hold hh:mm:ss, not {line[28:40].strip()!r}")
    seconds = 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3])
    time = origin.astype("datetime64[D]") + np.timedelta64(round(1e6 * seconds), "us")
    time += round((origin - time) / _DAY) * _DAY  # a phase has no date, and may pass midnight
    distance_deg = finite_number(line[6:12].strip() or "0", "the distance")
    return Reading(
        event_id=name,
        station=line[:5].strip(),
        phase=line[19:27].strip(),
        time=time,
        use=distance_deg <= _FARTHEST_DEG,
    )


def _earliest_used(readings: list[Reading]) -> list[Reading]:
    earliest: dict[tuple[str, str | None], Reading] = {}
    for each in sorted(readings, key=lambda reading: reading.time):
        earliest.setdefault((each.station, first_arrival_phase(each.phase)), each)
    first = set(map(id, earliest.values()))
    return [each if id(each) in first else each._replace(use=False) for each in readings]
