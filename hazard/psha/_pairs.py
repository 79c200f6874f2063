"""Pairs of a rupture and a site, in batches that fit the processor's cache."""

from collections.abc import Collection, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from itertools import repeat

import numpy as np

from hazard import geodesy
from hazard._errors import located
from hazard._units import Booleans, Floats, Integers
from hazard.gmm import GroundMotionModel, Prediction, Scenario
from hazard.psha._listed import ListedRuptures, as_listed, is_listed
from hazard.psha._memory import NO_MEMORY, Memory, Same
from hazard.psha._near_pole import is_near_pole, near_pole_inputs
from hazard.psha.calculation import Calculation, Reach
from hazard.psha.sites import Sites
from hazard.sources.discretisation import Discretisation
from hazard.sources.fault_ruptures import FaultRuptures, fault_ruptures
from hazard.sources.listed import ListedSource
from hazard.sources.point_ruptures import (
    Epicentres,
    PointRuptures,
    Rectangles,
    area_ruptures,
    point_ruptures,
)
from hazard.sources.sources import AreaSource, FaultSource, PointSource, Source, SourceGroup

Ruptures = FaultRuptures | PointRuptures | ListedRuptures

_BATCH_PAIRS = 60_000
_FAULT_PAIRS_AT_ONCE = 400_000
_NEIGHBOURS_AT_ONCE = 200_000
_OPENING_PER_KM = 0.12  # a cell's greatest side over its distance, for each km of the finest side
_RX_SLACK_FACTOR = 4  # Rx matters only near the fault, and weakly
# Sites are sifted by arcs on the surface before any distance is computed. These margins only have
# to be generous: Rrup is a chord, a fault is first seen on a coarse mesh, and the ruptures of a
# domain reach beyond its border.
_ARC_OVER_RRUP = 1.05
_ARC_OVER_POINT_RRUP = 1.01
_COARSE_MESH_FACTOR, _COARSE_MESH_KM = 1.2, 50
_COARSE = Discretisation(complex_fault_step_km=10)
_HALF_LONGEST_RUPTURE_KM = 500
_DISTANCES = ("rrup_km", "rjb_km", "rx_km", "ry0_km", "rhypo_km", "repi_km")
# These differ from pair to pair. Others, such as a site's Vs30, may sit on a step with all of them.
_VARYING = frozenset({*_DISTANCES, "dip_deg", "ztor_km", "width_km"})
_ROUND_DECIMALS = 3


@dataclass(frozen=True, eq=False)
class RupturePairs:
    """Arrays that broadcast to ``[row, column]``. Each site has one run of columns.

    Attributes:
        sites: the index of the site of each run.
        starts: the first column of each run, and the end of the last.
        inputs: the fields of `Scenario`, other than those of the ground. If places were asked
            for, also ``east_km`` and ``north_km`` from the site to the rupture's nearest point.
    """

    sites: Integers
    starts: Integers
    annual_rates: Floats
    inputs: dict[str, Floats]

    def predict(
        self,
        model: GroundMotionModel,
        calculation: Calculation,
        sites: Sites,
        *,
        roughly: bool = False,
    ) -> Prediction:
        """The motion of each pair ``[measure, row, column]``, `roughly` in single precision."""
        columns = np.repeat(self.sites, np.diff(self.starts))
        inputs = {**self.inputs, **sites.ground(columns, model.needs)}
        if least_km := calculation.min_distance_km:
            inputs |= {key: np.maximum(inputs[key], least_km) for key in inputs.keys() & _DISTANCES}
        inputs = {name: inputs[name] for name in model.needs}
        if roughly and model.allows_float32:
            inputs = {
                name: as_float32(values) if name in _VARYING else _on_its_side(values)
                for name, values in inputs.items()
            }
        if model.bridged:
            prediction = _where_counted(model, inputs, self.annual_rates > 0, calculation)
        else:
            prediction = model.predict(Scenario.of(inputs), calculation.imts, check=False)
        shape = (len(calculation.imts), *self.annual_rates.shape)
        mean, sigma = (
            values if values.shape == shape else _spread(values, shape)
            for values in (prediction.mean, calculation.scatter.applied_to(prediction.sigma))
        )
        return Prediction(prediction.imts, mean, sigma)

    def rows(self, count: int) -> Iterator["RupturePairs"]:
        """The same pairs, this many rows at a time."""
        for first in range(0, len(self.annual_rates), count):
            rows = slice(first, first + count)
            inputs = {
                name: values[rows] if len(values) > 1 else values
                for name, values in self.inputs.items()
            }
            yield RupturePairs(self.sites, self.starts, self.annual_rates[rows], inputs)

    def flattened(self) -> "RupturePairs":
        """The pairs of a single site that have a rate, in one row."""
        counts = self.annual_rates > 0
        inputs = {
            name: np.broadcast_to(values, counts.shape)[counts][None]
            for name, values in self.inputs.items()
        }
        return RupturePairs(
            self.sites, np.array([0, counts.sum()]), self.annual_rates[counts][None], inputs
        )


