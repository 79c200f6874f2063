"""Where OpenQuake puts the ruptures of complex and kite faults, as windows of whole cells."""

import math

import numpy as np

from hazard._units import Floats
from hazard.sources.mesh import Mesh


def on_uneven_cells(mesh: Mesh, area_km2: float, length_km: float) -> Floats:
    """From each cell, the window nearest in length and then in area, as OpenQuake takes them."""
    rows, columns = mesh.areas_km2.shape
    summed = np.pad(mesh.areas_km2.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
    if area_km2 >= summed[-1, -1]:
        return np.array([[0.0, rows, 0.0, columns]])
    windows = []
    first = np.arange(columns)
    unfinished = np.ones(columns, dtype=bool)
    for top in range(rows):
        last, too_short = _nearest_end(np.append(0, mesh.lengths_km[top].cumsum()), length_km)
        strips = summed[top + 1 :] - summed[top]
        areas = strips[:, last] - strips[:, first]
        bottom = top + 1 + np.abs(areas - area_km2).argmin(axis=0)
        too_small = areas[-1] < area_km2
        fits = unfinished & (~too_short | (first == 0))
        if top == 0:  # a rupture that fills the width grows in length
            longer, still_small = _nearest_end(summed[-1], area_km2)
            last = np.where(too_small, longer, last)
            no_room = np.logical_or.accumulate(fits & too_small & still_small)
            fits &= ~no_room
            unfinished &= not no_room.any()
        else:
            unfinished &= ~(fits & too_small)
        windows.append(np.column_stack([np.full(columns, top), bottom, first, last])[fits])
    return np.concatenate(windows).astype(float)


def on_kite(mesh: Mesh, area_km2: float, aspect_ratio: float, step_km: float) -> Floats:
    """Every place on a ragged mesh that holds a whole rupture, of the size that OpenQuake takes.

    That is the best of four sizes in whole cells, by its misfits of area and of aspect ratio.
    """
    row_km = step_km / aspect_ratio
    ratio = aspect_ratio + 0.05 * (aspect_ratio % 1 < 0.01)  # breaks ties
    cells_long = math.sqrt(area_km2 * ratio) / step_km
    longer, shorter = math.ceil(cells_long), math.floor(cells_long)
    deep, shallow = (count * aspect_ratio / ratio for count in (longer, shorter))
    lengths = np.maximum([longer, shorter, longer, shorter], 1)
    widths = np.maximum(
        [math.ceil(deep), math.floor(deep), math.ceil(shallow), math.floor(shallow)], 1
    )
    misfits = np.sqrt(np.abs(lengths * step_km * widths * row_km - area_km2))
    best = np.argmin(misfits + step_km * np.abs(lengths / widths * aspect_ratio - ratio))
    length, width = lengths[best], widths[best]
    assert mesh.given is not None
    if width >= mesh.given.shape[0] or length >= mesh.given.shape[1]:
        return np.empty((0, 4))
    holes = np.pad((~mesh.given).cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
    holes = holes[width + 1 :] - holes[: -width - 1]
    tops, firsts = np.nonzero(holes[:, length + 1 :] == holes[:, : -length - 1])
    return np.column_stack([tops, tops + width, firsts, firsts + length]).astype(float)


def _nearest_end(cumulative: Floats, amount: float) -> tuple[np.ndarray, np.ndarray]:
    """From each node, the later one that is nearest to this far on, and whether it falls short."""
    start, wanted = np.arange(len(cumulative) - 1), cumulative[:-1] + amount
    position = np.interp(wanted, cumulative, np.arange(len(cumulative)))
    return np.maximum(np.ceil(position - 0.5).astype(int), start + 1), wanted > cumulative[-1]
