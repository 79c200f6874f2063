"""The velocity model's error and the stations' delays, from the events themselves."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from hazard._cautions import collected_cautions
from hazard._units import EARTH_RADIUS_KM, Floats
from hazard.geodesy import moved
from hazard.monitoring import Station
from hazard.monitoring.events._blunders import with_free_hypocentre
from hazard.monitoring.events._frame import Frame, by_event, can_be_located, columns_of
from hazard.monitoring.events._geiger import Solution, solve
from hazard.monitoring.events._model_error import (
    SEDIMENT_S_DELAY,
    Hypotheses,
    ModelError,
    pooled_weights,
    sediment_covariance,
    slowness_covariance,
)
from hazard.monitoring.events._plane_wave import plane_wave
from hazard.monitoring.events._problem import Problem
from hazard.monitoring.events._velocity import VelocityModel
from hazard.monitoring.events.bad_stations import BadStation, doubt_of, worst_station
from hazard.monitoring.events.kinds import SET_ASIDE
from hazard.monitoring.events.locator import LocatorSettings, depth_range_km
from hazard.monitoring.events.screening import screen_picks

LEAST_EVENTS = 20
LEAST_PICKS = 7
_MOST_EVENTS = 200
_MOST_EVENTS_FOR_ERROR = 60  # three numbers need fewer events than a delay for each station
_ROUNDS = 3
_MOST_BAD_STATIONS = 8
_LENIENCY = 3  # ellipses are this much longer while the delays are still unknown
# Events whose distance is under this share of their rays' length meet the same errors of the
# model, so a cluster counts as one event however many it holds.
_CLUSTER_WIDTH = 0.3
# A station needs a delay if this many of its picks are off, mostly on one side, by this much.
_HABITUAL_PICKS, _HABITUAL_SHARE, _HABITUAL_RESIDUAL_S = 8, 0.6, 0.2
# Before the data speak, a station has at least this much sediment, and a small error of its own
# in each phase. A cluster of events cannot tell delays from a shift of the whole cluster, and
# it is this that then decides.
_USUAL_SHARE, _LEAST_SEDIMENT_S, _OWN_DELAY_S = 0.25, 0.05, 0.05
_PRIOR_ROUNDS = 8

_Solved = list[tuple[Problem, Solution]]


def fit_model_error(
    picks: pd.DataFrame,
    stations: Sequence[Station],
    model: VelocityModel,
    settings: LocatorSettings | None = None,
) -> ModelError:
    """How wrong the model is, by the best recorded events: a value for ``fitted_error``.

    Parameters
    ----------
    picks, stations, model, settings
        As for `locate_events`. Only events with 7 picks or more are heard.
    """
    return Sample(picks, stations, model, settings).model_error


def fit_station_delays(
    picks: pd.DataFrame,
    stations: Sequence[Station],
    model: VelocityModel,
    settings: LocatorSettings | None = None,
) -> tuple[Station, ...] | None:
    """The stations with the P and S delays that best fit the best recorded events.

    Hypocentres are eliminated from each event's equations (Pavlis and Booker 1983), and location
    and delays alternate. Returns None if fewer than 20 events have 7 picks and a constrained fit.

    Parameters
    ----------
    picks, stations, model, settings
        As for `locate_events`. What is fitted is added to the delays that the stations have.
    """
    fitted = Sample(picks, stations, model, settings, correct_clocks=True).fitted_delays()
    return fitted[0] if fitted else None


def best_recorded(picks: pd.DataFrame) -> pd.DataFrame:
    """The screened picks of the earthquakes that the model is judged by, the best first."""
    picks = picks[picks["use"] & (picks["fault"] == "") & ~picks["kind"].isin(SET_ASIDE)]
    events = picks.groupby("event_id")["time"].agg(["size", "min"])
    events = events[events["size"] >= LEAST_PICKS]
    names = events.sort_values(["size", "min"], ascending=[False, True]).index[:_MOST_EVENTS]
    ranks = names.get_indexer(pd.Index(picks["event_id"]))
    return picks.iloc[ranks.argsort(kind="stable")[np.count_nonzero(ranks < 0) :]]


class Sample:
    """The best recorded events, and what they say of the stations and the model.

    ``bad_stations`` count for as little as their scatter warrants. With ``correct_clocks``, what a
    clock is off by is added to the delays in ``stations``.
    """

    def __init__(
        self,
        picks: pd.DataFrame,
        stations: Sequence[Station],
        model: VelocityModel,
        settings: LocatorSettings | None = None,
        *,
        correct_clocks: bool = False,
    ) -> None:
        self.stations, self._settings = tuple(stations), settings or LocatorSettings()
        if "fault" not in picks:
            with collected_cautions():  # location itself tells of faulty picks
                picks = screen_picks(picks, stations)
        depths_km = depth_range_km(stations, self._settings)
        self._problems = [
            Frame.of(event).problem(event, model, depths_km)
            for _, event in by_event(columns_of(best_recorded(picks), stations))
            if can_be_located(event)
        ]
        self.bad_stations: list[BadStation] = []
        self._doubts = np.zeros((2 * len(stations),) * 2)
        self._first_solved = _solved(self._problems[:_MOST_EVENTS_FOR_ERROR], ModelError())
        self._allow_for_bad_stations(correct_clocks)

    def _allow_for_bad_stations(self, correct_clocks: bool) -> None:
        count, sound = len(self.stations), np.ones(len(self.stations), bool)
        while len(self.bad_stations) < _MOST_BAD_STATIONS and (
            bad := worst_station(self._first_solved, sound)
        ):
            self.bad_stations.append(bad)
            sound[bad.row] = False
            self._doubts += doubt_of(bad, count, is_corrected=correct_clocks)
            if correct_clocks:
                delays_s = np.repeat(bad.late_s * (np.arange(count) == bad.row), 2)
                self.stations = _with_delays(self.stations, delays_s)
                self._problems = [problem.delayed(delays_s) for problem in self._problems]
            best = self._problems[:_MOST_EVENTS_FOR_ERROR]
            self._first_solved = _solved(best, _unweighed(self._doubts))

    @property
    def model_error(self) -> ModelError:
        """With the delays of ``stations``."""
        return _pooled(self._first_solved, _unweighed(self._doubts))

    def needs_delays(self) -> bool:
        """Whether some station's P or S is habitually late, or habitually early."""
        if len(self._problems) < LEAST_EVENTS or not self._first_solved:
            return False
        rows = np.concatenate([problem.delay_rows for problem, _ in self._first_solved])
        residuals_s = np.concatenate([solution.residuals_s for _, solution in self._first_solved])
        # +1 for a late pick and -1 for an early one: scattered blunders cancel.
        sides = np.sign(residuals_s) * (np.abs(residuals_s) > _HABITUAL_RESIDUAL_S)
        tally = np.abs(np.bincount(rows, sides))
        return bool(
            (tally >= np.maximum(_HABITUAL_SHARE * np.bincount(rows), _HABITUAL_PICKS)).any()
        )

    def fitted_delays(self) -> tuple[tuple[Station, ...], ModelError] | None:
        """The stations with their delays, and the error that remains, theirs included.

        The layers' speeds are unknowns too, so that delays do not stand in for them. Their fitted
        values are not kept: each event allows for their error by itself.
        """
        if len(self._problems) < LEAST_EVENTS:
            return None
        error, count = self.model_error, 2 * len(self.stations)
        of_speeds = slowness_covariance(error.sizes, self._problems[0].tops_km)
        delays_s = np.zeros(count)
        for _ in range(_ROUNDS):
            solved = _solved([problem.delayed(delays_s) for problem in self._problems], error)
            limit_km = _LENIENCY * self._settings.max_error_km
            solved = [pair for pair in solved if pair[1].ellipse_km[0] <= limit_km]
            if len(solved) < LEAST_EVENTS:
                return None
            normal, gradient = _normal_equations(solved, error, delays_s, count + len(of_speeds))
            posterior = _posterior(normal, gradient, error.sizes.sediment_s, of_speeds)
            delays_s = (posterior @ gradient)[:count].round(3)

        unweighed = _unweighed(posterior[:count, :count] + self._doubts)
        best = [problem.delayed(delays_s) for problem in self._problems[:_MOST_EVENTS_FOR_ERROR]]
        return _with_delays(self.stations, delays_s), _pooled(_solved(best, unweighed), unweighed)


