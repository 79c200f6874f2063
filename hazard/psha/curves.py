"""Hazard curves through a logic tree."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hazard._cautions import caution
from hazard._units import Floats, Integers
from hazard.gmm import caution_mixed_components
from hazard.psha._cautions import MOTION_NOT_A_NUMBER
from hazard.psha._extremes import InputExtremes
from hazard.psha._integral import Integral
from hazard.psha._memory import NO_MEMORY, Memory, memory_of
from hazard.psha._tree_mean import Choice, mean_count
from hazard.psha.calculation import Calculation, can_predict, evenly_weighted
from hazard.psha.logic_tree import LogicTree, SourceModel, TreePath
from hazard.psha.sites import GROUND, Sites, caution_of_assumed
from hazard.sources.sources import Source, at_unit_rate

Leaf = tuple[int, int, int]
"""The indices of a source model, of one of its choices, and of an alternative in that."""

_Groups = dict[tuple[str, tuple[Leaf, ...]], list[Source]]
_Rates = Callable[[Sequence[Source]], Floats]


@dataclass(frozen=True, eq=False)
class _Term:
    """Rates ``[model, site, measure, level]`` of sources that stand in the same leaves."""

    region: str
    leaves: tuple[Leaf, ...]
    rates: Floats


@dataclass(frozen=True, eq=False)
class Curves:
    """The hazard at some sites. Results are arrays that end in ``[site, measure, level]``.

    `hazard_curves` makes them. The levels are ``calculation.intensities``; where a measure has
    fewer levels than another, the rest of its row has no meaning.
    """

    calculation: Calculation
    _terms: Sequence[_Term]

    @property
    def annual_rate(self) -> Floats:
        """The weighted mean of the annual rates of exceedance."""
        return self._by_measure(Curves._mean_rate)

    @property
    def poe(self) -> Floats:
        """The mean probability of exceedance in the investigation time, with no sampling."""
        if self.calculation.averages_rates:
            return self._probability(self.annual_rate)
        return self._by_measure(Curves._mean_poe)

    def poe_along(self, paths: Sequence[TreePath]) -> Floats:
        """The probability of exceedance on each path through the tree."""
        tree = self.calculation.tree
        models = {name: np.array([path.models[name] for path in paths]) for name in tree.regions}
        taken = np.array([path.source_model for path in paths])
        rates = np.zeros((len(paths), *self._shape))
        picks = {
            index: np.array([path.alternatives for path in paths if path.source_model == index])
            for index in set(taken.tolist())
        }
        for term in self._terms:
            for index, choice, alternative in term.leaves:
                if index in picks:
                    rows = np.flatnonzero(taken == index)[picks[index][:, choice] == alternative]
                    rates[rows] += term.rates[models[term.region][rows]]
        return self._probability(rates)

    def reweighted(self, tree: LogicTree, sites: Integers) -> "Curves":
        """The curves at the sites of some indices, in the same tree with other weights."""
        first, *others = (replace(term, rates=term.rates[:, sites]) for term in self._terms)
        felt = [term for term in others if term.rates.any()]
        return Curves(replace(self.calculation, tree=tree), [first, *felt])

    def contributions(
        self, level_indices: Integers
    ) -> tuple[dict[Leaf, Floats], dict[tuple[str, int], Floats]]:
        """The mean rate at the levels ``[site, measure, index]``, split in two ways.

        The first is by leaf, and the second by region and index of the ground-motion model.
        """
        by_leaf: dict[Leaf, Floats] = defaultdict(lambda: np.zeros(level_indices.shape))
        by_model: dict[tuple[str, int], Floats] = defaultdict(lambda: np.zeros(level_indices.shape))
        for term in self._terms:
            rates = np.take_along_axis(term.rates, level_indices[None], axis=-1)
            model_weights = [branch.weight for branch in self.calculation.tree.models[term.region]]
            mean = np.tensordot(model_weights, rates, 1)
            for leaf in term.leaves:
                by_leaf[leaf] += self._weight(leaf) * mean
            weight = sum(map(self._weight, term.leaves))
            for index, model_weight in enumerate(model_weights):
                by_model[term.region, index] += weight * model_weight * rates[index]
        return dict(by_leaf), dict(by_model)

    @property
    def _shape(self) -> tuple[int, ...]:
        return self._terms[0].rates.shape[1:]

    def _by_measure(self, mean: Callable[["Curves"], Floats]) -> Floats:
        total = np.zeros(self._shape)
        for measures, curves in evenly_weighted_curves(self):
            total[:, measures, : curves._shape[-1]] = mean(curves)
        return total

    def _mean_rate(self) -> Floats:
        total = np.zeros(self._shape)
        for term in self._terms:
            weight = sum(map(self._weight, term.leaves))
            weights = [weight * each.weight for each in self.calculation.tree.models[term.region]]
            total += np.tensordot(weights, term.rates, 1)
        return total

    def _mean_poe(self) -> Floats:
        tree = self.calculation.tree
        model_weights = {name: [each.weight for each in tree.models[name]] for name in tree.regions}
        held: dict[int, list[tuple[Leaf, _Term]]] = defaultdict(list)
        for term in self._terms:
            for leaf in term.leaves:
                held[leaf[0]].append((leaf, term))
        total = np.zeros(self._shape)
        for index, terms in held.items():
            if weight := tree.source_models[index].weight:
                choices = self._choices(tree.source_models[index], terms)
                total -= weight * np.expm1(-mean_count(choices, model_weights))
        return total

    def _choices(self, model: SourceModel, terms: Sequence[tuple[Leaf, _Term]]) -> Iterator[Choice]:
        forks, models = model.all_choices, self.calculation.tree.models
        by_choice = defaultdict(list)
        for (_, number, pick), term in terms:
            by_choice[number].append((pick, term))
        for number, picked in by_choice.items():
            counts: list[dict[str | None, Floats]] = [{} for _ in forks[number]]
            for pick, term in picked:
                region = term.region if len(models[term.region]) > 1 else None
                count = self.calculation.investigation_time_yr * term.rates
                counts[pick][region] = counts[pick].get(region, 0) + count
            yield Choice([alternative.weight for alternative in forks[number]], counts)

    def _weight(self, leaf: Leaf) -> float:
        index, choice, alternative = leaf
        model = self.calculation.tree.source_models[index]
        return model.weight * (model.choices[choice - 1][alternative].weight if choice else 1)

    def _probability(self, annual_rate: Floats) -> Floats:
        return -np.expm1(-self.calculation.investigation_time_yr * annual_rate)


def evenly_weighted_curves(curves: Curves) -> Iterator[tuple[list[int], Curves]]:
    """The indices of the measures for which the models weigh the same, and the curves of those."""
    for measures, calculation in evenly_weighted(curves.calculation):
        if calculation is curves.calculation:
            yield measures, curves
            continue
        levels = slice(calculation.intensities.shape[1])
        terms = [replace(term, rates=term.rates[:, :, measures, levels]) for term in curves._terms]
        yield measures, Curves(calculation, terms)


def hazard_curves(calculation: Calculation, sites: Sites, *, map_size: int = 0) -> Curves:
    """The hazard at these sites, under Poisson occurrence. Memory grows with their number.

    The annual rate at which a level y is exceeded is the sum over all ruptures of
    ``rate * P(Y > y | rupture, site)`` (Cornell 1968). Its probability in t years is
    ``1 - exp(-t * annual_rate)``.

    Parameters
    ----------
    calculation
        The logic tree, the measures and their levels.
    sites
        The places and their ground.
    map_size
        If the sites are one block of a map, the number of sites in all of it. What the blocks have
        in common is then kept between calls, in at most 0.6 GB, while this very ``calculation``
        lives. Its models must not be changed meanwhile.

    Returns
    -------
    Curves
        Its ``annual_rate`` and ``poe`` are arrays ``[site, measure, level]``.
    """
    tree = calculation.tree
    caution_mixed_components(tree.used_models)
    caution_of_assumed(sites, tree.used_models)
    calculation.scatter.caution_of(tree.used_models)
    extremes = InputExtremes()
    ground = {name: getattr(sites, name) for name in GROUND}
    extremes.add(tree.used_models, ground, np.ones(len(sites), dtype=bool))
    memory = memory_of(calculation) if map_size > len(sites) else NO_MEMORY
    integral = partial(Integral, sites=sites, extremes=extremes, map_size=map_size, memory=memory)
    integrals = {name: _rates_in(name, calculation, len(sites), integral) for name in tree.regions}
    terms = _terms(tree, integrals, memory)
    for model, ruptures in extremes:
        model.caution_outside_in_hazard(ruptures)
    if not all(np.isfinite(term.rates).all() for term in terms):
        caution(MOTION_NOT_A_NUMBER)
    return Curves(calculation, terms)


def _rates_in(
    region: str,
    calculation: Calculation,
    site_count: int,
    integral_of: Callable[[Calculation, str], Integral],
) -> _Rates:
    """A model that has no weight for a measure, and cannot predict it, gives it no hazard."""
    tree = calculation.tree
    if all(can_predict(branch.model, calculation.imts) for branch in tree.models[region]):
        return integral_of(calculation, region).rates
    parts = []
    for measures, part in evenly_weighted(calculation):
        branches = part.tree.models[region]
        able = [n for n, each in enumerate(branches) if can_predict(each.model, part.imts)]
        models = {**part.tree.models, region: tuple(branches[n] for n in able)}
        narrowed = replace(part, tree=replace(part.tree, models=models))
        where = np.ix_(able, range(site_count), measures, range(part.intensities.shape[1]))
        parts.append((where, integral_of(narrowed, region)))

    def rates(sources: Sequence[Source]) -> Floats:
        total = np.zeros((len(tree.models[region]), site_count, *calculation.intensities.shape))
        for where, integral in parts:
            total[where] = integral.rates(sources)
        return total

    return rates


def _terms(tree: LogicTree, integrals: Mapping[str, _Rates], memory: Memory) -> list[_Term]:
    groups, shared = memory.kept("groups", partial(_groups_and_shared, tree))
    terms = [
        _Term(region, leaves, integrals[region](sources))
        for (region, leaves), sources in groups.items()
    ]
    for unit, factors in shared.items():
        rates = integrals[tree.region_of(unit)]([unit])
        for index, factor in factors:
            terms[index].rates[...] += factor * rates
    return terms


def _groups_and_shared(tree: LogicTree) -> tuple[_Groups, dict[Source, list[tuple[int, float]]]]:
    """Hazard is linear in rate, so the branches of a fault's slip take one integral.

    Such a fault leaves its groups, and is listed at unit rate with its factor in each of them.
    """
    groups = source_groups(tree)
    versions: dict[Source, list[tuple[int, Source, float]]] = defaultdict(list)
    for index, sources in enumerate(groups.values()):
        for source in sources:
            unit, factor = at_unit_rate(source)
            versions[unit].append((index, source, factor))
    shared = {unit: alike for unit, alike in versions.items() if len(alike) > 1}
    scaled = {source for alike in shared.values() for _, source, _ in alike}
    return (
        {key: [s for s in sources if s not in scaled] for key, sources in groups.items()},
        {unit: [(index, factor) for index, _, factor in alike] for unit, alike in shared.items()},
    )


def source_groups(tree: LogicTree) -> _Groups:
    """The sources by region and by the leaves that hold them, so that each is integrated once."""
    holders: dict[Source, list[Leaf]] = defaultdict(list)
    for leaf, source in _sources_in_leaves(tree):
        holders[source].append(leaf)
    groups = defaultdict(list)
    for source, leaves in holders.items():
        groups[tree.region_of(source), tuple(leaves)].append(source)
    return groups


def _sources_in_leaves(tree: LogicTree) -> Iterator[tuple[Leaf, Source]]:
    for index, model in enumerate(tree.source_models):
        for number, choice in enumerate(model.all_choices):
            for pick, alternative in enumerate(choice):
                for source in alternative.sources:
                    yield (index, number, pick), source
