"""One hypocentre and its errors, in a flat frame around the station that recorded it first."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hazard._units import Floats

CONFIDENCE = 0.9
UNKNOWNS = 4
_BIWEIGHT_CUTOFF = 4.685
_LEAST_KEPT_SHARE = 0.6
_FEW_PICKS = 14
_SUSPECT_DEVIATION = 1.5
_TRIAL_DEPTHS_KM = (2.0, 8.0, 20.0)
_DEPTH_SHIFTS_KM = (-5.0, -2.0, 2.0, 5.0)
_LEAST_RIVAL_KM = 3.0
_TRIAL_DIRECTIONS = np.exp(2j * np.pi * (np.arange(6) + 0.25) / 6)
_KM_PER_S_OF_S_MINUS_P = 8.0
_PRIOR_FREEDOM = 2
# Spreads of east, north, depth and time that keep the errors finite where picks say nothing.
_VAGUE_PRIOR = np.diag(1 / np.array([1000.0, 1000.0, 30.0, 1000.0]) ** 2)


@dataclass(frozen=True)
class Problem:
    """An event's picks and the earth model, laid out as `_location_kernels` describes."""

    tops_km: Floats
    speeds_km_s: Floats
    readings: Floats
    pick_errors_s: Floats
    model_error_s: float
    depth_range_km: tuple[float, float]

    @property
    def errors_s(self) -> Floats:
        """The standard error of each residual."""
        return np.hypot(self.pick_errors_s, self.model_error_s)

    def system(self, hypocentre: Floats) -> Floats:
        """Each pick's four derivatives, and then its residual."""
        from hazard.monitoring.events._location_kernels import linearise

        system = np.empty((len(self.readings), UNKNOWNS + 1))
        linearise(self.tops_km, self.speeds_km_s, self.readings, hypocentre, system)
        return system

    def descend(self, hypocentres: Floats, precisions: Floats, cutoff: float) -> Floats:
        """Improve the hypocentres in place, and return their misfits."""
        from hazard.monitoring.events._location_kernels import descend

        precisions = precisions * np.ones((len(hypocentres), 1))
        return descend(
            self.tops_km, self.speeds_km_s, self.readings, precisions, cutoff,
            self.depth_range_km, hypocentres,
        )  # fmt: skip


@dataclass(frozen=True)
class Solution:
    """The best hypocentre, with robust weights from 0 (rejected) to 1.

    ``rival_km`` is the distance to an epicentre outside the ellipse that fits as well, or 0.
    """

    hypocentre: Floats
    residuals_s: Floats
    weights: Floats
    rms_s: float
    standard_errors: Floats
    ellipse_km: tuple[float, float]
    ellipse_azimuth_deg: float
    rival_km: float


def solve(problem: Problem) -> Solution:
    """Geiger's method from many starting points, with Tukey's biweight on the residuals.

    A few picks can always be fitted by rejecting the rest. So if too many go, the errors are
    taken to be understated, and are doubled until most picks stay.
    """
    count = len(problem.readings)
    least_kept = min(count, max(UNKNOWNS + 1, _LEAST_KEPT_SHARE * count))
    precisions = 1 / problem.errors_s
    while True:
        candidates, misfits = _search(problem, precisions)
        system = problem.system(candidates[misfits.argmin()])
        deviations = system[:, -1] * precisions / _BIWEIGHT_CUTOFF
        if np.count_nonzero(~(np.abs(deviations) >= 1)) >= least_kept:
            break
        precisions = precisions / 2
    weights = np.maximum(1 - deviations**2, 0) ** 2
    inflation = (precisions[0] * problem.errors_s[0]) ** -2
    return _appraised(problem, candidates, misfits * inflation, system, weights)


def _search(problem: Problem, precisions: Floats) -> tuple[Floats, Floats]:
    """Local minima of the robust misfit, and its value at each."""
    candidates, misfits = np.empty((0, UNKNOWNS)), np.empty(0)

    def best_after(starts: Floats, first_precisions: Floats) -> Floats:
        nonlocal candidates, misfits
        problem.descend(starts, first_precisions, np.inf)
        misfits = np.append(misfits, problem.descend(starts, precisions, _BIWEIGHT_CUTOFF))
        candidates = np.vstack([candidates, starts])
        return candidates[misfits.argmin()]

    starts = _starting_points(problem)
    best = best_after(starts.copy(), precisions)

    # One wrong pick among few drags every start its way, so try without each pick in turn.
    count = len(precisions)
    worst = np.abs(problem.system(best)[:, -1] * precisions).max()
    if UNKNOWNS + 1 < count <= _FEW_PICKS and worst > _SUSPECT_DEVIATION:
        without_one = np.tile(precisions * (1 - np.eye(count)), (2, 1))
        best = best_after(np.repeat([best, starts[1]], count, axis=0), without_one)

    # Each boundary between layers can hold a minimum of its own.
    shifted = best + np.outer(_DEPTH_SHIFTS_KM, (0, 0, 1, 0))
    shifted[:, 2] = shifted[:, 2].clip(*problem.depth_range_km)
    best_after(np.vstack([shifted, _mirrored(best, problem.readings)]), precisions)
    return candidates, misfits


