"""A few kinds of ground that stand for those of many sites."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from hazard._errors import InputError
from hazard._units import Floats, Integers
from hazard.gmm import GroundMotionModel, IntensityMeasure, Scenario
from hazard.psha.sites import Sites, of_sites

# Between two kinds, the mean and sigma of any model may change, and bend, by this much at most.
_CHANGE = 0.06
_BEND = 0.001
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


@dataclass(frozen=True, eq=False)
class GroundKind:
    """The ground of one site, and the share that it has in the hazard of each of its members."""

    site: int
    members: Integers
    shares: Floats


def grounds(
    sites: Sites, models: Sequence[GroundMotionModel], imts: Sequence[IntensityMeasure]
) -> list[GroundKind]:
    """Kinds between which the hazard of every site can be interpolated in ln Vs30.

    The models are probed to place them, so a step between two soil classes is never smoothed.
    Sites that differ in any other input of a model, such as a class or a position, share no kind.
    """
    everyone = np.arange(len(sites))
    inputs = sites.ground(everyone, [name for model in models for name in model.needs])
    vs30_m_s = np.broadcast_to(inputs.pop("vs30_m_s", 0.0), len(sites))
    codes = [np.unique(values, return_inverse=True)[1] for values in inputs.values()]
    traits = np.column_stack(np.broadcast_arrays(0 * everyone, *codes))
    _, group, counts = np.unique(traits, axis=0, return_inverse=True, return_counts=True)
    kinds = []
    for members in np.split(np.argsort(group.ravel(), kind="stable"), np.cumsum(counts)[:-1]):
        _, firsts, rank = np.unique(vs30_m_s[members], return_index=True, return_inverse=True)
        distinct = members[firsts]
        ln_vs30 = np.log(sites.vs30_m_s[distinct])
        knots = list(range(len(distinct)))
        if len(distinct) > 2:
            with suppress(InputError):  # a model that cannot be probed is not interpolated
                knots = _knots(ln_vs30, _responses(sites[distinct], models, imts))
        position = np.interp(ln_vs30, ln_vs30[knots], np.arange(len(knots)))[rank]
        for number, knot in enumerate(knots):
            shares = 1 - np.abs(position - number)
            kinds.append(GroundKind(distinct[knot], members[shares > 0], shares[shares > 0]))
    return kinds


def _responses(
    sites: Sites, models: Sequence[GroundMotionModel], imts: Sequence[IntensityMeasure]
) -> Floats:
    needs = of_sites(name for model in models for name in model.needs)
    scenario = Scenario.of({**_PROBES, **sites.ground(np.arange(len(sites)), needs)})
    predictions = [
        part.predict(scenario, imts, check=False) for model in models for _, part in model.parts
    ]
    return np.concatenate(
        [
            values.reshape(-1, len(sites))
            for prediction in predictions
            for values in (prediction.mean, prediction.sigma)
            if values.shape[-1] == len(sites) and values.size > len(imts)
        ]
    )


def _knots(x: Floats, y: Floats) -> list[int]:
    """Halve the range of columns until each part is nearly straight, and short."""
    knots, parts = {0, len(x) - 1}, [(0, len(x) - 1)]
    while parts:
        low, high = parts.pop()
        rise = y[:, [high]] - y[:, [low]]
        line = y[:, [low]] + rise * (x[low:high] - x[low]) / (x[high] - x[low])
        bend = np.abs(y[:, low:high] - line).max()
        if high > low + 1 and not (np.abs(rise).max() <= _CHANGE and bend <= _BEND):
            middle = (low + high) // 2
            knots.add(middle)
            parts += [(low, middle), (middle, high)]
    return sorted(knots)
