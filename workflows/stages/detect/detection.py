"""The stage "detect": a scan of the archive, and then the events of each stretch of time.

The scan's tasks do not depend on thresholds, so new ones reuse the characteristic function.
"""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard._units import Floats
from hazard.monitoring.clocks import Clock
from hazard.monitoring.detection import detect, tolerances_s
from hazard.monitoring.detector import REACH_S, Detector, Triggers
from hazard.monitoring.segments import SECOND_NS
from workflows.engine.frames import as_arrays, as_table
from workflows.engine.stage import Stage
from workflows.engine.work import Work
from workflows.stages.archive.outputs import ArchiveOutput, event_ids, stored_archive
from workflows.stages.detect.cautions import FEW_STATIONS
from workflows.stages.detect.outputs import DetectionsOutput
from workflows.stages.detect.scan import Stretch, joined_function, scan, stretches
from workflows.storage.label import labelled
from workflows.storage.parts import Arrays, Part

_TABLES = ("detections", "triggers", "air_gun_shots")
_INTO_GAPS_S = 1800  # no clock is further off than this


@dataclass(frozen=True)
class _Search:
    """Some blocks to find events in, and each station's parts that reach them."""

    blocks: tuple[int, int]
    parts: dict[str, list[Part]]


@dataclass(frozen=True)
class DetectStage(Stage):
    """Finds the events in the study's archive."""

    detector: Detector
    channels: tuple[str, ...]
    task_h: int

    section = "detect"
    name = DetectionsOutput.stage
    output = DetectionsOutput()
    needs = (ArchiveOutput.stage,)

    def size(self) -> str:
        return f"the whole archive, {self.task_h} h of a station a task"

    def run(self, work: Work) -> None:
        archive, function = stored_archive(work.results), self.detector.characteristic
        jobs = stretches(archive, function, self.channels, self.task_h * 3600 * SECOND_NS)
        names = sorted({job.station for job in jobs})
        detector = replace(self.detector, min_stations=min(self.detector.min_stations, len(names)))
        if detector != self.detector:
            caution(FEW_STATIONS, recording=len(names), needed=self.detector.min_stations)
        searches = searches_of(jobs, work.map(scan, jobs, function), detector)
        clocks = {name: archive.clock(name) for name in names}
        tolerance_s = tolerances_s(names, archive.stations, detector)
        parts = work.map(_search, searches, clocks, tolerance_s, detector, archive.dips_deg)
        for name in _TABLES:
            pieces = (as_table(part.load(), name) for part in parts)
            work.write_table(name, (labelled(piece, archive.simulated) for piece in pieces))


def searches_of(jobs: list[Stretch], parts: list[Part], detector: Detector) -> list[_Search]:
    """One search for each stretch of time.

    A clock's error may carry an event out of the recorded time, so searches reach into gaps.
    """
    by_blocks = defaultdict(list)
    for job, part in zip(jobs, parts, strict=True):
        by_blocks[job.blocks].append((job.station, part))
    spans, reach = list(by_blocks), round(REACH_S / detector.block_s)
    into_gaps = int(_INTO_GAPS_S / detector.block_s)
    firsts, stops = np.transpose(spans)
    searches = []
    for index, (first, stop) in enumerate(spans):
        in_reach = defaultdict(list)
        for other in np.flatnonzero((stops > first - reach) & (firsts < stop + reach)):
            for station, part in by_blocks[spans[other]]:
                in_reach[station].append(part)
        gaps = (
            first - spans[index - 1][1] if index else reach,
            spans[index + 1][0] - stop if index + 1 < len(spans) else reach,
        )
        before, after = (min(gap // 2, into_gaps) for gap in gaps)
        searches.append(_Search((first - before, stop + after), dict(sorted(in_reach.items()))))
    return searches


def _search(
    search: _Search,
    clocks: dict[str, Clock],
    tolerance_s: Floats,
    detector: Detector,
    dips_deg: dict[str, float],
) -> Arrays:
    names, reach = list(search.parts), round(REACH_S / detector.block_s)
    present = [list(clocks).index(name) for name in names]
    blocks = range(search.blocks[0] - reach, search.blocks[1] + reach)
    functions = (
        joined_function(parts, blocks, detector.characteristic, clocks[name], dips_deg)
        for name, parts in search.parts.items()
    )
    events, shots = detect(functions, tolerance_s[np.ix_(present, present)], detector)
    start_s, end_s = (block * detector.block_s for block in search.blocks)
    events = [event for event in events if start_s <= event.time_s < end_s]
    shots = shots[(shots.time_s >= start_s) & (shots.time_s < end_s)]

    times = _times(np.array([event.time_s for event in events]))
    counts = np.array([len(event.triggers) for event in events], dtype=int)
    seen_on = [" ".join(names[i] for i in event.triggers.station) for event in events]
    detections = {
        "event_id": event_ids(times),
        "time": times,
        "duration_s": np.array([event.duration_s for event in events]).round(3),
        "n_stations": counts,
        "stations": np.array(seen_on, dtype=str),
        "peak_ratio": np.array([np.median(event.triggers.peak_ratio) for event in events]).round(2),
    }
    rows = [_rows(group, names) for group in (shots[:0], *(event.triggers for event in events))]
    triggers = {name: np.concatenate([columns[name] for columns in rows]) for name in rows[0]}
    return as_arrays(
        detections=pd.DataFrame(detections),
        triggers=pd.DataFrame({"event_id": np.repeat(event_ids(times), counts), **triggers}),
        air_gun_shots=pd.DataFrame(_rows(shots, names)),
    )


def _rows(triggers: Triggers, names: list[str]) -> Arrays:
    return {
        "station": np.array(names)[triggers.station],
        "time": _times(triggers.time_s),
        "duration_s": triggers.duration_s.round(3),
        "peak_ratio": triggers.peak_ratio.round(2),
    }


def _times(seconds: Floats) -> np.ndarray:
    return (
        np.rint(1000 * seconds).astype(np.int64).astype("datetime64[ms]").astype("datetime64[us]")
    )
