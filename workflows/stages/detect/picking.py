"""From detections to P and S picks, in batches of events."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard.monitoring import StationWindow
from hazard.monitoring.events import PickerSettings
from hazard.monitoring.events.sequence import (
    DetectedEvent,
    are_of_use,
    clearest_event,
    longest_span,
    pick_detection,
    without_repeats,
)
from hazard.monitoring.events.traces import section_traces
from workflows.engine.frames import as_arrays, as_table
from workflows.engine.stage import Stage
from workflows.engine.work import Work
from workflows.stages.archive.outputs import ArchiveOutput, stored_archive
from workflows.stages.detect.amplitudes import with_amplitudes
from workflows.stages.detect.cautions import NOT_PICKED
from workflows.stages.detect.outputs import DetectionsOutput, PicksOutput
from workflows.stages.detect.settings import PickingSettings
from workflows.stages.detect.tables import ONSET_COLUMNS
from workflows.storage.archive import Archive
from workflows.storage.datasets import Dataset, Variable
from workflows.storage.label import labelled
from workflows.storage.parts import Arrays

_EVENTS_A_TASK = 100
_MOST_TRACES = 12
_COLUMNS = ONSET_COLUMNS | {"coda_s": float, "coda_cut": bool, "kind": str}


@dataclass(frozen=True)
class PickingStage(Stage):
    """Picks the detections that have no onsets yet, and measures all codas and amplitudes."""

    settings: PickingSettings = field(default_factory=PickingSettings)

    section = "detect"
    name = PicksOutput.stage
    output = PicksOutput()
    needs = (ArchiveOutput.stage, DetectionsOutput.stage)

    def size(self) -> str:
        return "each detection"

    def run(self, work: Work) -> None:
        archive = stored_archive(work.results)
        settings = PickerSettings(**dict(self.settings))
        detections = DetectionsOutput().detections(work.results)
        jobs = [
            (
                batch,
                archive.excerpt(longest_span(batch[0].time)[0], longest_span(batch[-1].time)[1]),
            )
            for batch in _batches(detections)
        ]
        searched = DetectionsOutput().searched_stations(work.results)
        unsearched = [name for name in archive.station_names if name not in searched]
        parts = work.map(_pick, jobs, unsearched, settings)
        picked = work.joined(parts) if parts else as_arrays(picks=_table([]))
        if len(failures := as_table(picked, "failures")):
            event_id, error = failures.iloc[0]
            caution(NOT_PICKED, count=len(failures), event=event_id, error=error)
        picks = without_repeats(as_table(picked, "picks"))
        picks = with_amplitudes(picks, archive, work).assign(use=are_of_use)
        work.write_table("picks", labelled(picks, archive.simulated))
        if len(picks):
            work.write_dataset("picks/clearest", _clearest_traces(archive, picks, settings))


def _batches(detections: list[DetectedEvent]) -> list[list[DetectedEvent]]:
    """No batch spans two days, so an archive that has grown is picked only where it is new."""
    days: dict[np.datetime64, list[DetectedEvent]] = {}
    for detection in detections:
        days.setdefault(detection.time.astype("datetime64[D]"), []).append(detection)
    return [
        day[first : first + _EVENTS_A_TASK]
        for day in days.values()
        for first in range(0, len(day), _EVENTS_A_TASK)
    ]


def _pick(
    job: tuple[list[DetectedEvent], Archive], unsearched: list[str], settings: PickerSettings
) -> Arrays:
    """Where association has found no onset for an event, only a trigger is a reason to pick."""
    detections, archive = job
    rows: list[dict[str, object]] = []
    failures = []
    for event in detections:
        stations = [seen.station for seen in event.triggers]
        if not event.picks:
            stations = sorted({*stations, *unsearched})
        try:
            picks = pick_detection(partial(_read, archive, stations), event, settings)
        except (ArithmeticError, ValueError) as error:
            failures.append((event.event_id, str(error)))
            continue
        rows += [{"event_id": event.event_id, **vars(pick), "kind": event.kind} for pick in picks]
    return as_arrays(
        picks=_table(rows), failures=pd.DataFrame(failures, columns=["event_id", "error"])
    )


def _read(
    archive: Archive, stations: Sequence[str], start: np.datetime64, end: np.datetime64
) -> list[StationWindow]:
    return list(filter(None, (archive.window(name, start, end) for name in stations)))


def _table(rows: list[dict[str, object]]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)


def _clearest_traces(archive: Archive, picks: pd.DataFrame, settings: PickerSettings) -> Dataset:
    """The filtered records of the event with the most and the sharpest picks, for the report."""
    event_id = clearest_event(picks)
    picks = picks[picks["event_id"] == event_id].sort_values("time")
    stations = picks["station"].unique()[:_MOST_TRACES].tolist()
    times = picks["time"][picks["station"].isin(stations)].to_numpy("datetime64[us]")
    margin = (times[-1] - times[0]) // 4 + np.timedelta64(1, "s")
    start, end = times[0] - margin, times[-1] + 2 * margin
    windows = archive.windows(start - margin, end)
    windows = [window for window in windows if window.station in stations]
    seconds, traces = section_traces(windows, start, end, settings.band_hz)
    return Dataset(
        {
            component: Variable(("station", "time"), traces[:, index], {"units": "1"})
            for index, component in enumerate(("vertical", "horizontal"))
        },
        {
            "station": [window.station for window in windows],
            "time": Variable(("time",), seconds, {"units": "s"}),
        },
        {"event_id": event_id, "start": str(start), "simulated": int(archive.simulated)},
    )
