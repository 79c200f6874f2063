"""The outline of a zone, and the epicentres that stand for it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from hazard import geodesy
from hazard._errors import InputError
from hazard._units import EARTH_RADIUS_KM, Booleans, Floats
from hazard.sources.discretisation import require_few

_MAX_RADIUS_KM = 6000
_MAX_CELLS_ACROSS = 1500
_LEVELS = 6
_SMOOTHING_SIGMAS = 4


@dataclass(frozen=True, eq=False)
class CellPyramid:
    """An area as square cells on an equal-area map. Each level has cells twice as wide.

    Attributes:
        frame: east, north and up at the centre of the map.
        cells: for all levels, row by row, a cell's share of the area and its centroid in km.
        levels: for each level from the finest, its first cell, its rows and its columns.
        cell_km: the side of the finest cells.
    """

    frame: Floats
    cells: Floats
    levels: np.ndarray
    cell_km: float


@dataclass(frozen=True, eq=False)
class CellGrid:
    """An area as square cells on an equal-area map, each with its share ``[row, column]``."""

    frame: Floats
    east_km: Floats
    north_km: Floats
    shares: Floats
    cell_km: float

    @cached_property
    def points(self) -> Floats:
        """The unit vectors of the cells that have a share, row by row."""
        rows, columns = np.nonzero(self.shares)
        return _unmapped(np.column_stack([self.east_km[columns], self.north_km[rows]]), self.frame)

    def times(self, factors: Floats | Booleans) -> Floats:
        """The shares, with that of each of `points` multiplied."""
        shares = self.shares.copy()
        shares[shares > 0] *= factors
        return shares

    def pyramid(self, shares: Floats) -> CellPyramid:
        """The cells with these shares, and ever coarser ones."""
        moments = [np.stack([shares, shares * self.east_km, shares * self.north_km[:, None]])]
        while len(moments) < _LEVELS:
            halved = moments[-1][:, ::2] + moments[-1][:, 1::2]
            moments.append(halved[:, :, ::2] + halved[:, :, 1::2])
        cells = np.concatenate([level.reshape(3, -1) for level in moments], axis=1)
        cells[1:] /= np.maximum(cells[0], 1e-300)
        shapes = np.array([level.shape[1:] for level in moments])
        firsts = np.cumsum(shapes.prod(axis=1)) - shapes.prod(axis=1)
        compact = np.ascontiguousarray(cells.T, dtype=np.float32)
        return CellPyramid(self.frame, compact, np.column_stack([firsts, shapes]), self.cell_km)


@dataclass(frozen=True)
class Polygon:
    """A zone bounded by great circles, less any holes in it.

    Parameters
    ----------
    outline
        Three or more corners in order around it, as longitude and latitude in degrees. The first
        need not be repeated. It may cross the 180th meridian.
    holes
        Rings of the same kind, inside the outline.
    """

    outline: geodesy.Line
    holes: tuple[geodesy.Line, ...] = ()

    def __post_init__(self) -> None:
        for ring in (self.outline, *self.holes):
            if len(set(ring)) < 3:
                raise InputError("a polygon needs at least three different corners")
            geodesy.require_places(ring)
        if self.circle.radius_km > _MAX_RADIUS_KM:
            raise InputError(f"the polygon is over {2 * _MAX_RADIUS_KM} km across; split it")
        outline, *holes = (self.mapped(_closed(ring, 20)) for ring in (self.outline, *self.holes))
        shape = shapely.Polygon(outline, holes)
        if not shape.is_valid:
            x, y = map(float, shapely.is_valid_reason(shape).partition("[")[2][:-1].split())
            longitude, latitude = geodesy.places(geodesy.moved(self.circle.centre, x, y))
            raise InputError(
                f"the polygon crosses itself near longitude {longitude:.2f}, latitude "
                f"{latitude:.2f}; list its corners in order around it"
            )
        if shape.area < 1e-4:
            raise InputError("the polygon has no area; its corners lie on one line")

    @cached_property
    def circle(self) -> geodesy.Circle:
        """A circle that holds it."""
        return geodesy.Circle.around(geodesy.vectors(self.outline))

    @cached_property
    def shape(self) -> shapely.Polygon:
        """It, on the map of `mapped`."""
        outline, *holes = (self.mapped(_closed(ring, 5)) for ring in (self.outline, *self.holes))
        return shapely.Polygon(outline, holes)

    @property
    def area_km2(self) -> float:
        """Its area on the sphere."""
        return float(self.shape.area)

    def holds(self, points: Floats) -> Booleans:
        """Which of some unit vectors lie in it."""
        return shapely.contains_xy(self.shape, *self.mapped(points).T)

    def shared_area_km2(self, other: "Polygon") -> float:
        """The area that it has in common with another."""
        if not self.circle.within(other.circle.centre[None], other.circle.radius_km).size:
            return 0.0
        frame = geodesy.frames(other.circle.centre)
        moved = shapely.transform(other.shape, lambda km: self.mapped(_unmapped(km, frame)))
        return float((self.shape & moved.buffer(0)).area)

    def grid(self, spacing_km: float) -> Floats:
        """The places inside of a grid that starts at its north-west, as OpenQuake lays it."""
        if spacing_km not in self._grids:
            self._grids[spacing_km] = self._laid(spacing_km)
        return self._grids[spacing_km].copy()

    @cached_property
    def _grids(self) -> dict[float, Floats]:
        """A job lays each grid when it is checked, and needs it for every branch and task."""
        return {}

    def _laid(self, spacing_km: float) -> Floats:
        border = _closed(self.outline, 100, rounded_down=True)
        corners = geodesy.unwrapped(geodesy.places(border))
        (west, south), (east, north) = corners.min(axis=0), corners.max(axis=0)
        step_deg = spacing_km / geodesy.KM_PER_DEGREE
        require_few((east - west) * (north - south) / step_deg**2, "grid points")
        rows = []
        for latitude in np.arange(north, south, -step_deg):
            ratio = math.tan(math.radians(step_deg)) / math.cos(math.radians(latitude))
            longitudes = np.arange(west, east, math.degrees(math.atan(ratio)))
            rows.append(np.column_stack([longitudes, np.full_like(longitudes, latitude)]))
        candidates = np.concatenate(rows)
        view = geodesy.frames(
            geodesy.normalised(geodesy.vectors([(west, north), (east, south)]).sum(0))
        )
        holes = [_closed(hole, 100) @ view[:2].T for hole in self.holes]
        shape = shapely.Polygon(border @ view[:2].T, holes).buffer(-1e-12, join_style="mitre")
        inside = shapely.contains_xy(shape, *view[:2] @ geodesy.vectors(candidates).T)
        if not inside.any():
            raise InputError(f"no point of a {spacing_km:g} km grid falls inside; shorten its step")
        return candidates[inside]

    def pyramid(self, step_km: float, smoothing_km: float = 0.0) -> CellPyramid:
        """Its `cells`, and ever coarser ones."""
        grid = self.cells(step_km, smoothing_km)
        return grid.pyramid(grid.shares)

    def cells(self, step_km: float, smoothing_km: float = 0.0) -> CellGrid:
        """Its cells, after blurring its border with a Gaussian (Bender and Perkins 1987)."""
        margin_km = _SMOOTHING_SIGMAS * smoothing_km
        extent_km = 2 * (self.circle.radius_km + margin_km)
        cell_km = max(min(step_km, step_km * extent_km / 20), extent_km / _MAX_CELLS_ACROSS)
        rings = [self.mapped(_closed(ring, cell_km / 4)) for ring in (self.outline, *self.holes)]
        corner = rings[0].min(axis=0) - margin_km - cell_km
        top = 2 ** (_LEVELS - 1)
        across = (rings[0].max(axis=0) + margin_km + 2 * cell_km - corner) / cell_km
        columns, rows = (top * math.ceil(count / top) for count in across)
        outline, *holes = (_coverage((ring - corner) / cell_km, rows, columns) for ring in rings)
        share = outline - sum(holes)
        if smoothing_km:
            from scipy.ndimage import gaussian_filter

            sigma = smoothing_km / cell_km
            share = gaussian_filter(share, sigma, mode="constant", truncate=_SMOOTHING_SIGMAS)
        share[share < 1e-9 * share.max()] = 0
        share /= share.sum()
        x = corner[0] + cell_km * (np.arange(columns) + 0.5)
        y = corner[1] + cell_km * (np.arange(rows) + 0.5)
        return CellGrid(geodesy.frames(self.circle.centre), x, y, share, cell_km)

    def mapped(self, points: Floats) -> Floats:
        """Unit vectors on Lambert's azimuthal equal-area map about its middle, in km."""
        local = points @ geodesy.frames(self.circle.centre).T
        return EARTH_RADIUS_KM * local[:, :2] * np.sqrt(2 / (1 + local[:, 2:]))


