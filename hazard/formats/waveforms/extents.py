"""Where in a file the samples of a channel lie, so that large files are read piece by piece."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import google_crc32c
import numpy as np
from numpy.typing import NDArray

from hazard.monitoring.segments import Segment

BLOCK_BYTES = 16 * 2**20  # a channel's day at 100 Hz is usually less, and then needs no joining
MINISEED = "miniseed"


@dataclass(frozen=True)
class Extent:
    """A range of bytes with samples of one channel between two times.

    `layout` is "miniseed" for records, or else the NumPy type of a bare array. Where
    `copied` is set, the range is not in the file itself, but in a copy made for quicker reading.
    """

    channel: str
    start_ns: int
    end_ns: int
    rate_hz: float
    layout: str
    offset: int
    size: int
    checksum: int
    copied: bool = False


@dataclass
class Survey:
    """What a file holds, and a note on each part of it that cannot be used."""

    extents: list[Extent] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def array_extents(segment: Segment, offset: int, copied: bool = False) -> Iterator[Extent]:
    """The extents of a segment whose samples are stored as a bare array from `offset`."""
    width = segment.samples.itemsize
    for first in range(0, len(segment), BLOCK_BYTES // width):
        part = segment.part(first, first + BLOCK_BYTES // width)
        yield Extent(
            channel=part.channel,
            start_ns=part.start_ns,
            end_ns=part.end_ns,
            rate_hz=part.rate_hz,
            layout=part.samples.dtype.str,
            offset=offset + first * width,
            size=part.samples.nbytes,
            checksum=extent_checksum(np.ascontiguousarray(part.samples)),
            copied=copied,
        )


def extent_checksum(content: bytes | memoryview | NDArray) -> int:
    """What shows that an extent's bytes are still those that were surveyed."""
    return google_crc32c.value(np.frombuffer(content, np.uint8))


def channel_name(*codes: str) -> str:
    """NET.STA.LOC.CHA from its four codes, with what could not stand in a path replaced.

    >>> channel_name("XX", "OB/1 ", "", "S Z")
    'XX.OB_1..S_Z'
    """
    return ".".join(
        "".join(
            letter if letter.isalnum() or letter == "-" else "_" for letter in code.strip(" \0")
        )
        for code in codes
    )
