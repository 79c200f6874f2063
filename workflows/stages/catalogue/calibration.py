"""What the best recorded events say of the stations and the model, before any event is located."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard.monitoring import Station
from hazard.monitoring.events import LocatorSettings, VelocityModel
from hazard.monitoring.events.bad_stations import BadStation
from hazard.monitoring.events.delays import LEAST_EVENTS, LEAST_PICKS, Sample, best_recorded
from workflows.engine.frames import as_arrays, as_table
from workflows.engine.work import Work
from workflows.stages.catalogue.cautions import (
    BAD_STATION,
    CLOCK_CORRECTED,
    CLOCK_DISTRUSTED,
    DELAYS_FITTED,
    DELAYS_NOT_FITTED,
    HARMLESS_BAD_STATION,
    PICKS_DISTRUSTED,
)
from workflows.stages.catalogue.settings import StationDelays
from workflows.storage.parts import Arrays

_HARMLESS_KM = 1.0  # a bad station that moves hypocentres by less draws only a remark


def calibrated(
    work: Work,
    picks: pd.DataFrame,
    stations: tuple[Station, ...],
    model: VelocityModel,
    settings: LocatorSettings,
    station_delays: StationDelays,
) -> tuple[tuple[Station, ...], LocatorSettings]:
    """The stations and settings that all batches share, so that batching changes nothing."""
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
    sample = Sample(picks, stations, model, settings, correct_clocks=station_delays != "given")
    stations, error = sample.stations, sample.model_error
    for bad in sample.bad_stations:
        _caution_of(bad, stations[bad.row], station_delays)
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


def _caution_of(bad: BadStation, station: Station, station_delays: StationDelays) -> None:
    of_clock = CLOCK_DISTRUSTED if station_delays == "given" else CLOCK_CORRECTED
    words = of_clock if bad.is_clock else PICKS_DISTRUSTED
    fault = words.filled(late_s=bad.late_s, spread_s=bad.spread_s)
    name = f"{station.network}.{station.code}" if station.network else station.code
    if bad.moved_km > _HARMLESS_KM:
        caution(BAD_STATION, station=name, moved_km=bad.moved_km, fault=fault)
    else:
        caution(HARMLESS_BAD_STATION, station=name, fault=fault)
