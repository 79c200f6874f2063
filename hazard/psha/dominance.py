"""Light branches of a logic tree that dominate its mean hazard.

A mean of rates follows its largest term. A branch that its author hardly believes can so set the
design value, which then rests on a weight that was never meant to matter.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hazard._units import Floats, Integers
from hazard.psha.branches import Branch, Kind, branches_of, through, without
from hazard.psha.calculation import Calculation
from hazard.psha.curves import Curves, evenly_weighted_curves
from hazard.psha.levels import levels_at
from hazard.psha.logic_tree import LogicTree

_LIGHT = 0.15  # the outer branches of the usual three-point trees weigh 0.185 to 0.3
_LEAST_SHARE = 0.25  # low enough to find each of several light branches that dominate together
_LEAST_EXCESS = 10.0  # of the branch's own hazard over the mean of the others
_LEAST_RISE = {"MSK": 0.14}  # degrees; they double the acceleration, so this is 10 % too
_LEAST_LN_RISE = float(np.log(1.1))


class Dominance(NamedTuple):
    """A light branch that dominates one measure and return period, where it adds the most."""

    branch: str
    kind: Kind
    weight: float
    imt: str
    return_period_yr: float
    sites: int  # how many it dominates
    site_index: int
    share: float  # of the mean exceedance of the level, from the paths through the branch
    level: float  # at most the highest that was computed
    level_without: float  # at least the lowest that was computed


def light_branches(tree: LogicTree) -> list[Branch]:
    """Those that weigh 0.15 or less."""
    return [branch for branch in branches_of(tree) if 0 < branch.weight <= _LIGHT]


def dominant_branches(curves: Curves, return_periods_yr: Sequence[float]) -> list[Dominance]:
    """Where a branch that weighs 0.15 or less dominates the mean.

    It does so if, at the level of a return period, its own hazard is ten times the mean of the
    others, it gives a quarter of the mean, and it raises the level by 10 %.
    """
    parts = (part for _, part in evenly_weighted_curves(curves))
    return [found for part in parts for found in _dominant(part, return_periods_yr)]


def _dominant(curves: Curves, return_periods_yr: Sequence[float]) -> list[Dominance]:
    calculation = curves.calculation
    light = light_branches(calculation.tree)
    if not light:
        return []
    levels = _levels(curves, return_periods_yr)
    positions = _positions(calculation, levels)
    around = np.concatenate([np.floor(positions), np.ceil(positions)], axis=-1).astype(int)
    found: list[Dominance] = []
    for branch, sites in _suspects(curves, light, around):
        mean = curves.reweighted(calculation.tree, sites)
        taken, left = (
            mean.reweighted(change(calculation.tree, branch), np.arange(len(sites)))
            for change in (through, without)
        )
        share_by_level = branch.total_weight * _ratio(_averaged(taken), _averaged(mean))
        shares = _interpolated(share_by_level, positions[sites])
        level, level_without = levels[sites], _levels(left, return_periods_yr)
        rises = _scaled(calculation, level) - _scaled(calculation, level_without)
        least = [_LEAST_RISE.get(imt.kind, _LEAST_LN_RISE) for imt in calculation.imts]
        dominates = (shares >= _least_share(branch)) & (rises >= np.array(least)[:, None])
        worst = np.where(dominates, level - level_without, -np.inf).argmax(axis=0)
        for imt, period in np.argwhere(dominates.any(axis=0)):
            at = worst[imt, period], imt, period
            found.append(
                Dominance(
                    branch=branch.name,
                    kind=branch.kind,
                    weight=branch.weight,
                    imt=str(calculation.imts[imt]),
                    return_period_yr=float(return_periods_yr[period]),
                    sites=int(dominates[:, imt, period].sum()),
                    site_index=int(sites[at[0]]),
                    share=float(shares[at]),
                    level=float(level[at]),
                    level_without=float(level_without[at]),
                )
            )
    return found


def _least_share(branch: Branch) -> float:
    excess = _LEAST_EXCESS * branch.total_weight
    return max(_LEAST_SHARE, excess / (excess + 1 - branch.total_weight))


def _suspects(
    curves: Curves, light: Sequence[Branch], level_indices: Integers
) -> Iterator[tuple[Branch, Integers]]:
    """The sites at which each branch may dominate, from its own rates at a few levels."""
    by_leaf, by_model = curves.contributions(level_indices)
    total = np.sum(list(by_model.values()), axis=0)
    by_source_model: dict[int, Floats] = defaultdict(lambda: np.zeros_like(total))
    for leaf, rates in by_leaf.items():
        by_source_model[leaf[0]] += rates
    for branch in light:
        own = np.zeros_like(total)
        for fork, indices in branch.options.items():
            if fork is None:
                own += sum(by_source_model[index] for index in indices)
            elif isinstance(fork, str):
                own += sum(by_model[fork, index] for index in indices)
            else:
                own += sum(by_leaf.get((*fork, index), 0.0) for index in indices)
        # Its paths also hold other sources, with at most its weight within its own source model.
        largest_share = _ratio(own + branch.weight * (total - own), total)
        sites = np.flatnonzero((largest_share >= _least_share(branch)).any(axis=(1, 2)))
        if sites.size:
            yield branch, sites


def _averaged(curves: Curves) -> Floats:
    """The quantity of which the tree takes its mean."""
    return curves.annual_rate if curves.calculation.averages_rates else curves.poe


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.zeros_like(whole), where=whole > 0)


def _levels(curves: Curves, return_periods_yr: Sequence[float]) -> Floats:
    """The mean levels ``[site, measure, return period]``, held within the computed ones."""
    levels, flags = levels_at(curves.calculation, curves.poe, return_periods_yr)
    lowest, highest = np.array([(own[0], own[-1]) for own in curves.calculation.levels]).T
    return np.choose(flags, [levels, lowest[:, None], highest[:, None]])


def _scaled(calculation: Calculation, levels: Floats) -> Floats:
    return calculation.on_normal_scale(levels.swapaxes(0, 1)).swapaxes(0, 1)


def _positions(calculation: Calculation, levels: Floats) -> Floats:
    """Levels as fractional indices of the computed ones."""
    positions = [
        np.interp(imt.to_normal(levels[:, index]), imt.to_normal(own), np.arange(len(own)))
        for index, (imt, own) in enumerate(zip(calculation.imts, calculation.levels, strict=True))
    ]
    return np.nan_to_num(np.stack(positions, axis=1))


def _interpolated(values: Floats, positions: Floats) -> Floats:
    """Values ``[site, measure, level]`` between levels. One that nothing exceeds does not count."""
    below, above = (
        np.take_along_axis(values, side(positions).astype(int), axis=-1)
        for side in (np.floor, np.ceil)
    )
    return np.where(above > 0, below + (above - below) * (positions % 1), below)
