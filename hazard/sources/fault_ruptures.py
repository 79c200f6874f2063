"""The ruptures of a fault, as windows of its mesh."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from hazard import geodesy
from hazard._cautions import Caution, Weight, Words, caution
from hazard._errors import InputError
from hazard._units import Floats, Integers
from hazard.sources.discretisation import Discretisation, nearest_whole, require_few
from hazard.sources.kites import KiteSurface
from hazard.sources.mesh import Mesh
from hazard.sources.scaling import area_relation
from hazard.sources.sources import FaultSource, Hypocentre
from hazard.sources.surfaces import ComplexSurface
from hazard.sources.windows import on_kite, on_uneven_cells

_AREA_SAMPLES = 21  # as in the PEER verification cases
_SAMPLES_ALONG_STRIKE = 7
# Distances change slowly as a long rupture moves, so its stride grows with its length, in steps.
_NOMINAL_LENGTH_KM, _LEAST_STRIDE, _MOST_STRIDE = 20, 0.5, 4
_GAUSS_GAIN = 1.5  # Gauss points may stand this much farther apart than midpoints
_MOST_GAUSS_POINTS = 300

TOO_LARGE_FOR_ITS_FAULT = Caution(
    kind="too-large-for-its-fault",
    weight=Weight.DESIGN,
    message=Words(
        "source {name!r}: no rupture of M {magnitude:g} fits its kite surface; as in OpenQuake, "
        "that magnitude is left out",
        "источник {name!r}: разрыв с M {magnitude:g} не помещается на его поверхности; эта "
        "магнитуда пропущена, как и в OpenQuake",
    ),
    remedy=Words(
        "raise its aspect ratio, or write it as a simple or complex fault",
        "увеличьте отношение длины к ширине или задайте простой либо сложный разлом",
    ),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class FaultRuptures:
    """Arrays over ruptures. Neighbours along strike follow one another.

    Attributes:
        windows: the top and bottom row and the first and last column. They need not be whole.
        centres: the unit vector of the hypocentre of each.
    """

    mesh: Mesh
    windows: Floats
    annual_rates: Floats
    magnitudes: Floats
    rake_deg: float
    dips_deg: Floats
    ztor_km: Floats
    widths_km: Floats
    depths_km: Floats
    centres: Floats


def fault_ruptures(source: FaultSource, steps: Discretisation) -> FaultRuptures:
    """Every position of every magnitude."""
    if source.mesh_km and steps.openquake:
        steps = replace(steps, fault_step_km=source.mesh_km, complex_fault_step_km=source.mesh_km)
    is_openquake_kite = isinstance(source.surface, KiteSurface) and steps.openquake
    if isinstance(source.surface, KiteSurface) and not source.characteristic:
        mesh = source.surface.mesh(steps, float(source.scaling.aspect_ratio_at(0)))
    else:
        mesh = source.surface.mesh(steps)
    sets: list[tuple[Floats, Floats, Floats]] = [(np.empty((0, 4)), np.empty(0), np.empty(0))]
    count = 0
    for magnitude, rate in zip(*source.recurrence.bins(steps), strict=True):
        for area_km2, share in _areas_km2(source, magnitude) if rate else ():
            windows, weights = _positions(source, mesh, magnitude, area_km2, steps)
            sets.append((windows, rate * share * weights, np.full(len(weights), magnitude)))
            count += len(weights)
            if not len(weights):
                caution(TOO_LARGE_FOR_ITS_FAULT, name=source.name, magnitude=magnitude)
            require_few(count, "ruptures")
    windows, rates, magnitudes = (np.concatenate(arrays) for arrays in zip(*sets, strict=True))
    if source.hypocentres:
        rupture, shares, hypocentres = _hypocentres(source.hypocentres, mesh, windows)
        windows, rates, magnitudes = windows[rupture], rates[rupture] * shares, magnitudes[rupture]
    else:
        top, bottom, first, last = windows.T
        down, along = (bottom - top) / 2, (last - first) / 2
        if is_openquake_kite:
            down, along = np.round(down + 0.5), np.round(along + 0.5)
        hypocentres = mesh.at(top + down, first + along)
    dips_deg, ztor_km, widths_km = _attitudes(mesh, windows)
    return FaultRuptures(
        mesh=mesh,
        windows=windows,
        annual_rates=rates,
        magnitudes=magnitudes,
        rake_deg=source.rake_deg,
        dips_deg=dips_deg,
        ztor_km=ztor_km,
        widths_km=widths_km,
        depths_km=hypocentres[:, 3],
        centres=geodesy.normalised(hypocentres[:, :3]),
    )


def _hypocentres(
    places: Sequence[Hypocentre], mesh: Mesh, windows: Floats
) -> tuple[Integers, Floats, Floats]:
    """For each hypocentre of each window: the window, its share of that, and its point."""
    require_few(len(places) * len(windows), "ruptures")
    top, bottom, first, last = windows.T
    top_km, bottom_km = (mesh.at(row, (first + last) / 2)[:, 3] for row in (top, bottom))
    weights, points = [], []
    for place in places:
        down, serves = np.full(len(windows), 0.5), np.ones(len(windows), dtype=bool)
        if place.depth_km is not None:
            down = (place.depth_km - top_km) / np.maximum(bottom_km - top_km, 1e-9)
            serves = np.abs(down - 0.5) <= 0.5 + 1e-9
        rows = (bottom - top) * (down.clip(0, 1) if place.down is None else place.down)
        columns = (last - first) * place.along
        if mesh.only_nodes:
            rows, columns = rows.round(), columns.round()
        weights.append(place.weight * serves)
        points.append(mesh.at(top + rows, first + columns))
    for lost in np.flatnonzero(~np.any(weights, axis=0))[:1]:
        raise InputError(
            f"a rupture from {top_km[lost]:.3g} to {bottom_km[lost]:.3g} km holds none of the "
            "depths of hypocentres; add one"
        )
    shares = np.array(weights) / np.sum(weights, axis=0)
    return np.nonzero(shares)[1], shares[shares > 0], np.array(points)[shares > 0]


def _areas_km2(source: FaultSource, magnitude: float) -> Iterator[tuple[float, float]]:
    """The areas that a magnitude may have, and their probabilities."""
    median = float(area_relation(source.scaling.relation)(np.array(magnitude), source.rake_deg))
    if not source.scaling.area_sigma:
        yield median, 1.0
        return
    deviations = np.linspace(-2, 2, _AREA_SAMPLES)
    density = np.exp(-(deviations**2) / 2)
    areas = median * 10 ** (source.scaling.area_sigma * deviations)
    yield from zip(areas, density / density.sum(), strict=True)


def _positions(
    source: FaultSource, mesh: Mesh, magnitude: float, area_km2: float, steps: Discretisation
) -> tuple[Floats, Floats]:
    rows, columns = mesh.areas_km2.shape
    aspect_ratio = float(source.scaling.aspect_ratio_at(magnitude))
    if source.characteristic:
        windows = np.array([[0.0, rows, 0.0, columns]])
    elif not steps.openquake:
        complex_step_km = isinstance(source.surface, ComplexSurface) and steps.complex_fault_step_km
        return _anywhere(mesh, area_km2, aspect_ratio, complex_step_km or steps.fault_step_km)
    elif isinstance(source.surface, KiteSurface):
        windows = on_kite(mesh, area_km2, aspect_ratio, steps.fault_step_km)
    elif isinstance(source.surface, ComplexSurface):
        windows = on_uneven_cells(mesh, area_km2, math.sqrt(area_km2 * aspect_ratio))
    else:
        length, width = _fitted(area_km2 / steps.fault_step_km**2, aspect_ratio, columns, rows)
        length, width = nearest_whole(length), nearest_whole(width)
        tops, firsts = np.arange(rows - width + 1.0), np.arange(columns - length + 1.0)
        windows = _all_pairs(tops, tops + width, firsts, firsts + length)
    return windows, np.full(len(windows), 1 / max(len(windows), 1))


def _fitted(area: float, aspect_ratio: float, length: float, width: float) -> tuple[float, float]:
    """The length and width of a rupture, which keeps its area as long as the fault has room."""
    fitted_width = min(max(math.sqrt(area / aspect_ratio), area / length), width)
    return min(area / fitted_width, length), fitted_width


def _all_pairs(tops: Floats, bottoms: Floats, firsts: Floats, lasts: Floats) -> Floats:
    require_few(len(tops) * len(firsts), "ruptures")
    sides = np.broadcast_arrays(tops[:, None], bottoms[:, None], firsts, lasts)
    return np.stack(sides, axis=-1).reshape(-1, 4)


def _anywhere(
    mesh: Mesh, area_km2: float, aspect_ratio: float, step_km: float
) -> tuple[Floats, Floats]:
    """A uniform distribution of positions: midpoints along strike, Gauss points down dip.

    Length is counted by area, so a rupture keeps its area where the fault narrows.
    """
    row_km = np.append(0, np.cumsum(mesh.widths_km.mean(axis=1)))
    column_km = np.append(0, np.cumsum(mesh.areas_km2.sum(axis=0))) / row_km[-1]
    length_km, width_km = _fitted(area_km2, aspect_ratio, column_km[-1], row_km[-1])
    free_length_km, free_width_km = column_km[-1] - length_km, row_km[-1] - width_km
    stride_km = step_km * min(max(length_km / _NOMINAL_LENGTH_KM, _LEAST_STRIDE), _MOST_STRIDE)
    count = max(math.ceil(free_length_km / stride_km), 1)
    require_few(count * max(free_width_km / step_km, 1), "ruptures")
    starts_km = free_length_km * (np.arange(count) + 0.5) / count
    points, weights = _gauss_points(
        min(math.ceil(free_width_km / (_GAUSS_GAIN * stride_km) + 1 - 1e-6), _MOST_GAUSS_POINTS)
    )
    tops_km = free_width_km * points
    rows, columns = np.arange(len(row_km)), np.arange(len(column_km))
    windows = _all_pairs(
        np.interp(tops_km, row_km, rows),
        np.interp(tops_km + width_km, row_km, rows),
        np.interp(starts_km, column_km, columns),
        np.interp(starts_km + length_km, column_km, columns),
    )
    return windows, np.repeat(weights / count, count)


@cache
def _gauss_points(count: int) -> tuple[Floats, Floats]:
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def _attitudes(mesh: Mesh, windows: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean dip, the least depth and the mean width of each window."""
    top, bottom, first, last = windows.T
    rows, columns = mesh.areas_km2.shape
    ztor_km = np.minimum(mesh.at(top, first)[:, 3], mesh.at(top, last)[:, 3])
    row = np.minimum((top + bottom) / 2, rows - 1).astype(int)
    dip_deg, width_km = np.zeros((2, len(windows)))
    for fraction in (np.arange(_SAMPLES_ALONG_STRIKE) + 0.5) / _SAMPLES_ALONG_STRIKE:
        position = first + fraction * (last - first)
        column = np.minimum(position, columns - 1).astype(int)
        ztor_km = np.minimum(ztor_km, mesh.at(top, np.round(position))[:, 3])
        dip_deg += mesh.dips_deg[row, column] / _SAMPLES_ALONG_STRIKE
        width_km += mesh.widths_km[row, column] * (bottom - top) / _SAMPLES_ALONG_STRIKE
    return dip_deg.round(2), ztor_km.round(6), width_km
