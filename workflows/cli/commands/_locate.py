"""`shelfquake locate`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from workflows.cli._options import Out, with_cluster
from workflows.cli._output import run_with_report
from workflows.cluster import Cluster


class StationDelays(StrEnum):
    """The choices of --station-delays."""

    AUTO = "auto"
    FIT = "fit"
    GIVEN = "given"


@with_cluster
def command(
    *,
    picks: Annotated[
        str, typer.Argument(help="A table, QuakeML, Nordic or HYPO71 cards; or a folder of them.")
    ],
    stations: Annotated[str, typer.Option(metavar="CSV", help="A station table, or StationXML.")],
    model: Annotated[str, typer.Option(metavar="CSV", help="The layered velocity model.")],
    out: Out,
    station_delays: Annotated[
        StationDelays,
        typer.Option(help="Fit delays if a station keeps being rejected, always, or never."),
    ] = StationDelays.AUTO,
    model_error: Annotated[
        float, typer.Option(metavar="S", help="Scatter of travel times about the model, in s.")
    ] = 0.1,
    duration_scale: Annotated[
        tuple[float, float, float],
        typer.Option(metavar="A B C", help="M = A + B lg(coda in s) + C (distance in km)."),
    ] = (-3.84, 3.24, 0.0),
    cluster: Cluster,
) -> None:
    """Locate earthquakes from their picks, and give them duration magnitudes."""
    from hazard._errors import located
    from hazard.monitoring.events import DurationScale, LocatorSettings
    from workflows.stages._catalogue import locate_stage

    with located("--duration-scale"):
        scale = DurationScale(*duration_scale)
    with located("--model-error"):
        settings = LocatorSettings(model_error, duration_scale=scale)
    stage = locate_stage(picks, stations, model, settings, station_delays.value)
    run_with_report([stage], f"Earthquakes located from {Path(picks).name}", out, cluster)
