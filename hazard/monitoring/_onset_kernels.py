"""Following a station's noise, and finding where signals rise out of it."""

import numpy as np
from numpy.typing import NDArray

from hazard._jit import kernel

BLOCK, LENGTH, PEAK, RISE = COLUMNS = range(4)


@kernel
def trailing_noise(function: NDArray, group: int, groups: int, recent: float, out: NDArray) -> None:
    """A channel's noise for each group of blocks, from the means of the groups before it.

    It is their median, or `recent` times the larger of the last two if that is less, as it is in
    a fading coda. The group just before is left out, since a signal may begin in it. Without two
    groups to go by it is NaN.
    """
    means = np.empty(len(out), np.float32)
    for index in range(len(out)):
        total = np.float32(0)
        for block in range(index * group, (index + 1) * group):
            total += function[np.uint64(block)]
        means[index] = total / group if np.isfinite(total) else np.inf
    ordered = np.full(groups + 1, np.inf, np.float32)
    held, absent = 0, np.float32(np.inf)
    for index in range(len(out)):
        entering = means[index - 2] if index >= 2 else absent
        leaving = means[index - groups - 2] if index >= groups + 2 else absent
        held += int(np.isfinite(entering)) - int(np.isfinite(leaving))
        _replace(ordered, leaving, entering)
        out[index] = ordered[held // 2] if held >= 2 else np.nan
        if index >= 3 and np.isfinite(means[index - 2] + means[index - 3]):
            out[index] = min(out[index], recent * max(means[index - 2], means[index - 3]))


@kernel
def _replace(ordered: NDArray, leaving: np.float32, entering: np.float32) -> None:
    """Exchange one of some ascending values, which infinity pads, with no branch to mispredict."""
    below = np.float32(-np.inf)
    for place in range(len(ordered) - 1):
        kept = ordered[np.uint64(place + (ordered[place] >= leaving))]
        ordered[place], below = min(max(below, entering), kept), kept


@kernel
def find_onsets(
    function: NDArray,
    noise: NDArray,
    group: int,
    needed: int,
    levels: tuple[float, float, float, float],
    lengths: tuple[int, int, int],
    out: NDArray,
) -> int:
    """Fill the rows of `out` with a station's onsets, and return their number.

    `levels` are the ratios that begin a signal, that end it, that make a fresh rise within one,
    and that dwarf its opening. `lengths` are the blocks of a lull, of the look back for a rise,
    and of the longest signal.
    """
    on, off, fresh, dwarfing = levels
    lull, look_back, longest = lengths
    count = function.shape[1]
    loud = _loud_blocks(function, noise, group, on)
    scratch = np.empty(len(function))
    n_onsets, last_loud, last_onset = 0, -count, -count
    for block in range(count):
        if not loud[block]:
            continue
        before = noise[:, block // group]
        if not _ratio(function[:, block], before, needed, scratch) > on:
            continue
        is_first, last_loud = block - last_loud > lull, block
        window = function[:, max(block - look_back, 0) : min(block + lull, count)]
        start = min(block, look_back)
        earlier = 1.0
        for other in range(start):
            earlier = max(earlier, _ratio(window[:, other], before, needed, scratch))
        now = _ratio(window[:, start], before, needed, scratch)
        if not is_first and (now < fresh * earlier or block - last_onset <= lull):
            continue
        peak, opening, end = now, now, block
        for other in range(block + 1, min(block + longest, count)):
            if other - end > lull:
                break
            ratio = _ratio(function[:, other], before, needed, scratch)
            if ratio > dwarfing * opening and other - block <= 2 * look_back:
                end = -1  # noise, or the first sample or two, before a far larger onset
                break
            if ratio > off:
                peak, end = max(peak, ratio), other
                opening = peak if other - block < lull // 2 else opening
        if end < 0:
            continue
        out[n_onsets, BLOCK], out[n_onsets, LENGTH] = block, end + 1 - block
        out[n_onsets, PEAK], out[n_onsets, RISE] = peak, opening / earlier
        n_onsets, last_onset = n_onsets + 1, block
    return n_onsets


@kernel
def _loud_blocks(function: NDArray, noise: NDArray, group: int, ratio: float) -> NDArray:
    """Where any channel is above so many times its noise."""
    loud = np.zeros(function.shape[1], np.bool_)
    for channel in range(len(function)):
        for index in range(noise.shape[1]):
            limit = ratio * noise[channel, index]
            for block in range(index * group, (index + 1) * group):
                if function[channel, np.uint64(block)] > limit:
                    loud[block] = True
    return loud


@kernel
def _ratio(values: NDArray, noise: NDArray, needed: int, ordered: NDArray) -> float:
    """The ratio to the noise that `needed` channels reach, or all that are recording."""
    held = 0
    for channel in range(len(values)):
        ratio = values[channel] / noise[channel]
        if np.isfinite(ratio):
            place = held
            while place and ordered[place - 1] < ratio:
                ordered[place] = ordered[place - 1]
                place -= 1
            ordered[place] = ratio
            held += 1
    return ordered[min(needed, held) - 1] if held else 0.0
