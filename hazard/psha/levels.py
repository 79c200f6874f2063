"""Quantiles of hazard curves, and the levels that curves give for return periods."""

from collections.abc import Sequence

import numpy as np

from hazard._units import Floats, Integers
from hazard.psha.calculation import Calculation

FLAGS = ("", "below levels", "above levels")

_TINY = 1e-30


def weighted_quantiles(values: Floats, weights: Floats, quantiles: Sequence[float]) -> Floats:
    """Quantiles along the first axis, interpolated in the cumulative weight.

    >>> weighted_quantiles(np.array([3.0, 1.0, 2.0]), np.array([0.5, 0.25, 0.25]), [0.1, 0.75])
    array([1. , 2.5])
    """
    order = np.argsort(values, axis=0, kind="stable")
    ranked = np.take_along_axis(values, order, axis=0)
    cumulative = np.cumsum(weights[order], axis=0)
    results = []
    for quantile in quantiles:
        above = np.minimum((cumulative < quantile).sum(axis=0, keepdims=True), len(values) - 1)
        below = np.maximum(above - 1, 0)
        (x0, y0), (x1, y1) = (
            [np.take_along_axis(array, end, axis=0)[0] for array in (cumulative, ranked)]
            for end in (below, above)
        )
        results.append(y0 + (y1 - y0) * np.clip((quantile - x0) / np.maximum(x1 - x0, _TINY), 0, 1))
    return np.reshape(results, (len(quantiles), *values.shape[1:]))


def levels_at(
    calculation: Calculation, poe: Floats, return_periods_yr: Sequence[float]
) -> tuple[Floats, Integers]:
    """The level of each return period on curves ``[..., measure, level]``, and its flag.

    Nothing is extrapolated. Beyond the computed levels the result is NaN or, under OpenQuake's
    conventions, 0 below them and the highest level above them. Flags index `FLAGS`.

    The logarithm of the rate is interpolated against that of the level, or against intensity.

    Parameters
    ----------
    calculation
        The one that gave the curves.
    poe
        Probabilities of exceedance in the investigation time, such as `Curves.poe`.
    return_periods_yr
        The inverses of the annual rates wanted: 475 is 10 % in 50 years.

    Returns
    -------
    levels
        ``[..., measure, return period]``, in the units of each measure.
    flags
        Of the same shape: 0 within the computed levels, 1 below them, 2 above them.
    """
    wanted = calculation.investigation_time_yr / np.asarray(return_periods_yr, dtype=float)
    if calculation.steps.openquake:
        curves, wanted = poe, -np.expm1(-wanted)
    else:
        curves = -np.log1p(-np.minimum(poe, 1 - 1e-15))
    levels = np.empty((*poe.shape[:-1], len(wanted)))
    flags = np.empty(levels.shape, dtype=np.int8)
    for index, (imt, imt_levels) in enumerate(
        zip(calculation.imts, calculation.levels, strict=True)
    ):
        scale = imt.to_normal(imt_levels)
        curve = np.log(np.maximum(curves[..., index, : len(imt_levels)], _TINY))
        passed = (curve[..., None, :] >= np.log(wanted)[:, None]).sum(axis=-1)
        below, above = np.maximum(passed - 1, 0), np.minimum(passed, len(imt_levels) - 1)
        start, end = (np.take_along_axis(curve, side, axis=-1) for side in (below, above))
        part = np.clip((start - np.log(wanted)) / np.maximum(start - end, _TINY), 0, 1)
        interpolated = imt.from_normal(scale[below] + part * (scale[above] - scale[below]))
        flag = (passed == 0) + 2 * (passed == len(imt_levels))
        beyond = (0, imt_levels[-1]) if calculation.steps.openquake else (np.nan, np.nan)
        levels[..., index, :], flags[..., index, :] = np.choose(flag, [interpolated, *beyond]), flag
    return levels, flags
