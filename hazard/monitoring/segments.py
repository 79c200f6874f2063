"""Unbroken runs of samples, and how those of one channel fit together.

Times are whole nanoseconds since 1970 in UTC, with no leap seconds. The samples of a leap second
therefore overlap those after it, and both are kept.
"""

import math
import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

SECOND_NS = 10**9
DAY_S = 86_400
DAY_NS = DAY_S * SECOND_NS

_ROUNDING_NS = 2
_NEARLY_EQUAL_RATES = 1e-4
# A straight line across so short a gap hides no onset, and makes none.
_BRIDGED_S, _BRIDGED_SAMPLES = 0.1, 5


@dataclass(frozen=True, eq=False)
class Segment:
    """Evenly spaced samples of the channel NET.STA.LOC.CHA, as they were recorded.

    Parameters
    ----------
    start_ns
        The time of the first sample, in nanoseconds since 1970 in UTC.
    rate_hz, samples
        The sampling rate, and the counts in their recorded type.
    """

    channel: str
    start_ns: int
    rate_hz: float
    samples: NDArray

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def end_ns(self) -> int:
        """When the sample after the last one is due."""
        return self.time_ns(len(self))

    def time_ns(self, index: int) -> int:
        """The time of a sample."""
        return self.start_ns + round(index * SECOND_NS / self.rate_hz)

    def position(self, time_ns: int) -> float:
        """A time as a fractional index of the samples."""
        return (time_ns - self.start_ns) * self.rate_hz / SECOND_NS

    def index_from(self, time_ns: int) -> int:
        """The index of the first sample at or after a time, from 0 to the length."""
        return min(max(math.ceil(self.position(time_ns - _ROUNDING_NS)), 0), len(self))

    def part(self, first: int, stop: int | None = None) -> "Segment":
        """The samples from index `first` up to `stop`, without a copy."""
        return Segment(self.channel, self.time_ns(first), self.rate_hz, self.samples[first:stop])

    def between(self, start_ns: int, end_ns: int) -> "Segment":
        """The samples from one time up to, and not including, another."""
        return self.part(self.index_from(start_ns), self.index_from(end_ns))

    def shifted(self, shift_ns: int) -> "Segment":
        """The same samples, later by a time."""
        return replace(self, start_ns=self.start_ns + shift_ns)


def without_duplicates(segments: Iterable[Segment]) -> list[Segment]:
    """One channel's segments in time order, with samples that were given twice kept once.

    Overlaps that disagree are all kept. The result does not depend on the order of the input.
    """
    kept: list[Segment] = []
    current: list[Segment] = []
    for segment in _in_order(segments):
        current = [earlier for earlier in current if earlier.end_ns > segment.start_ns]
        parts = [segment]
        for earlier in current:
            parts = [rest for part in parts for rest in _not_in(part, earlier)]
        current += parts
        kept += parts
    return _chained(_in_order(kept), lambda _: _ROUNDING_NS)


def joined(segments: Iterable[Segment]) -> list[Segment]:
    """Segments made as long as can be, with no sample moved by half an interval or more."""
    return _chained(without_duplicates(segments), lambda rate_hz: 0.5 * SECOND_NS / rate_hz)


def without_overlaps(segments: Iterable[Segment]) -> list[Segment]:
    """Segments with one sample for any time: where two disagree, the one that began first."""
    kept: list[Segment] = []
    for segment in joined(segments):
        if kept:
            segment = segment.part(max(round(segment.position(kept[-1].end_ns)), 0))
        if len(segment):
            kept.append(segment)
    return kept


def bridged(segments: Iterable[Segment]) -> list[Segment]:
    """Segments without overlaps, joined by a straight line across any gap of a few samples."""
    chains: list[list[Segment]] = []
    for segment in without_overlaps(segments):
        if chains and _same_rate(segment, last := chains[-1][-1]):
            missing = round(last.position(segment.start_ns)) - len(last)
            off_grid = chains[-1][0].position(segment.start_ns) % 1
            if missing <= _longest_bridge(last.rate_hz) and abs(off_grid - 0.5) > 0.25:
                line = np.linspace(last.samples[-1], segment.samples[0], missing + 2)[1:-1]
                chains[-1] += [replace(last, samples=line.astype(last.samples.dtype)), segment]
                continue
        chains.append([segment])
    return [_concatenated(chain) for chain in chains]


