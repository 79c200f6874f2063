"""Stations with a wrong clock or a wrong place, found by locating events without them.

Against the hypocentres of the other stations, a wrong clock shifts P and S alike. That takes the
station off Wadati's line to the side that P is off. Sediment delays S the more, and takes it to
the other side; a wrong speed leaves it on the line.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hazard._units import Booleans, Floats
from hazard.monitoring.events._geiger import Solution
from hazard.monitoring.events._problem import UNKNOWNS, Problem
from hazard.monitoring.events._search import precisions_of, search

_MOST_EVENTS, _LEAST_EVENTS = 24, 4  # of each station
_MANY_STATIONS = 8  # with more, one of them cannot drag a hypocentre
_EXACT_S = 0.05  # residuals within this leave nothing to look for
# A pick is off if it is beyond what a sound model leaves, and far beyond the other stations' picks.
_OFF_S, _OFF_SHARE_OF_TRAVEL, _OFF_TIMES_THE_OTHERS = 0.2, 0.01, 5.0
_HABITUAL_SHARE = 0.6
_ALIKE = 0.25  # shifts that differ by less than this share are the same
_LEAST_WITNESSES = 4  # stations, to tell which is at fault when no one shift explains it


@dataclass(frozen=True, kw_only=True)
class BadStation:
    """A station's row, by how much its times are off, and how far that moves hypocentres."""

    row: int
    is_clock: bool  # P and S are off alike
    late_s: float
    spread_s: float  # of the times about that
    moved_km: float
    others_s: float  # the other stations' residuals


def worst_station(solved: Sequence[tuple[Problem, Solution]], sound: Booleans) -> BadStation | None:
    """Of the stations held ``sound``, one that is habitually off. It makes others look so too."""
    events: dict[int, list[tuple[Problem, Floats]]] = defaultdict(list)
    for problem, solution in solved:
        trusted = problem.of(sound[problem.stations])
        for row in set(trusted.stations.tolist()):
            events[row].append((trusted, solution.hypocentre))
    found = [_fault(row, pairs[:_MOST_EVENTS]) for row, pairs in sorted(events.items())]
    return min(filter(None, found), key=lambda bad: (not bad.is_clock, bad.others_s), default=None)


def _fault(row: int, solved: Sequence[tuple[Problem, Floats]]) -> BadStation | None:
    views = [view for pair in solved if (view := _seen_by_others(row, *pair))]
    if len(views) < _LEAST_EVENTS:
        return None
    seen = pd.DataFrame(views)
    return _wrong_clock(row, seen) or _erratic(row, seen[seen["witnesses"] >= _LEAST_WITNESSES])


def _seen_by_others(row: int, problem: Problem, of_all: Floats) -> dict[str, float] | None:
    """The station's residuals at the hypocentre of the others, if they can give one."""
    own = problem.stations == row
    others, hypocentre = problem.of(~own), of_all
    witnesses = len(set(others.stations.tolist()))
    if witnesses < UNKNOWNS - 1 or len(others.stations) <= UNKNOWNS:
        return None
    if witnesses < _MANY_STATIONS and np.abs(problem.system(of_all)[:, -1]).max() > _EXACT_S:
        hypocentre = search(others, precisions_of(others))[1][0]
    residuals_s = problem.system(hypocentre)[:, -1]
    residuals_s -= np.median(residuals_s[~own])
    others_s = float(np.abs(residuals_s[~own]).mean())
    travel_s = (problem.times_s - residuals_s)[own].min() - hypocentre[3]
    by_phase = dict(zip(problem.is_s[own].tolist(), residuals_s[own].tolist(), strict=True))
    return {
        "p_s": by_phase.get(False, np.nan),
        "s_s": by_phase.get(True, np.nan),
        "others_s": others_s,
        "limit_s": max(_OFF_S + _OFF_SHARE_OF_TRAVEL * travel_s, _OFF_TIMES_THE_OTHERS * others_s),
        "moved_km": float(np.linalg.norm((hypocentre - of_all)[:3])),
        "witnesses": witnesses,
    }


def _wrong_clock(row: int, seen: pd.DataFrame) -> BadStation | None:
    """P and S are off alike: by the same time throughout, or event by event, as a clock drifts.

    Association may keep only one of the two in most events. Three other stations can follow a
    delay by sediment so far that it looks like a clock's, but not by the same time throughout.
    """
    p_s, s_s = seen["p_s"], seen["s_s"]
    shifts_s = seen[["p_s", "s_s"]].mean(axis=1)
    late_s, is_off = float(shifts_s.median()), shifts_s.abs() > seen["limit_s"]
    has_both = min(p_s.count(), s_s.count()) > 1 and _alike(p_s.median(), s_s.median())
    agrees = _alike(shifts_s, late_s) & (_alike(p_s, s_s) | p_s.isna() | s_s.isna())
    is_steady = has_both and _is_habit(is_off & agrees)
    in_pairs = is_off & _alike(p_s, s_s) & (seen["witnesses"] >= _LEAST_WITNESSES)
    if not (is_steady or _is_habit(in_pairs, _HABITUAL_SHARE / 2)):
        return None
    return _bad(row, seen, shifts_s - late_s, late_s=late_s, is_clock=True)


def _erratic(row: int, seen: pd.DataFrame) -> BadStation | None:
    """No delays would bring the picks into line, as when the station stands somewhere else."""
    residuals_s = seen[["p_s", "s_s"]]
    misses_s = (residuals_s - residuals_s.mean()).abs()
    off = (residuals_s.abs().min(axis=1) > seen["limit_s"]) & (misses_s.max(axis=1) > _OFF_S)
    if not _is_habit(off):
        return None
    return _bad(row, seen, residuals_s.abs().max(axis=1), late_s=0.0, is_clock=False)


def _alike(first_s: "pd.Series | float", second_s: "pd.Series | float") -> "pd.Series | bool":
    return abs(first_s - second_s) < _ALIKE * abs(first_s + second_s) / 2


def _is_habit(shown: pd.Series, share: float = _HABITUAL_SHARE) -> bool:
    return bool(shown.sum() >= max(_LEAST_EVENTS, share * len(shown)))


def _bad(
    row: int, seen: pd.DataFrame, misses_s: pd.Series, *, late_s: float, is_clock: bool
) -> BadStation:
    return BadStation(
        row=row,
        is_clock=is_clock,
        late_s=round(late_s, 3),
        spread_s=float(misses_s.abs().quantile(0.8)),
        moved_km=float(seen["moved_km"].quantile(0.8)),
        others_s=float(seen["others_s"].mean()),
    )


def doubt_of(bad: BadStation, count: int, *, is_corrected: bool) -> Floats:
    """What the station adds to the covariance of the delays of ``count`` stations."""
    covariance, rows = np.zeros((2 * count, 2 * count)), slice(2 * bad.row, 2 * bad.row + 2)
    variance = bad.spread_s**2 + (0 if is_corrected else bad.late_s**2)
    covariance[rows, rows] = variance * (np.ones((2, 2)) if bad.is_clock else np.eye(2))
    return covariance
