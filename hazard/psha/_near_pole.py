"""The ruptures of foci and domains next to a pole, laid out as OpenQuake lays them.

North turns by degrees from one end of such a rupture to the other. OpenQuake takes the strike anew
at its middle and at each corner, and a job follows that. Elsewhere it makes no difference.
"""

from collections.abc import Iterator

import numpy as np

from hazard import geodesy
from hazard._units import Floats
from hazard.psha._flat_planes import FlatPlanes
from hazard.psha.sites import Sites
from hazard.sources.discretisation import Discretisation
from hazard.sources.point_ruptures import Epicentres, PointRuptures, Rectangles

_POLAR_DEG = 80.0  # here north turns by 1.3 degrees over half of a rupture of magnitude 7
_RUPTURES_AT_ONCE = 30_000


def is_near_pole(ruptures: PointRuptures, steps: Discretisation) -> bool:
    """Whether some of them need this layout."""
    layout = ruptures.epicentres
    if not steps.openquake or not isinstance(layout, Epicentres):
        return False
    return bool(np.abs(layout.points[:, 2]).max() > np.sin(np.radians(_POLAR_DEG)))


def near_pole_inputs(
    ruptures: PointRuptures, family: Rectangles, sites: Sites, radius_km: float
) -> Iterator[tuple[int, dict[str, Floats]]]:
    """In batches: a site, and the rates and inputs ``[rupture, epicentre]`` about it."""
    layout = ruptures.epicentres
    assert isinstance(layout, Epicentres)
    at_once = max(_RUPTURES_AT_ONCE // len(family.magnitudes), 1)
    for first in range(0, len(layout.points), at_once):
        points, weights = (
            each[first : first + at_once] for each in (layout.points, layout.weights)
        )
        near = geodesy.Circle.around(points).within(sites.points, radius_km)
        for strike_deg, share in zip(family.strikes_deg, family.strike_weights, strict=True):
            planes = _planes(family, points, strike_deg)
            for site in near.tolist():
                point, depth_km = sites.points[site], np.asarray(sites.depth_km[site])
                repi_km = geodesy.distance_km(points, point)
                inputs = family.inputs(repi_km, np.zeros_like(repi_km), depth_km)
                inputs |= planes.distances(point, depth_km)
                yield site, inputs | {"annual_rate": family.annual_rates * share * weights}


def _planes(family: Rectangles, epicentres: Floats, strike_deg: float) -> FlatPlanes:
    dip, strike = np.radians(family.dip_deg), np.radians(strike_deg)

    def moved(points: Floats, along_km: Floats | float, across_km: Floats) -> Floats:
        east_km = along_km * np.sin(strike) + across_km * np.cos(strike)
        return geodesy.moved(
            points, east_km, along_km * np.cos(strike) - across_km * np.sin(strike)
        )

    half_breadth_km = family.widths_km * np.cos(dip) / 2
    middles = moved(epicentres, 0.0, half_breadth_km - family.top_edge_km)
    corners = [
        moved(middles, end * family.lengths_km / 2, side * half_breadth_km)
        for side in (-1, 1)
        for end in (-1, 1)
    ]
    bottom_km = family.ztor_km + family.widths_km * np.sin(dip)
    depths_km = np.array([family.ztor_km, family.ztor_km, bottom_km, bottom_km])
    return FlatPlanes(np.array(corners), depths_km, np.asarray(strike_deg))
