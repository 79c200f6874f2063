"""HYPO71 phase cards (Lee and Lahr 1975), alone or at the end of a whole input deck."""

import re
from datetime import datetime
from pathlib import Path

import numpy as np

from hazard._errors import InputError, Problems
from hazard.formats.picks._reading import Reading, named_by_first_onset, weighted

_CARD = re.compile(r"^[^,;\t\n]{5}[Pp ][^,;\t\n][\d ] [\d ]{9}\d[\d. ]{4}\d", re.MULTILINE)
_FIRST_YEAR = 1960


def is_hypo71(text: str) -> bool:
    """Whether any line is a phase card."""
    return _CARD.search(text) is not None


def read_hypo71(text: str, path: Path, names: set[str]) -> list[Reading]:
    """A card with no station ends an event. Events are named by their first onset."""
    lines = text.splitlines()
    first = next(index for index, line in enumerate(lines) if _CARD.match(line))
    while first and lines[first - 1][:4].strip() and lines[first - 1][5:6] == "P":
        first -= 1  # a damaged card is reported, not taken for a part of the deck's heading
    events: list[list[Reading]] = [[]]
    with Problems() as problems:
        for number, line in enumerate(lines[first:], first + 1):
            if not line[:4].strip():
                events.append([])
                continue
            with problems.caught(f"{path}, line {number}"):
                events[-1] += _card(line.ljust(80))
    return named_by_first_onset(events, names)


def _card(card: str) -> list[Reading]:
    minute = _minute(card[9:19])
    coda_s = _number(card, 71, 75, "the coda's duration") or np.nan
    correction_s = _number(card, 66, 70, "the clock's correction", decimals=2) or 0
    readings = []
    for phase, first, last, code_at in (("P", 20, 24, 8), ("S", 32, 36, 40)):
        seconds = _number(card, first, last, f"the {phase} seconds", decimals=2)
        is_filler = phase == "S" and seconds == 0 and not card[36:39].strip()
        if seconds is not None and not is_filler:
            time = minute + np.timedelta64(round((seconds + correction_s) * 1e6), "us")
            code = _number(card, code_at, code_at, f"the {phase} weight code") or 0
            uncertainty_s, use = weighted(code)
            readings.append(
                Reading(
                    event_id="",
                    station=card[:4].strip(),
                    phase=phase,
                    time=time,
                    uncertainty_s=uncertainty_s,
                    use=use,
                    coda_s=coda_s,
                )
            )
            coda_s = np.nan
    return readings


def _minute(field: str) -> np.datetime64:
    try:
        year, month, day, hour, minute = (int(field[at : at + 2]) for at in range(0, 10, 2))
        year = _FIRST_YEAR + (year - _FIRST_YEAR) % 100
        return np.datetime64(datetime(year, month, day, hour, minute), "us")
    except ValueError:
        raise InputError(f"columns 10-19 must hold yymmddhhmm, not {field!r}") from None


def _number(card: str, first: int, last: int, what: str, decimals: int = 0) -> float | None:
    """A Fortran field, with columns counted from 1. Without a point it has implied decimals."""
    field = card[first - 1 : last].strip()
    if not field:
        return None
    if not re.fullmatch(r"-?(\d+\.?\d*|\.\d+)", field):
        raise InputError(f"columns {first}-{last} must hold {what}, not {field!r}")
    return float(field) if "." in field else int(field) / 10**decimals
