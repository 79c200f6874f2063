"""`shelfquake detect`."""

from enum import StrEnum
from typing import Annotated

import typer

from workflows.cli._options import Out, with_cluster
from workflows.cli._output import run_with_report
from workflows.cluster import Cluster


class Preset(StrEnum):
    """The choices of --preset."""

    DEFAULT = "default"
    PUBLISHED = "published"


@with_cluster
def command(
    *,
    archive: Annotated[str, typer.Argument(help="An archive that `ingest` made.")],
    out: Out,
    band: Annotated[
        tuple[float, float] | None, typer.Option(metavar="LO HI", help="The pass band, in Hz.")
    ] = None,
    preset: Annotated[
        Preset, typer.Option(help="Ours, or Krylov's algorithm as it was published.")
    ] = Preset.DEFAULT,
    threshold: Annotated[
        float | None, typer.Option(metavar="RATIO", help="How many times the noise a signal is.")
    ] = None,
    min_stations: Annotated[
        int | None, typer.Option(metavar="N", help="How many stations an event needs.")
    ] = None,
    channels: Annotated[
        str, typer.Option(metavar="PATTERNS", help="The channels to scan, as in '??Z,??1'.")
    ] = "",
    picks: Annotated[bool, typer.Option(help="Pick P and S for each detection.")] = True,
    cluster: Cluster,
) -> None:
    """Find the earthquakes in an archive, and pick their onsets."""
    from workflows.stages._archive import existing_archive
    from workflows.stages._detect import detection_stages
    from workflows.study._detect import DetectSettings

    settings = DetectSettings.model_construct(
        preset=preset.value,
        band_hz=band,
        threshold=threshold,
        min_stations=min_stations,
        channels=tuple(filter(None, map(str.strip, channels.split(",")))),
        pick=picks,
    )
    stages = [existing_archive(archive), *detection_stages(settings)]
    run_with_report(stages, "Detections", out, cluster)
