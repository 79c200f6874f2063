"""Which of the candidate onsets belong to one event, where the stations have no coordinates.

Every pair of P and S implies an origin time, by Wadati's relation. The origin time that gathers
the most merit across the network decides what each station's picks are. A merit is roughly a
logarithm of an energy ratio, less what noise alone would give.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hazard._units import Floats
from hazard.monitoring.events._onsets import Motion

_SHORTEST_S_MINUS_P_S = 0.3
_MOST_OPTIONS = 60

_P_BY_CHANCE = 0.7
_S_BY_CHANCE = 0.4
_LONE_PHASE_COST = 0.8
_NO_PICK_MERIT = 1.0
_WEAKEST_P_MERIT = -0.3
_FIRM_MERIT = 1.5

# S strays from the Wadati line by this much, plus a share of the travel time.
_WADATI_SCATTER_S = 0.2
_WADATI_SCATTER_SHARE = 0.06
# Among many onsets a distant origin always finds some that fit, so distance has a price.
_DISTANT_TRAVEL_S = 10.0
_NEAR_TRAVEL_S = 2.0
_TRIGGER_TOLERANCE_S = 1.5


@dataclass(frozen=True)
class Options:
    """A station's possible readings. A time is NaN where a reading lacks that phase."""

    p_s: Floats
    s_s: Floats
    merit: Floats


def station_options(
    motion: Motion, max_s_minus_p_s: float, p_range_s: tuple[float, float]
) -> Options:
    """The best pairs of P and S, lone P and lone S, and last of all no pick."""
    p, s = motion.candidates()
    p_s, s_s = p.times_s, s.times_s
    p_merit = _saturated(p.rise - _P_BY_CHANCE * motion.scatter) + p.polarisation / 2
    p_merit[(p_s < p_range_s[0]) | (p_s > p_range_s[1])] = -np.inf
    s_merit = _saturated(s.rise - _P_BY_CHANCE * motion.scatter) + s.polarisation
    s_merit[(s_s < p_range_s[0]) | (not motion.is_polarised)] = -np.inf

    lags_s = s_s - p_s[:, None]
    possible = (lags_s > _SHORTEST_S_MINUS_P_S) & (lags_s < max_s_minus_p_s)
    # One component cannot tell S from P, so a flicker of noise must not turn a clear P into S.
    weakest = _WEAKEST_P_MERIT if motion.is_polarised else _FIRM_MERIT
    with_p, with_s = np.nonzero(possible & (p_merit[:, None] > weakest))
    rise, prominence, p_coda = motion.pair_evidence(p.frames[with_p], s.frames[with_s])
    follower_merit = _saturated(rise - _S_BY_CHANCE * motion.scatter) + s.polarisation[with_s]
    follower_merit += prominence / 2 + 0.8 * np.minimum(p_coda, 1)
    pair_merit = np.where(follower_merit > 0, p_merit[with_p] + follower_merit, -np.inf)

    readings = np.hstack(
        [
            [p_s[with_p], s_s[with_s], pair_merit],
            [p_s, np.full(len(p_s), np.nan), p_merit - _LONE_PHASE_COST],
            [np.full(len(s_s), np.nan), s_s, s_merit - _LONE_PHASE_COST],
        ]
    )
    best = readings[:, np.argsort(-readings[2], kind="stable")[:_MOST_OPTIONS]]
    no_pick = [[np.nan], [np.nan], [_NO_PICK_MERIT]]
    return Options(*np.hstack([best[:, best[2] > _NO_PICK_MERIT], no_pick]))


def associate(options: Sequence[Options], vp_vs: float, has_trigger: bool) -> Floats:
    """Each station's P and S time, or NaN. A trigger is at time 0, and some onset lies near it."""
    origins_s = _trial_origins(options, vp_vs)
    if not len(origins_s):
        return np.full((len(options), 2), np.nan)
    travels_s = [_p_travel_times(candidates, origins_s, vp_vs) for candidates in options]
    scores = [_scores(*station, vp_vs) for station in zip(options, travels_s, strict=True)]

    # Wadati's relation cannot check a lone phase, so it is held to the range of the firm pairs.
    reach_s = np.full(len(origins_s), _NEAR_TRAVEL_S)
    for candidates, travel_s, score in zip(options, travels_s, scores, strict=True):
        paired = np.where(np.isnan(candidates.s_s - candidates.p_s), -np.inf, score)
        best_s = np.take_along_axis(travel_s, paired.argmax(1)[:, None], 1)[:, 0]
        reach_s = np.where(paired.max(1) > _FIRM_MERIT, np.maximum(reach_s, best_s), reach_s)
    for travel_s, score in zip(travels_s, scores, strict=True):
        score -= 2 * np.fmax(travel_s / reach_s[:, None] - 1.2, 0)

    total = np.sum([score.max(1) for score in scores], axis=0)
    choices = [score.argmax(1) for score in scores]
    readings = np.array(
        [
            (candidates.p_s[choice], candidates.s_s[choice])
            for candidates, choice in zip(options, choices, strict=True)
        ]
    )
    if has_trigger:
        total -= _trigger_mismatch(readings)
    return readings[..., total.argmax()]


def _saturated(rise: Floats) -> Floats:
    """One loud station must not outvote the network."""
    return 2 * np.arcsinh(rise / 2)


def _trial_origins(options: Sequence[Options], vp_vs: float) -> Floats:
    """The origin time of every pair, and one shortly before every lone phase."""
    p_s = np.concatenate([[], *(candidates.p_s for candidates in options)])
    s_s = np.concatenate([[], *(candidates.s_s for candidates in options)])
    origins_s = p_s - (s_s - p_s) / (vp_vs - 1)
    origins_s = np.where(np.isnan(origins_s), np.fmin(p_s, s_s) - _NEAR_TRAVEL_S / 2, origins_s)
    return np.unique(origins_s[np.isfinite(origins_s)].round(1))


def _p_travel_times(options: Options, origins_s: Floats, vp_vs: float) -> Floats:
    """As [origin, reading]. For a lone S it is the time that P would have taken."""
    from_s = (options.s_s - origins_s[:, None]) / vp_vs
    return np.where(np.isnan(options.p_s), from_s, options.p_s - origins_s[:, None])


def _scores(options: Options, travel_s: Floats, vp_vs: float) -> Floats:
    """Merit less the cost of leaving the Wadati line, which is mild: sediment delays S."""
    length_s = np.abs(travel_s)
    stray_s = options.s_s - options.p_s - (vp_vs - 1) * travel_s
    deviation = stray_s / (_WADATI_SCATTER_S + _WADATI_SCATTER_SHARE * length_s)
    cost = np.log((1 + deviation**2) * (1 + length_s / _DISTANT_TRAVEL_S))
    return np.where(travel_s <= 0, -np.inf, options.merit - np.fmax(cost, 0))


def _trigger_mismatch(readings: Floats) -> Floats:
    """For each origin, the cost of having no onset at the trigger, and of P long before it."""
    nearest_s = np.nan_to_num(np.abs(readings), nan=1e3).min((0, 1))
    early_s = np.fmax(-_TRIGGER_TOLERANCE_S - readings[:, 0], 0).sum(0)
    return 4 * np.maximum(nearest_s - _TRIGGER_TOLERANCE_S, 0) + early_s / 2
