"""The stage "detect": a scan of the archive, and then the events of each stretch of time.

The scan's tasks do not depend on thresholds, so new ones reuse the characteristic function.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hazard._cautions import caution, first_few
from hazard._units import Floats
from hazard.monitoring import Station
from hazard.monitoring.clocks import Clock
from hazard.monitoring.detection import detect, tolerances_s
from hazard.monitoring.detector import REACH_S, Detector, Triggers
from hazard.monitoring.events import PickerSettings
from hazard.monitoring.events.association import Finding, Sighting
from hazard.monitoring.events.locator import LEAST_STATIONS
from hazard.monitoring.events.screening import station_rows
from hazard.monitoring.segments import SECOND_NS
from workflows.engine.frames import as_arrays, as_table
from workflows.engine.stage import Stage
from workflows.engine.work import Work
from workflows.stages.archive.outputs import ArchiveOutput, stored_archive
from workflows.stages.detect.association import Alarms, Reach, associate, slots_of
from workflows.stages.detect.cautions import FEW_STATIONS, NOT_PLACED, SHORT_RECORDS
from workflows.stages.detect.outputs import DetectionsOutput
from workflows.stages.detect.scan import Stretch, joined_function, scan, stretches
from workflows.stages.detect.tables import as_dataset, event_tables, trigger_table, without_twins
from workflows.storage.label import labelled
from workflows.storage.parts import Arrays, Part

_INTO_GAPS_S = 1800  # no clock is further off than this


@dataclass(frozen=True)
class _Search:
    """Some blocks to find events in, and each station's parts that reach them."""

    blocks: tuple[int, int]
    parts: dict[str, list[Part]]


@dataclass(frozen=True)
class DetectStage(Stage):
    """Finds the events in the study's archive.

    With a `picker` they are sorted out by their onsets. `stations` stand in for the archive's.
    """

    detector: Detector
    channels: tuple[str, ...]
    task_h: int
    picker: PickerSettings | None = None
    stations: tuple[Station, ...] = ()

    section = "detect"
    name = DetectionsOutput.stage
    output = DetectionsOutput()
    needs = (ArchiveOutput.stage,)

    @property
    def sorts_out(self) -> bool:
        """Whether the detector's events are sorted out by their onsets, and given kinds."""
        return self.picker is not None and self.detector.preset == "default"

    def size(self) -> str:
        return f"the whole archive, {self.task_h} h of a station a task"

    def run(self, work: Work) -> None:
        archive, function = stored_archive(work.results), self.detector.characteristic
        jobs = stretches(archive, function, self.channels, self.task_h * 3600 * SECOND_NS)
        names = sorted({job.station for job in jobs})
        detector = replace(self.detector, min_stations=min(self.detector.min_stations, len(names)))
        if detector != self.detector:
            caution(FEW_STATIONS, recording=len(names), needed=self.detector.min_stations)
        length_s = max(day.recorded_s / (day.gaps + 1) for day in archive.days)
        if length_s < detector.background_s and detector.preset == "default":
            caution(SHORT_RECORDS, length_s=length_s, background_s=detector.background_s)
        searches = searches_of(jobs, work.map(scan, jobs, function), detector)
        clocks = {name: archive.clock(name) for name in names}
        stations = _placed(self.stations or archive.stations, archive.station_names)
        tolerance_s = tolerances_s(names, stations, detector)
        found = work.joined(
            work.map(_search, searches, clocks, tolerance_s, detector, archive.dips_deg)
        )
        shots = as_table(found, "air_gun_shots")
        if self.picker and self.sorts_out:
            # On land a steady series may be a volcano's drumbeat, which its travel times will show.
            ashore = shots["station"].isin([each.code for each in stations if each.elevation_m > 0])
            suspects, shots = (
                pd.concat([as_table(found, "suspects"), shots[ashore]]),
                shots[~ashore],
            )
            alarms = Alarms(as_table(found, "triggers"), suspects, shots)
            slots = slots_of(alarms, archive, Reach.of(stations, self.picker))
            if parts := work.map(associate, slots, stations, self.picker, detector.min_stations):
                found = work.joined(parts)
        tables = {name: as_table(found, name) for name in ("detections", "triggers", "onsets")}
        tables = without_twins(tables)
        searched = stations if self.sorts_out and len(stations) >= LEAST_STATIONS else ()
        work.write_dataset(DetectionsOutput.onsets_path, as_dataset(tables.pop("onsets"), searched))
        for name, table in (tables | {"air_gun_shots": shots}).items():
            work.write_table(name, labelled(table, archive.simulated))


def _placed(stations: tuple[Station, ...], names: Sequence[str]) -> tuple[Station, ...]:
    """The stations with records and coordinates, each under its name in the archive."""
    rows = station_rows(stations)
    placed = tuple(replace(stations[rows[name]], code=name) for name in names if name in rows)
    if len(placed) >= LEAST_STATIONS and len(placed) < len(names):
        caution(NOT_PLACED, stations=first_few([name for name in names if name not in rows]))
    return placed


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
    found = detect(functions, tolerance_s[np.ix_(present, present)], detector)
    start_s, end_s = (block * detector.block_s for block in search.blocks)

    def inside(triggers: Triggers) -> pd.DataFrame:
        kept = triggers[(triggers.time_s >= start_s) & (triggers.time_s < end_s)]
        return trigger_table(_sightings(kept, names))

    events = [
        Finding(_sightings(event.triggers, names))
        for event in found.events
        if start_s <= event.time_s < end_s
    ]
    return as_arrays(
        **event_tables(events), air_gun_shots=inside(found.shots), suspects=inside(found.suspects)
    )


def _sightings(triggers: Triggers, names: list[str]) -> tuple[Sighting, ...]:
    stations = (names[index] for index in triggers.station)
    return tuple(map(Sighting, stations, triggers.time_s, triggers.duration_s, triggers.peak_ratio))
