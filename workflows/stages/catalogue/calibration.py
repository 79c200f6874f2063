"""What the best recorded events say of the velocity model, before any event is located."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard.monitoring import Station
from hazard.monitoring.events import LocatorSettings, VelocityModel
from hazard.monitoring.events.delays import LEAST_EVENTS, LEAST_PICKS, Sample, best_recorded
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
    if station_delays == "given" and settings.model_error_s is not None:
        return stations, settings
    (part,) = work.map(_fit, [best_recorded(picks)], stations, model, settings, station_delays)
    arrays = part.load()
    error = replace(
        settings.fitted_error,
        weights=tuple(arrays["weights"].tolist()),
        delay_covariance=tuple(arrays["delay_covariance"].tolist()),
    )
    rows = as_table(arrays, "stations").to_dict("records")
    return tuple(Station(**row) for row in rows), replace(settings, fitted_error=error)


def _fit(
    picks: pd.DataFrame,
    stations: tuple[Station, ...],
    model: VelocityModel,
    settings: LocatorSettings,
    station_delays: StationDelays,
) -> Arrays:
    sample = Sample(picks, stations, model, settings)
    error = sample.model_error
    if station_delays == "fit" or (station_delays == "auto" and sample.needs_delays()):
        if fitted := sample.fitted_delays():
            stations, error = fitted
            if station_delays == "auto":
                caution(DELAYS_FITTED)
        else:
            caution(DELAYS_NOT_FITTED, events=LEAST_EVENTS, picks=LEAST_PICKS)
    return as_arrays(stations=pd.DataFrame(stations)) | {
        "weights": np.array(error.weights),
        "delay_covariance": np.array(error.delay_covariance),
    }
