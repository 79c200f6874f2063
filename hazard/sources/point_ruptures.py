"""The ruptures of foci and domains: the same rectangles about each of many epicentres."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hazard import geodesy
from hazard._units import EARTH_RADIUS_KM, Floats
from hazard.sources.buffers import magnitude_bands
from hazard.sources.discretisation import Discretisation
from hazard.sources.flat_rectangles import flat_rrup_km
from hazard.sources.polygon import CellGrid, CellPyramid
from hazard.sources.recurrence import GutenbergRichter, Recurrence
from hazard.sources.scaling import area_relation
from hazard.sources.sources import AreaSource, PointSource, RuptureStyle


@dataclass(frozen=True, eq=False, kw_only=True)
class Rectangles:
    """Ruptures of one dip and rake about an epicentre: a row for each magnitude and depth.

    Attributes:
        strikes_deg: the strikes that they may have.
        strike_weights: the probability of each strike together with this dip and rake.
        top_edge_km: how far the top edge lies up dip of the epicentre, seen from above.
        is_flat: whether, as in OpenQuake, each is a plane in space and Rhypo is that of a flat
            Earth. Otherwise they follow the Earth's curve, and Rhypo is a chord.
    """

    strikes_deg: Floats
    strike_weights: Floats
    dip_deg: float
    rake_deg: float
    annual_rates: Floats
    magnitudes: Floats
    depths_km: Floats
    lengths_km: Floats
    widths_km: Floats
    ztor_km: Floats
    top_edge_km: Floats
    is_flat: bool = False

    @property
    def radius_km(self) -> float:
        """How far from the epicentre the largest of them reaches."""
        breadth_km = self.widths_km * np.cos(np.radians(self.dip_deg))
        across_km = np.maximum(self.top_edge_km, breadth_km - self.top_edge_km)
        return float(np.hypot(self.lengths_km / 2, across_km).max())

    def nearest(
        self, along_km: Floats, across_km: Floats, datum_km: Floats | float = 0.0
    ) -> tuple[Floats, Floats, Floats]:
        """The point of each rupture nearest to sites so far along strike and to the right of it.

        The sites are `datum_km` deep, and the point's depth counts from there.
        """
        dip = np.radians(self.dip_deg)
        rx_km = across_km + self.top_edge_km
        top_km = self.ztor_km - datum_km
        down_km = np.clip(rx_km * np.cos(dip) - top_km * np.sin(dip), 0, self.widths_km)
        return (
            np.clip(along_km, -self.lengths_km / 2, self.lengths_km / 2),
            down_km * np.cos(dip) - self.top_edge_km,
            down_km * np.sin(dip) + top_km,
        )

    def inputs(
        self, along_km: Floats, across_km: Floats, datum_km: Floats | float = 0.0
    ) -> dict[str, Floats]:
        """What ground-motion models ask of these ruptures and sites, as ``[rupture, site]``."""
        ry0_km = np.maximum(np.abs(along_km) - self.lengths_km / 2, 0)
        if self.is_flat:
            rrup_km = flat_rrup_km(
                lengths_km=self.lengths_km,
                widths_km=self.widths_km,
                ztor_km=self.ztor_km,
                top_edge_km=self.top_edge_km,
                dip_deg=self.dip_deg,
                along_km=along_km,
                across_km=across_km,
                datum_km=datum_km,
            )
        else:
            _, across, depth_km = self.nearest(along_km, across_km, datum_km)
            rrup_km = _chord_km(ry0_km**2 + (across_km - across) ** 2, depth_km)
        rx_km = across_km + self.top_edge_km
        beside_km = rx_km - np.clip(rx_km, 0, self.widths_km * np.cos(np.radians(self.dip_deg)))
        repi_km = np.hypot(along_km, across_km)[None]
        below_km = self.depths_km - datum_km
        return {
            "magnitude": self.magnitudes,
            "rake_deg": np.array([[self.rake_deg]]),
            "dip_deg": np.array([[self.dip_deg]]),
            "ztor_km": self.ztor_km,
            "width_km": self.widths_km,
            "hypo_depth_km": self.depths_km,
            "rrup_km": rrup_km,
            "rjb_km": np.sqrt(ry0_km**2 + beside_km**2),
            "rx_km": rx_km,
            "ry0_km": ry0_km,
            "rhypo_km": _chord_km(repi_km**2, below_km, flat=self.is_flat),
            "repi_km": repi_km,
        }


def _chord_km(surface_km2: Floats, depth_km: Floats, *, flat: bool = False) -> Floats:
    shrunk = 1.0 if flat else 1 - depth_km / EARTH_RADIUS_KM
    return np.sqrt(surface_km2 * shrunk + depth_km**2)


@dataclass(frozen=True, eq=False)
class Epicentres:
    """Unit vectors, and the factor by which each multiplies the rates."""

    points: Floats
    weights: Floats


@dataclass(frozen=True, eq=False)
class PointRuptures:
    """The same ruptures about every epicentre."""

    epicentres: Epicentres | CellPyramid
    circle: geodesy.Circle
    families: tuple[Rectangles, ...]


def area_ruptures(source: AreaSource, steps: Discretisation) -> Iterator[PointRuptures]:
    """The ruptures of a domain: a set for each band of magnitudes that has its own epicentres."""
    circle = source.polygon.circle
    blurred = geodesy.Circle(circle.centre, circle.radius_km + source.blur_km)
    if steps.openquake and not (source.pattern or source.buffers):
        magnitudes, rates = source.recurrence.bins(steps)
        places = source.polygon.grid(source.grid_km or steps.area_step_km)
        epicentres = Epicentres(geodesy.vectors(places), np.full(len(places), 1 / len(places)))
        if rates.any():
            yield PointRuptures(
                epicentres, blurred, _families(source.style, magnitudes, rates, steps)
            )
        return
    grid, bands = area_bands(source, steps)
    for low, high, shares in bands:
        magnitudes, rates = source.recurrence.bins_between(low, high, steps)
        if rates.any() and shares.any():
            families = _families(source.style, magnitudes, rates, steps)
            yield PointRuptures(grid.pyramid(shares), blurred, families)


def area_bands(
    source: AreaSource, steps: Discretisation
) -> tuple[CellGrid, Iterator[tuple[float, float, Floats]]]:
    """The cells of a domain, and their shares of the rate in each band of magnitudes."""
    grid = source.polygon.cells(steps.area_step_km, source.smoothing_km)
    if source.pattern:
        uneven = grid.times(source.pattern.at(grid.points))
        grid = replace(grid, shares=uneven / uneven.sum())
    if not source.buffers:
        return grid, iter([(-np.inf, np.inf, grid.shares)])
    bands = magnitude_bands(source.buffers, grid.points)
    return grid, ((low, high, grid.times(keeps)) for low, high, keeps in bands)


def point_ruptures(
    sources: Sequence[PointSource], steps: Discretisation
) -> Iterator[PointRuptures]:
    """The ruptures of point sources, pooled into as few sets as their differences allow."""
    by_style = defaultdict(list)
    for source in sources:
        by_style[source.style].append(source)
    for style, alike in by_style.items():
        points = geodesy.vectors([place for source in alike for place in source.epicentres])
        bins = list(_bins_of((law for source in alike for law in source.recurrences), steps))
        listed = np.concatenate([magnitudes for magnitudes, _ in bins]).round(6)
        magnitudes, column = np.unique(listed, return_inverse=True)
        row = np.repeat(np.arange(len(bins)), [len(rates) for _, rates in bins])
        rates = np.zeros((len(points), len(magnitudes)))
        np.add.at(rates, (row, column), np.concatenate([rates for _, rates in bins]))
        for weights, shape in _separated(rates):
            active = weights > 0
            if active.any():
                yield PointRuptures(
                    Epicentres(points[active], weights[active]),
                    geodesy.Circle.around(points[active]),
                    _families(style, magnitudes, shape, steps),
                )


def _bins_of(laws: Iterable[Recurrence], steps: Discretisation) -> Iterator[tuple[Floats, Floats]]:
    """The points of a smoothed model differ mostly in their rates, so a shape is binned once."""
    by_shape: dict[tuple[float, ...], tuple[Floats, Floats]] = {}
    for law in laws:
        if not isinstance(law, GutenbergRichter):
            yield law.bins(steps)
            continue
        if (shape := (law.min_magnitude, law.max_magnitude, law.b_value)) not in by_shape:
            by_shape[shape] = replace(law, annual_rate=1.0).bins(steps)
        magnitudes, shares = by_shape[shape]
        yield magnitudes, law.annual_rate * shares


def _separated(rates: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Rates ``[point, magnitude]`` as a short sum of a weight by point times a shape."""
    totals = rates.sum(axis=1)
    shapes = rates / np.maximum(totals, 1e-300)[:, None]
    _, firsts, kind = np.unique(
        np.log(shapes + 1e-300).round(6), axis=0, return_index=True, return_inverse=True
    )
    if len(firsts) < rates.shape[1]:
        for index, first in enumerate(firsts):
            yield totals * (kind.ravel() == index), shapes[first]
    else:
        yield from zip(rates.T, np.eye(rates.shape[1]), strict=True)


