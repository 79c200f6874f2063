"""The ground about a fault, where other sources leave some magnitudes to it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from hazard import geodesy
from hazard._units import EARTH_RADIUS_KM, Booleans, Floats
from hazard.sources.composite import Surface
from hazard.sources.discretisation import Discretisation

ANY_MAGNITUDE = 10.0


@dataclass(frozen=True)
class FaultBuffer:
    """Epicentres within a distance of a fault's surface projection, between two magnitudes."""

    surface: Surface
    distance_km: float
    min_magnitude: float
    max_magnitude: float = ANY_MAGNITUDE

    @cached_property
    def nodes(self) -> Floats:
        """The fault's mesh, as in `Mesh`."""
        return self.surface.mesh(Discretisation()).nodes

    @cached_property
    def circle(self) -> geodesy.Circle:
        """A circle that holds it."""
        return geodesy.Circle.around(self.nodes[..., :3], self.distance_km)

    def shape(self, to_km: Callable[[Floats], Floats]) -> shapely.Geometry:
        """The buffer on a map, given what takes unit vectors to that."""
        top, bottom = to_km(self.nodes[0, :, :3]), to_km(self.nodes[-1, :, :3])
        corners = np.stack([top[:-1], top[1:], bottom[1:], bottom[:-1]], axis=1)
        strips = shapely.convex_hull(shapely.multipoints(corners))
        return shapely.union_all(shapely.buffer(strips, self.distance_km))

    def holds(self, points: Floats) -> Booleans:
        """Which of some unit vectors lie in it."""
        inside = np.zeros(len(points), dtype=bool)
        if (near := self.circle.within(points, 0)).size:
            view = EARTH_RADIUS_KM * geodesy.frames(self.circle.centre)[:2].T
            shape = self.shape(lambda nodes: nodes @ view)
            inside[near] = shapely.contains_xy(shape, *(points[near] @ view).T)
        return inside


def magnitude_bands(
    buffers: Sequence[FaultBuffer], points: Floats
) -> Iterator[tuple[float, float, Booleans]]:
    """The limits of bands that make up all magnitudes, and the epicentres that keep each band."""
    held = [np.flatnonzero(buffer.holds(points)) for buffer in buffers]
    limits = {limit for buffer in buffers for limit in (buffer.min_magnitude, buffer.max_magnitude)}
    for low, high in pairwise(sorted({-1.0, *limits, ANY_MAGNITUDE})):
        keeps = np.ones(len(points), dtype=bool)
        for buffer, inside in zip(buffers, held, strict=True):
            if buffer.min_magnitude <= low and high <= buffer.max_magnitude:
                keeps[inside] = False
        yield low, high, keeps
