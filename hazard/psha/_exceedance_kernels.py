"""Sums of exceedance rates over ruptures. The normal tail is a polynomial, so loops vectorise."""

import numpy as np

from hazard._jit import kernel
from hazard._units import Floats, Integers

# Least-squares fit of (2 Q(x))^(-1/32) = 1 + x p(x) for x from 0 to 9, highest power first. The
# form is that of Abramowitz and Stegun (1964), 26.2.19.
_TAIL_FIT = (
    9.32225666e-11, -2.79079345e-09, 4.15619428e-08, -2.32743121e-07, 1.37367518e-07,
    2.28487196e-05, -9.07880871e-05, 0.00140567592, 0.0102491656, 0.0249353706,
)  # fmt: skip
_TAIL = tuple(map(np.float32, _TAIL_FIT))
_ZERO, _HALF, _ONE = np.float32(0), np.float32(0.5), np.float32(1)
_LEAST_SIGMA = np.float32(1e-9)
_LANES = 8  # sums are padded to whole vectors
_COLUMNS_AT_ONCE = 64

MOMENTS = 6  # the rate, and its products with magnitude, Rrup, Rjb, depth and epsilon


@kernel(reorder=True, inline=True)
def _tail(x: np.float32) -> np.float32:
    """The probability that a standard normal variable is above x."""
    size = abs(x)
    square = size * size
    fourth = square * square  # Estrin's scheme, whose products need not wait for one another
    high = (_TAIL[0] * size + _TAIL[1]) * size + _TAIL[2]
    middle = (_TAIL[3] * size + _TAIL[4]) * square + (_TAIL[5] * size + _TAIL[6])
    low = (_TAIL[7] * size + _TAIL[8]) * square + (_TAIL[9] * size + _ONE)
    p = (high * fourth + middle) * fourth + low
    p *= p
    p *= p
    p *= p
    p *= p
    beyond = _HALF / (p * p)
    return beyond if x > _ZERO else _ONE - beyond


@kernel(reorder=True, inline=True)
def _share_above(
    epsilon: np.float32, lowest: np.float32, highest: np.float32, at_highest: np.float32
) -> np.float32:
    """The probability between epsilon and the highest one, before truncation rescales it."""
    probability = _tail(lowest if epsilon < lowest else epsilon) - at_highest
    return probability if epsilon < highest else _ZERO


@kernel(reorder=True)
def exceedance_rates(
    mean: Floats,
    sigma: Floats,
    rates: Floats,
    starts: Integers,
    levels: Floats,
    lowest: float,
    highest: float,
) -> Floats:
    """The rate above each level, ``[run, measure, level]``, for runs of columns between `starts`.

    `mean` and `sigma` are ``[measure, row, column]``, and `rates` is ``[row, column]``, all in
    single precision. Scatter is cut at the `lowest` and `highest` epsilon.
    """
    measures, rows, _ = mean.shape
    low, high = np.float32(lowest), np.float32(highest)
    at_highest = _tail(high)
    scale = 1 / (_tail(low) - at_highest)
    result = np.zeros((len(starts) - 1, measures, levels.shape[1]))
    longest = 0
    for run in range(len(result)):
        longest = max(longest, starts[run + 1] - starts[run])
    means = np.zeros(rows * longest + _LANES, dtype=np.float32)
    precisions, weights = np.zeros_like(means), np.zeros_like(means)
    for run in range(len(result)):
        for measure in range(measures):
            count = 0
            for row in range(rows):
                for column in range(np.uint64(starts[run]), np.uint64(starts[run + 1])):
                    slot = np.uint64(count)  # an index with no sign needs no test of it
                    means[slot] = mean[measure, row, column]
                    precisions[slot] = sigma[measure, row, column]
                    weights[slot] = rates[row, column]
                    count += rates[row, column] > 0
            while count % _LANES:
                means[count], precisions[count], weights[count] = -np.inf, 1, 0
                count += 1
            for term in range(count):
                precisions[term] = _ONE / max(precisions[term], _LEAST_SIGMA)
            for index in range(levels.shape[1]):
                level, total = np.float32(levels[measure, index]), _ZERO
                if not level < np.inf:
                    break
                for term in range(count):
                    epsilon = (level - means[term]) * precisions[term]
                    total += weights[term] * _share_above(epsilon, low, high, at_highest)
                if total <= 0:
                    break
                result[run, measure, index] = total * scale
    return result


