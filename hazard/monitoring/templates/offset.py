"""Where a match lies beside its template, from the lags of their correlations."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hazard._units import Floats
from hazard.monitoring.templates.matcher import LEAST_STATIONS

LEAST_LAGS = 6  # four unknowns, and two more to show a skipped cycle
_OUTLIER_SIGMAS = 3.0
_SLOWNESS_ERROR = 0.2  # of the model at the source, as a share of the offset
_TIME_PRIOR_S = 1.0
_USUAL_SLOWNESS_S_KM = 0.3  # of S in the crust


@dataclass(frozen=True, eq=False)
class Offset:
    """East, north and down in km, and later in s."""

    shift: Floats
    covariance: Floats
    used: NDArray[np.bool_]  # the lags that gave it; none, if it is the template's own place
    residuals_s: Floats


def fit_offset(
    lags_s: Floats,
    errors_s: Floats,
    slownesses_s_km: Floats,
    stations: NDArray,
    *,
    spread_km: float,
) -> Offset:
    """Least squares in ``lag = slowness . offset + delay`` (as in Waldhauser and Ellsworth 2000).

    `slownesses_s_km` is the gradient of each travel time at the template's hypocentre. Events that
    match lie within about `spread_km` of each other along each axis: that is the prior, and the
    error that remains where the lags say nothing.
    """
    design = np.column_stack([slownesses_s_km, np.ones(len(lags_s))])
    prior = np.diag([spread_km**-2] * 3 + [_TIME_PRIOR_S**-2])
    used = np.ones(len(lags_s), bool)
    while used.sum() >= LEAST_LAGS and len(set(stations[used])) >= LEAST_STATIONS:
        weighted = design[used] / errors_s[used, None]
        covariance = np.linalg.inv(weighted.T @ weighted + prior)
        shift = covariance @ weighted.T @ (lags_s / errors_s)[used]
        residuals_s = lags_s - design @ shift
        misfits = (residuals_s / errors_s)[used]
        leverages = np.einsum("ij,jk,ik->i", weighted, covariance, weighted)
        studentised = np.abs(misfits) / np.sqrt(np.maximum(1 - leverages, 1e-6))
        if studentised.max() <= _OUTLIER_SIGMAS:
            covariance *= max(1, misfits @ misfits / (used.sum() - len(shift)))
            covariance[:3, :3] += np.eye(3) * (_SLOWNESS_ERROR * np.linalg.norm(shift[:3])) ** 2
            return Offset(shift, covariance, used, residuals_s)
        used[np.flatnonzero(used)[studentised.argmax()]] = False
    slowest_s_km = np.linalg.norm(slownesses_s_km, axis=1).max(initial=_USUAL_SLOWNESS_S_KM)
    covariance = np.diag([1, 1, 1, slowest_s_km**2 / 3]) * spread_km**2
    return Offset(np.zeros(4), covariance, np.zeros(len(lags_s), bool), lags_s)
