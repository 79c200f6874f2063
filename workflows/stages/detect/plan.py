"""From the keys of [detect] to detection and picking."""

from hazard._errors import InputError, located
from hazard.monitoring.detector import Detector
from workflows.engine.stage import Stage
from workflows.stages.archive.outputs import ArchiveOutput
from workflows.stages.detect.detection import DetectStage
from workflows.stages.detect.picking import PickingStage
from workflows.stages.detect.settings import DetectorSettings, DetectSettings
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
        return detection_stages(settings)


def detection_stages(settings: DetectSettings) -> list[Stage]:
    """Detection and, unless it is turned off, picking."""
    given = settings.model_dump(include=set(DetectorSettings.model_fields), exclude_none=True)
    stage = DetectStage(Detector.of(settings.preset, **given), settings.channels, settings.task_h)
    return [stage, PickingStage(settings.picker)] if settings.pick else [stage]
