"""The characteristic function: one amplitude of the band-passed record for each block of time."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hazard._units import Floats
from hazard.monitoring.segments import SECOND_NS, Segment, bridged

# In periods of the low corner: how long the filter rings, and when its start is forgotten.
_RINGING, _MEMORY = 6, 12
_TOP_OF_RATE = 0.45
_NARROWEST_BAND = 1.25
# A spike or a jump holds about half or all of the energy of the steps around it.
_GLITCH_SHARE = 0.42


@dataclass(frozen=True)
class Characteristic:
    """Blocks count from 1970, so they do not depend on where a record is cut.

    The published function is the largest absolute value in a block. The other is the block's RMS,
    and has no value where the record is flat, or where a spike or a jump makes the filter ring.
    """

    band_hz: tuple[float, float]
    block_s: float
    published: bool

    @property
    def block_ns(self) -> int:
        """The length of a block."""
        return round(self.block_s * SECOND_NS)

    @property
    def lead_ns(self) -> int:
        """How much of the record before a block its value depends on."""
        return round((_RINGING + _MEMORY) / self.band_hz[0] * SECOND_NS) + 3 * self.block_ns

    def suits(self, rate_hz: float) -> bool:
        """Whether a sampling rate holds enough of the band, whose top is lowered to fit it."""
        holds_band = _TOP_OF_RATE * rate_hz >= _NARROWEST_BAND * self.band_hz[0]
        return holds_band and rate_hz * self.block_s >= 2

    def values(self, segments: Iterable[Segment], blocks: range) -> Floats:
        """One channel's function. It is NaN in gaps, and while the filter settles after one."""
        values = np.full(len(blocks), np.nan, np.float32)
        ringing_ns = round(_RINGING / self.band_hz[0] * SECOND_NS)
        for segment in bridged(segments):
            earliest = -(-(segment.start_ns + ringing_ns) // self.block_ns)
            first = max(earliest, blocks.start - ringing_ns // self.block_ns - 2)
            stop = min(segment.end_ns // self.block_ns, blocks.stop + 1)
            start, end = max(first, blocks.start), min(stop, blocks.stop)
            if start < end and self.suits(segment.rate_hz):
                levels = self._of_segment(segment, range(first, stop))
                values[start - blocks.start : end - blocks.start] = levels[
                    start - first : end - first
                ]
        return values

    def _of_segment(self, segment: Segment, blocks: range) -> Floats:
        from hazard.monitoring import _filter_kernels as kernels

        first_ns, per_ns = (
            blocks.start * self.block_ns - segment.start_ns,
            segment.rate_hz / SECOND_NS,
        )
        bounds = kernels.block_bounds(first_ns, self.block_ns, len(blocks), per_ns, len(segment))
        low_hz, high_hz = self.band_hz[0], min(self.band_hz[1], _TOP_OF_RATE * segment.rate_hz)
        poles, gain = butterworth(low_hz / segment.rate_hz, high_hz / segment.rate_hz)
        samples = segment.samples
        samples = np.require(samples, np.int32 if samples.dtype == np.int32 else float, ["C", "W"])
        statistics = np.empty((len(kernels.STATISTICS), len(blocks)))
        lead = round(_MEMORY / low_hz * segment.rate_hz)
        kernels.filtered_blocks(samples, bounds, lead, poles, self.published, statistics)
        if self.published:
            return gain * statistics[kernels.LEVEL]
        ringing = int(_RINGING / low_hz / self.block_s) + 1
        return kernels.unspoilt_rms(statistics, bounds, gain, _GLITCH_SHARE, ringing)


@lru_cache(maxsize=64)
def butterworth(low: float, high: float) -> tuple[Floats, float]:
    """The denominators and the gain of a fourth-order band-pass, with corners in cycles a sample.

    Each section's numerator is 1 - z^-2.
    """
    lower, upper = np.tan(np.pi * low), np.tan(np.pi * high)
    half = np.exp(1j * np.pi * np.array([5, 7]) / 8) * (upper - lower) / 2
    root = np.sqrt(half**2 - lower * upper)
    analogue = np.concatenate([half + root, half - root])
    digital = (1 + analogue) / (1 - analogue)
    gain = (upper - lower) ** 4 / np.prod(np.abs(1 - analogue) ** 2)
    return np.column_stack([-2 * digital.real, np.abs(digital) ** 2]), float(gain)
