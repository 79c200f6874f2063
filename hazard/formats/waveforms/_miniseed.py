"""miniSEED 2 and 3, read in blocks and with damaged records set aside."""

import os
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from hazard._cautions import Words
from hazard.formats.waveforms import _miniseed_kernels as kernels
from hazard.formats.waveforms.extents import (
    BLOCK_BYTES,
    MINISEED,
    Extent,
    Survey,
    channel_name,
    extent_checksum,
)
from hazard.formats.waveforms.notes import CORRUPT_RECORDS, UNKNOWN_RECORDS, UNREAD_BYTES
from hazard.monitoring.segments import DAY_NS, SECOND_NS, Segment

_SAMPLE_TYPES = {
    kernels.INT16: "i4",
    kernels.INT32: "i4",
    kernels.STEIM1: "i4",
    kernels.STEIM2: "i4",
    kernels.FLOAT32: "f4",
    kernels.FLOAT64: "f8",
}
_TEXT = 0
_RATES_HZ = (1e-4, 1e6)
# A record whose time is off by more than this share of an interval starts a new segment.
_TEAR_SAMPLES = 0.25
_SCATTERED = 6


def is_miniseed(head: bytes, anywhere: bool = False) -> bool:
    """Whether a file's first bytes open with records in encodings that are unpacked here."""
    records, _ = _records(head, len(head) if anywhere else 1)
    return len(records) > 0 and int(records["encoding"][0]) in (*_SAMPLE_TYPES, _TEXT)


def survey_miniseed(file: BinaryIO, copy: BinaryIO | None) -> Survey:
    """List a file's extents, one for each channel and day in each block of it.

    The records of a channel that lie scattered among many others are gathered in `copy`.
    """
    survey = Survey()
    base, size = 0, file.seek(0, os.SEEK_END)
    while block := _block(file, base, size):
        records, consumed = _records(block, min(len(block), BLOCK_BYTES))
        survey.notes += _unread_notes(block, consumed, records, base)
        with_samples = (records["count"] > 0) & (records["encoding"] != _TEXT)
        usable = _usable(records)
        survey.notes += _skipped(_chosen(records, with_samples & ~usable), UNKNOWN_RECORDS)
        survey.extents += _extents(block, _chosen(records, with_samples & usable), base, copy)
        base += consumed
    return survey


def decode_miniseed(extent: Extent, data: bytes) -> tuple[list[Segment], list[str]]:
    """The segments in an extent's bytes, and a note on the records that fail their checks."""
    wanted_days = _day_key(extent.start_ns, extent.end_ns)
    records, _ = _records(data, len(data))
    records = _chosen(records, _usable(records) & (records["count"] > 0))
    records = _chosen(records, _day_key(records["start_ns"], _ends_ns(records)) == wanted_days)
    hashes, firsts = np.unique(records["name_hash"], return_index=True)
    wanted = [_channel(data, records[first]) == extent.channel for first in firsts]
    records = _chosen(records, np.isin(records["name_hash"], hashes[wanted]))
    segments, notes = [], []
    for encoding in np.flatnonzero(np.bincount(records["encoding"])).tolist():
        alike = _chosen(records, records["encoding"] == encoding)
        alike = alike.take(np.argsort(alike["start_ns"], kind="stable"))
        samples = np.empty(alike["count"].sum(), _SAMPLE_TYPES[encoding])
        sound = np.empty(len(alike), bool)
        kernels.unpack_records(np.frombuffer(data, np.uint8), alike, samples.view("i4"), sound)
        segments += _segments(extent.channel, alike, sound, samples)
        notes += _skipped(alike[~sound], CORRUPT_RECORDS, extent.channel)
    return segments, notes


def _block(file: BinaryIO, base: int, size: int) -> bytes:
    """Asking for more than is left would take fresh pages from the system for every file."""
    file.seek(base)
    return file.read(min(BLOCK_BYTES + 2 * kernels.LARGEST_RECORD, size - base))