def _mirrored(hypocentre: Floats, readings: Floats) -> Floats:
    """The image across the stations' long axis, which a network in a line cannot tell apart."""
    stations = readings[:, 0] + 1j * readings[:, 1]
    centre = stations.mean()
    twice_the_axis = np.exp(1j * np.angle(((stations - centre) ** 2).sum()))
    image = centre + twice_the_axis * np.conj(complex(*hypocentre[:2]) - centre)
    return np.array([image.real, image.imag, *hypocentre[2:]])


def _starting_points(problem: Problem) -> Floats:
    """Three depths under the first station, and a ring as far out as its S-P time suggests."""
    east, north, depth, time, is_s = problem.readings.T
    offsets_km = np.hypot(east, north)
    first = offsets_km.argmin()
    lag_s = np.ptp(time[offsets_km == offsets_km[first]])
    radius_km = max(_KM_PER_S_OF_S_MINUS_P * lag_s, offsets_km.max() / 2, 1.0)
    epicentres = np.concatenate([np.full(3, 0.1 + 0.1j), radius_km * _TRIAL_DIRECTIONS])
    depths = np.clip(depth[first] + np.resize(_TRIAL_DEPTHS_KM, 9), *problem.depth_range_km)
    speed = problem.speeds_km_s[int(is_s[first])].mean()
    origins = time[first] - np.hypot(np.abs(epicentres), depths - depth[first]) / speed
    return np.column_stack([epicentres.real, epicentres.imag, depths, origins])


def _appraised(
    problem: Problem, candidates: Floats, misfits: Floats, system: Floats, weights: Floats
) -> Solution:
    derivatives, residuals = system[:, :-1], system[:, -1]
    fitted = weights / problem.errors_s**2
    spare = int(np.count_nonzero(weights)) - UNKNOWNS
    covariance, variance = _covariance(problem, derivatives, residuals, fitted, spare)
    reach = _ellipse_reach(_PRIOR_FREEDOM + spare)
    (minor, major), axes = np.linalg.eigh(reach * covariance[:2, :2])

    best = candidates[misfits.argmin()]
    offsets = candidates[misfits <= misfits.min() + reach * variance, :2] - best[:2]
    is_separate = ((offsets @ axes) ** 2 / (minor, major)).sum(1) > 1
    is_separate &= np.hypot(*offsets.T) > _LEAST_RIVAL_KM
    return Solution(
        hypocentre=best,
        residuals_s=residuals,
        weights=weights,
        rms_s=float(np.sqrt(fitted @ residuals**2 / fitted.sum())),
        standard_errors=np.sqrt(np.diag(covariance)),
        ellipse_km=(float(np.sqrt(major)), float(np.sqrt(minor))),
        ellipse_azimuth_deg=float(np.degrees(np.arctan2(*axes[:, 1]))),
        rival_km=float(np.hypot(*offsets[is_separate].T).max(initial=0)),
    )


def _covariance(
    problem: Problem, derivatives: Floats, residuals: Floats, fitted: Floats, spare: int
) -> tuple[Floats, float]:
    """The hypocentre's covariance, and the variance of a residual of unit weight.

    After Jordan and Sverdrup (1981), the picks' stated uncertainties count as two degrees of
    freedom and the residuals supply the rest, so a poor model widens the errors.
    """
    weighted = derivatives.T * fitted
    response = np.linalg.solve(weighted @ derivatives + _VAGUE_PRIOR, weighted)
    unfitted = fitted * (1 - np.einsum("ij,ji->i", derivatives, response))
    # With few residuals to show the model's error, it counts in full.
    stated = (problem.pick_errors_s if spare >= 2 else problem.errors_s) ** 2
    excess = (fitted @ residuals**2 - unfitted @ stated) / (_PRIOR_FREEDOM + spare)
    if excess > 0 or not spare:
        variances = stated + max(excess, 0) * problem.errors_s**2
    else:
        variances = stated * (1 + excess * spare / (unfitted @ stated))
    unresolved = np.eye(UNKNOWNS) - response @ derivatives
    covariance = response * variances @ response.T
    covariance += unresolved / np.diag(_VAGUE_PRIOR) @ unresolved.T
    return covariance, float(np.mean(variances / problem.errors_s**2))


@lru_cache
def _ellipse_reach(freedom: int) -> float:
    """The ellipse's squared radius in standard errors: twice the quantile of F(2, freedom).

    >>> round(_ellipse_reach(6) / 2, 2)
    3.46
    """
    return freedom * ((1 - CONFIDENCE) ** (-2 / freedom) - 1)
