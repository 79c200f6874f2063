"""Nordic files of SEISAN, in the old and the new layout, through ObsPy."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from hazard._errors import InputError
from hazard.formats.picks._reading import Reading, name_from_time, weighted, with_station_amplitudes

_HEADER = re.compile(r"(?:[ ]*\r?\n)* \d{4} [ \d]\d[ \d]\d.[ \d]{4} [ \d.]{4}.[LRD ]")


def is_nordic(text: str) -> bool:
    """Whether the text starts with an event's header line."""
    return _HEADER.match(text) is not None


def read_nordic(text: str, path: Path, names: set[str]) -> list[Reading]:
    """Onsets with their weight codes, codas and IAML. Events are named by their origin times."""
    from obspy.io.nordic.core import read_nordic as parse

    # Editors strip the trailing blanks that the format counts on.
    padded = "".join(f"{line:80}\n" for line in text.strip("\r\n").splitlines())
    try:
        with warnings.catch_warnings(action="ignore"):
            events = parse(io.StringIO(padded))
    except Exception as error:  # ObsPy raises whatever a malformed field happens to cause
        raise InputError(
            f"{path}: not a readable Nordic file ({error}); check its columns"
        ) from None
    return [reading for event in events for reading in _readings(event, names)]


def _readings(event: Any, names: set[str]) -> list[Reading]:
    name = name_from_time(np.datetime64(event.origins[0].time.datetime), names)
    codas_s = {
        str(amplitude.pick_id): amplitude.generic_amplitude
        for amplitude in event.amplitudes
        if amplitude.type == "END"
    }
    readings = []
    for pick in event.picks:
        if not pick.phase_hint or pick.phase_hint.startswith(("IA", "IV", "A", "END")):
            continue
        code = pick.get("extra", {}).get("nordic_pick_weight", {}).get("value")
        uncertainty_s, use = weighted(int(code or 0))
        readings.append(
            Reading(
                event_id=name,
                station=pick.waveform_id.station_code,
                phase=pick.phase_hint,
                time=np.datetime64(pick.time.datetime, "us"),
                uncertainty_s=uncertainty_s,
                use=use,
                coda_s=codas_s.get(str(pick.resource_id)) or np.nan,
            )
        )
    amplitudes_m = (
        (amplitude.waveform_id.station_code, amplitude.generic_amplitude or 0.0)
        for amplitude in event.amplitudes
        if amplitude.type in ("AML", "IAML") and amplitude.unit == "m"
    )
    return with_station_amplitudes(readings, amplitudes_m)
