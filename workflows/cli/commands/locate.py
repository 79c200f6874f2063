"""`shelfquake locate`."""

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from workflows.cli.options import Out, with_cluster
from workflows.cli.output import run_with_report
from workflows.engine.cluster import Cluster


class DelaysChoice(StrEnum):
    """The choices of --station-delays."""

    AUTO = "auto"
    FIT = "fit"
    GIVEN = "given"


@with_cluster
def command(
    *,
    picks: Annotated[
        str,
        typer.Argument(
            help="A table, QuakeML, Nordic, HYPO71, NonLinLoc, HypoDD or ISF; or a folder."
        ),
    ],
    stations: Annotated[str, typer.Option(metavar="CSV", help="A station table, or StationXML.")],
    model: Annotated[str, typer.Option(metavar="CSV", help="The layered velocity model.")],
    out: Out,
    station_delays: Annotated[
        DelaysChoice | None,
        typer.Option(
            help="Fit delays if a station is habitually off (the default), always, or never."
        ),
    ] = None,
    model_error: Annotated[
        float | None,
        typer.Option(
            metavar="S", help="Scatter of travel times about the model. By default it is fitted."
        ),
    ] = None,
    max_depth: Annotated[
        float | None,
        typer.Option(
            metavar="KM", help="The deepest hypocentre. By default it follows from the distances."
        ),
    ] = None,
    section: Annotated[
        tuple[float, float, float, float] | None,
        typer.Option(metavar="LON LAT LON LAT", help="The two ends of the depth section."),
    ] = None,
    section_width: Annotated[
        float | None,
        typer.Option(metavar="KM", help="The width of the band that the section shows."),
    ] = None,
    duration_scale: Annotated[
        tuple[float, float, float] | None,
        typer.Option(metavar="A B C", help="M = A + B lg(coda in s) + C (distance in km)."),
    ] = None,
    local_scale: Annotated[
        tuple[float, float, float] | None,
        typer.Option(
            metavar="A B C", help="ML = lg(nm) + A + B lg(range in km) + C (range in km)."
        ),
    ] = None,
    reference_events: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="A catalogue whose magnitudes set the level of these."),
    ] = None,
    cluster: Cluster,
) -> None:
    """Locate earthquakes from their picks, and give them magnitudes."""
    from hazard._errors import InputError, located
    from hazard.monitoring.events import DurationScale, LocatorSettings
    from hazard.monitoring.events.magnitude import LocalScale
    from hazard.monitoring.events.sizing import MagnitudeSettings
    from workflows.stages.catalogue.magnitudes import read_references
    from workflows.stages.catalogue.plan import locate_stage
    from workflows.stages.catalogue.profile import Profile
    from workflows.stages.catalogue.settings import USUAL_STATION_DELAYS
    from workflows.study.fields import local_file

    with located("--duration-scale"):
        scale = DurationScale(*duration_scale or ())
    with located("--model-error"):
        settings = LocatorSettings(model_error_s=model_error, duration_scale=scale)
    with located("--max-depth"):
        settings = replace(settings, max_depth_km=max_depth)
    with located("--section"):
        if section_width is not None and not section:
            raise InputError("--section-width needs the two ends of the line; give them")
        profile = Profile(section[:2], section[2:], section_width) if section else None
    local = None
    if local_scale:
        constant, per_lg_km, per_km = local_scale
        with located("--local-scale"):
            local = LocalScale(constant=constant, per_lg_km=per_lg_km, per_km=per_km)
    magnitudes = MagnitudeSettings(
        local_scale=local,
        has_duration_scale=bool(duration_scale),
        references=read_references(local_file(reference_events)) if reference_events else None,
    )
    delays = station_delays.value if station_delays else USUAL_STATION_DELAYS
    stage = locate_stage(
        picks,
        stations,
        model,
        settings=settings,
        station_delays=delays,
        magnitudes=magnitudes,
        profile=profile,
    )
    run_with_report([stage], f"Earthquakes located from {Path(picks).name}", out, cluster)
