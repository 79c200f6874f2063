"""Waveform files into an archive."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import pandas as pd

from hazard._cautions import caution
from hazard._errors import InputError, Problems, located, suggestion
from hazard.formats.stations import read_clocks, read_stations
from hazard.formats.waveforms._extents import Survey
from hazard.monitoring import Station
from hazard.monitoring._clocks import Clock
from hazard.monitoring._segments import DAY_NS
from hazard.monitoring._stations import station_names
from workflows._run import run_stages
from workflows.cluster import Cluster
from workflows.stages._archive import OWN_ARCHIVE, ArchiveStage, existing_archive
from workflows.stages._drift import estimated_clocks
from workflows.stages._ingest_tasks import DayJob, Source, store_day, survey_files, surveys_in
from workflows.stages._waveform_files import SourceFile, find_files, matching_files
from workflows.stages._work import Work
from workflows.storage._folder import Folder
from workflows.storage._parts import Part
from workflows.storage.archive import Archive
from workflows.storage.archive._index import LEDGER, ROOT, Network
from workflows.storage.archive._update import Update, is_whole, require_room, updating
from workflows.study._ingest import IngestSettings
from workflows.study._settings import local_file
from workflows.study._study import Study

_FILES_PER_TASK = 100
_BYTES_PER_TASK = 200_000_000
_NOTES_SHOWN = 20


def plan(study: Study) -> list[ArchiveStage]:
    """The stage of the section [ingest]."""
    settings = study.settings("ingest", IngestSettings)
    if study.has("campaign"):
        raise InputError(f"{study.place('ingest')}: [campaign] makes the archive too; keep one")
    if settings.archive:
        with located(study.place("ingest.archive")):
            return [existing_archive(settings.archive)]
    return [ingest_stage(settings, study.place("ingest.paths"))]


def ingest_stage(settings: IngestSettings, place: str = "") -> "IngestStage":
    """Find the files, and read the tables that go with them."""
    with Problems() as problems:
        with problems.caught(place):
            files = find_files(settings.paths)
        with problems.caught():
            stations = read_stations(settings.stations) if settings.stations else None
        clocks = read_clocks(settings.drift) if settings.drift else {}
    tables = {path.resolve().as_posix() for path in (settings.stations, settings.drift) if path}
    if stations is None:
        stations, tables_found = _stations_among(files)
        tables |= tables_found
    return IngestStage(
        files=tuple(file for file in files if file.location not in tables),
        stations=stations,
        clocks=clocks,
        trusted_clock=settings.estimate_drift,
        counts_per_m_s=settings.counts_per_m_s,
    )


def ingest(stage: "IngestStage", location: str, cluster: Cluster, repair: bool = False) -> Archive:
    """Make or extend the archive at a path or URL. The run's own records go when it has ended."""
    folder = Folder.at(location)
    require_room(folder)
    existed = folder.exists("")
    scratch = folder / LEDGER / "run"
    try:
        run_stages([replace(stage, standing=folder, repair=repair)], scratch.url, cluster)
    except InputError:
        (scratch if folder.exists(ROOT) else folder / LEDGER if existed else folder).clear()
        raise
    scratch.clear()
    return Archive.open(folder.url)