def _records(block: bytes, stop: int) -> tuple[NDArray, int]:
    records = np.empty(stop // kernels.SMALLEST_RECORD + 2, kernels.RECORD)
    count, consumed = kernels.find_records(np.frombuffer(block, np.uint8), stop, records)
    return records[:count], consumed


def _chosen(records: NDArray, flags: NDArray) -> NDArray:
    """Indexing by the flags would copy field by field, which takes as long as the unpacking."""
    return records if flags.all() else records.compress(flags)


def _usable(records: NDArray) -> NDArray:
    known = np.isin(records["encoding"], list(_SAMPLE_TYPES))
    return known & (records["rate_hz"] >= _RATES_HZ[0]) & (records["rate_hz"] <= _RATES_HZ[1])


def _channel(block: bytes, record: np.void) -> str:
    at = record["offset"] + record["name_offset"]
    name = block[at : at + record["name_size"]].decode("ascii", "replace")
    if record["version"] == 2:
        return channel_name(name[10:], name[:5], name[5:7], name[7:10])
    network, station, location, *channel = [*name.removeprefix("FDSN:").split("_"), "", ""]
    return channel_name(network, station, location, "".join(channel))


def _ends_ns(records: NDArray) -> NDArray:
    lengths_ns = np.rint(records["count"] * (SECOND_NS / records["rate_hz"]))
    return records["start_ns"] + lengths_ns.astype(np.int64)


def _day_key(start_ns: Any, end_ns: Any) -> Any:
    """Tells days apart, and within a day the records that run on past its midnight."""
    day = start_ns // DAY_NS
    return 2 * day + (end_ns > (day + 1) * DAY_NS)


def _extents(block: bytes, records: NDArray, base: int, copy: BinaryIO | None) -> Iterator[Extent]:
    days = _day_key(records["start_ns"], _ends_ns(records))
    order = np.lexsort((days, records["name_hash"]))
    changes = (np.diff(days[order]) != 0) | (np.diff(records["name_hash"][order]) != 0)
    cuts = np.flatnonzero(changes) + 1
    for group in np.split(records.take(order), cuts) if len(records) else ():
        starts, stops = group["offset"], group["offset"] + group["size"]
        content: bytes | memoryview = memoryview(block)[starts[0] : stops[-1]]
        offset, copied = base + int(starts[0]), False
        if copy and len(content) > _SCATTERED * group["size"].sum():
            content = b"".join(block[start:stop] for start, stop in zip(starts, stops, strict=True))
            offset, copied = copy.tell(), True
            copy.write(content)
        yield Extent(
            channel=_channel(block, group[0]),
            start_ns=int(group["start_ns"].min()),
            end_ns=int(_ends_ns(group).max()),
            rate_hz=float(group["rate_hz"][0]),
            layout=MINISEED,
            offset=offset,
            size=len(content),
            checksum=extent_checksum(content),
            copied=copied,
        )


def _segments(channel: str, records: NDArray, sound: NDArray, samples: NDArray) -> list[Segment]:
    """Cut the samples where a record is unsound, or does not follow on from those before it."""
    tears = np.empty(len(records), bool)
    kernels.mark_tears(records, sound, _TEAR_SAMPLES, tears)
    firsts = np.cumsum(records["count"]) - records["count"]
    pieces = zip(records[tears], sound[tears], np.split(samples, firsts[tears][1:]), strict=True)
    return [
        Segment(channel, int(head["start_ns"]), float(head["rate_hz"]), piece)
        for head, is_sound, piece in pieces
        if is_sound
    ]


def _unread_notes(block: bytes, consumed: int, records: NDArray, base: int) -> list[str]:
    """Note the bytes between records, unless they are the blank records that pad a file."""
    starts = np.append(0, records["offset"] + records["size"])
    stops = np.append(records["offset"], consumed)
    holes = [
        (start, stop)
        for start, stop in zip(starts[starts < stops], stops[starts < stops], strict=True)
        if block[start:stop].strip(b" 0123456789\n")
    ]
    if not holes:
        return []
    size = sum(stop - start for start, stop in holes)
    return [UNREAD_BYTES.english.format(size=size, offset=base + holes[0][0])]


def _skipped(records: NDArray, note: Words, channel: str = "") -> list[str]:
    if not len(records):
        return []
    noun = "record" if len(records) == 1 else "records"
    first = np.datetime64(int(records["start_ns"].min()) // SECOND_NS, "s")
    return [note.english.format(count=len(records), records=noun, channel=channel, time=first)]
