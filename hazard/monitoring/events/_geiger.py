"""One hypocentre and its errors, by Geiger's method with correlated errors."""

from dataclasses import dataclass

import numpy as np

from hazard._units import Booleans, Floats
from hazard.monitoring.events._blunders import Judgement, judged, least_kept
from hazard.monitoring.events._model_error import Hypotheses
from hazard.monitoring.events._problem import UNKNOWNS, Problem
from hazard.monitoring.events._search import (
    BIWEIGHT_CUTOFF,
    distinct,
    mirrored,
    precisions_of,
    search,
)

CONFIDENCE = 0.9
_ELLIPSE_REACH = -2 * np.log(1 - CONFIDENCE)  # its squared radius, in standard errors
_MOST_ROUNDS = 4
_SETTLED_KM = 2.0
_DEPTH_SHIFTS_KM = np.array([-5.0, -2.0, 2.0, 5.0])
_PROFILE_STEPS = np.array([-12, -8, -5, -3, -2, -1, 0, 1, 2, 3, 5, 8, 12.0])  # of the depth's error
_PROFILE_STEP_KM = (0.5, 10.0)
_OTHER_MINIMA = 3
_LEAST_RIVAL_KM = 3.0
_PRIOR_FREEDOM = 2
# Spreads of east, north, depth and time that keep the errors finite where picks say nothing.
_VAGUE_SPREADS = np.array([1000.0, 1000.0, 30.0, 1000.0])


@dataclass(frozen=True, kw_only=True)
class Solution:
    """The best hypocentre, and how well it is known."""

    hypocentre: Floats
    kept: Booleans
    residuals_s: Floats
    model_errors_s: Floats  # of each pick's travel time
    log_likelihoods: Floats  # of each hypothesis about the model's error
    excess: float  # of the residuals' variance over the expected one; at least 1
    rms_s: float
    covariance: Floats  # of east, north, depth and time
    ellipse_km: tuple[float, float]
    ellipse_azimuth_deg: float
    rival_km: float  # to an epicentre outside the ellipse that fits as well, or 0

    @property
    def standard_errors(self) -> Floats:
        """Of east, north, depth and time."""
        return np.sqrt(np.diag(self.covariance))


def solve(problem: Problem, hypotheses: Hypotheses) -> Solution:
    """Search from many starting points, and then weigh blunders against the model's error.

    Large residuals may mean a good model and wrong picks, or a poor model. Both readings are
    followed to their end, and the likelier is taken.
    """
    precisions = precisions_of(problem, hypotheses.given_s)
    lenient, strict = search(problem, precisions)

    deviations = np.abs(problem.system(strict[0])[:, -1]) * precisions
    fitting = deviations <= max(
        BIWEIGHT_CUTOFF, np.sort(deviations)[least_kept(len(deviations)) - 1]
    )
    readings = [_settled(problem, hypotheses, strict[0], fitting)]
    if not readings[0][1].kept.all():
        readings.append(_settled(problem, hypotheses, lenient[0], np.ones_like(fitting)))
    hypocentre, judgement = max(readings, key=lambda reading: reading[1].log_evidence)

    # Each boundary between layers can hold a minimum of its own.
    shifted = hypocentre + np.outer(_DEPTH_SHIFTS_KM, (0, 0, 1, 0))
    others = distinct(np.vstack([hypocentre, strict[:1], lenient]))[: 1 + _OTHER_MINIMA]
    candidates = np.vstack([others, shifted, mirrored(hypocentre, problem.readings)])
    whitening = _whitening(judgement)
    misfits = problem.of(judgement.kept).descend(candidates, whitening=whitening)
    return _appraised(problem, judgement, whitening, candidates, misfits)


