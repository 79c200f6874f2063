"""From the keys of [detect] to detection and picking."""

from contextlib import suppress

from hazard._cautions import collected_cautions
from hazard._errors import InputError, located
from hazard.formats.stations import read_stations
from hazard.monitoring import Station
from hazard.monitoring.detector import Detector
from hazard.monitoring.events import PickerSettings
from workflows.engine.stage import Stage
from workflows.stages.archive.outputs import ArchiveOutput
from workflows.stages.detect.detection import DetectStage
from workflows.stages.detect.picking import PickingStage
from workflows.stages.detect.settings import DetectorSettings, DetectSettings
from workflows.study.fields import InputFile, local_file
from workflows.study.study import Study


def plan(study: Study) -> list[Stage]:
    """The stages of the section [detect]."""
    settings = study.settings("detect", DetectSettings)
    catalogue = study.content.get("catalogue")
    if settings.templates and (not isinstance(catalogue, dict) or "events" in catalogue):
        raise InputError(
            f"{study.place('detect.templates')}: templates are events that the study locates; "
            "give [catalogue] a model, and no ready events"
        )
    with located(study.place("detect")):
        if not study.output(ArchiveOutput):
            raise InputError("there is nothing to scan; add [ingest] or [campaign]")
        return detection_stages(settings, _stations_to_locate_with(study))


def _stations_to_locate_with(study: Study) -> tuple[Station, ...]:
    """Those that [catalogue] names, if it does. That section tells of any fault in them."""
    catalogue = study.content.get("catalogue")
    if isinstance(catalogue, dict) and "stations" in catalogue:
        with suppress(InputError), collected_cautions():
            return read_stations(local_file(study.settings("catalogue.stations", InputFile)))
    return ()


def detection_stages(settings: DetectSettings, stations: tuple[Station, ...] = ()) -> list[Stage]:
    """Detection and, unless it is turned off, picking."""
    given = settings.model_dump(include=set(DetectorSettings.model_fields), exclude_none=True)
    stage = DetectStage(
        detector=Detector.of(settings.preset, **given),
        channels=settings.channels,
        task_h=settings.task_h,
        picker=PickerSettings(**dict(settings.picker)) if settings.pick else None,
        stations=stations,
    )
    return [stage, PickingStage(settings.picker)] if settings.pick else [stage]
