"""HypoDD's phase files, the input of ph2dt. ObsPy's reader names no line when it fails."""

import re
from pathlib import Path

import numpy as np

from hazard._errors import InputError, Problems
from hazard.formats.picks._reading import Reading, finite_number, time_after, unique_name
from hazard.monitoring.events.screening import DEFAULT_UNCERTAINTY_S

_HEADER = re.compile(r"^ *# *\d{4}(?: +\d\d?){4}(?: +\S+){9}\s*?\n *\S+ +\S+ +\S+ +\w+\s*$", re.M)
_HEADER_FIELDS, _PICK_FIELDS = 14, 4


def is_hypodd(text: str) -> bool:
    """Whether some event's header is followed by a pick."""
    return _HEADER.search(text.replace("\t", " ")) is not None


def read_hypodd(text: str, path: Path, names: set[str]) -> list[Reading]:
    """Travel times count from the header's origin. A weight divides the usual uncertainty."""
    readings = []
    name, origin = "", None
    with Problems() as problems:
        for number, line in enumerate(map(str.strip, text.splitlines()), start=1):
            with problems.caught(f"{path}, line {number}"):
                if line.startswith("#"):
                    name, origin = line, None  # the picks of a faulty header are passed over
                    name, origin = _header(line[1:].split(), names)
                elif line and not name:
                    raise InputError("this pick has no event's header above it; put it back")
                elif line and origin is not None:
                    readings.append(_reading(line.split(), name, origin))
    return readings


def _header(fields: list[str], names: set[str]) -> tuple[str, np.datetime64]:
    if len(fields) != _HEADER_FIELDS:
        raise InputError(
            f"a header has {_HEADER_FIELDS} fields after #, from the year to the event's number, "
            f"not {len(fields)}; mend the line"
        )
    origin = time_after(fields[:5], finite_number(fields[5], "the seconds"))
    return unique_name(fields[-1], names), origin


def _reading(fields: list[str], name: str, origin: np.datetime64) -> Reading:
    if len(fields) != _PICK_FIELDS:
        raise InputError("a pick is a station, a travel time, a weight and a phase; mend the line")
    travel_s = finite_number(fields[1], "the travel time")
    weight = min(abs(finite_number(fields[2], "the weight")), 1)  # a minus only flags it for ph2dt
    usual_s = DEFAULT_UNCERTAINTY_S.get(fields[3][0].upper(), np.nan)
    return Reading(
        event_id=name,
        station=fields[0],
        phase=fields[3],
        time=origin + np.timedelta64(round(1e6 * travel_s), "us"),
        uncertainty_s=usual_s / weight if weight else np.nan,
        use=weight > 0,
    )