def _unmapped(places_km: Floats, frame: Floats) -> Floats:
    """The inverse of `Polygon.mapped`."""
    flat = places_km / EARTH_RADIUS_KM
    up = 1 - (flat**2).sum(axis=1, keepdims=True) / 2
    return np.hstack([np.sqrt((1 + up) / 2) * flat, up]) @ frame


def _closed(ring: geodesy.Line, step_km: float, rounded_down: bool = False) -> Floats:
    """Points around a ring, back to the first. Each side has a whole number of steps."""
    corners = geodesy.vectors([*ring, ring[0]])
    steps = geodesy.distance_km(corners[:-1], corners[1:]) / step_km
    is_side = steps * step_km > 1e-6
    corners, steps = corners[np.append(True, is_side)], steps[is_side]
    points = geodesy.along(corners, geodesy.subdivisions(np.floor(steps) + (not rounded_down)))
    points[-1] = points[0]  # or rounding could make the ring cross itself there
    return points


def _coverage(ring: Floats, rows: int, columns: int) -> Floats:
    """The part of each unit cell that lies inside a ring of steps shorter than a cell.

    By Green's theorem each step of the ring covers all that lies to the right of it.
    """
    start, end = ring[:-1], ring[1:]
    low, high = np.minimum(start[:, 1], end[:, 1]), np.maximum(start[:, 1], end[:, 1])
    row = low.astype(int)
    upper = np.maximum(high - (row + 1), 0)
    direction = np.sign(end[:, 1] - start[:, 1])
    column, beyond = np.divmod((start[:, 0] + end[:, 0]) / 2, 1)
    changes = np.zeros((rows, columns))
    for row_offset, height in enumerate((high - low - upper, upper)):
        for column_offset, part in enumerate((1 - beyond, beyond)):
            cell = (row + row_offset, column.astype(int) + column_offset)
            np.add.at(changes, cell, direction * height * part)
    return np.abs(np.cumsum(changes, axis=1))
