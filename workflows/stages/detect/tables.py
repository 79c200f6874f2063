"""Events as the rows of the section's tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hazard._units import Floats
from hazard.monitoring import Station
from hazard.monitoring.events.association import Finding, Sighting
from hazard.monitoring.events.sequence import without_repeats
from workflows.stages.archive.outputs import event_ids
from workflows.storage.datasets import Dataset, Variable

ONSET_COLUMNS = {
    "event_id": str,
    "station": str,
    "phase": str,
    "time": "M8[us]",
    "uncertainty_s": float,
}


def event_tables(events: Sequence[Finding], reference_s: float = 0.0) -> dict[str, pd.DataFrame]:
    """The `detections`, their `triggers` and their `onsets`. Times count from `reference_s`."""
    times = times_of(reference_s + np.array([event.time_s for event in events]))
    for later in range(1, len(times)):  # two events at once still need a name each
        times[later] = max(times[later], times[later - 1] + np.timedelta64(1, "ms"))
    names = event_ids(times)
    peaks = [np.median([seen.peak_ratio for seen in event.sightings]) for event in events]
    detections = pd.DataFrame(
        {
            "event_id": names,
            "time": times,
            "duration_s": np.round([event.end_s - event.time_s for event in events], 3),
            "n_stations": np.array([len(event.sightings) for event in events], int),
            "stations": np.array(
                [" ".join(seen.station for seen in event.sightings) for event in events], str
            ),
            "peak_ratio": np.round(peaks, 2),
            "kind": np.array([event.kind for event in events], str),
        }
    )
    triggers = trigger_table([seen for event in events for seen in event.sightings], reference_s)
    triggers.insert(0, "event_id", np.repeat(names, detections["n_stations"]))
    onsets = [
        {"event_id": name, **vars(pick)}
        for name, event in zip(names, events, strict=True)
        for pick in event.picks
    ]
    return {
        "detections": detections,
        "triggers": triggers,
        "onsets": pd.DataFrame(onsets, columns=list(ONSET_COLUMNS)).astype(ONSET_COLUMNS),
    }


def trigger_table(sightings: Sequence[Sighting], reference_s: float = 0.0) -> pd.DataFrame:
    """A row for each signal on a station."""
    return pd.DataFrame(
        {
            "station": np.array([seen.station for seen in sightings], str),
            "time": times_of(reference_s + np.array([seen.time_s for seen in sightings])),
            "duration_s": np.round([seen.duration_s for seen in sightings], 3),
            "peak_ratio": np.round([seen.peak_ratio for seen in sightings], 2),
        }
    )


def without_twins(tables: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """`event_tables` less the second reading of an event that two tasks have both found."""
    onsets = tables["onsets"]
    twins = set(onsets["event_id"]) - set(without_repeats(onsets)["event_id"])
    return {name: table[~table["event_id"].isin(twins)] for name, table in tables.items()}


def as_dataset(onsets: pd.DataFrame, searched: Sequence[Station]) -> Dataset:
    """The onsets as they are stored, with the stations on which they were sought."""
    return Dataset(
        {
            name: Variable(("onset",), onsets[name].to_numpy(kind))
            for name, kind in ONSET_COLUMNS.items()
        },
        attributes={"searched": " ".join(station.code for station in searched)},
    )


def times_of(seconds: Floats) -> np.ndarray:
    """Seconds since 1970 as times, to the millisecond."""
    return np.rint(1000 * seconds).astype(np.int64).astype("M8[ms]").astype("M8[us]")
