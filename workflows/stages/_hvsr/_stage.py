"""Spectral ratios of every station, over a whole archive or over files."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard._errors import InputError, located, suggestion
from hazard.monitoring import StationWindow
from workflows.report._content import Language, Section
from workflows.stages._hvsr._windows import (
    SECOND,
    Job,
    Stretch,
    added,
    measure,
    read_stations,
    smoothing_of,
    tables,
    whole_record,
)
from workflows.stages._stage import Stage
from workflows.stages._work import Work
from workflows.storage._results import Results
from workflows.study._hvsr import HvsrSettings, RatioSettings
from workflows.study._study import Study

if TYPE_CHECKING:
    from workflows.storage.archive import Archive

_STRETCH_S = 2 * 3600
_BEFORE_S = 0.1  # of a window's length, so that the taper spares the onset
_DAY = np.timedelta64(1, "D")


def plan(study: Study) -> list[Stage]:
    """The stage of [hvsr]."""
    from workflows.stages._archive import has_archive

    settings = study.settings("hvsr", HvsrSettings)
    ratios = RatioSettings(**settings.model_dump(exclude={"files", "stations"}))
    with located(study.place("hvsr.band_hz")):
        smoothing_of(ratios)
    if settings.source == "s-waves" and (settings.files or not study.has("detect")):
        raise InputError(
            f"{study.place('hvsr.source')}: S waves are those picked in the archive; add "
            "[detect], and give no files"
        )
    if not settings.files and not has_archive(study):
        raise InputError(f"{study.place('hvsr')}: there are no records; add files, or [ingest]")
    stage = HvsrStage(
        ratios, settings.stations, read_stations(settings.files) if settings.files else {}
    )
    if settings.files:
        with located(study.place("hvsr")):
            stage.chosen(list(stage.files))
    return [stage]


@dataclass(frozen=True)
class HvsrStage(Stage):
    """H/V at each station, and its horizontals over those of a reference station."""

    settings: RatioSettings
    stations: tuple[str, ...]
    files: Mapping[str, StationWindow]

    name = "hvsr"

    @property
    def needs(self) -> tuple[str, ...]:
        if self.files:
            return ()
        return ("archive",) if self.settings.source == "noise" else ("archive", "pick")

    def size(self) -> str:
        count = len(self.stations or self.files) or "all"
        return f"{count} station(s), in windows of {self.settings.length_s:g} s"

    def chosen(self, known: Sequence[str]) -> Sequence[str]:
        """The stations to work on, which must all be among the known ones."""
        for name in filter(None, (*self.stations, self.settings.reference_station)):
            if name not in known:
                raise InputError(f"the records have no station {name}; {suggestion(name, known)}")
        return tuple(dict.fromkeys(self.stations or known))

    def run(self, work: Work) -> None:
        jobs = list(self._jobs(work.results))
        parts = zip(jobs, work.map(measure, jobs, self.settings), strict=True)
        found = []
        for station, own in groupby(parts, key=lambda pair: pair[0].station):
            if sums := added(part.load() for _, part in own):
                found.append(tables(station, sums, self.settings))
            else:
                caution(f"{station} has no whole window of vertical and horizontal motion")
        if not found:
            raise InputError("hvsr: no station has a usable window; shorten window_s")
        work.write_table("hvsr", pd.concat(row for row, _ in found))
        work.write_table("spectral_ratios", (curves for _, curves in found))

    def report(self, results: Results, say: Language) -> Section:
        from workflows.report.sections._hvsr import section

        return section(self, results, say)

    def _jobs(self, results: Results) -> Iterator[Job]:
        from workflows.stages._archive import stored_archive

        reference = self.settings.reference_station
        if self.files:
            for name in self.chosen(list(self.files)):
                pair = {key: self.files[key] for key in filter(None, (name, reference))}
                yield whole_record(name, pair)
            return
        archive = stored_archive(results)
        picks = results.table("picks") if self.settings.source == "s-waves" else None
        for name in self.chosen(archive.station_names):
            groups = self._noise(archive) if picks is None else self._s_waves(picks, name)
            for stretches in groups:
                start = stretches[0].start - 60 * SECOND
                end = stretches[-1].start + (stretches[-1].duration_s + 60) * SECOND
                excerpt = archive.excerpt(start, end, filter(None, (name, reference)))
                if name in excerpt.station_names:
                    yield Job(name, stretches, excerpt)

    def _noise(self, archive: "Archive") -> Iterator[tuple[Stretch, ...]]:
        """Stretches counted from midnight, so that an archive that grows keeps the old ones."""
        length_s = self.settings.length_s
        step_s = length_s * (_STRETCH_S // length_s)
        for day in np.arange(archive.start.astype("M8[D]"), archive.end.astype("M8[D]") + _DAY):
            for offset_s in np.arange(0, 86_400, step_s).tolist():
                start, duration_s = day + offset_s * SECOND, min(step_s, 86_400 - offset_s)
                if start < archive.end and start + duration_s * SECOND > archive.start:
                    yield (Stretch(start, start, duration_s),)

    def _s_waves(self, picks: pd.DataFrame, station: str) -> Iterator[tuple[Stretch, ...]]:
        length_s = self.settings.length_s
        shear = picks[picks["phase"] == "S"]
        own = shear[shear["station"] == station].sort_values("time")
        other = shear[shear["station"] == self.settings.reference_station]
        pairs = own.merge(other, "left", on="event_id", suffixes=("", "_reference"))
        starts = (
            pairs[column].to_numpy("datetime64[ns]") - _BEFORE_S * length_s * SECOND
            for column in ("time", "time_reference")
        )
        stretches = (Stretch(own, other, length_s) for own, other in zip(*starts, strict=True))
        for _, day in groupby(stretches, key=lambda stretch: stretch.start.astype("M8[D]")):
            yield tuple(day)
