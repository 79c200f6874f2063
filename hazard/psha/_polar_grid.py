"""Rings and spokes about an epicentre, and the share of a domain that a site sees at each node."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hazard._units import Floats, Integers
from hazard.psha._pairs import RupturePairs, neighbours, search_radius_km
from hazard.psha.calculation import Reach
from hazard.psha.sites import Sites
from hazard.sources.discretisation import Discretisation
from hazard.sources.point_ruptures import PointRuptures, Rectangles

_RING_STEP = 0.08  # in `_attenuation`
_SPOKE_STEP_KM = 3.0  # at the ends of the longest rupture
_SPOKES = (13, 49)
# A table is made in bands of rings, so that the inner ones cost nothing if no site is near.
_BAND_RINGS = 22


def _attenuation(distance_km: Floats) -> Floats:
    """A distance on a scale along which the logarithm of motion falls about evenly."""
    return np.log(1 + distance_km / 4) + distance_km / 150


class Shares(NamedTuple):
    """The weight of the epicentres at each node.

    Attributes:
        at_nodes: ``[site, node]``, where the nodes run ring by ring.
        ring_spans: for each site the first ring that has a weight, and the one after the last.
    """

    at_nodes: Floats
    ring_spans: Integers


@dataclass(frozen=True, eq=False)
class PolarGrid:
    """Rings and spokes about the epicentre of a family of ruptures."""

    family: Rectangles
    reach: Reach
    steps: Discretisation

    @cached_property
    def ring_count(self) -> int:
        """The rings run a little past the reach."""
        return math.ceil(float(_attenuation(np.array(self.radius_km))) / self._ring_step) + 2

    @cached_property
    def radii_km(self) -> Floats:
        """The rings."""
        samples = np.expm1(np.linspace(0, np.log(1.5 * self.radius_km + 2), 4000))
        scale = self._ring_step * np.arange(self.ring_count)
        return np.interp(scale, _attenuation(samples), samples)

    @cached_property
    def angles(self) -> Floats:
        """The spokes, in radians from the direction of dip."""
        count = np.clip(np.pi * self.family.radius_km / _SPOKE_STEP_KM, *_SPOKES) / self._coarseness
        return np.linspace(0, np.pi, 2 * math.ceil((count - 1) / 2) + 1)

    def bands(self, first: int, end: int) -> Iterator[range]:
        """The bands that hold the rings from `first` to before `end`."""
        for start in range(first - first % _BAND_RINGS, end, _BAND_RINGS):
            yield range(start, min(start + _BAND_RINGS, self.ring_count))

    def shares(self, ruptures: PointRuptures, sites: Sites) -> Shares:
        """Those that each site sees."""
        from hazard.psha._point_kernels import add_to_nodes

        nodes = np.zeros((len(sites), self.ring_count, len(self.angles)), dtype=np.float32)
        ring_spans = np.tile([self.ring_count, 0], (len(sites), 1))
        for near, starts, offsets in neighbours(ruptures, sites, self.radius_km, self.steps):
            weights, east_km, north_km = offsets.T.astype(np.float32, order="C")
            add_to_nodes(
                weights=weights,
                starts=starts,
                ring=_attenuation(np.sqrt(east_km**2 + north_km**2)) / self._ring_step,
                turn=np.arctan2(east_km, north_km) / (2 * np.pi),
                strike_turns=self.family.strikes_deg / 360,
                strike_weights=self.family.strike_weights,
                sites=near,
                nodes=nodes,
                ring_spans=ring_spans,
            )
        return Shares(nodes.reshape(len(sites), -1), ring_spans)

    def pairs(self, rings: slice) -> RupturePairs:
        """The ruptures with each node of these rings. All nodes are on the ground of site 0."""
        radii_km = self.radii_km[rings, None]
        inputs = self.family.inputs(
            (radii_km * np.sin(self.angles)).ravel(), (radii_km * np.cos(self.angles)).ravel()
        )
        # A node stands for a band of distances, of which only a part may be within reach.
        band_km = np.repeat(np.gradient(self.radii_km)[rings], len(self.angles))
        reach_km = self.reach.at(self.family.magnitudes)
        within = np.clip(0.5 + (reach_km - inputs["rrup_km"]) / band_km, 0, 1) * (reach_km > 0)
        for name in ("rrup_km", "rjb_km"):
            inputs[name] = np.minimum(inputs[name], np.maximum(reach_km, 1))
        nodes = within.shape[1]
        rates = self.family.annual_rates * within
        return RupturePairs(np.zeros(nodes, dtype=int), np.arange(nodes + 1), rates, inputs)

    @cached_property
    def radius_km(self) -> float:
        """The distance from the epicentre beyond which no rupture counts."""
        return search_radius_km(self.family, self.reach)

    @property
    def _coarseness(self) -> float:
        return 1.0 if self.steps.openquake else min(max(self.steps.area_step_km, 0.25), 1.0)

    @property
    def _ring_step(self) -> float:
        return _RING_STEP * self._coarseness


def sharpened(table: Floats) -> Floats:
    """A table ``[ring, spoke, value]`` whose linear interpolation has no bias.

    A straight line between nodes lies above a convex curve, on average by a twelfth of its second
    difference. The first and last rings have none along the radius.
    """
    bends = np.empty_like(table)
    bends[:, 1:-1] = table[:, 2:] + table[:, :-2]
    bends[:, 0], bends[:, -1] = 2 * table[:, 1], 2 * table[:, -2]
    bends -= 2 * table
    bends[1:-1] += table[2:] + table[:-2] - 2 * table[1:-1]
    return np.maximum(table - bends / 12, 0)
