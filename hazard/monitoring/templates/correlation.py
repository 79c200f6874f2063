"""The sum over channels of a template's running correlation with continuous records."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from hazard.monitoring.segments import runs

Singles = NDArray[np.float32]

LONGEST_WINDOW = 768  # samples; a longer one leaves little of each block of 1024
PATTERNS_AT_ONCE = 4  # share each fetch from memory, while their sums still fit the cache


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

        from hazard.monitoring.templates._kernels import BLOCKS, LANES, SIZE, aligned_zeros, lay_out

        channels, self._count = records.shape
        self._tile = BLOCKS * (SIZE - length + 1)
        tiles = -(-self._count // self._tile)
        self._spectra = aligned_zeros(tiles * channels * SIZE * BLOCKS).reshape(tiles, channels, -1)
        self._scales = aligned_zeros(tiles * channels * self._tile).reshape(tiles, channels, -1)
        self.live = np.zeros(records.shape, bool)  # where a window has a correlation
        self._has_records = np.zeros((tiles, channels), bool)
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
                self._has_records[tile, channel] = True
                lay_out(samples[start:], whole[start:], length, blocks, self._scales[tile, channel])
                spectra = fft.fft(blocks.view(np.complex64)[..., 0]).T[_digit_reversal(SIZE)]
                rows = self._spectra[tile, channel].reshape(SIZE, BLOCKS)
                rows[:, :LANES], rows[:, LANES:] = spectra.real, spectra.imag
            live = self._scales[:, channel].reshape(tiles, -1, BLOCKS) > 0
            self.live[channel] = live.transpose(0, 2, 1).reshape(-1)[: self._count]
        self._dead = [runs(~row) for row in self.live]

    def sums(self, patterns: Sequence[Pattern]) -> list[Singles]:
        """For each pattern, the sum of its windows' coefficients if it starts at each sample."""
        return [
            row
            for first in range(0, len(patterns), PATTERNS_AT_ONCE)
            for row in self._sums(patterns[first : first + PATTERNS_AT_ONCE])
        ]

    def counts(self, pattern: Pattern) -> Singles:
        """How many windows each sample of the pattern's sum holds."""
        counts = np.full(self._count, len(pattern.channels), np.float32)
        for channel, delay in zip(pattern.channels, pattern.delays.tolist(), strict=True):
            for start, stop in self._dead[channel]:
                end = self._count if stop == self._count else max(stop - delay, 0)
                counts[max(start - delay, 0) : end] -= 1
        return counts

    def _sums(self, patterns: Sequence[Pattern]) -> Singles:
        from scipy import fft

        from hazard.monitoring.templates._kernels import SIZE, add_correlations

        channels = np.concatenate([pattern.channels for pattern in patterns])
        delays = np.concatenate([pattern.delays for pattern in patterns])
        owners = np.repeat(range(len(patterns)), [len(pattern.delays) for pattern in patterns])
        order, lead = np.argsort(channels, kind="stable"), delays.max()
        windows = np.column_stack([channels, owners, lead - delays])[order]
        shapes = np.concatenate([pattern.shapes for pattern in patterns])[order]
        spectra = fft.fft(shapes, SIZE, norm="forward")
        filters = spectra.conj().take(_digit_reversal(SIZE), axis=1)
        sums = np.zeros((len(patterns), lead + len(self._spectra) * self._tile), np.float32)
        for tile in np.flatnonzero(self._has_records[:, channels].any(axis=1)).tolist():
            spectra, scales, first = self._spectra[tile], self._scales[tile], tile * self._tile
            add_correlations(spectra, scales, windows, filters, _twiddles(SIZE), first, sums)
        return sums[:, lead : lead + self._count]


@cache
def _twiddles(size: int) -> NDArray[np.complex64]:
    return np.exp(2j * np.pi * np.arange(size) / size).astype(np.complex64)


@cache
def _digit_reversal(size: int) -> NDArray[np.int64]:
    digits = (size.bit_length() - 1) // 2
    return np.arange(size).reshape((4,) * digits).T.ravel()
