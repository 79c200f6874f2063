"""Which picks are blunders, and how large the model's error is: the two are judged together."""

from dataclasses import dataclass

import numpy as np

from hazard._units import Booleans, Floats
from hazard.monitoring.events._model_error import Hypotheses, with_bent_rays
from hazard.monitoring.events._problem import UNKNOWNS, Problem

BLUNDERS_PER_S = 0.02 / 10  # one pick in 50 is a blunder, anywhere within 10 s
_LEAST_KEPT_SHARE = 0.6
# East, north, depth and time are free to move this far, which takes them out of the likelihood.
FREE_SPREADS = np.array([200.0, 200.0, 50.0, 50.0])


@dataclass(frozen=True, kw_only=True)
class Judgement:
    """The picks to keep at a trial hypocentre, and the covariance of all their residuals."""

    kept: Booleans
    typical_covariance: Floats  # with the geometric mean of each cause's size
    covariance: Floats
    log_evidence: float
    log_likelihoods: Floats  # of each hypothesis


def least_kept(count: int) -> int:
    """A few picks can always be fitted by rejecting the rest, so most must stay."""
    return min(count, max(UNKNOWNS + 1, int(np.ceil(_LEAST_KEPT_SHARE * count))))


def with_free_hypocentre(covariances: Floats, derivatives: Floats) -> Floats:
    """Covariances under which no shift of the hypocentre makes residuals less likely."""
    return covariances + derivatives * FREE_SPREADS**2 @ derivatives.T


def judged(
    problem: Problem, hypotheses: Hypotheses, hypocentre: Floats, kept: Booleans
) -> Judgement:
    """Weigh the picks and the hypotheses by the restricted likelihood of the residuals."""
    system = problem.system(hypocentre)
    count, known = len(system), hypotheses.known(problem)
    patterns = hypotheses.patterns(problem, hypocentre).reshape(-1, known.size)
    totals = (hypotheses.variances @ patterns).reshape(-1, count, count)
    totals += with_free_hypocentre(known, system[:, :-1])
    kept, evidence, log_likelihoods = sifted(
        system[:, -1], totals, hypotheses.log_weights, kept, least_kept(count)
    )
    weights = np.exp(hypotheses.log_weights + log_likelihoods - evidence)
    typical = np.exp(weights @ np.log(hypotheses.variances + 1e-12))
    return Judgement(
        kept=kept,
        typical_covariance=known + (with_bent_rays(typical) @ patterns).reshape(known.shape),
        covariance=known
        + (with_bent_rays(weights @ hypotheses.variances) @ patterns).reshape(known.shape),
        log_evidence=evidence,
        log_likelihoods=log_likelihoods,
    )


def sifted(
    residuals: Floats,
    covariances: Floats,
    log_weights: Floats,
    kept: Booleans,
    least: int,
    *,
    blunders_per_s: Floats | float = BLUNDERS_PER_S,
) -> tuple[Booleans, float, Floats]:
    """Reject or take back one pick at a time, while that makes the residuals more likely.

    Returns the kept picks, the log-likelihood summed over the weighted covariances, and that of
    each. Leaving a pick out is a sweep of the inverse covariance (Goodnight 1979), so each matrix
    is inverted only once.
    """
    log_odds = np.log(blunders_per_s * np.sqrt(2 * np.pi))  # against the normal density's constant
    inverses = np.linalg.inv(covariances)
    pulls = inverses @ residuals
    log_likelihoods = -(pulls @ residuals + np.linalg.slogdet(covariances)[1]) / 2

    def gains() -> Floats:
        """By hypothesis and pick: what changing that pick's fate adds to the log-likelihood."""
        pivots = inverses.diagonal(axis1=1, axis2=2)
        return (pulls**2 / pivots - np.log(np.abs(pivots))) / 2 + np.sign(pivots) * log_odds

    def sweep(pick: int) -> None:
        log_likelihoods[:] += gains()[:, pick]
        pivots, row = inverses[:, pick, pick].copy(), inverses[:, pick].copy()
        scaled, pull = row / pivots[:, None], pulls[:, pick].copy()
        inverses[:] -= scaled[:, :, None] * row[:, None]
        pulls[:] -= scaled * pull[:, None]
        inverses[:, pick] = inverses[:, :, pick] = scaled
        inverses[:, pick, pick], pulls[:, pick] = -1 / pivots, pull / pivots

    kept = kept.copy()
    for pick in np.flatnonzero(~kept).tolist():
        sweep(pick)
    evidence = np.logaddexp.reduce(log_weights + log_likelihoods)
    for _ in range(2 * len(kept)):
        changed = np.logaddexp.reduce((log_weights + log_likelihoods)[:, None] + gains())
        if kept.sum() <= least:
            changed[kept] = -np.inf
        pick = int(changed.argmax())
        if not changed[pick] > evidence:
            break
        sweep(pick)
        kept[pick], evidence = ~kept[pick], changed[pick]
    return kept, float(evidence), log_likelihoods
