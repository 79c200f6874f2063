"""The two tasks of an ingest: finding where files hold each channel, and storing its days."""

import json
import tempfile
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import TypedDict

import numpy as np

from hazard import InputError
from hazard.formats.waveforms.extents import Extent, Survey, extent_checksum
from hazard.formats.waveforms.files import decode, survey_file
from hazard.monitoring.segments import DAY_NS
from workflows.errors import RunError
from workflows.fingerprint import fingerprint
from workflows.stages.archive.waveform_files import SourceFile
from workflows.storage.archive.days import ChannelDay
from workflows.storage.archive.merge import Cell, DamagedDayError, merge_day
from workflows.storage.archive.update import IngestedFile, StoredDays, as_result
from workflows.storage.folder import Folder

NO_RECORDS = "skipped: it "
"""Starts the note on a file from which nothing was taken."""


@dataclass(frozen=True)
class Source:
    """An input file, and where workers can read it."""

    file: SourceFile
    url: str

    def copy_name(self) -> str:
        """The name of what a survey copies out of the file."""
        return fingerprint(self.file)


@dataclass(frozen=True, kw_only=True)
class DayJob:
    """A channel's day: its row in the index, if it has one, and the extents to add to it."""

    cell: Cell
    indexed: ChannelDay | None
    resume: bool
    extents: tuple[tuple[Source, Extent], ...]


class Surveyed(TypedDict):
    """The result of `survey_files`."""

    surveys: np.bytes_  # each file's extents and notes, as JSON


class DecodedDay(StoredDays):
    """The result of `store_day`."""

    notes: str  # pairs of a file and what could not be decoded in it, as JSON
    damage: str  # why the day was left as it is, if it was


def survey_files(sources: tuple[Source, ...], copies: Folder) -> Surveyed:
    """The extents of some files, and notes on what is unusable in them, for `surveys_in`."""
    surveys = (_survey(source, copies) for source in sources)
    rows = [([astuple(extent) for extent in survey.extents], survey.notes) for survey in surveys]
    return {"surveys": np.bytes_(json.dumps(rows).encode())}


def surveys_in(result: Surveyed) -> list[Survey]:
    """What `survey_files` found."""
    rows = json.loads(result["surveys"].item())
    return [Survey([Extent(*extent) for extent in extents], notes) for extents, notes in rows]


def store_day(job: DayJob, archive: Folder, copies: Folder, repair: bool, token: str) -> DecodedDay:
    """Decode a day's extents into the archive. The token only sets this update's tasks apart."""
    _, day = job.cell
    segments, notes = [], []
    for source, extent in job.extents:
        decoded, skipped = decode(extent, _content(source, extent, copies))
        segments += [segment.between(day * DAY_NS, (day + 1) * DAY_NS) for segment in decoded]
        notes += [(source.file.location, note) for note in skipped]
    try:
        entry = merge_day(
            archive, job.cell, job.indexed, segments, resume=job.resume, repair=repair
        )
    except DamagedDayError as error:
        return {**as_result([job.indexed]), "notes": "[]", "damage": str(error)}
    return {**as_result([entry]), "notes": json.dumps(notes), "damage": ""}


def has_records(held: IngestedFile) -> bool:
    """Whether a file in the ledger was one of waveforms."""
    return not any(note.startswith(NO_RECORDS) for note in held.notes)


def _survey(source: Source, copies: Folder) -> Survey:
    folder, name = Folder.holding(source.url)
    with folder.local_copy(name) as path, tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, "copy")
        try:
            with draft.open("wb") as copy:
                survey = survey_file(path, copy)
        except InputError as error:
            return Survey(notes=[f"{NO_RECORDS}{error}"])
        if draft.stat().st_size:
            copies.upload(source.copy_name(), draft)
    if not survey.extents and not survey.notes:
        survey.notes.append(f"{NO_RECORDS}holds no waveforms")
    return survey


def _content(source: Source, extent: Extent, copies: Folder) -> bytes:
    folder, name = (copies, source.copy_name()) if extent.copied else Folder.holding(source.url)
    content = folder.read(name, extent.offset, extent.offset + extent.size)
    if extent_checksum(content) != extent.checksum:
        raise RunError(f"{source.file.location} changed while it was being read")
    return content
