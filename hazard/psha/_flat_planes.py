"""Distances to rectangles as OpenQuake takes them.

A rectangle is flat, so a long one sags below the sphere: by 0.7 km if it is 190 km long. Seen from
above, its sides are great circles that all leave their corners at one strike, though meridians
converge. Both matter only for very large planes and next to a pole.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hazard import geodesy
from hazard._units import EARTH_RADIUS_KM, Floats


def _dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("...i,...i->...", first, second)


def in_space_km(points: Floats, depths_km: Floats) -> Floats:
    """Places from the Earth's centre."""
    return points * (EARTH_RADIUS_KM - depths_km)[..., None]


def offsets_km(sites: Floats, places: Floats) -> dict[str, Floats]:
    """How far east and north of some unit vectors some places in space lie."""
    local = np.einsum("...ij,...j->i...", geodesy.frames(sites), geodesy.normalised(places))
    scale = EARTH_RADIUS_KM / np.sinc(np.arccos(local[2].clip(-1, 1)) / np.pi)
    return {"east_km": scale * local[0], "north_km": scale * local[1]}


@dataclass(frozen=True, eq=False)
class FlatPlanes:
    """Arrays ``[corner, ...]``: top left, top right, bottom left and bottom right."""

    points: Floats
    depths_km: Floats
    strike_deg: Floats

    @cached_property
    def _axes(self) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """The first corner, the directions along strike and down dip, the length and the width."""
        origin, right, low, low_right = in_space_km(self.points, self.depths_km)
        along = geodesy.normalised(right - origin)
        down = geodesy.normalised(np.cross(np.cross(along, low - origin), along))
        length_km = _dot(right - origin + low_right - low, along) / 2
        return origin, along, down, length_km, _dot(low - origin + low_right - right, down) / 2

    @property
    def length_km(self) -> Floats:
        """The mean of the top and the bottom."""
        return self._axes[3]

    @property
    def width_km(self) -> Floats:
        """The mean of the two ends."""
        return self._axes[4]

    def distances(self, sites: Floats, depths_km: Floats) -> dict[str, Floats]:
        """Rrup, Rjb, Rx, Ry0 and the nearest point, for unit vectors that broadcast with it."""
        origin, along, down, length_km, width_km = self._axes
        places = in_space_km(sites, depths_km)
        nearest = origin + along * _dot(places - origin, along).clip(0, length_km)[..., None]
        nearest += down * _dot(places - origin, down).clip(0, width_km)[..., None]
        rx_km, from_bottom_km = (self._right_of(corner, 0, sites) for corner in (0, 2))
        ends_km = (self._right_of(corner, 90, sites) for corner in (0, 1))
        beside_km, ry0_km = _outside_km(rx_km, from_bottom_km), _outside_km(*ends_km)
        to_corner = np.min([np.linalg.norm(sites - corner, axis=-1) for corner in self.points], 0)
        past_corner = (beside_km > 0) & (ry0_km > 0)
        return {
            "rrup_km": np.linalg.norm(places - nearest, axis=-1),
            "rjb_km": np.where(past_corner, EARTH_RADIUS_KM * to_corner, beside_km + ry0_km),
            "rx_km": rx_km,
            "ry0_km": ry0_km,
            **offsets_km(sites, nearest),
        }

    def _right_of(self, corner: int, turn_deg: float, sites: Floats) -> Floats:
        """The distance from the great circle that leaves a corner at this angle to the strike."""
        azimuth = np.radians(self.strike_deg + turn_deg)[..., None]
        axes = geodesy.frames(self.points[corner])
        pole = np.cos(azimuth) * axes[..., 0, :] - np.sin(azimuth) * axes[..., 1, :]
        return EARTH_RADIUS_KM * np.arcsin(_dot(sites, pole).clip(-1, 1))


def _outside_km(first_km: Floats, second_km: Floats) -> Floats:
    """The distance from a band, given the signed distances from its two sides."""
    return np.where(first_km * second_km > 0, np.minimum(np.abs(first_km), np.abs(second_km)), 0.0)
