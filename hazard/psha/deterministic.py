"""Deterministic hazard: each source's largest earthquake at its closest distance."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hazard._units import Floats, Integers
from hazard.gmm import GroundMotionModel
from hazard.psha._extremes import InputExtremes
from hazard.psha._pairs import RupturePairs, all_pairs, ruptures_near
from hazard.psha.calculation import Calculation, Reach
from hazard.psha.logic_tree import LogicTree
from hazard.psha.sites import Sites
from hazard.sources.discretisation import Discretisation
from hazard.sources.listed import ListedSource
from hazard.sources.polygon import Polygon
from hazard.sources.recurrence import RateTable
from hazard.sources.sources import AreaSource, Source, members_of, recurrences_of, with_recurrences

# Cells of a domain grow with distance, so its border is found with finer ones.
_FINER = 0.5


@dataclass(frozen=True, eq=False)
class LargestEarthquake:
    """One source's scenario at the sites within its reach. Motions are ``[site, measure]``."""

    source: str
    magnitude: float
    sites: Integers
    distances_km: Floats
    median: Floats
    percentile_84: Floats


def largest_earthquakes(calculation: Calculation, sites: Sites) -> Iterator[LargestEarthquake]:
    """For each source, the largest magnitude of any of its versions, at the least Rrup.

    A domain that leaves its large earthquakes to faults has a second one: the largest that it keeps
    near them. Each source of a group has its own. The means and standard deviations of the models
    are averaged with their weights.
    """
    calculation.scatter.caution_of(calculation.tree.used_models)
    evaluated = []
    for parts, magnitude in _scenarios(calculation.tree):
        source, pairs = parts[0], _closest(parts, magnitude, calculation, sites)
        if not len(pairs.sites):
            continue
        branches = calculation.tree.models[calculation.tree.region_of(source)]
        mean, sigma = np.zeros((2, len(calculation.imts), len(pairs.sites)))
        for branch in branches:
            motion = pairs.predict(branch.model, calculation, sites)
            mean += branch.weight * motion.mean[:, 0]
            sigma += branch.weight * motion.sigma[:, 0]
        median, percentile_84 = (
            np.transpose(
                [imt.from_normal(row) for imt, row in zip(motion.imts, values, strict=True)]
            )
            for values in (mean, mean + sigma)
        )
        distances_km = pairs.inputs["rrup_km"][0]
        earthquake = LargestEarthquake(
            source=source.name,
            magnitude=magnitude,
            sites=pairs.sites,
            distances_km=distances_km,
            median=median,
            percentile_84=percentile_84,
        )
        evaluated.append((earthquake, pairs, [branch.model for branch in branches]))
        yield earthquake
    _caution_outside(evaluated, shape=(len(sites), len(calculation.imts)))


def _scenarios(tree: LogicTree) -> Iterator[tuple[list[Source], float]]:
    """Each magnitude, with its source or, for a domain of several polygons, its parts."""
    versions: dict[str, list[Source]] = defaultdict(list)
    for whole, _ in tree.sources():
        for member in members_of(whole):
            versions[member.name].append(member)
    for alike in versions.values():
        largest = max(alike, key=_largest)
        magnitude = _largest(largest)
        if not isinstance(largest, AreaSource):
            yield [largest], magnitude
            continue
        parts: dict[Polygon, AreaSource] = {}
        for source in alike:
            if isinstance(source, AreaSource) and _largest(source) == magnitude:
                parts.setdefault(source.polygon, source)
        yield [*parts.values()], magnitude
        stops = [
            buffer.min_magnitude
            for part in parts.values()
            for buffer in part.buffers
            if buffer.max_magnitude >= magnitude
        ]
        if stops and max(stops) > largest.recurrence.bins(Discretisation())[0].min():
            yield [*parts.values()], max(stops)


def _caution_outside(
    evaluated: Sequence[tuple[LargestEarthquake, RupturePairs, list[GroundMotionModel]]],
    shape: tuple[int, int],
) -> None:
    """A scenario that is the strongest at a site, in any measure, must lie within the range.

    The others set no design value, and have the margins of the ruptures of a hazard integral.
    """
    strongest = np.full((2, *shape), -np.inf)
    for earthquake, _, _ in evaluated:
        motions = [earthquake.median, earthquake.percentile_84]
        strongest[:, earthquake.sites] = np.maximum(strongest[:, earthquake.sites], motions)
    controlling, others = InputExtremes(), InputExtremes()
    for earthquake, pairs, models in evaluated:
        motions = [earthquake.median, earthquake.percentile_84]
        controls = (strongest[:, earthquake.sites] == motions).any(axis=(0, 2))[None]
        controlling.add(models, pairs.inputs, controls)
        others.add(models, pairs.inputs, ~controls)
    for model, scenario in controlling:
        model.caution_outside(scenario)
    for model, scenario in others:
        model.caution_outside_in_hazard(scenario)


def _largest(source: Source) -> float:
    return max(recurrence.max_magnitude for recurrence in recurrences_of(source))


def _with_only(source: Source, magnitude: float) -> Source:
    if isinstance(source, ListedSource):
        ruptures = (
            replace(rupture, annual_rate=float(rate > 0 and rupture.magnitude >= magnitude))
            for rupture, rate in zip(source.ruptures, source.annual_rates, strict=True)
        )
        return replace(source, ruptures=tuple(ruptures), weights=())
    tables = [
        RateTable((magnitude,), (float(recurrence.max_magnitude >= magnitude),))
        for recurrence in recurrences_of(source)
    ]
    scenario = with_recurrences(source, tables)
    if isinstance(scenario, AreaSource):
        return replace(scenario, smoothing_km=0.0, pattern=None)
    return scenario


def _closest(
    parts: Sequence[Source], magnitude: float, calculation: Calculation, sites: Sites
) -> RupturePairs:
    scenarios = [_with_only(part, magnitude) for part in parts]
    steps = calculation.steps
    steps = replace(steps, area_step_km=_FINER * steps.area_step_km)
    reach = Reach((max(calculation.reach_in(parts[0].region).distances_km),))
    closest = {"rrup_km": np.full(len(sites), np.inf)}
    for ruptures in ruptures_near(scenarios, sites, reach, steps):
        for pairs in all_pairs(ruptures, sites, reach, steps):
            distances_km = np.where(pairs.annual_rates > 0, pairs.inputs["rrup_km"], np.inf)
            least_km = distances_km.min(axis=0)
            run = np.repeat(pairs.sites, np.diff(pairs.starts))
            column = np.lexsort((least_km, run))[pairs.starts[:-1]]
            nearer = least_km[column] < closest["rrup_km"][pairs.sites]
            column = column[nearer]
            row = distances_km[:, column].argmin(axis=0)
            for name, values in pairs.inputs.items():
                kept = closest.setdefault(name, np.zeros(len(sites)))
                kept[pairs.sites[nearer]] = np.broadcast_to(values, distances_km.shape)[row, column]
    reached = np.flatnonzero(np.isfinite(closest["rrup_km"]))
    inputs = {name: values[None, reached] for name, values in closest.items()}
    return RupturePairs(reached, np.arange(len(reached) + 1), np.ones((1, len(reached))), inputs)