def as_float32(values: Floats) -> Floats:
    """Numbers in single precision, and any texts as they are."""
    return np.ascontiguousarray(values, np.float32) if values.dtype.kind == "f" else values


def _on_its_side(values: Floats) -> Floats:
    """`as_float32`, but what is just off a round number stays so: a model may have a step there.

    >>> _on_its_side(np.array([359.99999, 360, 360.00001])) - 360
    array([-3.0517578e-05,  0.0000000e+00,  3.0517578e-05], dtype=float32)
    """
    single = as_float32(values)
    if values.dtype != np.float64:
        return single
    near = np.round(values, _ROUND_DECIMALS)
    is_lost = (values != near) & (single == as_float32(near))
    if not is_lost.any():
        return single
    away = np.where(values > near, np.float32(np.inf), np.float32(-np.inf))
    return np.where(is_lost, np.nextafter(single, away), single)


def _where_counted(
    model: GroundMotionModel, inputs: dict[str, Floats], counts: Booleans, calculation: Calculation
) -> Prediction:
    """OpenQuake's models are slow, and some refuse a magnitude that is left out anyway."""
    mean, sigma = np.ones((2, len(calculation.imts), *counts.shape))
    if counts.any():
        rows = {name: np.broadcast_to(each, counts.shape)[counts] for name, each in inputs.items()}
        motion = model.predict(Scenario.of(rows), calculation.imts, check=False)
        mean[:, counts], sigma[:, counts] = motion.mean, motion.sigma
    return Prediction(calculation.imts, mean, sigma)


def _spread(values: Floats, shape: tuple[int, ...]) -> Floats:
    padded = values.reshape(len(values), *(1,) * (len(shape) - values.ndim), *values.shape[1:])
    return np.broadcast_to(padded, shape).copy()


def ruptures_near(
    sources: Sequence[Source],
    sites: Sites,
    reach: Reach,
    steps: Discretisation,
    memory: Memory = NO_MEMORY,
) -> Iterator[Ruptures]:
    """The ruptures of the sources, less some of those that no site can feel.

    Their rates are mean numbers a year. Only those of Poissonian sources add up to the hazard.
    """
    for source in sources:
        with located(f"source {source.name!r}"):
            if isinstance(source, SourceGroup):
                yield from _of_group(source, sites, reach, steps, memory)
            elif not isinstance(source, PointSource) and _may_be_felt(source, sites, reach, memory):
                yield from memory.kept(("ruptures", Same(source)), partial(_cut, source, steps))
    if foci := [source for source in sources if isinstance(source, PointSource)]:
        yield from memory.kept(("foci", *map(Same, foci)), lambda: [*point_ruptures(foci, steps)])


def _may_be_felt(source: Source, sites: Sites, reach: Reach, memory: Memory) -> bool:
    if isinstance(source, AreaSource):
        circle = source.polygon.circle
        margin_km = max(reach.distances_km) + source.blur_km + _HALF_LONGEST_RUPTURE_KM
    elif isinstance(source, FaultSource) and not is_listed(source):
        circle = memory.kept(
            ("circle", Same(source)),
            lambda: geodesy.Circle.around(source.surface.mesh(_COARSE).nodes[..., :3]),
        )
        margin_km = _COARSE_MESH_FACTOR * max(reach.distances_km) + _COARSE_MESH_KM
    else:
        return True
    return bool(circle.within(sites.points, margin_km).size)


def _cut(source: Source, steps: Discretisation) -> list[Ruptures]:
    if listed := as_listed(source, steps):
        return [ListedRuptures(listed, steps)]
    if isinstance(source, AreaSource):
        return [*area_ruptures(source, steps)]
    assert isinstance(source, FaultSource)
    return [fault_ruptures(source, steps)]