@dataclass(frozen=True)
class IngestStage(ArchiveStage):
    """A standing archive only ever grows. A study's own holds just the study's files."""

    files: tuple[SourceFile, ...]
    stations: tuple[Station, ...] = ()
    clocks: Mapping[str, Clock] = field(default_factory=dict)
    trusted_clock: str | None = None
    counts_per_m_s: float | None = None
    standing: Folder | None = None
    repair: bool = False

    def size(self) -> str:
        return f"{len(self.files)} files, {sum(file.size for file in self.files) / 1e6:.1f} MB"

    def known_stations(self) -> tuple[Station, ...]:
        return self.stations

    def run(self, work: Work) -> None:
        folder = self.standing or work.folder / OWN_ARCHIVE
        copies = work.folder / "run/copies"
        with updating(folder, salvage=self.repair or not self.standing) as update:
            if not self.standing:
                self._forget_what_is_outdated(update)
            sources = [Source(file, work.reachable(file.location)) for file in self._due(update)]
            parts = work.map(survey_files, _batches(sources), copies)
            surveys = [survey for part in parts for survey in surveys_in(part.load())]
            self._store(dict(zip(sources, surveys, strict=True)), update, work, copies)
            self._describe_stations(update, work)
            update.commit()
        _discard(parts, copies)
        self._report_skipped(update, work)
        self.publish(Archive.open(folder.url), work)

    def _forget_what_is_outdated(self, update: Update) -> None:
        """Files that were only added are appended. Any other change starts the archive again."""
        held = {SourceFile(name, *state[:2]) for name, state in update.files.items()}
        if not held or not held <= set(self.files) or not is_whole(update.folder):
            update.start_afresh()
        update.network = Network()

    def _due(self, update: Update) -> list[SourceFile]:
        """The files that are new or changed, and those of an ingest that was interrupted."""
        files = {file.location: file for file in self.files}
        for location in sorted(set(update.unfinished_files) - files.keys()):
            files.update({file.location: file for file in matching_files(location)})
            if location not in files:
                caution(f"{location} was being ingested and is gone; part of it may be missing")
        return [
            file
            for _, file in sorted(files.items())
            if self.repair or update.files.get(file.location, [])[:2] != [file.size, file.stamp]
        ]

    def _store(
        self, surveys: Mapping[Source, Survey], update: Update, work: Work, copies: Folder
    ) -> None:
        extents = defaultdict(list)
        for source, survey in surveys.items():
            update.files[source.file.location] = [*source.file[1:], survey.notes]
            for extent in survey.extents:
                for day in range(extent.start_ns // DAY_NS, -(-extent.end_ns // DAY_NS)):
                    extents[extent.channel, day].append((source, extent))
        cells = {*extents, *update.unfinished_cells, *(update.days if self.repair else ())}
        self._require_records(update, {channel for channel, _ in [*cells, *update.days]})
        if not cells:
            return
        files = [source.file for source in surveys]
        token = update.begin((files, self.repair), [file.location for file in files], cells)
        jobs = [
            DayJob(
                cell,
                update.days.pop(cell, None),
                cell in update.unfinished_cells,
                (*extents[cell],),
            )
            for cell in sorted(cells, key=lambda cell: cell[::-1])
        ]
        for part in work.map(store_day, jobs, update.folder, copies, self.repair, token):
            result = part.load()
            update.add(result)
            for location, note in json.loads(str(result["notes"])):
                update.files[location][2] = sorted({*update.files[location][2], note})

    def _require_records(self, update: Update, channels: set[str]) -> None:
        if not channels:
            notes = [f"{name}: {note}" for name, state in update.files.items() for note in state[2]]
            raise InputError(
                "no waveforms were found; give miniSEED, SAC or another format that ObsPy reads",
                *notes[:_NOTES_SHOWN],
            )
        names = sorted(set(station_names(channels).values()))
        if self.trusted_clock and self.trusted_clock not in names:
            raise InputError(
                f"drift cannot be estimated against {self.trusted_clock}, which has no records; "
                + suggestion(self.trusted_clock, names)
            )
        for name in sorted(self.clocks.keys() - set(names)):
            caution(
                f"the drift table names {name}, which has no records; {suggestion(name, names)}"
            )

    def _describe_stations(self, update: Update, work: Work) -> None:
        known = update.network
        given = {station.code for station in self.stations}
        update.network = replace(
            known,
            stations=(*(each for each in known.stations if each.code not in given), *self.stations),
            clocks={**known.clocks, **self.clocks},
            counts_per_m_s=self.counts_per_m_s or known.counts_per_m_s,
        )
        archive = Archive._of(update.folder, update.index())
        if not archive.channels:
            raise InputError("no samples could be decoded from these files; check them")
        placed = {station.code for station in archive.stations}
        if placed and (unplaced := sorted(set(archive.station_names) - placed)):
            caution(f"no position is given for {', '.join(unplaced)}; add them to the stations")
        if self.trusted_clock:
            estimates = estimated_clocks(archive, self.trusted_clock, work)
            update.network = replace(update.network, clocks={**update.network.clocks, **estimates})

    def _report_skipped(self, update: Update, work: Work) -> None:
        notes = [(f.location, note) for f in self.files for note in update.files[f.location][2]]
        work.write_table("skipped", pd.DataFrame(notes, columns=["file", "note"]))
        for location, note in notes[:_NOTES_SHOWN]:
            caution(f"{location}: {note}")
        if len(notes) > _NOTES_SHOWN:
            caution(f"and {len(notes) - _NOTES_SHOWN} more such notes, in {update.folder / LEDGER}")


def _stations_among(files: Sequence[SourceFile]) -> tuple[tuple[Station, ...], set[str]]:
    """The stations of any StationXML or stations.csv that lies with the waveforms."""
    stations: dict[tuple[str, str], Station] = {}
    tables = set()
    for file in files:
        if file.location.lower().endswith(("/stations.csv", ".xml")):
            with suppress(InputError):  # it is then reported with the other stray files
                found = read_stations(local_file(file.location))
                stations.update({(each.network, each.code): each for each in found})
                tables.add(file.location)
    return tuple(stations.values()), tables


def _batches(sources: Sequence[Source]) -> Iterator[tuple[Source, ...]]:
    batch: list[Source] = []
    for source in sources:
        batch.append(source)
        if len(batch) == _FILES_PER_TASK or sum(s.file.size for s in batch) > _BYTES_PER_TASK:
            yield tuple(batch)
            batch = []
    if batch:
        yield tuple(batch)


def _discard(surveys: Sequence[Part], copies: Folder) -> None:
    """The surveys go first, since they point into the copies."""
    for part in surveys:
        part.remove()
    copies.clear()
