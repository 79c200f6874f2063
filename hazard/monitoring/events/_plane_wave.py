"""Whether P crosses the network as a plane wave, as it does from a source far away."""

from dataclasses import dataclass

import numpy as np

from hazard._units import Floats
from hazard.monitoring.events._geiger import Solution
from hazard.monitoring.events._problem import Problem

_LEAST_STATIONS = 5  # a plane has three unknowns
_WORST_SHARE = 0.2  # of the picks, which count against neither fit
_LEAST_S_PICKS = 2  # that give a distance
_ERROR_S = 0.15  # of a pick and its station together
_NOTABLE_MISFIT = 6.0  # chi-square by which a hypocentre must beat the plane
_SLOWEST_KM_S = 5.5  # P from afar is never slower across the ground
# A hypocentre that S picks hold in place is false if it leaves this much of P unexplained:
_FALSE_RMS_S, _FALSE_SHARE_OF_MOVEOUT, _FALSE_TIMES_THE_PLANE = 0.3, 0.15, 3.0


@dataclass(frozen=True)
class PlaneWave:
    """The direction in which the source lies, and the wave's speed across the ground."""

    back_azimuth_deg: float
    speed_km_s: float


def plane_wave(problem: Problem, solution: Solution) -> PlaneWave | None:
    """The plane wave, if it explains the P picks as well as the hypocentre does."""
    is_p = ~problem.is_s
    if len(set(problem.stations[is_p].tolist())) < _LEAST_STATIONS:
        return None
    east, north, depth, times_s, _ = problem.readings[is_p].T
    times_s = times_s + depth / problem.speeds_km_s[0, 0]
    count = max(_LEAST_STATIONS, len(times_s) - int(_WORST_SHARE * len(times_s)))
    residuals_s = solution.residuals_s[is_p]
    of_hypocentre_s = _rms_of_best(residuals_s - np.median(residuals_s), count)
    has_distance = np.count_nonzero(solution.kept & problem.is_s) >= _LEAST_S_PICKS
    if has_distance:
        share = _FALSE_SHARE_OF_MOVEOUT if _s_follows_p(problem) else 0
        if of_hypocentre_s < max(_FALSE_RMS_S, share * times_s.std()):
            return None

    design = np.column_stack([east, north, np.ones(len(east))])
    best = np.arange(len(times_s))
    while True:
        plane = np.linalg.lstsq(design[best], times_s[best], rcond=None)[0]
        misses_s = times_s - design @ plane
        if len(best) == count:
            break
        best = np.delete(best, np.abs(misses_s[best]).argmax())
    of_plane_s = _rms_of_best(misses_s, count)
    if has_distance:
        fits = _FALSE_TIMES_THE_PLANE * of_plane_s < of_hypocentre_s
    else:
        fits = count * (of_plane_s**2 - of_hypocentre_s**2) < _NOTABLE_MISFIT * _ERROR_S**2
    speed_km_s = 1 / max(float(np.hypot(*plane[:2])), 1e-3)
    if not fits or speed_km_s < _SLOWEST_KM_S:
        return None
    return PlaneWave(float(np.degrees(np.arctan2(*-plane[:2])) % 360), speed_km_s)


def _s_follows_p(problem: Problem) -> bool:
    """Whether S-P grows with P as Wadati's line has it. Bursts in the coda of a far P do not."""
    p_s, s_s = problem.paired_times_s
    if len(p_s) < _LEAST_STATIONS:
        return True
    vp_vs = (problem.speeds_km_s[0] / problem.speeds_km_s[1]).mean()
    growth_s, misses_s = (vp_vs - 1) * p_s, s_s - vp_vs * p_s
    scatter_s, spread_s = (
        np.median(np.abs(each - np.median(each))) for each in (misses_s, growth_s)
    )
    return bool(scatter_s < spread_s / 2)


def _rms_of_best(residuals_s: Floats, count: int) -> float:
    return float(np.sqrt(np.sort(residuals_s**2)[:count].mean()))
