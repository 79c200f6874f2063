"""Picks from QuakeML."""

from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from hazard._errors import InputError, Problems
from hazard.formats.catalogues.xml import (
    CODA_CUT,
    EVENT_PREFIX,
    named_events,
    number,
    preferred,
    stated_kind,
    text_of,
    time_of,
)
from hazard.formats.picks._reading import Reading
from hazard.monitoring.events.kinds import SET_ASIDE


def read_quakeml_picks(text: str, path: Path) -> list[Reading]:
    """A pick whose ``evaluationStatus`` is "rejected" is kept, but not used.

    So is one to which another program gave no weight. Our own weights are results, not choices.
    """
    readings = []
    with Problems() as problems:
        for name, event in named_events(text, path):
            with problems.caught(f"{path}, event {name}"):
                readings += _readings(name, event)
    return readings


def _readings(name: str, event: Element) -> list[Reading]:
    origin = preferred(event, "origin")
    arrivals = [] if origin is None else origin.findall("arrival")
    phases = {text_of(arrival, "pickID"): text_of(arrival, "phase") for arrival in arrivals}
    unused = {
        text_of(arrival, "pickID") for arrival in arrivals if number(arrival, "timeWeight") == 0
    }
    if event.get("publicID", "").startswith(EVENT_PREFIX):
        unused.clear()
    kind = stated_kind(event)
    amplitudes = {text_of(amplitude, "pickID"): amplitude for amplitude in event.iter("amplitude")}
    readings = []
    for pick in event.iter("pick"):
        identifier = pick.get("publicID", "")
        stream = pick.find("waveformID")
        if stream is None or not stream.get("stationCode"):
            raise InputError(f"pick {identifier} has no waveformID with a stationCode; add it")
        reading = Reading(
            event_id=name,
            station=stream.attrib["stationCode"],
            phase=phases.get(identifier) or text_of(pick, "phaseHint"),
            time=time_of(pick),
            uncertainty_s=_uncertainty_s(pick),
            use=text_of(pick, "evaluationStatus") != "rejected" and identifier not in unused,
            kind=kind if kind in SET_ASIDE else "",  # any other is decided anew
        )
        coda = amplitudes.get(identifier)
        if coda is not None and text_of(coda, "type") == "END":
            reading = reading._replace(
                coda_s=number(coda, "genericAmplitude/value"),
                coda_cut=text_of(coda, "comment/text") == CODA_CUT,
            )
        if not reading.phase.startswith(("IA", "AM")):
            readings.append(reading)
    return readings


def _uncertainty_s(pick: Element) -> float:
    sides = number(pick, "time/lowerUncertainty") + number(pick, "time/upperUncertainty")
    return next(
        (seconds for seconds in (number(pick, "time/uncertainty"), sides / 2) if seconds > 0),
        np.nan,
    )
