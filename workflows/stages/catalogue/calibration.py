"""What the best recorded events say of the velocity model, before any event is located."""

import pandas as pd

from hazard._cautions import caution
from hazard.monitoring import Station
from hazard.monitoring.events import LocatorSettings, VelocityModel, fit_station_delays
from hazard.monitoring.events.delays import (
    LEAST_EVENTS,
    LEAST_PICKS,
    best_recorded,
    needs_station_delays,
)
from workflows.engine.frames import as_arrays, as_table
from workflows.engine.work import Work
from workflows.stages.catalogue.cautions import DELAYS_FITTED, DELAYS_NOT_FITTED
from workflows.stages.catalogue.settings import StationDelays
from workflows.storage.parts import Arrays


def calibrated(
    work: Work,
    picks: pd.DataFrame,
    stations: tuple[Station, ...],
    model: VelocityModel,
    settings: LocatorSettings,
    station_delays: StationDelays,
) -> tuple[tuple[Station, ...], LocatorSettings]:
    """The stations and settings that all batches share, so that batching changes nothing."""
    if station_delays == "given":
        return stations, settings
    jobs = [best_recorded(picks)]
    (part,) = work.map(_fit_delays, jobs, stations, model, settings, station_delays == "fit")
    rows = as_table(part.load(), "stations").to_dict("records")
    return tuple(Station(**row) for row in rows), settings


def _fit_delays(
    picks: pd.DataFrame,
    stations: tuple[Station, ...],
    model: VelocityModel,
    settings: LocatorSettings,
    always: bool,
) -> Arrays:
    if always or needs_station_delays(picks, stations, model, settings):
        fitted = fit_station_delays(picks, stations, model, settings)
        if fitted is None:
            caution(DELAYS_NOT_FITTED, events=LEAST_EVENTS, picks=LEAST_PICKS)
        elif not always:
            caution(DELAYS_FITTED)
        stations = fitted or stations
    return as_arrays(stations=pd.DataFrame(stations))
