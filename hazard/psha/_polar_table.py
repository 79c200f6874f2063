"""The hazard of one epicentre, tabulated by distance and direction.

All epicentres of a domain have the same ruptures. So the models are evaluated once, on rings and
spokes, and the hazard of a site is the table times the share of the domain at each of its nodes.
"""

from collections.abc import Hashable, Sequence
from dataclasses import fields, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from hazard._units import Booleans, Floats, Integers
from hazard.psha._extremes import InputExtremes, ends_along, ranged_inputs
from hazard.psha._grounds import GroundKind
from hazard.psha._memory import Memory
from hazard.psha._motions import Motions
from hazard.psha._polar_grid import PolarGrid, Shares, sharpened
from hazard.psha.sites import Sites
from hazard.sources.point_ruptures import PointRuptures, Rectangles

_PAIRS_AT_ONCE = 60_000  # with all measures, their motions then fit the processor's cache


class _Band(NamedTuple):
    """The table on some rings.

    Attributes:
        rates: for one earthquake a year, ``[node, model * measure * level]``.
        extremes: the least and greatest of some inputs, ``[2, ring]``.
        is_felt: whether any rupture is within reach of each ring.
    """

    rates: Floats
    extremes: dict[str, Floats]
    is_felt: Booleans


class PolarTable:
    """It is made for one earthquake a year, so families that differ only in rate share it."""

    def __init__(self, grid: PolarGrid, motions: Motions, sites: Sites, memory: Memory) -> None:
        self._annual_rate = float(grid.family.annual_rates.sum())
        shape = (grid.family.annual_rates / (self._annual_rate or 1)).astype(np.float32)
        self._grid = replace(grid, family=replace(grid.family, annual_rates=shape))
        self._motions, self._sites, self._memory = motions, sites, memory
        self._key = _but_for_strikes(self._grid.family), grid.reach, motions.key

    def add(
        self,
        total: Floats,
        ruptures: PointRuptures,
        grounds: Sequence[GroundKind],
        extremes: InputExtremes,
    ) -> None:
        """Add the hazard of the grid's family to `total`, ``[model, site, measure, level]``."""
        if not ruptures.circle.within(self._sites.points, self._grid.radius_km).size:
            return
        shares = self._grid.shares(ruptures, self._sites)
        for ground in grounds:
            is_reached = shares.ring_spans[ground.members, 1] > 0
            if not is_reached.any():
                continue
            members = ground.members[is_reached]
            factors = self._annual_rate * ground.shares[is_reached, None]
            rates = factors * self._sums(shares, members, ground, extremes)
            total[:, members] += rates.reshape(len(members), -1, *total.shape[2:]).swapaxes(0, 1)

    def _sums(
        self, shares: Shares, members: Integers, ground: GroundKind, extremes: InputExtremes
    ) -> Floats:
        from hazard.psha._exceedance_kernels import add_weighted_nodes

        models, spokes = self._motions.models, len(self._grid.angles)
        sums = np.zeros((len(members), len(models) * self._motions.levels.size), dtype=np.float32)
        first, end = shares.ring_spans[members, 0].min(), shares.ring_spans[members, 1].max()
        for rings in self._grid.bands(first, end):
            key = self._key, ground.key, rings
            band = self._memory.kept(key, partial(self._band, rings, ground))
            numbers = np.array(rings)
            is_used = band.is_felt & (first <= numbers) & (numbers < end)
            extremes.add(models, band.extremes, np.array([is_used, is_used]))
            add_weighted_nodes(shares.at_nodes, members, rings.start * spokes, band.rates, sums)
        return sums

    def _band(self, rings: range, ground: GroundKind) -> _Band:
        """One more ring is evaluated on each side, for the sharpening."""
        first, end = max(rings.start - 1, 0), min(rings.stop + 1, self._grid.ring_count)
        own = slice(rings.start - first, rings.stop - first)
        pairs, site = self._grid.pairs(slice(first, end)), ground.among(self._sites)
        batches = pairs.rows(max(_PAIRS_AT_ONCE // len(pairs.sites), 1))
        rates = np.asarray(sum(self._motions.rates_by_column(batch, site) for batch in batches))
        by_node = np.ascontiguousarray(rates.reshape(-1, len(pairs.sites)).T, np.float32)
        table = sharpened(by_node.reshape(end - first, len(self._grid.angles), -1))[own]
        counted = pairs.annual_rates > 0
        return _Band(
            rates=table.reshape(-1, by_node.shape[1]).copy(),
            extremes={
                name: ends_along(pairs.inputs[name], counted, end - first)[:, own]
                for name in ranged_inputs(self._motions.models) & pairs.inputs.keys()
            },
            is_felt=np.any(counted.reshape(len(counted), end - first, -1)[:, own], axis=(0, 2)),
        )


def _but_for_strikes(family: Rectangles) -> Hashable:
    """All of a family that bears on its table."""
    names = [each.name for each in fields(family) if not each.name.startswith("strike")]
    return tuple(np.asarray(getattr(family, name)).tobytes() for name in names)
