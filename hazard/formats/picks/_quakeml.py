"""Picks from QuakeML."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from hazard._errors import InputError, Problems
from hazard.formats.catalogues.xml import (
    CLIPPED,
    CODA_CUT,
    COUNTS_AMPLITUDE,
    EVENT_PREFIX,
    named_events,
    number,
    preferred,
    stated_kind,
    text_of,
    time_of,
)
from hazard.formats.picks._reading import Reading, with_station_amplitudes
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
    amplitudes = defaultdict(list)
    for amplitude in event.iter("amplitude"):
        amplitudes[text_of(amplitude, "pickID")].append(amplitude)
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
        for amplitude in amplitudes[identifier]:
            reading = _with_amplitude(reading, amplitude)
        if not reading.phase.startswith(("IA", "AM")):
            readings.append(reading)
    return with_station_amplitudes(readings, _local_amplitudes_m(event))


def _with_amplitude(reading: Reading, amplitude: Element) -> Reading:
    """What an amplitude says of its own pick."""
    kind, value = text_of(amplitude, "type"), number(amplitude, "genericAmplitude/value")
    comment = text_of(amplitude, "comment/text")
    if kind == "END":
        return reading._replace(coda_s=value, coda_cut=comment == CODA_CUT)
    if kind == COUNTS_AMPLITUDE:
        reading = reading._replace(amplitude_counts=value)
    return reading._replace(clipped=comment == CLIPPED)


def _local_amplitudes_m(event: Element) -> Iterator[tuple[str, float]]:
    """IASPEI's amplitudes for ML, by station. Types such as MLv have a program's own unit."""
    streams = {pick.get("publicID"): pick.find("waveformID") for pick in event.iter("pick")}
    for amplitude in event.iter("amplitude"):
        stream = streams.get(text_of(amplitude, "pickID"), amplitude.find("waveformID"))
        is_local = (
            text_of(amplitude, "type") in ("AML", "IAML") and text_of(amplitude, "unit") == "m"
        )
        is_sound = text_of(amplitude, "evaluationStatus") != "rejected"
        if is_local and is_sound and stream is not None:
            yield stream.get("stationCode", ""), number(amplitude, "genericAmplitude/value")


def _uncertainty_s(pick: Element) -> float:
    sides = number(pick, "time/lowerUncertainty") + number(pick, "time/upperUncertainty")
    return next(
        (seconds for seconds in (number(pick, "time/uncertainty"), sides / 2) if seconds > 0),
        np.nan,
    )
