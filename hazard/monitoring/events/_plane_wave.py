"""Whether the picks are those of a plane wave, as from a source far away, or of a hypocentre.

Both readings get the same errors of picks and stations, and each likelihood is integrated over its
unknowns. To the plane wave, a pick named S is a burst in the coda of P, or P itself, or an echo
such as pP, which follows P by the same time everywhere.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hazard._units import Booleans
from hazard.monitoring.events._blunders import BLUNDERS_PER_S, FREE_SPREADS, least_kept, sifted
from hazard.monitoring.events._geiger import Solution
from hazard.monitoring.events._model_error import Hypotheses, sediment_covariance
from hazard.monitoring.events._problem import Problem

_LEAST_STATIONS = 4  # a plane has three unknowns
_SLOWEST_KM_S = 5.5  # P from afar is never slower across the ground
_SLOWNESS_S_KM, _ECHO_LAG_S = 0.08, 15.0  # spreads before the data
_ECHO_SHARE = 0.03  # of distant events, whose echo is picked as S
_BURST_WINDOW_S = 5.0  # a false S lies anywhere in this time, or in its lag behind P if longer
_BLUNT = 2.0  # a P with this many times the error of its S may be noise before the true P
# Log-odds of the plane wave. Where S gives no distance, a hypocentre has to be the likelier.
_LEAST_S_PICKS, _RIVAL_ODDS, _RIVAL_ODDS_WITHOUT_S, _SURE_ODDS = 2, 0.0, -1.0, 3.0
# Across fewer stations or a shorter way, the wave from a source in the crust can be plane too.
_SURE_STATIONS, _SURE_WIDTH_KM = 5, 10.0


@dataclass(frozen=True)
class PlaneWave:
    """The source's direction, the speed across the ground, and whether no near source will do."""

    back_azimuth_deg: float
    speed_km_s: float
    log_odds: float
    is_sure: bool


def plane_wave(problem: Problem, solution: Solution, hypotheses: Hypotheses) -> PlaneWave | None:
    """The likeliest plane wave, if it explains the picks as well as the hypocentre does."""
    if len(set(problem.stations[~problem.is_s].tolist())) < _LEAST_STATIONS:
        return None
    has_distance = np.count_nonzero(solution.kept & problem.is_s) >= _LEAST_S_PICKS
    least_odds = _RIVAL_ODDS if has_distance else _RIVAL_ODDS_WITHOUT_S
    waves = [
        wave
        for wave in _waves(problem, hypotheses, _log_evidence(problem, solution, hypotheses))
        if wave.speed_km_s >= _SLOWEST_KM_S and wave.log_odds > least_odds
    ]
    return max(waves, key=lambda wave: wave.log_odds, default=None)


def _log_evidence(problem: Problem, solution: Solution, hypotheses: Hypotheses) -> float:
    """Of the hypocentre, which before the data lay anywhere as far from the stations as it does."""
    range_km = np.linalg.norm(problem.readings[:, :3] - solution.hypocentre[:3], axis=1).mean()
    room = np.linalg.slogdet(range_km**2 * np.eye(3) + solution.covariance[:3, :3])[1] / 2
    when_free = np.logaddexp.reduce(hypotheses.log_weights + solution.log_likelihoods)
    return float(when_free + np.log(FREE_SPREADS[:3]).sum() - room)


def _waves(problem: Problem, hypotheses: Hypotheses, of_hypocentre: float) -> Iterator[PlaneWave]:
    """A plane wave for each way to read the S picks."""
    is_s, places_km = problem.is_s, problem.readings[:, :2]
    times_s = problem.times_s + problem.readings[:, 2] / problem.speeds_km_s[0, 0]
    times_s -= np.median(times_s[~is_s])
    design = np.column_stack([places_km - places_km.mean(0), np.ones(len(is_s)), is_s])
    variances, log_weights = hypotheses.at_stations
    patterns = [np.eye(len(is_s)), sediment_covariance(problem.stations, np.zeros_like(is_s))]
    errors = hypotheses.known(problem) + np.tensordot(variances, patterns, 1)
    doubted = _has_blunt_p(problem)
    blunders_per_s = np.where(is_s | doubted, 1 / times_s.clip(_BURST_WINDOW_S), BLUNDERS_PER_S)
    least = least_kept(int((~is_s).sum()))

    readings = [(~is_s, 0.0, 1.0)]  # the picks to start from, the lag of S, and the prior
    if doubted.any():
        readings.append((is_s == doubted, 0.0, 1.0))
    if is_s.sum() >= _LEAST_S_PICKS:
        readings.append((np.ones_like(is_s), _ECHO_LAG_S, _ECHO_SHARE))
    for start, lag_s, prior in readings:
        spreads = np.array([_SLOWNESS_S_KM, _SLOWNESS_S_KM, FREE_SPREADS[3], lag_s])
        totals = errors + design * spreads**2 @ design.T
        kept, evidence, log_likelihoods = sifted(
            times_s, totals, log_weights, start, least, blunders_per_s=blunders_per_s
        )
        likeliest = totals[(log_weights + log_likelihoods).argmax()][np.ix_(kept, kept)]
        slowness = spreads[0] ** 2 * design[kept, :2].T @ np.linalg.solve(likeliest, times_s[kept])
        log_odds = evidence + float(np.log(prior)) - of_hypocentre
        yield PlaneWave(
            back_azimuth_deg=float(np.degrees(np.arctan2(*-slowness)) % 360),
            speed_km_s=1 / max(float(np.hypot(*slowness)), 1e-3),
            log_odds=log_odds,
            is_sure=log_odds > _SURE_ODDS and _shows_curvature(problem.of(kept)),
        )


def _has_blunt_p(problem: Problem) -> Booleans:
    """Both picks of each station whose P is much blunter than its S."""
    errors_s, same = problem.pick_errors_s, problem.stations[:, None] == problem.stations
    is_blunt = (same & problem.is_s & (_BLUNT * errors_s < errors_s[:, None])).any(1)
    return same[is_blunt].any(0)


def _shows_curvature(problem: Problem) -> bool:
    places_km = np.unique(problem.readings[:, 0] + 1j * problem.readings[:, 1])
    width_km = np.abs(places_km[:, None] - places_km).max()
    return bool(len(places_km) >= _SURE_STATIONS and width_km >= _SURE_WIDTH_KM)
