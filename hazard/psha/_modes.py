"""The modes of a distribution over magnitude and distance."""

import math

import numpy as np

from hazard._units import Floats, Integers

_MAGNITUDE_STEP = 0.25
_DISTANCE_STEP = 0.25  # in ln(R + 10 km)
_NEAR_KM = 10.0
SHAPE = (41, 23)

# Smoothing joins the spikes of a rate table, whose magnitudes may be half a unit apart.
_SMOOTHING_CELLS = (1.3, 1.0)
# Two peaks are one mode unless the saddle between them is below this part of the lower one.
_SADDLE = 0.8
_NEGLIGIBLE = 1e-4


def cell_of(magnitude: Floats, distance_km: Floats) -> Integers:
    """The flat index in `SHAPE` of each scenario."""
    row = np.minimum(magnitude / _MAGNITUDE_STEP, SHAPE[0] - 1).astype(int)
    column = np.minimum(np.log1p(distance_km / _NEAR_KM) / _DISTANCE_STEP, SHAPE[1] - 1)
    return row * SHAPE[1] + column.astype(int)


def _smoother(size: int, sigma: float) -> Floats:
    return np.exp(-0.5 * (np.subtract.outer(np.arange(size), np.arange(size)) / sigma) ** 2)


_ROWS, _COLUMNS = map(_smoother, SHAPE, _SMOOTHING_CELLS)


def basins(rates: Floats) -> Integers:
    """For each flat cell, the cell of the peak that it belongs to, or -1 if it is negligible.

    Cells are flooded from the highest down, and a peak that hardly stands out joins its higher
    neighbour (Chazal, Guibas, Oudot and Skraba 2013).
    """
    smooth = _ROWS @ rates.reshape(SHAPE) @ _COLUMNS
    stride = SHAPE[1] + 2
    padded = np.pad(smooth, 1).ravel()
    order = np.argsort(-padded, kind="stable")[: (padded > _NEGLIGIBLE * padded.max()).sum()]
    height = padded.tolist()
    around = (-stride - 1, -stride, -stride + 1, -1, 1, stride - 1, stride, stride + 1)
    parent: dict[int, int] = {}

    def peak(cell: int) -> int:
        while parent[cell] != cell:
            cell = parent[cell]
        return cell

    for cell in order.tolist():
        higher = [cell + step for step in around if cell + step in parent]
        parent[cell] = peak(max(higher, key=height.__getitem__)) if higher else cell
        peaks = sorted({peak(other) for other in higher}, key=height.__getitem__)
        for lower in peaks[:-1]:
            if height[cell] > _SADDLE * height[lower]:
                parent[lower] = peaks[-1]
    labels = np.full(len(padded), -1)
    labels[order] = [peak(cell) for cell in order.tolist()]
    return labels.reshape(-1, stride)[1:-1, 1:-1].reshape(math.prod(SHAPE))
