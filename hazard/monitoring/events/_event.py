"""A row of the table of events, and the verdict on it: its kind, and whether it is constrained."""

from dataclasses import dataclass

import numpy as np

from hazard.monitoring.events._geiger import Solution
from hazard.monitoring.events._plane_wave import PlaneWave
from hazard.monitoring.events._problem import Problem
from hazard.monitoring.events.kinds import DISTANT, LOCAL, UNKNOWN

_AT_A_LIMIT_KM = 0.01
_DISCORDANT_EXCESS = 3.0**2  # residuals three times as large as any error of the model allows
# Many blunders beside a poor fit of the rest is how the onsets of no one event look.
_DISCORDANT_REJECTED_SHARE, _DISCORDANT_SCATTER_S = 0.25, 1.0


@dataclass
class Event:
    """A row of the table of events, filled in step by step."""

    event_id: str
    time: np.datetime64
    latitude: float = np.nan
    longitude: float = np.nan
    depth_km: float = np.nan
    magnitude: float = np.nan
    magnitude_type: str = "Md"
    coda_cut: bool = False
    constrained: bool = False
    quality: str = "D"
    n_picks: int = 0
    n_stations: int = 0
    rms_s: float = np.nan
    gap_deg: float = np.nan
    nearest_km: float = np.nan
    ellipse_major_km: float = np.nan
    ellipse_minor_km: float = np.nan
    ellipse_azimuth_deg: float = np.nan
    depth_error_km: float = np.nan
    time_error_s: float = np.nan
    vp_vs: float = np.nan
    note: str = ""
    kind: str = UNKNOWN

    def remark(self, text: str) -> None:
        """Add to the note."""
        self.note = f"{self.note}; {text}" if self.note else text


@dataclass(frozen=True)
class Verdict:
    """An event's kind, what keeps it from being constrained, and whether it has a hypocentre."""

    kind: str
    doubt: str = ""
    is_placed: bool = True


def verdict(
    problem: Problem,
    solution: Solution,
    wave: PlaneWave | None,
    *,
    nearest_km: float,
    reach_km: float,
    max_error_km: float,
    error_is_given: bool,
) -> Verdict:
    """Judge a solution whose epicentre is ``nearest_km`` from the nearest station.

    ``wave`` is the plane wave that rivals it, if there is one.
    """
    major_km = solution.ellipse_km[0]
    is_far = nearest_km > reach_km
    far = f"it lies over {reach_km:.0f} km from every station"
    if is_far and major_km < nearest_km / 2:
        return Verdict(DISTANT, far)
    if wave:
        direction = f"from azimuth {wave.back_azimuth_deg:.0f}° at {wave.speed_km_s:.1f} km/s"
        if wave.is_sure:
            return Verdict(DISTANT, f"a plane wave {direction} fits better", is_placed=False)
        return Verdict(UNKNOWN, f"a plane wave {direction} fits as well")
    if is_far:
        return Verdict(UNKNOWN, f"{far}, or may do")

    deepest_km = problem.depth_range_km[1]
    if solution.hypocentre[2] >= deepest_km - _AT_A_LIMIT_KM:
        return Verdict(UNKNOWN, f"the depth is held at its limit, {deepest_km:.0f} km")
    if _is_discordant(solution) and not error_is_given:
        return Verdict(UNKNOWN, "too many of the picks fit no one hypocentre")
    if not major_km <= max_error_km:
        kind = LOCAL if nearest_km + major_km <= 2 * reach_km else UNKNOWN
        return Verdict(kind, f"the ellipse reaches beyond {max_error_km:g} km")
    if solution.rival_km:
        return Verdict(LOCAL, f"an epicentre {solution.rival_km:.1f} km away fits as well")
    return Verdict(LOCAL)


def _is_discordant(solution: Solution) -> bool:
    has_many_blunders = (~solution.kept).mean() >= _DISCORDANT_REJECTED_SHARE
    fits_poorly = solution.residuals_s[solution.kept].std() > _DISCORDANT_SCATTER_S
    return bool(solution.excess > _DISCORDANT_EXCESS or (has_many_blunders and fits_poorly))


def is_at_the_top(problem: Problem, solution: Solution) -> bool:
    """Whether the hypocentre is held at the level of the highest station."""
    return bool(solution.hypocentre[2] <= problem.depth_range_km[0] + _AT_A_LIMIT_KM)
