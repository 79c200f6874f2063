"""A whole hazard job: the calculation, its sites, and the results that are wanted."""

from dataclasses import dataclass

import numpy as np

from hazard._cautions import caution
from hazard._errors import InputError, Problems
from hazard._units import Floats
from hazard.gmm import IntensityMeasure
from hazard.psha._cautions import LOGIC_TREE_SAMPLED
from hazard.psha._source_checks import require_computable
from hazard.psha.calculation import Calculation
from hazard.psha.curves import Curves, evenly_weighted_curves, source_groups
from hazard.psha.disaggregation import Bins, source_weights
from hazard.psha.levels import weighted_quantiles
from hazard.psha.logic_tree import MAX_PATHS, counted
from hazard.psha.sites import Sites

MAX_VALUES = 2_000_000_000
MAX_DISAGGREGATIONS = 200_000
_MAX_BLOCK_VALUES = 25_000_000
# A map is cut into enough tasks for a large cluster, as long as each repays its start.
_BLOCKS_WANTED = 400
_BLOCK_SITES = (250, 2500)


@dataclass(frozen=True)
class Statistics:
    """The curves of the logic tree that are wanted besides its mean."""

    quantiles: tuple[float, ...] = ()
    std: bool = False
    maximum: bool = False
    each_branch: bool = False
    seed: int = 0

    def names(self, calculation: Calculation) -> list[str]:
        """The name of each curve."""
        names = [f"quantile {quantile:g}" for quantile in self.quantiles]
        names += ["std"] * self.std + ["max"] * self.maximum
        if self.each_branch:
            names += [f"branch {path.name}" for path in calculation.tree.paths(self.seed)]
        return names

    def poe(self, curves: Curves) -> Floats:
        """Their probabilities, as ``[curve, site, measure, level]``."""
        tree = curves.calculation.tree
        if tree.path_count > MAX_PATHS:
            count = counted(tree.path_count)
            caution(LOGIC_TREE_SAMPLED, drawn=MAX_PATHS, count=count, seed=self.seed)
        spread = np.zeros(
            (len(self.quantiles) + self.std + self.maximum, *curves.annual_rate.shape)
        )
        for measures, part in evenly_weighted_curves(curves) if len(spread) else ():
            spread[:, :, measures, : part.calculation.intensities.shape[1]] = self._spread(part)
        if not self.each_branch:
            return spread
        return np.concatenate([spread, curves.poe_along(tree.paths(self.seed))])

    def _spread(self, curves: Curves) -> Floats:
        paths = [path for path in curves.calculation.tree.paths(self.seed) if path.weight > 0]
        weights, poe = np.array([path.weight for path in paths]), curves.poe_along(paths)
        results = [*weighted_quantiles(poe, weights, self.quantiles)]
        if self.std:
            deviations = poe - np.tensordot(weights, poe, 1)
            results.append(np.sqrt(np.tensordot(weights, deviations**2, 1)))
        if self.maximum:
            results.append(poe.max(axis=0))
        return np.array(results)


@dataclass(frozen=True)
class DisaggregationRequest:
    """The levels to disaggregate: those of return periods, or else given ones for each measure."""

    bins: Bins
    imts: tuple[IntensityMeasure, ...]
    return_periods_yr: tuple[float, ...] = ()
    levels: tuple[tuple[float, ...], ...] = ()
    sites: tuple[int, ...] = ()  # indices; none means all

    @property
    def target_count(self) -> int:
        """The number of levels for each measure."""
        return len(self.return_periods_yr or self.levels[0])


@dataclass(frozen=True)
class Job:
    """What a study's [psha] or an OpenQuake job asks for. It is checked against the size limits."""

    calculation: Calculation
    sites: Sites
    return_periods_yr: tuple[float, ...]
    statistics: Statistics = Statistics()
    disaggregation: DisaggregationRequest | None = None
    deterministic: bool = False
    title: str = ""

    def __post_init__(self) -> None:
        curves = 1 + len(self.statistics.names(self.calculation))
        values = len(self.sites) * curves * self.calculation.intensities.size
        with Problems() as problems:
            if values > MAX_VALUES:
                problems.add(
                    f"{values:.2g} values of hazard curves are over the limit of {MAX_VALUES:.0g}; "
                    "take fewer sites, measures, levels or branches"
                )
            if request := self.disaggregation:
                count = len(request.sites or self.sites) * len(request.imts) * request.target_count
                if count > MAX_DISAGGREGATIONS:
                    problems.add(
                        f"{count} disaggregations are over the limit of {MAX_DISAGGREGATIONS}; "
                        "name fewer sites, measures or return periods for them"
                    )
                if len(request.imts) * request.target_count * request.bins.size > _MAX_BLOCK_VALUES:
                    problems.add("the disaggregation has too many bins for its levels; widen them")
            self._require_divisible(problems)
            if not sites_in_a_block(self.calculation, self.statistics, len(self.sites)):
                raise InputError("the logic tree is too large for one task; use fewer branches")

    def _require_divisible(self, problems: Problems) -> None:
        for source in source_weights(self.calculation.tree):
            with problems.caught(f"source {source.name!r}"):
                require_computable(source, self.calculation)


def sites_in_a_block(calculation: Calculation, statistics: Statistics, site_count: int) -> int:
    """How many sites share a task: enough to repay its start, and few enough for its memory."""
    tree = calculation.tree
    arrays = sum(len(tree.models[region]) for region, _ in source_groups(tree)) + 4
    if statistics != Statistics(seed=statistics.seed):
        arrays += 5 * min(tree.path_count, MAX_PATHS)
    size = int(np.clip(site_count / _BLOCKS_WANTED, *_BLOCK_SITES))
    size = -(-site_count // max(site_count // size, 1))
    return min(size, 2 * _MAX_BLOCK_VALUES // (arrays * calculation.intensities.size))
