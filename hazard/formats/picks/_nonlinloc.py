"""NonLinLoc's phase files (NLLOC_OBS), and the phase blocks of its .hyp files.

ObsPy writes the first but cannot read it, and reads the second without the picks' prior weights.
"""

import re
from pathlib import Path

import numpy as np

from hazard._cautions import caution
from hazard._errors import InputError, Problems
from hazard.formats.picks._cautions import AMPLITUDES_WITHOUT_UNIT
from hazard.formats.picks._reading import Reading, finite_number, named_by_first_onset, time_after

_PHASE_LINE = re.compile(r"^ *(?:\S+[ \t]+){6}\d{8}[ \t]+\d{1,4}[ \t]+\S+[ \t]+GAU\s", re.MULTILINE)
_FIELDS = 14  # a prior weight may follow
_UNUSED_ERROR_S = 999.0  # an error this large is the custom for a pick of no weight


def is_nonlinloc(text: str) -> bool:
    """Whether any line is a phase record."""
    return _PHASE_LINE.search(text) is not None


def read_nonlinloc(text: str, path: Path, names: set[str]) -> list[Reading]:
    """A blank line ends an event. Events are named by their first onset."""
    is_result = re.search(r"^PHASE +ID", text, re.MULTILINE) is not None
    events: list[list[Reading]] = [[]]
    in_phases, has_amplitudes = not is_result, False
    with Problems() as problems:
        for number, line in enumerate(text.splitlines(), start=1):
            fields = line.partition(" >")[0].split()
            if fields[:2] == ["PHASE", "ID"] or fields == ["END_PHASE"]:
                in_phases = fields[0] == "PHASE"
                events.append([])
            elif not fields or fields[0] in ("PUBLIC_ID", "!END_EVENT", "!END_FILE"):
                events.append([])
            elif in_phases and not fields[0].startswith("#"):
                with problems.caught(f"{path}, line {number}"):
                    events[-1].append(_reading(fields))
                    has_amplitudes |= finite_number(fields[12], "the amplitude") > 0
    if has_amplitudes:
        caution(AMPLITUDES_WITHOUT_UNIT, file=path)
    return named_by_first_onset(events, names)


def _reading(fields: list[str]) -> Reading:
    if len(fields) < _FIELDS:
        raise InputError(f"a phase record has {_FIELDS} fields, not {len(fields)}; mend the line")
    date, clock = fields[6], fields[7].zfill(4)
    minute = date[:4], date[4:6], date[6:], clock[:2], clock[2:]
    error_s = finite_number(fields[10], "the error")
    coda_s = finite_number(fields[11], "the coda's duration")
    weight = finite_number(fields[_FIELDS], "the prior weight") if fields[_FIELDS:] else 1
    return Reading(
        event_id="",
        station=fields[0],
        phase=fields[4],
        time=time_after(minute, finite_number(fields[8], "the seconds")),
        uncertainty_s=error_s if 0 < error_s < _UNUSED_ERROR_S else np.nan,
        use=weight > 0 and error_s < _UNUSED_ERROR_S,
        coda_s=coda_s if coda_s > 0 else np.nan,
    )
