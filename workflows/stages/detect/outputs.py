"""What later sections may know of the detections and their picks."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hazard.monitoring.events import Pick
from hazard.monitoring.events.sequence import DetectedEvent, Trigger
from hazard.monitoring.templates.matcher import Matcher
from workflows.engine.stage import Output
from workflows.engine.work import Work
from workflows.stages.detect.amplitudes import with_amplitudes
from workflows.stages.detect.settings import DetectSettings
from workflows.stages.detect.tables import ONSET_COLUMNS
from workflows.storage.archive import Archive
from workflows.storage.results import Results
from workflows.study.study import Study


@dataclass(frozen=True)
class DetectionsOutput(Output):
    """The events that were found in the archive."""

    sections = ("detect",)
    stage = "detect"
    onsets_path = "detections/onsets"

    def detections(self, results: Results) -> list[DetectedEvent]:
        """The detections in order of time."""
        table = results.table("detections").sort_values("time")
        triggers = results.table("triggers").sort_values("time", kind="stable")
        triggers["next"] = triggers.groupby("station")["time"].shift(-1)
        seen: dict[str, list[Trigger]] = defaultdict(list)
        for event_id, station, time, following in zip(
            triggers["event_id"],
            triggers["station"].astype(str),
            *(triggers[name].to_numpy("M8[us]") for name in ("time", "next")),
            strict=True,
        ):
            seen[event_id].append(
                Trigger(station, time, None if np.isnat(following) else following)
            )
        picks: dict[str, list[Pick]] = defaultdict(list)
        onsets = results.dataset(self.onsets_path).load()
        for event_id, station, phase, time, error_s in zip(
            *(onsets[name].to_numpy() for name in ONSET_COLUMNS), strict=True
        ):
            picks[event_id].append(Pick(str(station), str(phase), time.astype("M8[us]"), error_s))
        return [
            DetectedEvent(name, kind, duration_s, tuple(seen[name]), tuple(picks[name]))
            for name, kind, duration_s in table[["event_id", "kind", "duration_s"]].to_numpy()
        ]

    def searched_stations(self, results: Results) -> frozenset[str]:
        """Those on which onsets were sought by their travel times, trigger or none."""
        return frozenset(results.dataset(self.onsets_path).attrs["searched"].split())


@dataclass(frozen=True)
class PicksOutput(Output):
    """The P and S onsets of the detections. A study with `pick = false` has none."""

    sections = ("detect",)
    stage = "pick"

    def picks(self, results: Results) -> pd.DataFrame:
        """A row for each onset: `event_id`, the fields of `Pick`, `kind` and the amplitudes."""
        return results.table("picks")

    @staticmethod
    def measured(picks: pd.DataFrame, archive: Archive, work: Work) -> pd.DataFrame:
        """Picks from elsewhere, with amplitudes measured as they are for this stage's own."""
        return with_amplitudes(picks, archive, work)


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
