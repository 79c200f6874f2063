"""The two tasks of an ingest: finding where files hold each channel, and storing its days."""

import json
import tempfile
import zlib
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any

from hazard import InputError
from hazard.formats.waveforms._extents import Extent, Survey
from hazard.formats.waveforms._files import decode, survey_file
from hazard.monitoring._segments import DAY_NS
from workflows._errors import RunError
from workflows._fingerprint import fingerprint
from workflows.stages._waveform_files import SourceFile
from workflows.storage._folder import Folder
from workflows.storage.archive._days import ChannelDay
from workflows.storage.archive._update import Cell, as_result, merge_day


@dataclass(frozen=True)
class Source:
    """An input file, and where workers can read it."""

    file: SourceFile
    url: str

    def copy_name(self) -> str:
        """The name of what a survey copies out of the file."""
        return fingerprint(self.file)


@dataclass(frozen=True)
class DayJob:
    """A channel's day: its row in the index, if it has one, and the extents to add to it."""

    cell: Cell
    indexed: ChannelDay | None
    resume: bool
    extents: tuple[tuple[Source, Extent], ...]


def survey_files(sources: tuple[Source, ...], copies: Folder) -> dict[str, Any]:
    """The extents of some files, and notes on what is unusable in them, for `surveys_in`."""
    surveys = (_survey(source, copies) for source in sources)
    found = [([astuple(extent) for extent in each.extents], each.notes) for each in surveys]
    return {"surveys": json.dumps(found).encode()}


def surveys_in(result: dict[str, Any]) -> list[Survey]:
    """What `survey_files` found."""
    found = json.loads(result["surveys"].item())
    return [Survey([Extent(*extent) for extent in extents], notes) for extents, notes in found]


def store_day(
    job: DayJob, archive: Folder, copies: Folder, repair: bool, token: str
) -> dict[str, Any]:
    """Decode a day's extents into the archive. The token only sets this update's tasks apart."""
    _, day = job.cell
    segments, notes = [], []
    for source, extent in job.extents:
        decoded, skipped = decode(extent, _content(source, extent, copies))
        segments += [each.between(day * DAY_NS, (day + 1) * DAY_NS) for each in decoded]
        notes += [(source.file.location, note) for note in skipped]
    entry = merge_day(archive, job.cell, job.indexed, segments, resume=job.resume, repair=repair)
    return {**as_result([entry]), "notes": json.dumps(notes)}


def _survey(source: Source, copies: Folder) -> Survey:
    folder, name = Folder.holding(source.url)
    with folder.local_copy(name) as path, tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, "copy")
        try:
            with draft.open("wb") as copy:
                survey = survey_file(path, copy)
        except InputError as error:
            return Survey(notes=[f"skipped: it {error}"])
        if draft.stat().st_size:
            copies.upload(source.copy_name(), draft)
    if not survey.extents and not survey.notes:
        survey.notes.append("skipped: it holds no waveforms")
    return survey


def _content(source: Source, extent: Extent, copies: Folder) -> bytes:
    folder, name = (copies, source.copy_name()) if extent.copied else Folder.holding(source.url)
    content = folder.read(name, extent.offset, extent.offset + extent.size)
    if zlib.crc32(content) != extent.checksum:
        raise RunError(f"{source.file.location} changed while it was being read")
    return content
