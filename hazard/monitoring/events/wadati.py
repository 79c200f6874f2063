"""Wadati's check of P and S times, which needs neither coordinates nor a velocity model."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hazard._checks import require_finite, require_positive
from hazard._units import Booleans, Floats

_LEAST_PAIRS = 3
_PLAUSIBLE_VP_VS = (1.2, 3.5)


@dataclass(frozen=True)
class WadatiFit:
    """The line of S-P against P time, each S pick's distance from it, and those too far.

    Parameters
    ----------
    origin_s, vp_vs
        The origin time, on the scale of the given times; and one plus the line's slope.
    residuals_s, suspect
        For each station, S-P less the line's, and whether that exceeds the tolerance.
    """

    origin_s: float
    vp_vs: float
    residuals_s: Floats
    suspect: Booleans


def wadati_fit(p_s: ArrayLike, s_s: ArrayLike, tolerance_s: float = 0.5) -> WadatiFit | None:
    """Fit ``tS - tP = (Vp/Vs - 1)(tP - t0)`` over stations, leaving out S picks far from it.

    Returns None unless three stations lie on a line with a plausible Vp/Vs.

    Parameters
    ----------
    p_s, s_s
        The P and the S time of each station, in seconds from any one instant.
    tolerance_s
        How far from the line an S pick may lie and still count.

    Examples
    --------
    >>> fit = wadati_fit([12, 13, 14, 16], [13.5, 15.25, 19.0, 20.5])
    >>> round(fit.origin_s, 6), round(fit.vp_vs, 6), fit.suspect.tolist()
    (10.0, 1.75, [False, False, True, False])
    """
    p = np.asarray(p_s, float)
    lag = np.asarray(s_s, float) - p
    require_finite(p_s=p, s_s=lag)
    require_positive(tolerance_s=tolerance_s)
    early, late = np.nonzero(p[:, None] < p)
    slopes = (lag[late] - lag[early]) / (p[late] - p[early])
    plausible = (slopes + 1 >= _PLAUSIBLE_VP_VS[0]) & (slopes + 1 <= _PLAUSIBLE_VP_VS[1])
    if not plausible.any():
        return None

    # Of the lines through two stations, take the one that the others lie closest to.
    through, slopes = early[plausible, None], slopes[plausible, None]
    distances = np.abs(lag - lag[through] - slopes * (p - p[through]))
    agree = distances[np.minimum(distances, tolerance_s).sum(1).argmin()] <= tolerance_s
    if agree.sum() < _LEAST_PAIRS:
        return None

    centred = p - p[agree].mean()
    slope = centred[agree] @ lag[agree] / (centred[agree] @ centred[agree])
    if not _PLAUSIBLE_VP_VS[0] <= slope + 1 <= _PLAUSIBLE_VP_VS[1]:
        return None
    residuals = lag - lag[agree].mean() - slope * centred
    origin = p[agree].mean() - lag[agree].mean() / slope
    return WadatiFit(float(origin), float(slope + 1), residuals, np.abs(residuals) > tolerance_s)


def pooled_vp_vs(event: ArrayLike, p_s: ArrayLike, s_s: ArrayLike) -> float:
    """One Vp/Vs for many events, each with an origin time of its own; NaN if none has two pairs.

    It is a weighted median of slopes, so that wrong picks and false events do not pull it.

    >>> pooled_vp_vs(["a", "a", "b", "b"], [1, 3, 51, 55], [2, 5.5, 53, 60])
    1.75
    """
    index = np.unique(event, return_inverse=True)[1]
    p, s = (
        times - (np.bincount(index, times) / np.bincount(index))[index]
        for times in np.array([p_s, s_s], float)
    )
    p, s = p[p != 0], s[p != 0]
    if not len(p):
        return np.nan
    order = np.argsort(s / p)
    # A long lever gives a surer slope, but the longest are often those of blunders.
    weights = np.minimum(np.abs(p), np.median(np.abs(p)))[order].cumsum()
    return float((s / p)[order][np.searchsorted(weights, weights[-1] / 2)])
