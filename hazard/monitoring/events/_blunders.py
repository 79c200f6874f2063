"""Which picks are blunders, and how large the model's error is: the two are judged together."""

from dataclasses import dataclass

import numpy as np

from hazard._units import Booleans, Floats
from hazard.monitoring.events._model_error import Hypotheses, with_bent_rays
from hazard.monitoring.events._problem import UNKNOWNS, Problem

# One pick in 50 is a blunder, anywhere within 10 s; against the normal density's own constant.
_LOG_BLUNDER_ODDS = np.log(0.02 / 10 * np.sqrt(2 * np.pi))
_LEAST_KEPT_SHARE = 0.6
# East, north, depth and time are free to move this far, which takes them out of the likelihood.
_FREE_SPREADS = np.array([200.0, 200.0, 50.0, 50.0])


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
    return covariances + derivatives * _FREE_SPREADS**2 @ derivatives.T


def judged(
    problem: Problem, hypotheses: Hypotheses, hypocentre: Floats, kept: Booleans
) -> Judgement:
    """Reject or take back one pick at a time, while that makes the residuals more likely.

    The likelihood is the restricted one, summed over the hypotheses. Leaving a pick out is a
    sweep of the inverse covariance (Goodnight 1979), so each matrix is inverted only once.
    """
    system = problem.system(hypocentre)
    residuals, count = system[:, -1], len(system)
    known = hypotheses.known(problem)
    patterns = hypotheses.patterns(problem, hypocentre).reshape(-1, known.size)
    totals = (hypotheses.variances @ patterns).reshape(-1, count, count)
    totals += with_free_hypocentre(known, system[:, :-1])
    inverses = np.linalg.inv(totals)
    pulls = inverses @ residuals
    log_likelihoods = -(pulls @ residuals + np.linalg.slogdet(totals)[1]) / 2

    def gains() -> Floats:
        """By hypothesis and pick: what changing that pick's fate adds to the log-likelihood."""
        pivots = inverses.diagonal(axis1=1, axis2=2)
        return (pulls**2 / pivots - np.log(np.abs(pivots))) / 2 + np.sign(
            pivots
        ) * _LOG_BLUNDER_ODDS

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
    evidence = np.logaddexp.reduce(hypotheses.log_weights + log_likelihoods)
    for _ in range(2 * count):
        changed = np.logaddexp.reduce((hypotheses.log_weights + log_likelihoods)[:, None] + gains())
        if kept.sum() <= least_kept(count):
            changed[kept] = -np.inf
        pick = int(changed.argmax())
        if not changed[pick] > evidence:
            break
        sweep(pick)
        kept[pick], evidence = ~kept[pick], changed[pick]

    weights = np.exp(hypotheses.log_weights + log_likelihoods - evidence)
    typical = np.exp(weights @ np.log(hypotheses.variances + 1e-12))
    return Judgement(
        kept=kept,
        typical_covariance=known + (with_bent_rays(typical) @ patterns).reshape(known.shape),
        covariance=known
        + (with_bent_rays(weights @ hypotheses.variances) @ patterns).reshape(known.shape),
        log_evidence=float(evidence),
        log_likelihoods=log_likelihoods,
    )
