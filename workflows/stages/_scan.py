"""The pass over the waveforms: a task for each station and stretch of time."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

import numpy as np

from hazard import InputError
from hazard._cautions import caution
from hazard.monitoring._characteristic import Characteristic
from hazard.monitoring._clocks import Clock
from hazard.monitoring._detector import StationFunction
from hazard.monitoring._segments import SECOND_NS
from hazard.monitoring._stations import component_of
from workflows.storage._folder import Folder
from workflows.storage._parts import Arrays, Part
from workflows.storage.archive import Archive
from workflows.storage.archive._archive import read_channel
from workflows.storage.archive._days import ChannelDay

# So many samples are decoded at a time, which keeps them in the processor's cache.
_SAMPLES_AT_ONCE = 1_500_000


@dataclass(frozen=True)
class Stretch:
    """Blocks of one station. Its key holds only the days that they depend on."""

    station: str
    blocks: tuple[int, int]
    days: tuple[ChannelDay, ...]
    folder: Folder = field(compare=False)


def stretches(
    archive: Archive, function: Characteristic, patterns: Sequence[str], length_ns: int
) -> list[Stretch]:
    """The recorded time in order, cut at whole multiples of a length."""
    days = _scanned_days(archive, function, patterns)
    recorded = {
        (index, archive._names[entry.channel])
        for entry in days
        for index in range(entry.start_ns // length_ns, -(-entry.end_ns // length_ns))
    }
    touching = defaultdict(list)
    for entry in days:
        first_ns, last_ns = entry.start_ns - function.lead_ns, entry.end_ns + function.lead_ns
        for index in range(first_ns // length_ns, -(-last_ns // length_ns)):
            touching[index, archive._names[entry.channel]].append(entry)

    def edge(index: int) -> int:
        return index * length_ns // function.block_ns

    return [
        Stretch(name, (edge(index), edge(index + 1)), (*touching[index, name],), archive._folder)
        for index, name in sorted(recorded)
    ]


def scan(stretch: Stretch, function: Characteristic) -> Arrays:
    """The characteristic function ``values[channel, block]``, over the blocks with records."""
    block_ns, lead_ns = function.block_ns, function.lead_ns
    first = max(stretch.blocks[0], min(entry.start_ns for entry in stretch.days) // block_ns)
    stop = min(stretch.blocks[1], max(entry.end_ns for entry in stretch.days) // block_ns + 1)
    channels = sorted({entry.channel for entry in stretch.days})
    values = np.empty((len(channels), max(stop - first, 0)), np.float32)
    for channel, own in zip(channels, values, strict=True):
        days = [entry for entry in stretch.days if entry.channel == channel]
        at_once = max(round(_SAMPLES_AT_ONCE / days[0].rate_hz / function.block_s), 100)
        for start in range(first, stop, at_once):
            blocks = range(start, min(start + at_once, stop))
            span_ns = blocks.start * block_ns - lead_ns, (blocks.stop + 2) * block_ns
            segments = read_channel(stretch.folder, days, *span_ns)
            own[start - first : blocks.stop - first] = function.values(segments, blocks)
    return {"first": np.array(first), "channels": np.array(channels), "values": values}


def joined_function(
    parts: Sequence[Part], blocks: range, function: Characteristic, clock: Clock
) -> StationFunction:
    """A station's function over some blocks, from the parts that `scan` left."""
    loaded = [part.load() for part in parts]
    channels = sorted({name for each in loaded for name in each["channels"].tolist()})
    values = np.full((len(channels), len(blocks)), np.nan, np.float32)
    for each in loaded:
        lag = int(each["first"]) - blocks.start
        shared = each["values"][:, max(-lag, 0) : max(len(blocks) - lag, 0)]
        rows = [channels.index(name) for name in each["channels"]]
        values[rows, max(lag, 0) : max(lag, 0) + shared.shape[1]] = shared
    start_s = blocks.start * function.block_ns / SECOND_NS
    return StationFunction(values, start_s, tuple(channels), clock)


def _scanned_days(
    archive: Archive, function: Characteristic, patterns: Sequence[str]
) -> list[ChannelDay]:
    chosen = _matching(archive, patterns) if patterns else _ground_motion(archive)
    days = [entry for entry in archive._dated if entry.channel in chosen]
    too_slow = sorted({entry.channel for entry in days if not function.suits(entry.rate_hz)})
    days = [entry for entry in days if function.suits(entry.rate_hz)]
    band = "{:g} to {:g} Hz".format(*function.band_hz)
    if not days:
        raise InputError(f"no channel is sampled fast enough for {band}; lower the band")
    if too_slow:
        caution(f"{', '.join(too_slow[:9])}: not scanned, as the rate is too low for {band}")
    return days


def _ground_motion(archive: Archive) -> set[str]:
    """The seismometers, and the hydrophones of stations that have none."""
    kinds = {channel: component_of(channel) for channel in archive.channels}
    moving = {channel for channel, kind in kinds.items() if kind in ("vertical", "horizontal")}
    served = {archive._names[channel] for channel in moving}
    listening = {name for name, kind in kinds.items() if kind == "pressure"}
    chosen = moving | {channel for channel in listening if archive._names[channel] not in served}
    if not chosen:
        raise InputError("no channel's code names a seismometer; choose channels, as in '*'")
    return chosen


def _matching(archive: Archive, patterns: Sequence[str]) -> set[str]:
    chosen: set[str] = set()
    for pattern in patterns:
        found = {
            channel
            for channel in archive.channels
            if fnmatchcase(channel if "." in pattern else channel.split(".")[-1], pattern)
        }
        if not found:
            raise InputError(f"no channel matches {pattern!r}; one is {archive.channels[0]}")
        chosen |= found
    return chosen
