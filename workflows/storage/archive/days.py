"""One channel's samples of one day, as a Zarr array that is a single shard.

The shard opens with a line of JSON, which Zarr passes over: the segments, and the size and
checksum of each chunk. The archive's index holds that line's hash. So one whole write replaces a
day, and every byte that is read is checked against the index.
"""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property, lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazard.monitoring.noise import noise_level
from hazard.monitoring.segments import DAY_NS, SECOND_NS, Segment
from workflows.errors import DamagedError
from workflows.fingerprint import checksum
from workflows.storage.archive import chunks
from workflows.storage.archive.chunks import CHUNK
from workflows.storage.folder import Folder

_ABSENT = 2**64 - 1
_CACHED_CHUNKS = 256
_CACHED_READ_CHUNKS = 2


class ChannelDay(NamedTuple):
    """A row of the index. Days count from 1970, and times are by the recorder's clock."""

    channel: str
    day: int
    digest: str
    header_bytes: int
    size_bytes: int
    samples: int
    start_ns: int
    end_ns: int
    rate_hz: float
    recorded_s: float
    gaps: int
    overlap_s: float
    noise_counts: float | None


class _Run(NamedTuple):
    """A segment's place in the array, and the type that its samples came in."""

    position: int
    length: int
    start_ns: int
    rate_hz: float
    dtype: str

    def segment(self, channel: str) -> Segment:
        """A segment with the right times, and no samples to speak of."""
        return Segment(channel, self.start_ns, self.rate_hz, np.broadcast_to(0, self.length))


@dataclass(frozen=True)
class _Header:
    channel: str
    day: int
    packing: str
    runs: list[_Run]
    chunk_bytes: list[int]
    chunk_checksums: list[int]

    @classmethod
    def parse(cls, line: bytes) -> "_Header":
        content = json.loads(line)
        return cls(**{**content, "runs": [_Run(*run) for run in content["runs"]]})

    @cached_property
    def line(self) -> bytes:
        content = {field.name: getattr(self, field.name) for field in fields(self)}
        return json.dumps(content, separators=(",", ":")).encode() + b"\n"

    @cached_property
    def offsets(self) -> list[int]:
        return list(accumulate(self.chunk_bytes, initial=len(self.line)))


def array_path(channel: str, day: int) -> str:
    """Where a channel's day lies in the archive.

    >>> array_path("WM.OBS01..SHZ", 16694)
    '2015-09-16/WM.OBS01..SHZ'
    """
    return f"{np.datetime64(day, 'D')}/{channel}"


def shard_path(channel: str, day: int) -> str:
    """The one object that holds a channel's day."""
    return f"{array_path(channel, day)}/c.0"


def write_day(folder: Folder, segments: Sequence[Segment]) -> ChannelDay:
    """Store one channel's segments, which are in time order and within one day."""
    channel, day = segments[0].channel, segments[0].start_ns // DAY_NS
    packing = _packing(segments)
    runs, on_grid = _placed(segments)
    encoded = _encoded(segments, runs, packing)
    checksums = [int.from_bytes(chunk[-chunks.CHECKSUM_BYTES :], "little") for chunk in encoded]
    header = _Header(channel, day, packing, runs, [len(chunk) for chunk in encoded], checksums)
    places = [
        (offset, size) if size else (_ABSENT, _ABSENT)
        for offset, size in zip(header.offsets, header.chunk_bytes, strict=False)
    ]
    shard = b"".join([header.line, *encoded, chunks.sealed(np.array(places, "<u8").tobytes())])
    folder.write(shard_path(channel, day), shard)
    folder.write(f"{array_path(channel, day)}/zarr.json", _metadata(header, on_grid))
    return _summary(segments, header, len(shard))


def read_day(folder: Folder, entry: ChannelDay, start_ns: int, end_ns: int) -> list[Segment]:
    """A day's samples from one time up to another, from the chunks that hold them."""
    header = _header(folder, entry)
    segments = []
    for run in header.runs:
        whole = run.segment(entry.channel)
        first, stop = whole.index_from(start_ns), whole.index_from(end_ns)
        if first < stop:
            values = _values(folder, entry, run.position + first, run.position + stop)
            samples = values.astype(run.dtype, copy=False)
            segments.append(Segment(entry.channel, whole.time_ns(first), run.rate_hz, samples))
    return segments


def recorded_spans(folder: Folder, entry: ChannelDay) -> list[tuple[int, int]]:
    """The start and end of each of a day's segments, with no sample read."""
    if not entry.gaps:
        return [(entry.start_ns, entry.end_ns)]
    runs = _header(folder, entry).runs
    return [(run.start_ns, run.segment(entry.channel).end_ns) for run in runs]


