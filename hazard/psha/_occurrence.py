"""The hazard of earthquakes that are not Poissonian, as the Poisson rate that has its probability.

If a source exceeds a level with probability P in the investigation time t, that rate is
``-ln(1 - P) / t``. The rates of independent sources then add up as ever. The rules for listed
probabilities, exclusive sources and clusters are those of Pagani and others (2014) and Petersen
and others (2008).
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hazard._errors import InputError
from hazard._units import Booleans, Floats
from hazard.gmm import GroundMotionModel, Prediction
from hazard.psha._extremes import InputExtremes
from hazard.psha._memory import Memory
from hazard.psha._pairs import RupturePairs, all_pairs, ruptures_near
from hazard.psha.calculation import Calculation
from hazard.psha.sites import Sites
from hazard.sources.listed import ListedSource
from hazard.sources.sources import Source, SourceGroup

_ALMOST_CERTAIN = 1 - 1e-16  # a certain exceedance has no finite rate
_VALUES_AT_ONCE = 1_000_000

_Term = Callable[[Floats, dict[str, Floats]], Floats]
"""From the probabilities ``[measure, level, pair]`` that ruptures exceed levels, and their rates
and inputs, to what each adds to a sum."""


def require_same_time(source: ListedSource, time_yr: float) -> None:
    """Refuse to carry probabilities over to another time, for which they say nothing."""
    if not source.is_poissonian and not math.isclose(source.time_yr, time_yr):
        raise InputError(
            f"its probabilities are for an investigation time of {source.time_yr:g} years, and "
            f"say nothing of {time_yr:g}; make the two the same"
        )


def _expected(probability: Floats) -> Floats:
    """The Poisson number of exceedances that has this probability of one or more."""
    return -np.log1p(-np.minimum(probability, _ALMOST_CERTAIN))


def _probability(expected: Floats) -> Floats:
    return -np.expm1(-expected)


@dataclass(frozen=True, kw_only=True)
class Occurrence:
    """Results are ``[model, site, measure, level]``.

    Attributes:
        levels: on the scale where scatter is normal.
        poisson_rates: the ordinary integral, for those members of a group that it serves.
    """

    calculation: Calculation
    models: Sequence[GroundMotionModel]
    sites: Sites
    levels: Floats
    extremes: InputExtremes
    memory: Memory
    poisson_rates: Callable[[Sequence[Source]], Floats]

    def annual_rates(self, source: Source) -> Floats:
        """The equivalent rates of exceedance."""
        return self._counts(source) / self.calculation.investigation_time_yr

    def _counts(self, source: Source) -> Floats:
        """The equivalent numbers of exceedances in the investigation time."""
        if isinstance(source, SourceGroup):
            return self._of_group(source)
        if isinstance(source, ListedSource) and not source.is_poissonian:
            return self._of_listed(source)
        return self.calculation.investigation_time_yr * self.poisson_rates([source])

    def _of_group(self, group: SourceGroup) -> Floats:
        time_yr, alpha = self.calculation.investigation_time_yr, group.dispersion

        def counts(member: Source) -> Floats:
            if alpha:
                return self._summed(
                    member, lambda p, pairs: np.log1p(alpha * time_yr * pairs["rate"] * p) / alpha
                )
            if group.cluster_rate is not None and not _has_exclusive_ruptures(member):
                return self._summed(member, lambda p, _: _expected(p))  # each breaks once
            return self._counts(member)

        if group.weights:
            weighted = zip(group.weights, group.members, strict=True)
            either = sum(weight * _probability(counts(member)) for weight, member in weighted)
        else:
            either = _probability(np.asarray(sum(map(counts, group.members))))
        either = group.probability * np.asarray(either)
        if group.cluster_rate is None:
            return _expected(either)
        return group.cluster_rate * time_yr * either

    def _of_listed(self, source: ListedSource) -> Floats:
        time_yr = self.calculation.investigation_time_yr
        require_same_time(source, time_yr)
        most = max(len(rupture.probabilities) for rupture in source.ruptures)
        table = np.zeros((max(most, 2), len(source.ruptures)))
        for column, rupture in zip(table.T, source.ruptures, strict=True):
            column[: len(rupture.probabilities)] = rupture.probabilities
        has_rate = ~table.any(axis=0)
        annual_rates = np.array([rupture.annual_rate for rupture in source.ruptures])
        poisson_counts = time_yr * has_rate * annual_rates
        at_least = np.cumsum(table[::-1], axis=0)[::-1]
        weights = np.array(source.weights)

        def term(p: Floats, pairs: dict[str, Floats]) -> Floats:
            index = pairs["rupture"].astype(int)
            # The nth occurrence is the first to exceed, if it happens and no earlier one did.
            first = sum(row[index] * (1 - p) ** n for n, row in enumerate(at_least[1:]))
            counts = _expected(p * first) + poisson_counts[index] * p
            return weights[index] * _probability(counts) if source.weights else counts

        total = self._summed(source, term)
        return _expected(total) if source.weights else total

    def _summed(self, source: Source, term: _Term) -> Floats:
        calculation, sites = self.calculation, self.sites
        total = np.zeros((len(self.models), len(sites), *self.levels.shape))
        at_once = max(_VALUES_AT_ONCE // self.levels.size, 1)
        for pairs in self._pairs(source):
            counts = pairs.annual_rates > 0
            self.extremes.add(self.models, pairs.inputs, counts)
            site = np.repeat(pairs.sites, np.diff(pairs.starts))[np.nonzero(counts.T)[0]]
            traits = {"rate": pairs.annual_rates.T[counts.T]}
            if "rupture" in pairs.inputs:
                traits["rupture"] = pairs.inputs["rupture"].T[counts.T]
            for sums, model in zip(total, self.models, strict=True):
                motions = [
                    (weight, _counted(pairs.predict(branch, calculation, sites), counts))
                    for weight, branch in model.parts
                ]
                for first in range(0, len(site), at_once):
                    part = slice(first, first + at_once)
                    exceeds = np.sum(
                        [
                            weight * self._exceeds(*each[:, :, None, part])
                            for weight, each in motions
                        ],
                        axis=0,
                    )
                    added = term(exceeds, {name: values[part] for name, values in traits.items()})
                    reached, starts = np.unique(site[part], return_index=True)
                    sums[reached] += np.moveaxis(np.add.reduceat(added, starts, axis=-1), -1, 0)
        return total

    def _pairs(self, source: Source) -> Iterator[RupturePairs]:
        reach, steps = self.calculation.reach_in(source.region), self.calculation.steps
        wanted = {name for model in self.models for name in model.needs}
        for ruptures in ruptures_near([source], self.sites, reach, steps, self.memory):
            yield from all_pairs(ruptures, self.sites, reach, steps, wanted)

    def _exceeds(self, mean: Floats, sigma: Floats) -> Floats:
        from scipy.special import ndtr

        lowest, highest = self.calculation.scatter.epsilon_range
        levels = np.where(np.isnan(self.levels), np.inf, self.levels)[..., None]
        epsilon = np.clip((levels - mean) / np.maximum(sigma, 1e-9), lowest, highest)
        return (ndtr(-epsilon) - ndtr(-highest)) / (ndtr(-lowest) - ndtr(-highest))


def _counted(motion: Prediction, counts: Booleans) -> Floats:
    """The mean and the deviation of the pairs that count, ``[2, measure, pair]``, site by site."""
    return np.array([motion.mean, motion.sigma]).swapaxes(2, 3)[:, :, counts.T]


def _has_exclusive_ruptures(source: Source) -> bool:
    return isinstance(source, ListedSource) and bool(source.weights)
