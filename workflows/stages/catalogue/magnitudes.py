"""From the keys on magnitudes, and from the archive, to what `sized_catalogue` takes."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from hazard._errors import InputError, suggestion
from hazard.formats.catalogues.layouts import read_earthquakes
from hazard.monitoring import Station
from hazard.monitoring.events.magnitude import LocalScale
from hazard.monitoring.events.screening import station_rows
from hazard.sources.catalogue.homogenising import with_mw
from workflows.engine.work import Work
from workflows.stages.detect.outputs import PicksOutput
from workflows.storage.archive import Archive


def lacks_amplitudes(picks: pd.DataFrame) -> bool:
    """Whether no pick has an amplitude."""
    return not picks.filter(["amplitude_nm", "amplitude_counts"]).notna().to_numpy().any()


def measured(
    picks: pd.DataFrame, stations: Sequence[Station], archive: Archive, work: Work
) -> pd.DataFrame:
    """Screened picks with the amplitudes of the archive, whose names for stations may differ."""
    rows = station_rows(stations)
    recording = {rows[name]: name for name in archive.station_names if name in rows}
    names = picks["station"].map(rows).map(recording)
    usable = picks.assign(station=names)[names.notna() & picks["use"] & (picks["fault"] == "")]
    if usable.empty:
        return picks
    found = PicksOutput.measured(usable, archive, work)
    return picks.assign(
        coda_cut=picks["coda_cut"] | found["coda_cut"].reindex(picks.index, fill_value=False),
        amplitude_nm=found["amplitude_nm"],
        amplitude_counts=found["amplitude_counts"],
        clipped=found["clipped"].reindex(picks.index, fill_value=False),
    )


def read_references(path: Path) -> pd.DataFrame:
    """The events of a catalogue that have a magnitude. One on a scale such as mb becomes Mw."""
    events = with_mw(read_earthquakes(path).earthquakes).dropna(subset="magnitude")
    if events.empty:
        raise InputError(f"{path}: no event has a magnitude; a reference event needs one")
    events["magnitude_type"] = events["magnitude_type"].replace("", "M")
    return events[["time", "longitude", "latitude", "magnitude", "magnitude_type"]]


def require_known_stations(scale: LocalScale | None, stations: Sequence[Station]) -> None:
    """Refuse a term for a station that the network does not have."""
    known = station_rows(stations)
    for name in scale.station_terms if scale else ():
        if name not in known:
            raise InputError(
                f"station_terms: there is no station {name}; {suggestion(name, known)}"
            )