def read_unindexed_day(folder: Folder, channel: str, day: int) -> list[Segment]:
    """All that a shard holds, checked against itself: it may be newer than the index."""
    path = shard_path(channel, day)
    content = _read(folder, path, None, None)
    try:
        header = _Header.parse(content[: content.index(b"\n")])
    except (ValueError, TypeError, KeyError):
        raise _damaged(folder, path) from None
    if (header.channel, header.day) != (channel, day):
        raise _damaged(folder, path)
    segments = []
    for run in header.runs:
        first, stop = run.position // CHUNK, -(-(run.position + run.length) // CHUNK)
        values = _decoded(folder, header, content[header.offsets[first] :], first, stop)
        samples = values[run.position % CHUNK :][: run.length].astype(run.dtype)
        segments.append(Segment(channel, run.start_ns, run.rate_hz, samples))
    return segments


def is_sound(folder: Folder, entry: ChannelDay) -> bool:
    """Whether every chunk of a day is as it was written."""
    path = shard_path(entry.channel, entry.day)
    try:
        content = _read(folder, path, None, None)
    except DamagedError:
        return False
    if len(content) != entry.size_bytes or checksum(content[: entry.header_bytes]) != entry.digest:
        return False
    header = _Header.parse(content[: entry.header_bytes])
    bounds = zip(header.offsets, [*header.offsets[1:], len(content)], strict=True)
    pieces = (content[start:end] for start, end in bounds if start < end)
    return all(chunks.sealed(piece[: -chunks.CHECKSUM_BYTES]) == piece for piece in pieces)


def _packing(segments: Sequence[Segment]) -> str:
    def are_counts(samples: NDArray) -> bool:
        small = samples.min() > -chunks.COUNT_LIMIT and samples.max() < chunks.COUNT_LIMIT
        return small and (samples.dtype.kind == "i" or np.array_equal(samples, np.rint(samples)))

    if all(are_counts(segment.samples) for segment in segments):
        return chunks.COUNTS
    single = all(segment.samples.dtype == np.float32 for segment in segments)
    return "float32" if single else "float64"


def _placed(segments: Sequence[Segment]) -> tuple[list[_Run], int]:
    """Put segments at their times on the first one's grid, and after it those that do not fit."""
    grid = segments[0]
    positions: dict[int, int] = {}
    end = 0
    for index, segment in enumerate(segments):
        position = round(grid.position(segment.start_ns))
        if position >= end and round(grid.position(segment.end_ns)) == position + len(segment):
            positions[index], end = position, position + len(segment)
    on_grid = end
    for index, segment in enumerate(segments):
        if index not in positions:
            positions[index], end = end, end + len(segment)
    runs = [
        _Run(positions[index], len(each), each.start_ns, each.rate_hz, each.samples.dtype.name)
        for index, each in enumerate(segments)
    ]
    return runs, on_grid


def _encoded(segments: Sequence[Segment], runs: list[_Run], packing: str) -> list[bytes]:
    """Each chunk of the array. One with no samples is empty."""
    pieces = defaultdict(list)
    for segment, run in zip(segments, runs, strict=True):
        for index in range(run.position // CHUNK, -(-(run.position + run.length) // CHUNK)):
            lag = run.position - index * CHUNK
            pieces[index].append((max(lag, 0), segment.samples[max(-lag, 0) : CHUNK - lag]))
    encoded = [b""] * (max(pieces) + 1)
    for index, parts in pieces.items():
        encoded[index] = chunks.encode(_chunk(parts, packing), packing)
    return encoded


def _chunk(parts: list[tuple[int, NDArray]], packing: str) -> NDArray:
    """Samples at their places in a chunk, with the fill value between them."""
    dtype = chunks.stored_type(packing)
    if len(whole := parts[0][1]) == CHUNK:
        return np.require(whole, dtype, ["C", "W", "A"])
    values = np.full(CHUNK, chunks.fill_value(packing), dtype)
    for first, samples in parts:
        values[first : first + len(samples)] = samples
    return values


def _metadata(header: _Header, on_grid: int) -> bytes:
    def stamp(time_ns: int) -> str:
        return f"{np.datetime64(time_ns, 'ns')}Z"

    counts = header.packing == chunks.COUNTS
    attributes: dict[str, Any] = {
        "units": "counts",
        "start": stamp(header.runs[0].start_ns),
        "rate_hz": header.runs[0].rate_hz,
        "samples_on_grid": on_grid,
        "segments": [
            {"index": position, "samples": length, "start": stamp(start_ns), "rate_hz": rate_hz}
            for position, length, start_ns, rate_hz, _ in header.runs
        ],
        **({"_FillValue": chunks.fill_value(header.packing)} if counts else {}),
    }
    shard_shape = [CHUNK * len(header.chunk_bytes)]
    metadata = {
        "zarr_format": 3,
        "node_type": "array",
        "shape": [max(run.position + run.length for run in header.runs)],
        "data_type": chunks.stored_type(header.packing).name,
        "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": shard_shape}},
        "chunk_key_encoding": {"name": "default", "configuration": {"separator": "."}},
        "fill_value": chunks.fill_value(header.packing) if counts else "NaN",
        "codecs": chunks.codecs(header.packing),
        "dimension_names": [f"{header.channel}_sample"],
        "attributes": attributes,
    }
    return json.dumps(metadata).encode()


