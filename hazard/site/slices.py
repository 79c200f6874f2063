"""The ground of a location in thin slices, each with one reading at most, and its weight."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hazard._units import Booleans, Floats, Integers
from hazard.site.cone import WATER_KN_M3
from hazard.site.descriptions import USUAL_WEIGHT_KN_M3, principal_soil
from hazard.site.investigation import Location, Property

Names = NDArray[np.object_]

NEAREST_M = 1.0  # so much of the nearest known ground stands for what lies beyond it

_THICKEST_M = 0.1
_BRIDGED_M = 0.3  # readings this near, or 1.5 usual steps apart, leave no gap between them
_LONGEST_STEP_M = 2.0  # between readings of a cone, or of a seismic cone
_LEAST_STRESS_KPA = 1.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Slices:
    """Slices between ``edges_m``, with the index of each one's ``reading`` and ``stratum``, or -1.

    ``logged`` is the stratum's principal soil, and ``vs_m_s`` is NaN unless the files give it.
    """

    edges_m: Floats
    reading: Integers
    stratum: Integers
    logged: Names
    vs_m_s: Floats
    weight_kn_m3: Floats
    weight_origin: Names
    water_table_m: float

    @property
    def thickness_m(self) -> Floats:
        """The thickness of each."""
        return np.diff(self.edges_m)

    @property
    def middle_m(self) -> Floats:
        """The depth of the middle of each."""
        return (self.edges_m[1:] + self.edges_m[:-1]) / 2

    @property
    def effective_stress_kpa(self) -> Floats:
        """The buoyant overburden at the middle of each, at least 1 kPa."""
        water_kpa = WATER_KN_M3 * np.maximum(self.middle_m - self.water_table_m, 0)
        return np.maximum(self.total_stress_kpa(self.middle_m) - water_kpa, _LEAST_STRESS_KPA)

    def total_stress_kpa(self, depths_m: Floats) -> Floats:
        """The weight of the ground above some depths, without that of the sea."""
        loads_kpa = np.append(0.0, np.cumsum(self.weight_kn_m3 * self.thickness_m))
        return np.interp(depths_m, self.edges_m, loads_kpa)


def sliced(location: Location, cone_weights_kn_m3: Floats, down_to_m: float | None) -> Slices:
    """Slice the ground to the end of the data, or to ``down_to_m`` if that is deeper.

    A slice weighs what the samples of its stratum do; else what the cone says, there or nearest
    in the stratum; else what is usual for the soil of the log; else what the nearest ground does.
    """
    readings_m = reaches(location.cone.depth_m if location.cone else np.empty(0))
    measured_m, vs_m_s = _measured(location)
    end_m = max(location.depth_m, down_to_m or 0.0)
    bounds_m = [depth for each in location.strata for depth in (each.top_m, each.base_m)]
    marks_m = [*readings_m.ravel(), *measured_m.ravel(), *bounds_m, location.depth_m]
    edges_m = np.concatenate([np.arange(0, end_m, _THICKEST_M), marks_m, [down_to_m or 0.0]])
    edges_m = np.unique(np.clip(edges_m, 0, end_m).round(4))
    middle_m, thickness_m = (edges_m[1:] + edges_m[:-1]) / 2, np.diff(edges_m)
    reading, stratum = _holding(readings_m, middle_m), location.stratum_at(middle_m)
    soils = np.array([*(principal_soil(each.description) for each in location.strata), ""], object)

    weights = sampled(location, "unit_weight_kn_m3", middle_m)
    origin = np.where(np.isnan(weights), "cone", "laboratory").astype(object)
    weights = np.where(np.isnan(weights), picked(cone_weights_kn_m3, reading), weights)

    def carry(wanted: Booleans, known: Booleans) -> None:
        for part, nearest in nearest_known(wanted & np.isnan(weights), known, thickness_m):
            weights[part] = np.average(weights[nearest], weights=thickness_m[nearest])
            origin[part] = "carried"

    for index, soil in enumerate(soils[:-1]):
        carry(stratum == index, (stratum == index) & ~np.isnan(weights))
        is_blank = (stratum == index) & np.isnan(weights)
        weights[is_blank], origin[is_blank] = USUAL_WEIGHT_KN_M3[soil], "description"
    carry(stratum < 0, ~np.isnan(weights))
    origin[np.isnan(weights)] = "default"
    return Slices(
        edges_m=edges_m,
        reading=reading,
        stratum=stratum,
        logged=soils[stratum],
        vs_m_s=_overlaid(measured_m, vs_m_s, middle_m),
        weight_kn_m3=np.nan_to_num(weights, nan=USUAL_WEIGHT_KN_M3[""]),
        weight_origin=origin,
        water_table_m=location.water_table_m or 0.0,
    )


def picked(values: Floats, indices: Integers) -> Floats:
    """The values at some indices, and NaN at -1."""
    return np.append(values, np.nan)[indices]


def sampled(location: Location, name: Property, depths_m: Floats) -> Floats:
    """A property between the samples of each depth's stratum, and level beyond them; else NaN.

    Where no stratum is logged, a sample stands for the half metre on either side.
    """
    tested_m, values = location.tested(name)
    found = np.full(len(depths_m), np.nan)
    of_samples, of_depths = location.stratum_at(tested_m), location.stratum_at(depths_m)
    for stratum in np.unique(of_samples):
        at_m, which = np.unique(tested_m[of_samples == stratum], return_inverse=True)
        means = np.bincount(which, values[of_samples == stratum]) / np.bincount(which)
        inside = of_depths == stratum
        if stratum < 0:
            inside &= abs(depths_m[:, None] - at_m).min(axis=1) <= NEAREST_M / 2
        found[inside] = np.interp(depths_m[inside], at_m, means)
    return found


def nearest_known(
    wanted: Booleans, known: Booleans, thickness_m: Floats
) -> Iterator[tuple[Integers, Integers]]:
    """Each half of each run of wanted slices, with the metre of known ones that is nearest."""
    donors, gaps = np.flatnonzero(known), np.flatnonzero(wanted)
    if not donors.size or not gaps.size:
        return
    middle_m = np.cumsum(thickness_m) - thickness_m / 2
    for run in np.split(gaps, np.flatnonzero(np.diff(gaps) > 1) + 1):
        above, below = donors[donors < run[0]][::-1], donors[donors > run[-1]]
        from_above = np.full(len(run), not below.size)
        if above.size and below.size:
            from_above = middle_m[run] < (middle_m[above[0]] + middle_m[below[0]]) / 2
        for part, side in ((run[from_above], above), (run[~from_above], below)):
            if part.size:
                yield part, side[np.cumsum(thickness_m[side]) - thickness_m[side] < NEAREST_M]


def reaches(depths_m: Floats) -> Floats:
    """The top and base [reading, 2] of the ground that each of some sorted readings stands for."""
    steps_m = np.diff(depths_m)
    usual_m = float(np.median(steps_m[steps_m > 0])) if steps_m.any() else NEAREST_M
    usual_m = min(usual_m, _LONGEST_STEP_M)
    nearby_m = np.minimum(_usual_nearby_m(steps_m), _LONGEST_STEP_M)
    is_bridged = steps_m <= np.maximum(max(_BRIDGED_M, 1.5 * usual_m), 1.5 * nearby_m)
    halves_m = np.where(is_bridged, steps_m, usual_m) / 2
    above_m, below_m = np.append(usual_m / 2, halves_m), np.append(halves_m, usual_m / 2)
    return np.column_stack([depths_m - above_m, depths_m + below_m])


def _usual_nearby_m(steps_m: Floats) -> Floats:
    """The median of the seven steps about each, for a test whose step changes."""
    if not steps_m.size:
        return steps_m
    return np.median(sliding_window_view(np.pad(steps_m, 3, "reflect"), 7), axis=1)


def _holding(reaches_m: Floats, depths_m: Floats) -> Integers:
    index = np.searchsorted(reaches_m[:, 0], depths_m, side="right") - 1
    return np.where(depths_m <= picked(reaches_m[:, 1], index), index, -1)


def _measured(location: Location) -> tuple[Floats, Floats]:
    """The intervals [measurement, 2] of the given velocities, and those."""
    rows = sorted((each.top_m, each.base_m, each.vs_m_s) for each in location.velocities)
    table = np.array(rows, float).reshape(-1, 3)
    is_point = table[:, 0] == table[:, 1]
    table[is_point, :2] = reaches(table[is_point, 0])
    return table[:, :2], table[:, 2]


def _overlaid(intervals_m: Floats, vs_m_s: Floats, depths_m: Floats) -> Floats:
    """Vs at sorted depths. Intervals that overlap share their slowness."""
    count, slowness = np.zeros((2, len(depths_m)))
    for (start, stop), velocity in zip(np.searchsorted(depths_m, intervals_m), vs_m_s, strict=True):
        count[start:stop] += 1
        slowness[start:stop] += 1 / velocity
    return count / np.where(count > 0, slowness, np.nan)