def _settled(
    problem: Problem, hypotheses: Hypotheses, start: Floats, kept: Booleans
) -> tuple[Floats, Judgement]:
    """Judge the picks and move the hypocentre in turn, until neither changes."""
    hypocentre = start.copy()
    for _ in range(_MOST_ROUNDS):
        before = hypocentre.copy()
        judgement = judged(problem, hypotheses, hypocentre, kept)
        kept = judgement.kept
        problem.of(kept).descend(hypocentre[None], whitening=_whitening(judgement))
        if np.abs(hypocentre - before)[:3].max() < _SETTLED_KM:
            break
    return hypocentre, judgement


def _whitening(judgement: Judgement) -> Floats:
    """The matrix that makes the kept picks' errors independent, with unit variance."""
    kept = judgement.kept
    return np.linalg.inv(np.linalg.cholesky(judgement.typical_covariance[kept][:, kept]))


def _beyond_the_tangent(
    problem: Problem, whitening: Floats, best: Floats, covariance: Floats, excess: float
) -> Floats:
    """What the hypocentre's spread over trial depths adds to the linear covariance.

    Travel times bend with depth at every boundary, and where a head wave overtakes the direct one.
    """
    step_km = np.clip(np.sqrt(covariance[2, 2]), *_PROFILE_STEP_KM)
    depths_km = np.unique((best[2] + step_km * _PROFILE_STEPS).clip(*problem.depth_range_km))
    trials = np.tile(best, (len(depths_km), 1))
    trials[:, 2] = depths_km
    misfits = problem.descend(trials, whitening=whitening, hold_depth=True)
    weights = np.gradient(depths_km) * np.exp(-(misfits - misfits.min()) / (2 * excess))
    offsets = trials - best
    spread = offsets.T * weights / weights.sum() @ offsets
    linear = np.outer(covariance[2], covariance[2]) / covariance[2, 2]
    sizes, axes = np.linalg.eigh(spread - linear)
    return axes * sizes.clip(0) @ axes.T


def _appraised(
    problem: Problem, judgement: Judgement, whitening: Floats, candidates: Floats, misfits: Floats
) -> Solution:
    """After Jordan and Sverdrup (1981), residuals larger than expected widen the errors."""
    best, kept = candidates[misfits.argmin()], judgement.kept
    system = problem.system(best)
    derivatives, residuals = whitening @ system[kept, :-1], system[:, -1]
    spare = int(kept.sum()) - UNKNOWNS
    excess = max(1.0, (_PRIOR_FREEDOM + misfits.min()) / (_PRIOR_FREEDOM + spare))
    spreads = np.maximum(_VAGUE_SPREADS, (0, 0, best[2], 0))
    # The fit trusts the model as far as is typical; its errors allow for all that is likely.
    unexplained = np.linalg.inv(derivatives.T @ derivatives / excess + np.diag(spreads**-2))
    response = unexplained @ derivatives.T @ whitening / excess
    beyond = (judgement.covariance - judgement.typical_covariance)[kept][:, kept]
    covariance = unexplained + response @ beyond @ response.T
    covariance += _beyond_the_tangent(problem.of(kept), whitening, best, covariance, excess)
    (minor, major), axes = np.linalg.eigh(_ELLIPSE_REACH * covariance[:2, :2])

    offsets = candidates[misfits <= misfits.min() + _ELLIPSE_REACH * excess, :2] - best[:2]
    is_separate = ((offsets @ axes) ** 2 / (minor, major)).sum(1) > 1
    is_separate &= np.hypot(*offsets.T) > _LEAST_RIVAL_KM
    variances = judgement.covariance.diagonal()
    return Solution(
        hypocentre=best,
        kept=kept,
        residuals_s=residuals,
        model_errors_s=np.sqrt(variances - problem.pick_errors_s**2),
        log_likelihoods=judgement.log_likelihoods,
        excess=float(excess),
        rms_s=float(np.sqrt(np.average(residuals**2, weights=kept / variances))),
        covariance=covariance,
        ellipse_km=(float(np.sqrt(major)), float(np.sqrt(minor))),
        ellipse_azimuth_deg=float(np.degrees(np.arctan2(*axes[:, 1]))),
        rival_km=float(np.hypot(*offsets[is_separate].T).max(initial=0)),
    )
