"""Station delays from the events themselves, by joint hypocentre determination."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from hazard._cautions import collected_cautions
from hazard._units import Floats
from hazard.monitoring import Station
from hazard.monitoring.events._velocity import VelocityModel
from hazard.monitoring.events.locator import LocatorSettings, locate_events
from hazard.monitoring.events.screening import station_rows

LEAST_EVENTS = 20
_MOST_EVENTS = 200
LEAST_PICKS = 7
# The first passes are lenient, or they would reject the very picks that are delayed.
_MODEL_ERROR_FACTORS = (4, 2, 1, 1)
_STEP_KM = 0.05
_HABITUAL_SHARE = 0.4
# Before the data speak, a station has sediment that delays S three times as much as P, and a
# small error of its own in each phase. A cluster of events cannot tell delays from a shift of
# the whole cluster, and it is this that then decides.
_SEDIMENT_DELAY_S = np.array([0.3, 0.9])
_PRIOR_COVARIANCE = np.outer(_SEDIMENT_DELAY_S, _SEDIMENT_DELAY_S) + 0.05**2 * np.eye(2)
# Errors of the layered model repeat from event to event, so many events count as only so many.
_INDEPENDENT_EVENTS = 10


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
    settings = settings or LocatorSettings()
    picks = best_recorded(picks)
    if picks["event_id"].nunique() < LEAST_EVENTS:
        return None

    prior = np.kron(np.eye(len(stations)), np.linalg.inv(_PRIOR_COVARIANCE))
    delays_s = np.zeros(len(prior))
    for factor in _MODEL_ERROR_FACTORS:
        lenient = replace(settings, model_error_s=factor * (settings.model_error_s or 0.1))
        with collected_cautions():  # the final location tells of faulty picks
            events, arrivals = locate_events(picks, _delayed(stations, delays_s), model, lenient)
        events = events[events["constrained"]]
        if len(events) < LEAST_EVENTS:
            return None
        arrivals = arrivals[arrivals["weight"] > 0].merge(events[["event_id", "depth_km"]])
        normal, gradient = _normal_equations(
            arrivals, stations, model, settings.model_error_s or 0.1
        )
        share = _INDEPENDENT_EVENTS / len(events)
        delays_s += np.linalg.solve(share * normal + prior, share * gradient - prior @ delays_s)
    return _delayed(stations, delays_s.round(3))


def needs_station_delays(
    picks: pd.DataFrame,
    stations: Sequence[Station],
    model: VelocityModel,
    settings: LocatorSettings | None = None,
) -> bool:
    """Whether some station's P or S is so late or early that location keeps rejecting it."""
    picks = best_recorded(picks)
    if picks["event_id"].nunique() < LEAST_EVENTS:
        return False
    with collected_cautions():
        _, arrivals = locate_events(picks, stations, model, settings)
    arrivals = arrivals[arrivals["use"] & arrivals["residual_s"].notna()]
    # +1 for a pick rejected as late and -1 as early: scattered blunders cancel.
    verdicts = np.sign(arrivals["residual_s"]) * (arrivals["weight"] == 0)
    tally = verdicts.groupby([arrivals["station"], arrivals["phase"]]).agg(["sum", "size"])
    return bool((tally["sum"].abs() >= _HABITUAL_SHARE * tally["size"].clip(LEAST_EVENTS)).any())


def best_recorded(picks: pd.DataFrame) -> pd.DataFrame:
    """The picks of the events that delays are fitted to."""
    counts = picks.groupby("event_id", sort=False).size()
    counts = counts[counts >= LEAST_PICKS].sort_values(ascending=False, kind="stable")
    return picks[picks["event_id"].isin(counts.index[:_MOST_EVENTS])]


def _delayed(stations: Sequence[Station], added_s: Floats) -> tuple[Station, ...]:
    return tuple(
        replace(station, p_delay_s=station.p_delay_s + p_s, s_delay_s=station.s_delay_s + s_s)
        for station, (p_s, s_s) in zip(stations, added_s.reshape(-1, 2).tolist(), strict=True)
    )


def _normal_equations(
    arrivals: pd.DataFrame, stations: Sequence[Station], model: VelocityModel, model_error_s: float
) -> tuple[Floats, Floats]:
    """Least squares for the delays, from what no change of a hypocentre could explain."""
    rows = arrivals["station"].map(station_rows(stations)).to_numpy()
    receivers_km = -np.array([station.elevation_m for station in stations])[rows] / 1000
    unknowns = 2 * rows + (arrivals["phase"] == "S").to_numpy()
    errors_s = np.hypot(arrivals["uncertainty_s"], model_error_s)
    precisions = (np.sqrt(arrivals["weight"]) / errors_s).to_numpy()
    derivatives = _derivatives(arrivals, receivers_km, model) * precisions[:, None]
    residuals = arrivals["residual_s"].to_numpy() * precisions

    normal, gradient = np.zeros((2 * len(stations),) * 2), np.zeros(2 * len(stations))
    for picks in arrivals.groupby("event_id", sort=False).indices.values():
        design = np.zeros((len(picks), len(gradient)))
        design[np.arange(len(picks)), unknowns[picks]] = precisions[picks]
        design -= derivatives[picks] @ np.linalg.lstsq(derivatives[picks], design, rcond=1e-4)[0]
        normal += design.T @ design
        gradient += design.T @ residuals[picks]
    return normal, gradient


def _derivatives(arrivals: pd.DataFrame, receivers_km: Floats, model: VelocityModel) -> Floats:
    """Of each arrival time by the hypocentre's east, north, depth and origin time."""
    distances_km = arrivals["distance_km"].to_numpy() + np.array([[0], [_STEP_KM], [0]])
    depths_km = arrivals["depth_km"].to_numpy() + np.array([[0], [0], [_STEP_KM]])
    times_s = np.where(
        arrivals["phase"] == "S",
        model.travel_time("S", distances_km, depths_km, receivers_km),
        model.travel_time("P", distances_km, depths_km, receivers_km),
    )
    by_distance, by_depth = (times_s[1:] - times_s[0]) / _STEP_KM
    azimuths = np.radians(arrivals["azimuth_deg"])
    east, north = -by_distance * np.sin(azimuths), -by_distance * np.cos(azimuths)
    return np.column_stack([east, north, by_depth, np.ones(len(arrivals))])
