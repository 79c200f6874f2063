"""Plans the section [catalogue]: location or a merge, and then recurrence."""

from pathlib import Path

import pandas as pd

from hazard import InputError
from hazard._errors import Problems, located
from hazard.formats.picks import read_velocity_model
from hazard.formats.stations import read_stations
from hazard.monitoring import Station
from hazard.monitoring.events import DurationScale, LocatorSettings
from hazard.monitoring.events.locator import depth_range_km
from hazard.monitoring.events.magnitude import LocalScale
from hazard.monitoring.events.screening import screen_picks
from hazard.monitoring.events.sizing import MagnitudeSettings
from workflows.engine.stage import Stage
from workflows.stages.archive.outputs import ArchiveOutput
from workflows.stages.catalogue.inputs import given_picks
from workflows.stages.catalogue.locate import LocateStage
from workflows.stages.catalogue.magnitudes import read_references, require_known_stations
from workflows.stages.catalogue.merge_plan import planned_merge
from workflows.stages.catalogue.profile import Profile
from workflows.stages.catalogue.recurrence_plan import read_recurrence
from workflows.stages.catalogue.settings import CatalogueSettings, StationDelays
from workflows.stages.catalogue.templates.plan import with_templates
from workflows.stages.detect.outputs import PicksOutput
from workflows.study.fields import local_file
from workflows.study.study import Study


def plan(study: Study) -> list[Stage]:
    """Ready events are merged in place of being located."""
    settings = study.settings("catalogue", CatalogueSettings)
    with Problems() as problems:
        with problems.caught():
            recurrence = read_recurrence(study, settings.recurrence)
        if settings.events:
            merge = planned_merge(study, settings)
        else:
            location = _planned_location(study, settings)
    if settings.events:
        return [merge, recurrence.of_given(merge.counted_events())]
    stages, events = with_templates(study, location)
    if settings.recurrence is None:
        return stages
    fit = recurrence.of_located(
        events,
        archive=None if settings.picks else study.output(ArchiveOutput),
        scale_is_given="duration_scale" in settings.model_fields_set,
    )
    return [*stages, fit]


def locate_stage(
    picks: str | PicksOutput,
    stations: str | Path | tuple[Station, ...],
    model: str | Path,
    *,
    settings: LocatorSettings,
    station_delays: StationDelays,
    magnitudes: MagnitudeSettings | None = None,
    has_archive: bool = False,
    profile: Profile | None = None,
) -> LocateStage:
    """Read and check all that location needs."""
    magnitudes = magnitudes or MagnitudeSettings()
    with Problems() as problems:
        with problems.caught():
            onsets = given_picks(picks) if isinstance(picks, str) else picks
        with problems.caught():
            network = (
                stations if isinstance(stations, tuple) else read_stations(local_file(stations))
            )
            depth_range_km(network, settings)
            require_known_stations(magnitudes.local_scale, network)
        layers = read_velocity_model(local_file(model))
    if isinstance(onsets, pd.DataFrame):
        with located(str(picks)):
            onsets = screen_picks(onsets, network)
    return LocateStage(
        picks=onsets,
        stations=network,
        model=layers,
        settings=settings,
        station_delays=station_delays,
        magnitudes=magnitudes,
        has_archive=has_archive,
        profile=profile,
    )


def _planned_location(study: Study, settings: CatalogueSettings) -> LocateStage:
    place = study.place("catalogue")
    picks = settings.picks or study.output(PicksOutput)
    if picks is None:
        raise InputError(
            f"{place}: there is nothing to locate; give picks, or add [detect] with picking left on"
        )
    stations = settings.stations or _stations_of_archive(study)
    if not stations:
        raise InputError(f"{place}: location needs the stations' coordinates; give stations")
    locator = LocatorSettings(
        model_error_s=settings.model_error_s,
        max_depth_km=settings.max_depth_km,
        max_error_km=settings.max_error_km,
        duration_scale=DurationScale(**dict(settings.duration_scale)),
    )
    magnitudes = MagnitudeSettings(
        local_scale=LocalScale(**dict(settings.local_scale)) if settings.local_scale else None,
        has_duration_scale="duration_scale" in settings.model_fields_set,
        references=read_references(settings.reference_events)
        if settings.reference_events
        else None,
    )
    with located(f"{place}, section"):
        ends = settings.section
        profile = Profile(*ends, width_km=settings.section_width_km) if ends else None
    assert settings.model is not None  # the schema asks for it
    return locate_stage(
        picks,
        stations,
        settings.model,
        settings=locator,
        station_delays=settings.station_delays,
        magnitudes=magnitudes,
        has_archive=study.output(ArchiveOutput) is not None,
        profile=profile,
    )


def _stations_of_archive(study: Study) -> tuple[Station, ...]:
    archive = study.output(ArchiveOutput)
    return archive.stations if archive else ()
