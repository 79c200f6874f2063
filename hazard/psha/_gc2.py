"""Rx and Ry0 of a rupture of several strands: the coordinates GC2 of Spudich and Chiou (2015).

Across strike, T is the mean of the distances from all segments of the top edges, each weighted by
the integral of 1 / r^2 along it. Along strike, U is the same mean of the distances from the start.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hazard import geodesy
from hazard._units import EARTH_RADIUS_KM, Floats

_SAME_PLACE_KM = 1e-6
# The weight of a segment has no bound at the segment itself. This near it T is 0, as in OpenQuake.
_ON_THE_LINE_KM, _WEIGHT_ON_THE_LINE = 0.1, 100.0


def _mapped(points: Floats, about: Floats) -> np.ndarray:
    """Unit vectors as east + i north, in km, seen from far above the middle of some others."""
    east, north, _ = geodesy.frames(geodesy.Circle.around(about).centre)
    return EARTH_RADIUS_KM * (points @ east + 1j * (points @ north))


@dataclass(frozen=True, eq=False)
class Strand:
    """The unit vectors of the top edge of one section."""

    points: Floats

    @cached_property
    def _corners_km(self) -> np.ndarray:
        corners = _mapped(self.points, self.points)
        return corners[np.append(True, np.abs(np.diff(corners)) > _SAME_PLACE_KM)]

    @cached_property
    def length_km(self) -> float:
        """Along all its segments."""
        return float(np.abs(np.diff(self._corners_km)).sum())

    @cached_property
    def heading_km(self) -> complex:
        """Its length, in its mean direction."""
        span = complex(self._corners_km[-1] - self._corners_km[0])
        return self.length_km * span / abs(span)

    def coordinates(self, sites: Floats) -> Floats:
        """T and U in km of some unit vectors about this strand alone, and their weight."""
        sides = np.diff(self._corners_km)[:, None]
        lengths_km = np.abs(sides)
        seen = (_mapped(sites, self.points) - self._corners_km[:-1, None]) * lengths_km / sides
        t, u = -seen.imag, seen.real
        aside = np.maximum(np.abs(t), _SAME_PLACE_KM)
        weights = np.arctan2(lengths_km * aside, aside**2 + u * (u - lengths_km)) / aside
        on_it = np.maximum(aside, np.maximum(-u, u - lengths_km)) < _ON_THE_LINE_KM
        weights = np.where(on_it, _WEIGHT_ON_THE_LINE, weights)
        total = weights.sum(axis=0)
        starts_km = np.cumsum(lengths_km, axis=0) - lengths_km
        t_km = np.where(on_it.any(axis=0), 0.0, (weights * t).sum(axis=0) / total)
        return np.array([t_km, (weights * (u + starts_km)).sum(axis=0) / total, total])


class Strands:
    """The strands of one rupture. Those that run against the others are reversed.

    U starts at the hindmost end or, with `from_west`, as in OpenQuake: at the westernmost one if
    the strike has a part to the east, and otherwise at the easternmost.
    """

    def __init__(self, strands: Sequence[Strand], *, from_west: bool) -> None:
        headings = np.array([strand.heading_km for strand in strands])
        self._lengths_km = np.abs(headings)[:, None]
        is_reversed = (headings * headings.sum().conjugate()).real < 0
        self._signs = np.where(is_reversed, -1.0, 1.0)[:, None]
        strike = (self._signs[:, 0] * headings).sum()
        points = np.concatenate([strand.points[[0, -1]] for strand in strands])
        ends = _mapped(points, points)
        along_km = (ends * abs(strike) / strike).real
        origin = along_km.argmin()
        if from_west:
            strike_deg = round(90 - float(np.angle(strike, deg=True)), 6) % 360
            is_eastward = strike_deg <= 180
            origin = (ends.real.round(6) * (1 if is_eastward else -1)).argmin()
        starts = 2 * np.arange(len(strands)) + is_reversed
        self._shifts_km = (along_km[starts] - along_km[origin])[:, None]
        at_ends = np.array([strand.coordinates(points) for strand in strands])
        self._length_km = np.abs(self._combined(at_ends)[1]).max()

    def rx_and_ry0_km(self, coordinates: Floats) -> tuple[Floats, Floats]:
        """From the `Strand.coordinates` of each strand."""
        t_km, u_km = self._combined(coordinates)
        return t_km, np.abs(u_km - u_km.clip(0, self._length_km))

    def _combined(self, coordinates: Floats) -> tuple[Floats, Floats]:
        t_km, u_km, weights = coordinates.swapaxes(0, 1)
        u_km = np.where(self._signs < 0, self._lengths_km - u_km, u_km) + self._shifts_km
        shares = weights / weights.sum(axis=0)
        return (shares * self._signs * t_km).sum(axis=0), (shares * u_km).sum(axis=0)