def _posterior(normal: Floats, gradient: Floats, sediment_s: float, of_speeds: Floats) -> Floats:
    """The covariance of the delays, and then of the slownesses, under a prior that adapts.

    Most stations stand on rock and a few on sediment, which is never fast. So the prior spread
    of each station's sediment grows with the lag of S that it shows, as Student's law has it.
    """
    count = len(normal) - len(of_speeds)
    stations, is_s = np.divmod(np.arange(count), 2)
    to_sediment = np.kron(np.eye(count // 2), [-1, 1]) / (SEDIMENT_S_DELAY - 1)
    usual_s = max(_USUAL_SHARE * sediment_s, _LEAST_SEDIMENT_S)
    spreads_s = np.full(count // 2, max(sediment_s, usual_s))
    prior = np.zeros_like(normal)
    prior[count:, count:] = of_speeds
    for _ in range(_PRIOR_ROUNDS):
        prior[:count, :count] = sediment_covariance(
            stations, is_s == 1, spreads_s[stations], usual_s
        )
        prior[:count, :count] += _OWN_DELAY_S**2 * np.eye(count)
        posterior = np.linalg.solve(np.eye(len(prior)) + prior @ normal, prior)
        shown_s = (to_sediment @ (posterior @ gradient)[:count]).clip(0)
        spreads_s = np.hypot(usual_s, shown_s)
    return (posterior + posterior.T) / 2


def _solved(problems: Sequence[Problem], error: ModelError) -> _Solved:
    """Those that have a hypocentre. A wave from afar says nothing of the local model."""
    hypotheses, solved = Hypotheses(error, None), []
    for problem in problems:
        with suppress(np.linalg.LinAlgError):  # location itself tells of degenerate picks
            solution = solve(problem, hypotheses)
            wave = plane_wave(problem, solution, hypotheses)
            if not (wave and wave.is_sure):  # a wrong clock can make a local wave look plane
                solved.append((problem, solution))
    return solved


def _pooled(solved: _Solved, unweighed: ModelError) -> ModelError:
    if not solved:
        return unweighed
    log_likelihoods = np.array([solution.log_likelihoods for _, solution in solved])
    return replace(unweighed, weights=pooled_weights(log_likelihoods))


def _with_delays(stations: Sequence[Station], delays_s: Floats) -> tuple[Station, ...]:
    return tuple(
        replace(station, p_delay_s=station.p_delay_s + p_s, s_delay_s=station.s_delay_s + s_s)
        for station, (p_s, s_s) in zip(stations, delays_s.reshape(-1, 2).tolist(), strict=True)
    )


def _unweighed(delay_covariance: Floats) -> ModelError:
    flat = tuple(delay_covariance.ravel().tolist())
    return ModelError(delay_covariance=flat if delay_covariance.any() else ())


def _normal_equations(
    solved: _Solved, error: ModelError, delays_s: Floats, unknowns: int
) -> tuple[Floats, Floats]:
    """Least squares for delays and speeds, from what no change of a hypocentre could explain."""
    hypotheses, variances = Hypotheses(error, None), np.square(error.sizes)
    normal, gradient = np.zeros((unknowns, unknowns)), np.zeros(unknowns)
    for (whole, solution), share in zip(solved, _independent_shares(solved), strict=True):
        problem, hypocentre = whole.of(solution.kept), solution.hypocentre
        system, rows = problem.system(hypocentre), problem.delay_rows
        patterns = hypotheses.patterns(problem, hypocentre, lasting=False)
        covariance = hypotheses.known(problem) + np.tensordot(variances, patterns, 1)
        times_s = problem.layer_times_s(hypocentre)
        by_delay = rows[:, None] == np.arange(len(delays_s))
        design = np.column_stack([by_delay, times_s, times_s.sum(1) * problem.is_s])
        weighted = np.linalg.solve(with_free_hypocentre(covariance, system[:, :-1]), design).T
        normal += share * weighted @ design
        gradient += share * weighted @ (system[:, -1] + delays_s[rows])
    return normal, gradient


def _independent_shares(solved: _Solved) -> Floats:
    """One over the number of events that share each event's paths.

    One that lies alone is often false, so it counts for no more than the median event.
    """
    places_km, lengths_km = [], []
    for problem, solution in solved:
        east_km, north_km, depth_km, _ = solution.hypocentre
        epicentre = moved(problem.origin, east_km, north_km)
        places_km.append((EARTH_RADIUS_KM - depth_km) * epicentre)
        rays_km = problem.readings[:, :3] - solution.hypocentre[:3]
        lengths_km.append(np.linalg.norm(rays_km, axis=1).mean())
    gaps_km = np.linalg.norm(np.array(places_km)[:, None] - places_km, axis=-1)
    company = np.exp(-gaps_km / (_CLUSTER_WIDTH * np.array(lengths_km))).sum(0)
    return 1 / np.maximum(company, np.median(company))