def _families(
    style: RuptureStyle, magnitudes: Floats, rates: Floats, steps: Discretisation
) -> tuple[Rectangles, ...]:
    magnitude = np.repeat(magnitudes[rates > 0], len(style.depths_km))[:, None]
    depth_km = np.tile(style.depths_km, np.count_nonzero(rates))[:, None].astype(float)
    annual_rates = np.outer(rates[rates > 0], style.depth_weights).reshape(-1, 1)
    fractions = style.dip_fractions or (0.5,) * len(style.depths_km)
    down = np.tile(fractions, np.count_nonzero(rates))[:, None]
    aspect_ratio = style.scaling.aspect_ratio_at(magnitude)
    by_mechanism = defaultdict(list)
    for plane in style.planes:
        by_mechanism[plane.dip_deg, plane.rake_deg].append((plane.strike_deg, plane.weight))
    families = []
    for (dip_deg, rake_deg), strikes in by_mechanism.items():
        dip = np.radians(dip_deg)
        area_km2 = area_relation(style.scaling.relation)(magnitude, rake_deg)
        room_km = (style.lower_depth_km - style.upper_depth_km) / np.sin(dip)
        width_km = np.minimum(np.sqrt(area_km2 / aspect_ratio), room_km)
        height_km = width_km * np.sin(dip)
        ztor_km = np.minimum(depth_km - down * height_km, style.lower_depth_km - height_km)
        ztor_km = np.maximum(ztor_km, style.upper_depth_km).round(9)
        strikes_deg, weights = np.array(strikes, dtype=float).T.copy()
        families.append(
            Rectangles(
                strikes_deg=strikes_deg,
                strike_weights=weights,
                dip_deg=float(dip_deg),
                rake_deg=float(rake_deg),
                annual_rates=annual_rates,
                magnitudes=magnitude,
                depths_km=ztor_km + height_km / 2 if style.shifts_hypocentres else depth_km,
                lengths_km=area_km2 / width_km,
                widths_km=width_km,
                ztor_km=ztor_km,
                top_edge_km=(depth_km - ztor_km) / np.tan(dip),
                is_flat=steps.openquake,
            )
        )
    return tuple(families)
