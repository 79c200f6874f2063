"""How many earthquakes a source model has, to set beside those of a catalogue."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import repeat
from typing import NamedTuple

import numpy as np

from hazard import geodesy
from hazard._units import Floats
from hazard.sources import traces
from hazard.sources.buffers import FaultBuffer
from hazard.sources.composite import PointCloud, Surface
from hazard.sources.discretisation import Discretisation
from hazard.sources.listed import ListedSource, parts_of
from hazard.sources.point_ruptures import area_bands
from hazard.sources.polygon import Polygon
from hazard.sources.recurrence import RateTable, Recurrence
from hazard.sources.sources import AreaSource, FaultSource, Source, SourceGroup

_TRACE_STEP_KM = 1.0
_FAR_APART = 3.0  # as a ratio of counts; sound models and catalogues often differ by 2
_UNLIKELY = 0.025  # each tail of the Poisson count


def rates_above(
    source: Source,
    magnitudes: Floats,
    steps: Discretisation,
    region: Sequence[Polygon | FaultBuffer] = (),
) -> Floats:
    """The annual number of a source's earthquakes above each magnitude, in a region or anywhere.

    Those of a fault or a listed rupture count by the share of its trace that lies in the region.
    """
    whole = Discretisation(magnitude_step=10)
    total = np.zeros(len(magnitudes))
    for law, low, high, share in _pieces(source, steps, region):
        for index, magnitude in enumerate(magnitudes if share else ()):
            total[index] += share * law.bins_between(max(low, magnitude), high, whole)[1].sum()
    return total


def _pieces(
    source: Source, steps: Discretisation, region: Sequence[Polygon | FaultBuffer]
) -> Iterator[tuple[Recurrence, float, float, float]]:
    """Laws, the magnitudes between which each holds, and the share of it that counts."""

    def inside(points: Floats) -> Floats:
        held = [polygon.holds(points) for polygon in region]
        return np.any(held, axis=0).astype(float) if held else np.ones(len(points))

    @cache
    def marks_inside(section: Surface | PointCloud) -> Floats:
        return inside(traces.evenly_along(section.outline, _TRACE_STEP_KM))

    def share_of(surface: Surface | PointCloud) -> float:
        return float(np.concatenate([*map(marks_inside, parts_of(surface))]).mean())

    if isinstance(source, SourceGroup):
        for member, weight in zip(source.members, source.weights or repeat(1.0), strict=False):
            counted_member = _clustered(member, source.cluster_rate, steps)
            for law, low, high, share in _pieces(counted_member, steps, region):
                yield law, low, high, source.probability * weight * share
    elif isinstance(source, ListedSource):
        magnitudes = tuple(rupture.magnitude for rupture in source.ruptures)
        rates = np.array([share_of(each.surface) for each in source.ruptures]) * source.annual_rates
        yield RateTable(magnitudes, tuple(rates.tolist())), -np.inf, np.inf, 1.0
    elif isinstance(source, AreaSource):
        grid, bands = area_bands(source, steps)
        counted = np.zeros(grid.shares.shape)
        counted[grid.shares > 0] = inside(grid.points)
        for low, high, shares in bands:
            yield source.recurrence, low, high, float((shares * counted).sum())
    elif isinstance(source, FaultSource):
        yield source.recurrence, -np.inf, np.inf, share_of(source.surface)
    else:
        shares = inside(geodesy.vectors(source.epicentres))
        for law, share in zip(source.recurrences, shares, strict=True):
            yield law, -np.inf, np.inf, share


def _clustered(member: Source, cluster_rate: float | None, steps: Discretisation) -> Source:
    """A member at the rates that it has if it breaks with each cluster."""
    if cluster_rate is None:
        return member
    if isinstance(member, ListedSource):
        ruptures = []
        for each in member.ruptures:
            count = each.annual_rate * member.time_yr if member.weights else each.annual_rate > 0
            ruptures.append(replace(each, annual_rate=cluster_rate * count))
        return replace(member, ruptures=tuple(ruptures))
    assert isinstance(member, FaultSource)
    magnitudes, rates = member.recurrence.bins(steps)
    table = RateTable(tuple(magnitudes.tolist()), tuple((cluster_rate * (rates > 0)).tolist()))
    return replace(member, recurrence=table)


class Count(NamedTuple):
    """The earthquakes of a catalogue, and those that a model expects in the same years."""

    observed: int
    expected: float

    @property
    def is_far_apart(self) -> bool:
        """Whether they differ threefold, and by more than chance.

        >>> Count(2, 0.5).is_far_apart, Count(2, 12).is_far_apart, Count(200, 300).is_far_apart
        (False, True, False)
        """
        from scipy.special import pdtr, pdtrc

        if self.observed > _FAR_APART * self.expected:
            return bool(pdtrc(self.observed - 1, self.expected) < _UNLIKELY)
        is_fewer = self.expected > _FAR_APART * self.observed
        return bool(is_fewer and pdtr(self.observed, self.expected) < _UNLIKELY)
