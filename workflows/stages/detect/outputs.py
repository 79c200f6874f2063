"""What later sections may know of the detections and their picks."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from hazard.monitoring.templates.matcher import Matcher
from workflows.engine.stage import Output
from workflows.stages.detect.settings import DetectSettings
from workflows.storage.results import Results
from workflows.study.study import Study


class DetectedEvent(NamedTuple):
    """An event that the scan found, and when the next one begins."""

    event_id: str
    time: np.datetime64
    duration_s: float
    next_event: np.datetime64 | None


@dataclass(frozen=True)
class DetectionsOutput(Output):
    """The events that were found in the archive."""

    sections = ("detect",)
    stage = "detect"

    def detections(self, results: Results) -> list[DetectedEvent]:
        """The detections in order of time."""
        table = results.table("detections").sort_values("time")
        times = table["time"].to_numpy("datetime64[us]")
        following = [*times[1:], None]
        return list(map(DetectedEvent, table["event_id"], times, table["duration_s"], following))


@dataclass(frozen=True)
class PicksOutput(Output):
    """The P and S onsets of the detections. A study with `pick = false` has none."""

    sections = ("detect",)
    stage = "pick"

    def picks(self, results: Results) -> pd.DataFrame:
        """A row for each onset: `event_id`, the fields of `Pick`, and the label `simulated`."""
        return results.table("picks")


@dataclass(frozen=True, kw_only=True)
class TemplateRequest:
    """What [detect.templates] asks for. Its stage follows location, so [catalogue] plans it."""

    matcher: Matcher
    events: tuple[str, ...]
    picks: str | None
    channels: tuple[str, ...]


def requested_templates(study: Study) -> TemplateRequest | None:
    """The study's template matching, if it has any."""
    if not study.output(DetectionsOutput):
        return None
    settings = study.settings("detect", DetectSettings)
    if (templates := settings.templates) is None:
        return None
    return TemplateRequest(
        matcher=templates.matcher(),
        events=templates.events,
        picks=templates.picks,
        channels=settings.channels,
    )
