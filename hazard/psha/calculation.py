"""All that defines a hazard calculation, except its sites."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hazard._checks import require_between, require_non_negative, require_positive
from hazard._errors import InputError, Problems
from hazard._units import Floats
from hazard.gmm import GroundMotionModel, IntensityMeasure
from hazard.psha.logic_tree import LogicTree, ModelBranch, weight_for
from hazard.sources.discretisation import Discretisation
from hazard.sources.sources import recurrences_of

MAX_DISTANCE_KM = 2000
MAX_LEVELS = 10_000
_UNTRUNCATED = 9.0  # the tail beyond is 1e-19


@dataclass(frozen=True)
class Scatter:
    """The scatter of ground motion about its median.

    Parameters
    ----------
    truncation
        Where it is cut, in standard deviations. At 0 motion equals the median.
    both_tails
        Whether the lower tail is cut too.
    sigma
        A standard deviation that replaces the models' own.
    """

    truncation: float = 3.0
    both_tails: bool = True
    sigma: float | None = None

    def __post_init__(self) -> None:
        require_non_negative(truncation=min(self.truncation, _UNTRUNCATED), sigma=self.sigma or 0)

    @property
    def is_absent(self) -> bool:
        """Whether motion always equals the median."""
        return self.truncation < 0.01 or self.sigma == 0

    @property
    def epsilon_range(self) -> tuple[float, float]:
        """The lowest and highest epsilon."""
        highest = 1.0 if self.is_absent else min(float(self.truncation), _UNTRUNCATED)
        return -highest if self.both_tails else -_UNTRUNCATED, highest

    def applied_to(self, sigma: Floats) -> Floats:
        """The standard deviations to use in place of a model's."""
        if self.is_absent:
            return np.zeros_like(sigma)
        return sigma if self.sigma is None else np.full_like(sigma, self.sigma)

    def caution_of(self, models: Iterable[GroundMotionModel]) -> None:
        """Give the cautions on the models' own standard deviations, if those are used."""
        if self.sigma is None and not self.is_absent:
            for model in models:
                model.caution_of_scatter()


@dataclass(frozen=True)
class Reach:
    """The largest Rrup at which ruptures count: one distance, or one at each of some magnitudes.

    Between magnitudes it is interpolated. Ruptures of a magnitude outside them do not count.

    Parameters
    ----------
    distances_km
        One distance for all magnitudes, or one for each of ``magnitudes``. At most 2000 km.
    magnitudes
        Ascending moment magnitudes, or none.
    min_magnitude
        Ruptures below this moment magnitude do not count at any distance.

    Examples
    --------
    >>> Reach((100, 300), magnitudes=(5, 7)).at(np.array([4.0, 6.0])).tolist()
    [0.0, 200.0]
    """

    distances_km: tuple[float, ...] = (300.0,)
    magnitudes: tuple[float, ...] = ()
    min_magnitude: float = 0.0

    def __post_init__(self) -> None:
        require_between(0, MAX_DISTANCE_KM, **{"the maximum distance in km": self.distances_km})
        require_positive(**{"the maximum distance": max(self.distances_km, default=0)})
        if (np.diff(self.magnitudes) <= 0).any():
            raise InputError("the magnitudes of the maximum distance must ascend")
        if self.magnitudes and len(self.magnitudes) != len(self.distances_km):
            raise InputError(
                f"{len(self.magnitudes)} magnitudes have {len(self.distances_km)} distances; "
                "give one distance for each"
            )

    def at(self, magnitude: Floats) -> Floats:
        """The distance for each magnitude, which is 0 if it does not count."""
        counts = magnitude >= self.min_magnitude
        if not self.magnitudes:
            return counts * float(self.distances_km[0])
        return counts * np.interp(magnitude, self.magnitudes, self.distances_km, left=0, right=0)


