"""The pass over the waveforms: a task for each station and stretch of time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, starmap
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from hazard import InputError
from hazard._cautions import caution
from hazard._units import Floats
from hazard.monitoring.characteristic import Characteristic
from hazard.monitoring.clocks import Clock
from hazard.monitoring.detector import StationFunction
from hazard.monitoring.directions import Dips
from hazard.monitoring.segments import DAY_NS, SECOND_NS
from hazard.monitoring.stations import event_channels, matching_channels
from workflows.stages.detect.cautions import SLOW_CHANNELS
from workflows.storage.archive import Archive
from workflows.storage.archive.archive import read_channel
from workflows.storage.archive.days import ChannelDay
from workflows.storage.folder import Folder
from workflows.storage.parts import Part

# So many samples are decoded at a time, which keeps them in the processor's cache.
_SAMPLES_AT_ONCE = 1_500_000
_LEAST_BLOCKS = 100  # at a time, so that the filter's lead-in stays a small share of the work


@dataclass(frozen=True)
class Stretch:
    """Blocks of one station. Its key holds only the days that they depend on."""

    station: str
    blocks: tuple[int, int]
    days: tuple[ChannelDay, ...]
    folder: Folder = field(compare=False)


class ScannedBlocks(TypedDict):
    """The characteristic function ``values[channel, block]``, from the block `first` on."""

    first: NDArray[np.int64]
    channels: NDArray[np.str_]
    values: NDArray[np.float32]


def stretches(
    archive: Archive, function: Characteristic, patterns: Sequence[str], length_ns: int
) -> list[Stretch]:
    """The recorded time in order, cut at whole multiples of a length."""
    days = _scanned_days(archive, function, patterns)
    recorded = {
        (index, archive.station_of[entry.channel])
        for entry in days
        for index in range(entry.start_ns // length_ns, -(-entry.end_ns // length_ns))
    }
    touching = defaultdict(list)
    for entry in days:
        first_ns, last_ns = entry.start_ns - function.lead_ns, entry.end_ns + function.lead_ns
        for index in range(first_ns // length_ns, -(-last_ns // length_ns)):
            touching[index, archive.station_of[entry.channel]].append(entry)

    def edge(index: int) -> int:
        return index * length_ns // function.block_ns

    return [
        Stretch(name, (edge(index), edge(index + 1)), (*touching[index, name],), archive.folder)
        for index, name in sorted(recorded)
    ]


def scan(stretch: Stretch, function: Characteristic) -> ScannedBlocks:
    """The characteristic function of a stretch, over the blocks with records."""
    block_ns = function.block_ns
    first = max(stretch.blocks[0], min(entry.start_ns for entry in stretch.days) // block_ns)
    stop = min(stretch.blocks[1], max(entry.end_ns for entry in stretch.days) // block_ns + 1)
    channels = sorted({entry.channel for entry in stretch.days})
    values = np.empty((len(channels), max(stop - first, 0)), np.float32)
    for channel, row in zip(channels, values, strict=True):
        days = [entry for entry in stretch.days if entry.channel == channel]
        for blocks in _pieces(range(first, stop), days[0].rate_hz, function):
            columns = slice(blocks.start - first, blocks.stop - first)
            row[columns] = _values(stretch.folder, days, blocks, function)
    return ScannedBlocks(first=np.array(first), channels=np.array(channels), values=values)


def joined_function(
    parts: Sequence[Part], blocks: range, function: Characteristic, clock: Clock, dips_deg: Dips
) -> StationFunction:
    """A station's function over some blocks, from the parts that `scan` left."""
    loaded = [part.load() for part in parts]
    channels = sorted({name for arrays in loaded for name in arrays["channels"].tolist()})
    values = np.full((len(channels), len(blocks)), np.nan, np.float32)
    for arrays in loaded:
        lag = int(arrays["first"]) - blocks.start
        shared = arrays["values"][:, max(-lag, 0) : max(len(blocks) - lag, 0)]
        rows = [channels.index(name) for name in arrays["channels"]]
        values[rows, max(lag, 0) : max(lag, 0) + shared.shape[1]] = shared
    start_s = blocks.start * function.block_ns / SECOND_NS
    return StationFunction(values, start_s, tuple(channels), clock, dips_deg)


def _values(
    folder: Folder, days: Sequence[ChannelDay], blocks: range, function: Characteristic
) -> Floats:
    """The samples are let go on return, so that the next piece gets memory that is in the cache."""
    start_ns = blocks.start * function.block_ns - function.lead_ns
    end_ns = (blocks.stop + 2) * function.block_ns
    return function.values(read_channel(folder, days, start_ns, end_ns), blocks)


def _pieces(blocks: range, rate_hz: float, function: Characteristic) -> Iterator[range]:
    """The blocks that are filtered at a time.

    Those that depend on samples across a midnight go apart, since two days are joined by a copy.
    """
    at_once = max(round(_SAMPLES_AT_ONCE / rate_hz / function.block_s), _LEAST_BLOCKS)
    margin, per_day = function.lead_ns // function.block_ns + 1, DAY_NS // function.block_ns
    midnight = blocks.start - blocks.start % per_day
    cuts = {*blocks[::at_once], midnight + margin, midnight + per_day - margin}
    edges = [*sorted(cut for cut in cuts if cut in blocks), blocks.stop]
    return starmap(range, pairwise(edges))


def _scanned_days(
    archive: Archive, function: Characteristic, patterns: Sequence[str]
) -> list[ChannelDay]:
    chosen = matching_channels(archive.channels, patterns) or event_channels(archive.station_of)
    if not chosen:
        raise InputError("no channel's code names a seismometer; choose channels, as in '*'")
    days = [entry for entry in archive.dated_days if entry.channel in chosen]
    too_slow = sorted({entry.channel for entry in days if not function.suits(entry.rate_hz)})
    days = [entry for entry in days if function.suits(entry.rate_hz)]
    low_hz, high_hz = function.band_hz
    if not days:
        raise InputError(
            f"no channel is sampled fast enough for {low_hz:g} to {high_hz:g} Hz; lower the band"
        )
    if too_slow:
        caution(SLOW_CHANNELS, channels=", ".join(too_slow), low_hz=low_hz, high_hz=high_hz)
    return days
