"""The sum over channels of a template's running correlation with continuous records."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

Singles = NDArray[np.float32]

LONGEST_WINDOW = 768  # samples; a longer one leaves little of each block of 1024


@dataclass(frozen=True, eq=False)
class Pattern:
    """``shapes[i]`` is sought on the row ``channels[i]``, ``delays[i]`` samples after the start."""

    shapes: Singles
    channels: NDArray[np.int64]
    delays: NDArray[np.int64]


def unit_shapes(windows: NDArray) -> Singles:
    """Each row with zero mean and unit norm."""
    centred = windows - windows.mean(axis=-1, keepdims=True, dtype=float)
    return (centred / np.linalg.norm(centred, axis=-1, keepdims=True)).astype(np.float32)


def whole_windows(recorded: NDArray[np.bool_], length: int) -> NDArray[np.bool_]:
    """Whether all of the window that starts at each sample was recorded.

    >>> whole_windows(np.array([1, 1, 1, 0, 1, 1], bool), 2).astype(int).tolist()
    [1, 1, 0, 0, 1, 0]
    """
    whole = recorded.copy()
    ends = np.flatnonzero(recorded[:-1] & ~recorded[1:]) + 1
    for end in (*ends, len(recorded)):
        whole[max(end - length + 1, 0) : end] = False
    return whole


class Correlator:
    """Records [channel, sample], with NaN in their gaps, made ready for windows of one length.

    The method is overlap-save. A pattern's result does not depend, even in its last bit, on the
    other patterns or channels.
    """

    def __init__(self, records: Singles, length: int) -> None:
        from scipy import fft

        from hazard.monitoring.templates._kernels import BLOCKS, LANES, SIZE, lay_out

        channels, self._count = records.shape
        self._tile = BLOCKS * (SIZE - length + 1)
        tiles = -(-self._count // self._tile)
        self._spectra = np.zeros((tiles, channels, SIZE * BLOCKS), np.float32)
        self._scales = np.zeros((tiles, channels, self._tile), np.float32)
        self.live = np.zeros(records.shape, bool)  # where a window has a correlation
        samples = np.zeros(tiles * self._tile + SIZE, np.float32)
        whole = np.zeros(len(samples), bool)
        blocks = np.empty((LANES, SIZE, 2), np.float32)
        for channel, record in enumerate(records):
            recorded = np.isfinite(record)
            samples[: self._count] = np.where(recorded, record, 0)
            whole[: self._count] = whole_windows(recorded, length)
            for tile, start in enumerate(range(0, self._count, self._tile)):
                if not whole[start : start + self._tile].any():
                    continue
                lay_out(samples[start:], whole[start:], length, blocks, self._scales[tile, channel])
                spectra = fft.fft(blocks.view(np.complex64)[..., 0]).T[_digit_reversal(SIZE)]
                rows = self._spectra[tile, channel].reshape(SIZE, BLOCKS)
                rows[:, :LANES], rows[:, LANES:] = spectra.real, spectra.imag
            live = self._scales[:, channel].reshape(tiles, -1, BLOCKS) > 0
            self.live[channel] = live.transpose(0, 2, 1).reshape(-1)[: self._count]
        self._has_records = self._scales.any(axis=2)

    def sums(self, patterns: Sequence[Pattern]) -> list[Singles]:
        """For each pattern, the sum of its windows' coefficients if it starts at each sample."""
        from scipy import fft

        from hazard.monitoring.templates._kernels import SIZE, add_correlations

        twiddles = np.exp(2j * np.pi * np.arange(SIZE) / SIZE).astype(np.complex64)
        spectra = (fft.fft(pattern.shapes, SIZE, norm="forward") for pattern in patterns)
        filters = [each.conj().take(_digit_reversal(SIZE), axis=1) for each in spectra]
        leads = [int(pattern.delays.max()) for pattern in patterns]
        sums = [np.zeros(lead + len(self._spectra) * self._tile, np.float32) for lead in leads]
        for tile, has_records in enumerate(self._has_records):  # outermost, to stay in the cache
            for pattern, conjugates, out in zip(patterns, filters, sums, strict=True):
                if has_records[pattern.channels].any():
                    add_correlations(
                        self._spectra[tile],
                        self._scales[tile],
                        pattern.channels,
                        conjugates,
                        pattern.delays,
                        twiddles,
                        out[tile * self._tile :],
                    )
        return [out[lead : lead + self._count] for lead, out in zip(leads, sums, strict=True)]

    def counts(self, pattern: Pattern) -> NDArray[np.uint8]:
        """How many windows each sample of the pattern's sum holds."""
        counts = np.zeros(self._count, np.uint8)
        for channel, delay in zip(pattern.channels, pattern.delays, strict=True):
            counts[: self._count - delay] += self.live[channel, delay:].view(np.uint8)
        return counts


@cache
def _digit_reversal(size: int) -> NDArray[np.int64]:
    digits = (size.bit_length() - 1) // 2
    return np.arange(size).reshape((4,) * digits).T.ravel()
