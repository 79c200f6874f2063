"""Reading a waveform file of any format: whole, or by the extents that a survey finds."""

import os
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from hazard._cautions import Words, caution
from hazard._errors import InputError, located
from hazard.formats.waveforms._cautions import WAVEFORMS_DAMAGED
from hazard.formats.waveforms._obspy import read_with_obspy, sac_header
from hazard.formats.waveforms._saf import is_saf, read_saf
from hazard.formats.waveforms.extents import BLOCK_BYTES, MINISEED, Extent, Survey, array_extents
from hazard.formats.waveforms.notes import TRUNCATED, translated
from hazard.monitoring.directions import caution_of_missing_verticals
from hazard.monitoring.segments import Segment, finite_parts, joined
from hazard.monitoring.stations import station_names
from hazard.monitoring.windows import StationWindow, station_window

_HEAD_BYTES = 2**20
_SAC_HEADER_BYTES = 632
_SAC_VERSION, _SAC_COUNT = 76, 79


def read_segments(path: str | Path) -> list[Segment]:
    """All that a waveform file holds, by channel and time. Safe to call from several threads.

    Damaged records are left out, with a caution.

    Parameters
    ----------
    path
        miniSEED 2 or 3, SAC, SAF, or any other format that ObsPy reads.

    Returns
    -------
    list of Segment
        One for each unbroken run of a channel, with the samples as the file stores them, which is
        usually in counts.
    """
    try:
        with located(str(path)), Path(path).open("rb") as file:
            segments, notes = _read(Path(path), file)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}; check the path") from None
    if notes:
        said = Words.joined("; ", [translated(note) for note in notes])
        caution(WAVEFORMS_DAMAGED, file=path, notes=said)
    if not segments:
        raise InputError(
            f"{path}: no waveforms found; give miniSEED, SAC, SAF or another ObsPy format"
        )
    by_channel = _grouped(segments, {segment.channel: segment.channel for segment in segments})
    return [segment for parts in by_channel.values() for segment in joined(parts)]


def read_windows(path: str | Path) -> tuple[StationWindow, ...]:
    """Each station of a waveform file, with its components on one grid.

    Parameters
    ----------
    path
        A file as for `read_segments`, which holds a short stretch such as one event.

    Returns
    -------
    tuple of StationWindow
        In the order of the stations' names.
    """
    segments = read_segments(path)
    station_of = station_names(segment.channel for segment in segments)
    caution_of_missing_verticals(station_of)
    by_station = _grouped(segments, station_of)
    windows = (station_window(station, parts) for station, parts in by_station.items())
    return tuple(window for window in windows if window)


def survey_file(path: Path, copy: BinaryIO) -> Survey:
    """Find a file's extents. What cannot be read piece by piece where it lies goes into `copy`."""
    with path.open("rb") as file:
        survey = _survey_in_place(file, copy)
        whole, notes = ([], []) if survey else _read_whole(path, file)
        if whole:
            survey = Survey(notes=notes)
            for segment in whole:
                survey.extents += array_extents(segment, copy.tell(), copied=True)
                copy.write(np.ascontiguousarray(segment.samples).data)
        return survey or _survey_in_place(file, copy, anywhere=True) or Survey()


def _survey_in_place(
    file: BinaryIO, copy: BinaryIO | None = None, anywhere: bool = False
) -> Survey | None:
    """The extents of a miniSEED or SAC file; None for other formats.

    With `anywhere`, miniSEED is recognised even if its first records are destroyed.
    """
    from hazard.formats.waveforms._miniseed import is_miniseed, survey_miniseed

    file.seek(0)
    head = file.read(_HEAD_BYTES)
    if is_miniseed(head, anywhere):
        return survey_miniseed(file, copy)
    if len(head) >= _SAC_HEADER_BYTES:
        for order in "<>":
            words = np.frombuffer(head, f"{order}i4", _SAC_HEADER_BYTES // 4)
            if words[_SAC_VERSION] == 6 and words[_SAC_COUNT] > 0:
                return _survey_sac(file, int(words[_SAC_COUNT]), f"{order}f4")
    return None


def decode(extent: Extent, data: bytes) -> tuple[list[Segment], list[str]]:
    """The segments in the bytes of an extent, and notes on what had to be left out."""
    from hazard.formats.waveforms._miniseed import decode_miniseed

    if extent.layout == MINISEED:
        segments, notes = decode_miniseed(extent, data)
    else:
        stored = np.frombuffer(data, extent.layout)
        samples = stored.astype(stored.dtype.newbyteorder("="), copy=False)
        segments, notes = [Segment(extent.channel, extent.start_ns, extent.rate_hz, samples)], []
    return [part for segment in segments for part in finite_parts(segment)], notes


def _read(path: Path, file: BinaryIO) -> tuple[list[Segment], list[str]]:
    survey = _survey_in_place(file)
    whole, notes = ([], []) if survey else _read_whole(path, file)
    if whole:
        return [part for segment in whole for part in finite_parts(segment)], notes
    survey = survey or _survey_in_place(file, anywhere=True) or Survey()
    segments = []
    for extent in survey.extents:
        file.seek(extent.offset)
        decoded, notes = decode(extent, file.read(extent.size))
        segments += decoded
        survey.notes += notes
    return segments, survey.notes


def _read_whole(path: Path, file: BinaryIO) -> tuple[list[Segment], list[str]]:
    """The segments of a format that cannot be read piece by piece, and notes on what it lacks."""
    file.seek(0)
    head = file.read(_HEAD_BYTES)
    return read_saf(head + file.read(), path.stem) if is_saf(head) else (read_with_obspy(path), [])


def _survey_sac(file: BinaryIO, count: int, layout: str) -> Survey:
    present = min(count, (file.seek(0, os.SEEK_END) - _SAC_HEADER_BYTES) // 4)
    file.seek(0)
    header = sac_header(file)
    survey = Survey()
    if present < count:
        survey.notes.append(TRUNCATED.english.format(kept=present, count=count))
    for first in range(0, present, BLOCK_BYTES // 4):
        offset = file.seek(_SAC_HEADER_BYTES + 4 * first)
        samples = np.frombuffer(file.read(min(4 * (present - first), BLOCK_BYTES)), layout)
        block = replace(header, start_ns=header.time_ns(first), samples=samples)
        survey.extents += array_extents(block, offset)
    return survey


def _grouped(segments: Iterable[Segment], names: dict[str, str]) -> dict[str, list[Segment]]:
    groups = defaultdict(list)
    for segment in segments:
        groups[names[segment.channel]].append(segment)
    return dict(sorted(groups.items()))
