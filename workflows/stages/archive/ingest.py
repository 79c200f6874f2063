"""Waveform files into an archive."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import pandas as pd

from hazard._cautions import Words, caution
from hazard._errors import InputError, suggestion
from hazard.formats.waveforms.extents import Survey
from hazard.formats.waveforms.notes import translated
from hazard.monitoring import Station
from hazard.monitoring.clocks import Clock
from hazard.monitoring.instruments import Mounting
from hazard.monitoring.segments import DAY_NS
from hazard.monitoring.stations import station_names
from workflows.engine.work import Work
from workflows.errors import DamagedError, RunError
from workflows.fingerprint import code_name, fingerprint
from workflows.stages.archive.cautions import (
    DRIFT_WITHOUT_RECORDS,
    FILES_GONE,
    FILES_SKIPPED,
    STATIONS_UNPLACED,
)
from workflows.stages.archive.drift import estimated_clocks
from workflows.stages.archive.file_checksums import recognised, with_checksums
from workflows.stages.archive.ingest_tasks import (
    DayJob,
    Source,
    has_records,
    store_day,
    survey_files,
    surveys_in,
)
from workflows.stages.archive.outputs import OWN_ARCHIVE
from workflows.stages.archive.stage import ArchiveStage
from workflows.stages.archive.waveform_files import SourceFile, matching_files
from workflows.storage.archive import Archive
from workflows.storage.archive.cautions import INDEX_LOST
from workflows.storage.archive.days import shard_path
from workflows.storage.archive.index import LEDGER, Network
from workflows.storage.archive.update import IngestedFile, Update, is_whole, updating
from workflows.storage.folder import Folder
from workflows.storage.parts import Part

_FILES_PER_TASK = 100
_BYTES_PER_TASK = 200_000_000
_NOTES_SHOWN = 20


@dataclass(frozen=True)
class IngestStage(ArchiveStage):
    """A standing archive only ever grows. A study's own holds just the study's files."""

    files: tuple[SourceFile, ...] = field(compare=False)  # they count through `contents`
    stations: tuple[Station, ...] = ()
    clocks: Mapping[str, Clock] = field(default_factory=dict)
    trusted_clock: str | None = None
    counts_per_m_s: float | None = None
    mountings: tuple[Mounting, ...] = field(default=(), compare=False)  # as for `files`
    standing: Folder | None = None
    repair: bool = False
    contents: tuple[str, ...] = ()  # the files' checksums, which `prepared` finds

    def size(self) -> str:
        return f"{len(self.files)} files, {sum(file.size for file in self.files) / 1e6:.1f} MB"

    def known_stations(self) -> tuple[Station, ...]:
        return self.stations

    def prepared(self, store: Folder) -> Self:
        cache = self.standing / LEDGER if self.standing else store / "run"
        files = with_checksums(self.files, cache)
        inventory = [fingerprint(self.mountings)] if self.mountings else []
        contents = (*sorted({file.checksum for file in files}), *inventory)
        return replace(self, files=files, contents=contents)

    def code_names(self, met: set[str]) -> set[str]:
        """An archive is a copy of the records, which no upgrade outdates. Drift is computed."""
        return {code_name(estimated_clocks)} if self.trusted_clock else set()

    def run(self, work: Work) -> None:
        folder = self.standing or work.folder / OWN_ARCHIVE
        copies = work.folder / "run/copies"
        with updating(folder, salvage=self.repair or not self.standing) as update:
            if update.has_lost_index and self.standing:
                caution(INDEX_LOST, archive=folder)
            self._reconcile(update, work)
            sources = [Source(file, work.reachable(file.location)) for file in self._due(update)]
            parts = work.map(survey_files, _batches(sources), copies)
            surveys = [survey for part in parts for survey in surveys_in(part.load())]
            damage = self._store(dict(zip(sources, surveys, strict=True)), update, work, copies)
            self._describe_stations(update, work)
            update.commit()
        _discard(parts, copies)
        if damage:
            more = f" (and {len(damage) - 1} more such days)" if len(damage) > 1 else ""
            raise RunError(f"all other days are stored, but {damage[0]}{more}")
        self._report_skipped(update, work)
        self.publish(Archive.open(folder.url), work)

    def _reconcile(self, update: Update, work: Work) -> None:
        """Enter the files that the archive holds under their present names and stamps.

        To a study's archive, new files are appended. Records that changed or went start it again.
        """
        matches = recognised(self.files, update.files)
        notes = {file.checksum: update.files[location].notes for location, file in matches.items()}
        if not self.standing:
            lost = [held for location, held in update.files.items() if location not in matches]
            if not matches or any(map(has_records, lost)) or not is_whole(update.folder):
                self.start_afresh(update, work, {*matches, *(file.location for file in self.files)})
                return
            update.files, update.network = {}, Network()
        for file in self.files:
            if file.checksum in notes:
                update.files[file.location] = _entry(file, notes[file.checksum])

    def _due(self, update: Update) -> list[SourceFile]:
        """The files that are new or changed, and those of an ingest that was interrupted."""
        files = {file.location: file for file in self.files}
        unfinished = sorted(set(update.unfinished_files) - files.keys())
        resumed = [file for location in unfinished for file in matching_files(location)]
        if resumed:
            files |= {f.location: f for f in with_checksums(resumed, update.folder / LEDGER)}
        if gone := [location for location in unfinished if location not in files]:
            caution(FILES_GONE, files=", ".join(gone))
        held = {(location, entry.checksum) for location, entry in update.files.items()}
        return [
            file
            for location, file in sorted(files.items())
            if self.repair or (location, file.checksum) not in held
        ]

    def _store(
        self, surveys: Mapping[Source, Survey], update: Update, work: Work, copies: Folder
    ) -> list[str]:
        """Store the days. Returns what is wrong with those that had to be left as they are."""
        extents, ledger = defaultdict(list), dict(update.files)
        for source, survey in surveys.items():
            update.files[source.file.location] = _entry(source.file, survey.notes)
            for extent in survey.extents:
                for day in range(extent.start_ns // DAY_NS, -(-extent.end_ns // DAY_NS)):
                    extents[extent.channel, day].append((source, extent))
        cells = {*extents, *update.unfinished_cells, *(update.days if self.repair else ())}
        self._require_records(update, {channel for channel, _ in [*cells, *update.days]})
        if not cells:
            return []
        files = [source.file for source in surveys]
        token = update.begin((files, self.repair), [file.location for file in files], cells)
        jobs = [
            DayJob(
                cell=cell,
                indexed=update.days.pop(cell, None),
                resume=cell in update.unfinished_cells,
                extents=tuple(extents[cell]),
            )
            for cell in sorted(cells, key=lambda cell: cell[::-1])
        ]
        parts = work.map(store_day, jobs, update.folder, copies, self.repair, token)
        damaged = {}
        for job, part in zip(jobs, parts, strict=True):
            result = part.load()
            update.add(result)
            if damage := str(result["damage"]):
                damaged[damage] = job
            for location, note in json.loads(str(result["notes"])):
                held = update.files[location]
                update.files[location] = held._replace(notes=sorted({*held.notes, note}))
        if damaged and not self.standing:  # its files are all at hand, so the stage starts afresh
            for job in damaged.values():
                update.folder.remove(shard_path(*job.cell))
            raise DamagedError(f"{update.folder} has a damaged day")
        for location in {s.file.location for job in damaged.values() for s, _ in job.extents}:
            del update.files[location]  # so that the next ingest takes it up again
            if location in ledger:
                update.files[location] = ledger[location]
        return list(damaged)

    def _require_records(self, update: Update, channels: set[str]) -> None:
        if not channels:
            notes = [
                f"{name}: {note}" for name, held in update.files.items() for note in held.notes
            ]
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
        if unknown := sorted(self.clocks.keys() - set(names)):
            caution(DRIFT_WITHOUT_RECORDS, names=", ".join(unknown), stations=", ".join(names))

    def _describe_stations(self, update: Update, work: Work) -> None:
        known = update.network
        given = {station.code for station in self.stations}
        others = (station for station in known.stations if station.code not in given)
        described = {mounting.channel for mounting in self.mountings}
        kept = (mounting for mounting in known.mountings if mounting.channel not in described)
        update.network = replace(
            known,
            mountings=(*kept, *self.mountings),
            stations=(*others, *self.stations),
            clocks={**known.clocks, **self.clocks},
            counts_per_m_s=self.counts_per_m_s or known.counts_per_m_s,
        )
        archive = Archive.of_index(update.folder, update.index())
        if not archive.channels:
            raise InputError("no samples could be decoded from these files; check them")
        placed = {station.code for station in archive.stations}
        if placed and (unplaced := sorted(set(archive.station_names) - placed)):
            caution(STATIONS_UNPLACED, stations=", ".join(unplaced))
        if self.trusted_clock:
            estimates = estimated_clocks(archive, self.trusted_clock, work)
            update.network = replace(update.network, clocks={**update.network.clocks, **estimates})

    def _report_skipped(self, update: Update, work: Work) -> None:
        notes = [(f.location, note) for f in self.files for note in update.files[f.location].notes]
        work.write_table("skipped", pd.DataFrame(notes, columns=["file", "note"]))
        if notes:
            shown, more = notes[:_NOTES_SHOWN], ", ..." if len(notes) > _NOTES_SHOWN else ""
            english = ", ".join(f"{place} ({note})" for place, note in shown)
            russian = ", ".join(f"{place} ({translated(note).russian})" for place, note in shown)
            caution(FILES_SKIPPED, files=Words(english + more, russian + more))


def _entry(file: SourceFile, notes: list[str]) -> IngestedFile:
    return IngestedFile(size=file.size, stamp=file.stamp, notes=notes, checksum=file.checksum)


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