def _summary(segments: Sequence[Segment], header: _Header, size_bytes: int) -> ChannelDay:
    covered_to_ns, recorded_ns, overlap_ns, gaps = segments[0].start_ns, 0, 0, 0
    for segment in segments:
        slip_ns = segment.start_ns - covered_to_ns
        if abs(slip_ns) * segment.rate_hz > SECOND_NS / 2:
            gaps += slip_ns > 0
            overlap_ns += min(max(-slip_ns, 0), segment.end_ns - segment.start_ns)
        recorded_ns += max(segment.end_ns - max(covered_to_ns, segment.start_ns), 0)
        covered_to_ns = max(covered_to_ns, segment.end_ns)
    noise = noise_level(segments)
    return ChannelDay(
        channel=header.channel,
        day=header.day,
        digest=checksum(header.line),
        header_bytes=len(header.line),
        size_bytes=size_bytes,
        samples=sum(map(len, segments)),
        start_ns=segments[0].start_ns,
        end_ns=covered_to_ns,
        rate_hz=max(segments, key=len).rate_hz,
        recorded_s=recorded_ns / SECOND_NS,
        gaps=gaps,
        overlap_s=overlap_ns / SECOND_NS,
        noise_counts=float(f"{noise:.4g}") if np.isfinite(noise) else None,
    )


@lru_cache(maxsize=1024)
def _header(folder: Folder, entry: ChannelDay) -> _Header:
    path = shard_path(entry.channel, entry.day)
    line = _read(folder, path, 0, entry.header_bytes)
    if checksum(line) != entry.digest:
        raise _damaged(folder, path)
    return _Header.parse(line)


def _values(folder: Folder, entry: ChannelDay, first: int, stop: int) -> NDArray:
    """Positions of the array. Short reads, as around the events of a swarm, share their chunks."""
    indices = range(first // CHUNK, -(-stop // CHUNK))
    if len(indices) > _CACHED_READ_CHUNKS:
        values = _fetched(folder, entry, indices.start, indices.stop)
    else:
        values = np.concatenate([_cached(folder, entry, index, index + 1) for index in indices])
    return values[first % CHUNK :][: stop - first]


def _fetched(folder: Folder, entry: ChannelDay, first: int, stop: int) -> NDArray:
    header = _header(folder, entry)
    path = shard_path(entry.channel, entry.day)
    content = _read(folder, path, header.offsets[first], header.offsets[stop])
    return _decoded(folder, header, content, first, stop)


_cached = lru_cache(maxsize=_CACHED_CHUNKS)(_fetched)


def _decoded(folder: Folder, header: _Header, content: bytes, first: int, stop: int) -> NDArray:
    """Chunks from `first` up to `stop`, out of bytes that begin with the first of them."""
    values = np.empty((stop - first, CHUNK), chunks.stored_type(header.packing))
    stored = np.frombuffer(content, np.uint8)
    for index, out in enumerate(values, first):
        start = header.offsets[index] - header.offsets[first]
        chunk = stored[start : start + header.chunk_bytes[index]][: -chunks.CHECKSUM_BYTES]
        if not len(chunk) or chunks.crc(chunk) != header.chunk_checksums[index]:
            raise _damaged(folder, shard_path(header.channel, header.day))
        chunks.decode(chunk, header.packing, out)
    return values.reshape(-1)


def _read(folder: Folder, path: str, start: int | None, end: int | None) -> bytes:
    try:
        return folder.read(path, start, end)
    except FileNotFoundError:
        raise _damaged(folder, path, "is missing") from None


def _damaged(folder: Folder, path: str, fault: str = "is not as it was written") -> DamagedError:
    return DamagedError(
        f"{folder / path} {fault}; ingest that day's files again with --repair, or run again the "
        "study that made the archive"
    )