@kernel(reorder=True)
def column_exceedance_rates(
    mean: Floats, sigma: Floats, rates: Floats, levels: Floats, lowest: float, highest: float
) -> Floats:
    """`exceedance_rates` where each column is a run, as ``[measure, level, column]``.

    Neighbouring columns should shake alike, for they share the levels that need no integral.
    """
    measures, rows, columns = mean.shape
    low, high = np.float32(lowest), np.float32(highest)
    at_highest = _tail(high)
    at_lowest = _tail(low) - at_highest
    result = np.zeros((measures, levels.shape[1], columns), dtype=np.float32)
    sums = np.empty((levels.shape[1], _COLUMNS_AT_ONCE), dtype=np.float32)
    means = np.empty(_COLUMNS_AT_ONCE, dtype=np.float32)
    precisions, weights = np.empty_like(means), np.empty_like(means)
    for measure in range(measures):
        for first in range(0, columns, _COLUMNS_AT_ONCE):
            count = min(_COLUMNS_AT_ONCE, columns - first)
            sums.fill(0)
            weights.fill(0)
            means.fill(-np.inf)
            precisions.fill(1)
            for row in range(rows):
                floor, ceiling = np.float32(np.inf), np.float32(-np.inf)
                for lane in range(count):
                    column = np.uint64(first + lane)
                    centre, spread = mean[measure, row, column], sigma[measure, row, column]
                    spread = max(spread, _LEAST_SIGMA)
                    means[lane], precisions[lane] = centre, _ONE / spread
                    weights[lane] = rates[row, column] / at_lowest
                    if rates[row, column] > 0:
                        floor = min(floor, centre + low * spread)
                        ceiling = max(ceiling, centre + high * spread)
                for index in range(levels.shape[1]):
                    level = np.float32(levels[measure, index])
                    if not level < ceiling:
                        break
                    if level < floor:
                        for lane in range(_COLUMNS_AT_ONCE):
                            sums[index, lane] += weights[lane] * at_lowest
                        continue
                    for lane in range(_COLUMNS_AT_ONCE):
                        epsilon = (level - means[lane]) * precisions[lane]
                        share = _share_above(epsilon, low, high, at_highest)
                        sums[index, lane] += weights[lane] * share
            for index in range(levels.shape[1]):
                for lane in range(count):
                    result[measure, index, first + lane] = sums[index, lane]
    return result


@kernel(reorder=True)
def add_weighted_nodes(
    shares: Floats, members: Integers, first_node: int, table: Floats, sums: Floats
) -> None:
    """Add ``shares[members, first_node:] @ table`` to `sums`, all in single precision.

    Most shares are zero. And unlike in BLAS, the sums of a site do not depend on the other sites.
    """
    for row, site in enumerate(members):
        for node in range(len(table)):
            share = shares[site, first_node + node]
            if share > 0:
                for value in range(table.shape[1]):
                    sums[row, value] += share * table[node, value]


@kernel(reorder=True)
def add_contributions(
    mean: Floats,
    sigma: Floats,
    rates: Floats,
    traits: Floats,
    bins: Integers,
    levels: Floats,
    lowest: float,
    highest: float,
    epsilon_edges: Floats,
    by_epsilon: Floats,
    by_place: Floats,
    moments: Floats,
) -> None:
    """Add each rupture's rate above each level, ``[measure, target]``, to the sums of its bins.

    A rupture has three `bins`: in `by_epsilon`, which also sums the rates of occurrence, in
    `by_place` and in `moments`, which also sums the products with its `traits` and its epsilon.
    """
    low, high = np.float32(lowest), np.float32(highest)
    at_highest = _tail(high)
    scale = 1 / (_tail(low) - at_highest)
    for measure in range(len(levels)):
        for rupture in range(len(rates)):
            precision = 1 / max(sigma[measure, rupture], 1e-9)
            for target in range(levels.shape[1]):
                epsilon = (levels[measure, target] - mean[measure, rupture]) * precision
                if not epsilon < highest:
                    continue
                probability = (_tail(np.float32(max(epsilon, lowest))) - at_highest) * scale
                rate = rates[rupture] * max(probability, 0)
                band = 0
                for edge in epsilon_edges:
                    band += epsilon >= edge
                by_epsilon[measure, target, bins[rupture, 0], band, 0] += rate
                by_epsilon[measure, target, bins[rupture, 0], band, 1] += rates[rupture]
                by_place[measure, target, bins[rupture, 1]] += rate
                cell = bins[rupture, 2]
                moments[measure, target, cell, 0] += rate
                for trait in range(MOMENTS - 2):
                    moments[measure, target, cell, 1 + trait] += rate * traits[rupture, trait]
                moments[measure, target, cell, MOMENTS - 1] += rate * epsilon