def bridged_samples(samples: NDArray, rate_hz: float) -> NDArray[np.float64]:
    """Samples with a straight line in place of any run of a few NaN.

    >>> bridged_samples(np.array([1, np.nan, 3, np.nan]), 100).tolist()
    [1.0, 2.0, 3.0, nan]
    """
    samples = samples.astype(float)
    for first, stop in runs(np.isnan(samples)):
        if first and stop < len(samples) and stop - first <= _longest_bridge(rate_hz):
            line = np.linspace(samples[first - 1], samples[stop], stop - first + 2)
            samples[first:stop] = line[1:-1]
    return samples


def finite_parts(segment: Segment) -> list[Segment]:
    """A segment cut at the NaN and infinite values that some files hold for missing samples."""
    if segment.samples.dtype.kind != "f":
        return [segment]
    return [segment.part(first, stop) for first, stop in runs(np.isfinite(segment.samples))]


def runs(flags: NDArray[np.bool_]) -> list[list[int]]:
    """The first index of each run of true values, and the index after its last.

    >>> runs(np.array([True, True, False, True]))
    [[0, 2], [3, 4]]
    """
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges.reshape(-1, 2).tolist()


def _longest_bridge(rate_hz: float) -> int:
    return max(round(_BRIDGED_S * rate_hz), _BRIDGED_SAMPLES)


def _in_order(segments: Iterable[Segment]) -> list[Segment]:
    def extent(segment: Segment) -> tuple[int, int, float, str]:
        return segment.start_ns, -len(segment), segment.rate_hz, segment.samples.dtype.str[::-1]

    filled = [segment for segment in segments if len(segment)]
    if len({extent(segment) for segment in filled}) < len(filled):
        filled.sort(key=lambda segment: zlib.crc32(np.ascontiguousarray(segment.samples).data))
    return sorted(filled, key=extent)


def _not_in(segment: Segment, earlier: Segment) -> list[Segment]:
    """What is left of a segment once a copy of samples in an earlier one is taken out."""
    lag = round(earlier.position(segment.start_ns))
    first, stop = max(-lag, 0), min(len(earlier) - lag, len(segment))
    if first >= stop or not _same_rate(segment, earlier):
        return [segment]
    if not np.array_equal(segment.samples[first:stop], earlier.samples[first + lag : stop + lag]):
        return [segment]
    return [part for part in (segment.part(0, first), segment.part(stop)) if len(part)]


def _same_rate(one: Segment, other: Segment) -> bool:
    return abs(one.rate_hz / other.rate_hz - 1) < _NEARLY_EQUAL_RATES


def _chained(ordered: list[Segment], tolerance_ns: Callable[[float], float]) -> list[Segment]:
    """Join each segment to the first chain on whose sample times both its ends fall."""
    chains: list[list[Segment]] = []
    open_counts: dict[int, int] = {}
    for segment in ordered:
        for index, count in list(open_counts.items()):
            head = chains[index][0]
            tolerance = tolerance_ns(head.rate_hz)
            lateness = segment.start_ns - head.time_ns(count)
            if lateness > tolerance:
                del open_counts[index]
            elif (
                -lateness <= tolerance
                and abs(segment.end_ns - head.time_ns(count + len(segment))) <= tolerance
                and _same_rate(segment, head)
                and segment.samples.dtype == head.samples.dtype
            ):
                chains[index].append(segment)
                open_counts[index] += len(segment)
                break
        else:
            open_counts[len(chains)] = len(segment)
            chains.append([segment])
    return [_concatenated(chain) for chain in chains]


def _concatenated(chain: list[Segment]) -> Segment:
    if len(chain) == 1:
        return chain[0]
    return replace(chain[0], samples=np.concatenate([part.samples for part in chain]))