def _of_group(
    group: SourceGroup, sites: Sites, reach: Reach, steps: Discretisation, memory: Memory
) -> Iterator[Ruptures]:
    for member, weight in zip(group.members, group.weights or repeat(1.0), strict=False):
        share = group.probability * weight
        for ruptures in ruptures_near([member], sites, reach, steps, memory):
            if isinstance(ruptures, PointRuptures):
                families = (
                    replace(f, annual_rates=share * f.annual_rates) for f in ruptures.families
                )
                yield replace(ruptures, families=tuple(families))
                continue
            rates = share * ruptures.annual_rates
            if group.cluster_rate is not None:
                if isinstance(member, ListedSource) and member.weights:
                    rates *= group.cluster_rate * member.time_yr
                else:
                    rates = share * group.cluster_rate * (rates > 0)
            if isinstance(ruptures, FaultRuptures):
                yield replace(ruptures, annual_rates=rates)
            else:
                scaled = copy(ruptures)
                scaled.annual_rates = rates
                yield scaled


def listed_pairs(
    ruptures: ListedRuptures, sites: Sites, reach: Reach, wanted: Collection[str]
) -> Iterator[RupturePairs]:
    """The pairs of listed ruptures. Their input ``rupture`` counts the ruptures of the source."""
    reach_km = reach.at(ruptures.magnitudes)
    for site, columns in ruptures.inputs(sites.points, sites.depth_km, reach_km, wanted):
        reached, starts = np.unique(site, return_index=True)
        for members, runs, part in _batches(reached, np.append(starts, len(site)), _BATCH_PAIRS):
            inputs = {name: values[None, part] for name, values in columns.items()}
            yield RupturePairs(members, runs, inputs.pop("annual_rate"), inputs)


