"""Plans the section [catalogue]: location, and then recurrence."""

from pathlib import Path

import pandas as pd

from hazard import InputError
from hazard._errors import Problems, located
from hazard.formats.catalogues import read_catalogue
from hazard.formats.picks import read_picks, read_velocity_model
from hazard.formats.stations import read_stations
from hazard.monitoring import Station
from hazard.monitoring.events import DurationScale, LocatorSettings
from hazard.monitoring.events._locator import depth_range_km
from hazard.monitoring.events._screening import screen_picks
from hazard.sources.catalogue import Region
from workflows.stages._locate import LocateStage
from workflows.stages._recurrence import RecurrenceStage
from workflows.stages._stage import Stage
from workflows.study._catalogue import CatalogueSettings, RecurrenceSettings, StationDelays
from workflows.study._settings import local_file
from workflows.study._study import Study


def plan(study: Study) -> list[Stage]:
    """With ready events there is only their recurrence to fit."""
    settings = study.settings("catalogue", CatalogueSettings)
    recurrence = settings.recurrence or RecurrenceSettings()
    with Problems() as problems:
        with problems.caught(study.place("catalogue.recurrence")):
            region = _region(recurrence)
        if settings.events:
            events = read_catalogue(settings.events)
        else:
            location = _planned_location(study, settings)
    if settings.events:
        stage = RecurrenceStage(recurrence, region, events)
        with located(study.place("catalogue.recurrence")):
            stage.check()
        return [stage]
    if settings.recurrence is None:
        return [location]
    from_archive = location.picks is None
    return [location, RecurrenceStage(recurrence, region, None, from_archive, location.simulated)]


def locate_stage(
    picks: str | None,
    stations: str | Path | tuple[Station, ...],
    model: str | Path,
    settings: LocatorSettings,
    station_delays: StationDelays,
    simulated: bool = False,
) -> LocateStage:
    """Read and check all that location needs. With no picks, the picking stage gives them."""
    with Problems() as problems:
        with problems.caught():
            table = None if picks is None else _read_picks(picks)
        with problems.caught():
            network = (
                stations if isinstance(stations, tuple) else read_stations(local_file(stations))
            )
            depth_range_km(network, settings)
        layers = read_velocity_model(local_file(model))
    if table is not None:
        with located(str(picks)):
            table = screen_picks(table, network)
    return LocateStage(table, network, layers, settings, station_delays, simulated)


def _read_picks(location: str) -> pd.DataFrame:
    return read_picks(location if Path(location).is_dir() else local_file(location))


def _planned_location(study: Study, settings: CatalogueSettings) -> LocateStage:
    place = study.place("catalogue")
    if settings.picks is None and not study.has("detect"):
        raise InputError(f"{place}: there is nothing to locate; give picks, or add [detect]")
    stations = settings.stations or _stations_of_archive(study)
    if not stations:
        raise InputError(f"{place}: location needs the stations' coordinates; give stations")
    locator = LocatorSettings(
        settings.model_error_s,
        settings.max_depth_km,
        settings.max_error_km,
        DurationScale(**dict(settings.duration_scale)),
    )
    assert settings.model is not None  # the schema asks for it
    return locate_stage(
        settings.picks,
        stations,
        settings.model,
        locator,
        settings.station_delays,
        simulated=study.has("campaign"),
    )


def _stations_of_archive(study: Study) -> tuple[Station, ...]:
    from workflows.stages._archive import has_archive, study_stations

    return study_stations(study) if has_archive(study) else ()


def _region(settings: RecurrenceSettings) -> Region | None:
    if settings.centre and settings.radius_km:
        return Region.circle(*settings.centre, settings.radius_km)
    return None if settings.outline is None else Region(settings.outline)
