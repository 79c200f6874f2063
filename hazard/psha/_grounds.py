"""A few kinds of ground that stand for those of many sites."""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from hazard._errors import InputError
from hazard._units import Booleans, Floats, Integers
from hazard.gmm import GroundMotionModel, IntensityMeasure, Scenario
from hazard.psha._memory import NO_MEMORY, Memory, Same
from hazard.psha.sites import VS30_RANGE_M_S, Sites, of_sites

# Between two kinds, the mean and sigma of any model may change, and bend, by this much at most.
_CHANGE = 0.06
_BEND = 0.001
# All blocks of a map need the same kinds. So few values of Vs30 are classes, and each is a kind.
# More are interpolated between some rungs of one ladder, and not between the sites' own values.
_MOST_CLASSES = 8
_LADDER_M_S = np.geomspace(*VS30_RANGE_M_S, 4097)
_LONGEST_PART = 512  # rungs; it bounds the search for each knot
_ANY_VS30_M_S = 760.0  # for models that do not read it
_PROBE_KM = np.array([[2.0], [10.0], [30.0], [100.0]])
_PROBES = {
    "magnitude": np.array([[7.5], [6.5], [7.0], [5.0]]),
    "rake_deg": 0.0,
    "dip_deg": 90.0,
    "ztor_km": 1.0,
    "width_km": 12.0,
    "hypo_depth_km": 8.0,
    **dict.fromkeys(("rrup_km", "rjb_km", "rx_km", "ry0_km", "rhypo_km", "repi_km"), _PROBE_KM),
}

_Probe = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class GroundKind:
    """The ground of one site with this Vs30, and its share in the hazard of each member.

    Attributes:
        key: is the same for kinds that no model can tell apart.
    """

    site: int
    vs30_m_s: float
    key: Hashable
    members: Integers
    shares: Floats

    def among(self, sites: Sites) -> Sites:
        """A site that has this ground."""
        return replace(sites[np.array([self.site])], vs30_m_s=np.array([self.vs30_m_s]))


class _Knots(NamedTuple):
    """Values of Vs30, and whether a step follows each."""

    vs30_m_s: Floats
    has_step: Booleans


def grounds(
    sites: Sites,
    models: Sequence[GroundMotionModel],
    imts: Sequence[IntensityMeasure],
    memory: Memory = NO_MEMORY,
) -> list[GroundKind]:
    """Kinds between which the hazard of every site can be interpolated in ln Vs30.

    The models are probed to place them, so a step between two soil classes is never smoothed.
    Sites that differ in any other input of a model, such as a class or a position, share no kind.
    """
    everyone = np.arange(len(sites))
    inputs = sites.ground(everyone, [name for model in models for name in model.needs])
    vs30_m_s = np.broadcast_to(inputs.pop("vs30_m_s", _ANY_VS30_M_S), len(sites))
    codes = [np.unique(values, return_inverse=True)[1] for values in inputs.values()]
    traits = np.column_stack(np.broadcast_arrays(0 * everyone, *codes))
    _, group, counts = np.unique(traits, axis=0, return_inverse=True, return_counts=True)
    has_ladder = memory is not NO_MEMORY and len(counts) <= _MOST_CLASSES
    kinds = []
    for members in np.split(np.argsort(group.ravel(), kind="stable"), np.cumsum(counts)[:-1]):
        site, own_m_s = int(members[0]), vs30_m_s[members]
        key = tuple(repr(values[site % len(values)].item()) for values in inputs.values())
        knots_m_s = np.unique(own_m_s)
        position: Floats = np.searchsorted(knots_m_s, own_m_s).astype(float)
        probe, knots = partial(_responses, sites, site, models, imts), None
        if has_ladder and len(knots_m_s) > _MOST_CLASSES:
            name = "knots", key, tuple(map(Same, models)), tuple(imts)
            knots = memory.kept(name, partial(_knots, probe, _LADDER_M_S))
            knots = knots or _knots(probe, knots_m_s)
        elif not has_ladder and len(knots_m_s) > 2:
            knots = _knots(probe, knots_m_s)
        if knots:
            knots_m_s, position = _placed(own_m_s, knots)
        for number in np.union1d(np.floor(position), np.ceil(position)).astype(int):
            shares, knot_m_s = 1.0 - np.abs(position - number), float(knots_m_s[number])
            has_it = shares > 0
            kinds.append(
                GroundKind(site, knot_m_s, (key, knot_m_s), members[has_it], shares[has_it])
            )
    return kinds


def _responses(
    sites: Sites,
    site: int,
    models: Sequence[GroundMotionModel],
    imts: Sequence[IntensityMeasure],
    vs30_m_s: Floats,
) -> Floats:
    """Means and sigmas ``[probe, Vs30]`` on the ground of a site, were its Vs30 another."""
    needs = of_sites(name for model in models for name in model.needs)
    ground = sites.ground(np.array([site]), needs) | {"vs30_m_s": vs30_m_s}
    scenario = Scenario.of({**_PROBES, **ground})
    parts = [part for model in models for _, part in model.parts if "vs30_m_s" in part.needs]
    with np.errstate(all="ignore"):  # the ladder runs beyond the range of any model
        motions = [part.predict(scenario, imts, check=False) for part in parts]
    arrays = (values for motion in motions for values in (motion.mean, motion.sigma))
    return np.concatenate([values.reshape(-1, len(vs30_m_s)) for values in arrays])


def _knots(probe: _Probe, rungs_m_s: Floats) -> _Knots | None:
    """Cut some ascending Vs30 into the longest parts that are nearly straight, and rise little."""
    try:
        responses = probe(rungs_m_s)
    except InputError:  # a model that cannot be probed is not interpolated
        return None

    def is_too_long(low: int, high: int) -> bool:
        part = responses[:, low : high + 1]
        rise = part[:, -1:] - part[:, :1]
        if not np.abs(rise).max() <= _CHANGE:
            return True
        run = np.log(rungs_m_s[low : high + 1] / rungs_m_s[low])
        line = part[:, :1] + rise * run / run[-1]
        return not np.abs(part - line).max() <= _BEND

    rungs, has_step = [0], []
    while (low := rungs[-1]) < len(rungs_m_s) - 1:
        highs = range(low + 1, min(low + _LONGEST_PART, len(rungs_m_s)))
        span = bisect_left(highs, True, key=partial(is_too_long, low))
        rungs.append(low + max(span, 1))
        has_step.append(span == 0)
    return _Knots(rungs_m_s[rungs], np.array([*has_step, False]))


def _placed(vs30_m_s: Floats, knots: _Knots) -> tuple[Floats, Floats]:
    """The knots, and the sites' fractional indices among them.

    A site beside a step becomes a knot, since models may put the very boundary on either side.
    """
    below = np.searchsorted(knots.vs30_m_s, vs30_m_s, side="right") - 1
    knots_m_s = np.union1d(knots.vs30_m_s, vs30_m_s[knots.has_step[below]])
    position = np.interp(np.log(vs30_m_s), np.log(knots_m_s), np.arange(len(knots_m_s)))
    is_knot = np.isin(vs30_m_s, knots_m_s)
    return knots_m_s, np.where(is_knot, np.searchsorted(knots_m_s, vs30_m_s), position)