def fault_pairs(
    ruptures: FaultRuptures, sites: Sites, reach: Reach, wanted: Collection[str], slack: float = 0
) -> Iterator[RupturePairs]:
    """The pairs of a fault. Those whose wanted distances agree within `slack` are merged."""
    from hazard.psha._fault_kernels import FIELDS, fault_distances

    reach_km = reach.at(ruptures.magnitudes)
    counts = reach_km > 0
    if not counts.any():
        return
    mesh = ruptures.mesh
    near = mesh.circle.within(sites.points, _ARC_OVER_RRUP * reach_km.max())
    if not near.size:
        return
    traits = np.column_stack(
        [
            ruptures.annual_rates,
            ruptures.magnitudes,
            ruptures.dips_deg,
            ruptures.ztor_km,
            ruptures.widths_km,
            ruptures.depths_km,
        ]
    )
    windows, centres = ruptures.windows[counts], ruptures.centres[counts]
    counted_traits, counted_reach_km = traits[counts], reach_km[counts]
    slacks = np.array([slack if name in (*wanted, "rrup_km") else np.inf for name in FIELDS], float)
    slacks[FIELDS.index("rx_km")] *= _RX_SLACK_FACTOR
    frames = sites.frames[near]
    at_once = max(_FAULT_PAIRS_AT_ONCE // len(traits), 1)
    for first in range(0, len(near), at_once):
        block = slice(first, first + at_once)
        rows, starts = fault_distances(
            frames=frames[block],
            site_depths_km=sites.depth_km[near[block]],
            nodes=mesh.nodes,
            only_nodes=mesh.only_nodes,
            windows=windows,
            centres=centres,
            traits=counted_traits,
            reach_km=counted_reach_km,
            slack=slacks,
        )
        for members, runs, columns in _batches(near[block], starts, _BATCH_PAIRS):
            inputs = dict(zip(FIELDS, rows[columns].T.copy()[:, None], strict=True))
            inputs["rake_deg"] = np.array([[ruptures.rake_deg]], dtype=float)
            yield RupturePairs(members, runs, inputs.pop("annual_rate"), inputs)


def _batches(
    sites: Integers, starts: Integers, size: int
) -> Iterator[tuple[Integers, Integers, slice]]:
    """Gather runs of columns into batches of this size: their sites, starts and columns.

    Only a longer run is cut, so the sums of a site do not depend on the sites before it.
    """
    first = 0
    while first < starts[-1]:
        end = starts[np.searchsorted(starts, first + size, side="right") - 1]
        end = end if end > first else first + size
        cut = np.clip(starts, first, end)
        filled = np.flatnonzero(np.diff(cut))
        yield sites[filled], np.append(cut[filled], end) - first, slice(first, end)
        first = end


def search_radius_km(family: Rectangles, reach: Reach) -> float:
    """The distance from an epicentre beyond which none of its ruptures counts."""
    return _ARC_OVER_POINT_RRUP * float(reach.at(family.magnitudes).max()) + family.radius_km


def neighbours(
    ruptures: PointRuptures, sites: Sites, radius_km: float, steps: Discretisation
) -> Iterator[tuple[Integers, Integers, Floats]]:
    """Some sites, the starts of their runs, and rows of a weight and an offset to the site."""
    from hazard.psha._point_kernels import cell_neighbours, listed_neighbours

    waiting = ruptures.circle.within(sites.points, radius_km)
    room, layout = _NEIGHBOURS_AT_ONCE, ruptures.epicentres
    while len(waiting):
        offsets, starts = np.empty((room, 3)), np.zeros(len(waiting) + 1, dtype=np.int64)
        points = sites.points[waiting]
        if isinstance(layout, Epicentres):
            done = listed_neighbours(
                sites=points,
                points=layout.points,
                weights=layout.weights,
                reach_km=radius_km,
                offsets=offsets,
                starts=starts,
            )
        else:
            done = cell_neighbours(
                sites=points,
                frame=layout.frame,
                cells=layout.cells,
                levels=layout.levels,
                cell_km=float(layout.cell_km),
                opening=_OPENING_PER_KM * steps.area_step_km,
                reach_km=radius_km,
                offsets=offsets,
                starts=starts,
            )
        if done:
            yield waiting[:done], starts[: done + 1], offsets[: starts[done]]
        else:
            room *= 4
        waiting = waiting[done:]


def point_pairs(
    ruptures: PointRuptures,
    families: Sequence[Rectangles],
    sites: Sites,
    reach: Reach,
    steps: Discretisation,
    with_places: bool = False,
) -> Iterator[RupturePairs]:
    """The pairs of foci and domains, one by one."""
    for family in families:
        radius_km = search_radius_km(family, reach)
        if is_near_pole(ruptures, steps):
            for site, inputs in near_pole_inputs(ruptures, family, sites, radius_km):
                rates = inputs.pop("annual_rate") * (
                    inputs["rrup_km"] <= reach.at(family.magnitudes)
                )
                yield RupturePairs(np.array([site]), np.array([0, rates.shape[1]]), rates, inputs)
            continue
        size = max(_BATCH_PAIRS // (len(family.magnitudes) * len(family.strikes_deg)), 1)
        for near, starts, offsets in neighbours(ruptures, sites, radius_km, steps):
            for members, runs, columns in _batches(near, starts, size):
                yield _at_every_strike(
                    family, offsets[columns], members, runs, sites, reach, with_places=with_places
                )


def _at_every_strike(
    family: Rectangles,
    offsets: Floats,
    members: Integers,
    starts: Integers,
    sites: Sites,
    reach: Reach,
    *,
    with_places: bool,
) -> RupturePairs:
    """A column for each strike of each epicentre, so that a model is called once for them all."""
    strikes = np.radians(family.strikes_deg)
    starts = starts * len(strikes)
    site = np.repeat(members, np.diff(starts))
    weights, east_km, north_km = np.repeat(offsets.T, len(strikes), axis=1)
    sine, cosine, shares = np.tile(
        [np.sin(strikes), np.cos(strikes), family.strike_weights], len(offsets)
    )
    along_km = east_km * sine + north_km * cosine
    across_km = east_km * cosine - north_km * sine
    datum_km = sites.depth_km[site] if sites.depth_km[members].any() else 0.0
    inputs = family.inputs(along_km, across_km, datum_km)
    counts = inputs["rrup_km"] <= reach.at(family.magnitudes)
    if with_places:
        along, across, _ = family.nearest(along_km, across_km, datum_km)
        east = along * sine + across * cosine - east_km
        north = along * cosine - across * sine - north_km
        inputs |= _in_frame_of_site(east, north, east_km, sites.latitude[site])
    return RupturePairs(members, starts, family.annual_rates * (shares * weights) * counts, inputs)


def _in_frame_of_site(
    east_km: Floats, north_km: Floats, eastward_km: Floats, latitude: Floats
) -> dict[str, Floats]:
    """Turn offsets by the convergence of the meridians of the epicentre and the site."""
    turn = np.radians(eastward_km / geodesy.KM_PER_DEGREE) * np.tan(np.radians(latitude))
    sine, cosine = np.sin(turn), np.cos(turn)
    return {
        "east_km": east_km * cosine + north_km * sine,
        "north_km": north_km * cosine - east_km * sine,
    }


def all_pairs(
    ruptures: Ruptures,
    sites: Sites,
    reach: Reach,
    steps: Discretisation,
    wanted: Collection[str] = _DISTANCES,
) -> Iterator[RupturePairs]:
    """Every pair, with the wanted distances and the place of the nearest point."""
    if isinstance(ruptures, FaultRuptures):
        return fault_pairs(ruptures, sites, reach, {*wanted, *_DISTANCES, "east_km", "north_km"})
    if isinstance(ruptures, ListedRuptures):
        return listed_pairs(ruptures, sites, reach, wanted)
    return point_pairs(ruptures, ruptures.families, sites, reach, steps, with_places=True)