@dataclass(frozen=True)
class Calculation:
    """A logic tree, and the levels of shaking whose rates of exceedance are wanted.

    Parameters
    ----------
    tree
        The sources and the ground-motion models, with their weights.
    imts
        The intensity measures. Every model must predict each of them.
    levels
        Ascending levels for each measure, in the order of ``imts``: g for PGA and SA, cm/s for PGV,
        degrees for MSK.
    scatter
        The truncation of the scatter of ground motion.
    reach
        How far from a site ruptures count.
    reach_by_region
        Another reach for the sources of some tectonic regions.
    steps
        How finely sources are cut into ruptures.
    investigation_time_yr
        The time to which probabilities of exceedance refer.
    averages_rates
        Whether the mean of the tree is that of rates, or else of probabilities.
    min_distance_km
        The models are given no distance below this one, Rx included, unless it is 0.
    """

    tree: LogicTree
    imts: tuple[IntensityMeasure, ...]
    levels: tuple[tuple[float, ...], ...]
    scatter: Scatter = Scatter()
    reach: Reach = Reach()
    reach_by_region: Mapping[str, Reach] = field(default_factory=dict)
    steps: Discretisation = Discretisation()  # noqa: RUF009 - it is frozen
    investigation_time_yr: float = 50.0
    averages_rates: bool = True
    min_distance_km: float = 0.0

    def __post_init__(self) -> None:
        require_positive(investigation_time_yr=self.investigation_time_yr)
        require_non_negative(min_distance_km=self.min_distance_km)
        if len(self.imts) != len(self.levels):
            raise InputError(
                f"{len(self.imts)} measures have {len(self.levels)} lists of levels; "
                "give one list for each"
            )
        if not self.imts:
            raise InputError("no intensity measure is named; give one, such as PGA")
        with Problems() as problems:
            for branch in (each for name in self.tree.regions for each in self.tree.models[name]):
                with problems.caught():
                    require_weighted_measures(branch, self.imts)
            for imt, levels in zip(self.imts, self.levels, strict=True):
                if not levels or levels[0] <= 0 or not (np.diff(levels) > 0).all():
                    problems.add(f"the levels of {imt} must be above 0 and ascend")
                if self.imts.count(imt) > 1:
                    problems.add(f"{imt} is given twice; keep one")
            if (count := len(self.imts) * max(map(len, self.levels), default=0)) > MAX_LEVELS:
                problems.add(f"{count} levels in all are over the limit of {MAX_LEVELS}; drop some")

    @cached_property
    def intensities(self) -> Floats:
        """The levels as ``[measure, level]``, padded with NaN."""
        table = np.full((len(self.imts), max(map(len, self.levels))), np.nan)
        for row, levels in zip(table, self.levels, strict=True):
            row[: len(levels)] = levels
        return table

    @property
    def magnitude_range(self) -> tuple[float, float]:
        """From the smallest magnitude of any rupture to just above the largest."""
        laws = {law for source, _ in self.tree.sources() for law in recurrences_of(source)}
        magnitudes = np.concatenate([law.bins(self.steps)[0] for law in laws])
        return float(magnitudes.min()), float(magnitudes.max()) + 1e-6

    def on_normal_scale(self, intensities: Floats) -> Floats:
        """Levels ``[measure, ...]`` on the scale where scatter is normal."""
        rows = zip(self.imts, intensities, strict=True)
        return np.array([imt.to_normal(row) for imt, row in rows])

    def reach_in(self, region: str) -> Reach:
        """The reach of the sources of a tectonic region."""
        return self.reach_by_region.get(region, self.reach)


def require_weighted_measures(branch: ModelBranch, imts: Iterable[IntensityMeasure]) -> None:
    """Refuse a model that cannot predict a measure for which it has a weight."""
    if weighted := [imt for imt in imts if weight_for(branch, imt) > 0]:
        branch.model.require_measures(weighted)


def can_predict(model: GroundMotionModel, imts: Iterable[IntensityMeasure]) -> bool:
    """Whether a model has all these measures."""
    try:
        model.require_measures(imts)
    except InputError:
        return False
    return True


def evenly_weighted(calculation: Calculation) -> Iterator[tuple[list[int], Calculation]]:
    """The indices of the measures for which the models weigh the same, and their calculation."""
    tree = calculation.tree
    branches = [branch for region in tree.regions for branch in tree.models[region]]
    if not any(branch.weights_by_measure for branch in branches):
        yield list(range(len(calculation.imts))), calculation
        return
    alike = defaultdict(list)
    for index, imt in enumerate(calculation.imts):
        alike[tuple(weight_for(branch, imt) for branch in branches)].append(index)
    for indices in alike.values():
        imts = tuple(calculation.imts[index] for index in indices)
        levels = tuple(calculation.levels[index] for index in indices)
        models = {
            region: tuple(
                ModelBranch(branch.model, weight_for(branch, imts[0]))
                for branch in tree.models[region]
            )
            for region in tree.regions
        }
        plain = replace(tree, models=models)
        yield indices, replace(calculation, tree=plain, imts=imts, levels=levels)


def default_levels(imt: IntensityMeasure) -> tuple[float, ...]:
    """Levels that span all shaking of interest: ten a decade, or five a degree of intensity."""
    if imt.is_intensity:
        return tuple(np.linspace(2, 12, 51).round(1).tolist())
    lowest = 0.01 if imt.kind in ("PGV", "PGD") else 0.0001
    return tuple(float(f"{level:.3g}") for level in lowest * np.logspace(0, 5, 51))
