"""From detections to P and S picks, in batches of events."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hazard._cautions import caution
from hazard.monitoring.events import Pick, PickerSettings
from hazard.monitoring.events._sequence import longest_span, pick_detection, without_repeats
from hazard.monitoring.events._traces import section_traces
from workflows.stages._frames import as_arrays, as_table
from workflows.stages._stage import Stage
from workflows.stages._work import Work
from workflows.study._picking import PickingSettings

if TYPE_CHECKING:
    import xarray as xr

    from workflows.report._content import Language, Section
    from workflows.storage._results import Results
    from workflows.storage.archive import Archive

_EVENTS_A_TASK = 100
_MOST_TRACES = 12
_COLUMNS = {"event_id": str} | dict(
    zip((each.name for each in fields(Pick)), (str, str, "M8[us]", float, float, bool), strict=True)
)


class _Detection(NamedTuple):
    event_id: str
    time: np.datetime64
    duration_s: float
    next_event: np.datetime64 | None


@dataclass(frozen=True)
class PickingStage(Stage):
    """Picks each detection on all stations of the archive."""

    settings: PickingSettings = field(default_factory=PickingSettings)

    name = "pick"
    needs = ("archive", "detect")

    def size(self) -> str:
        return "each detection"

    def run(self, work: Work) -> None:
        from workflows.stages._archive import stored_archive

        archive = stored_archive(work.results)
        settings = PickerSettings(**dict(self.settings))
        detections = _detections(work.results.table("detections"))
        jobs = [
            (
                batch,
                archive.excerpt(longest_span(batch[0].time)[0], longest_span(batch[-1].time)[1]),
            )
            for batch in _batches(detections)
        ]
        tables = [as_table(part.load(), "picks") for part in work.map(_pick, jobs, settings)]
        picks = without_repeats(pd.concat(tables or [_table([])], ignore_index=True))
        work.write_table("picks", picks)
        if len(picks):
            work.write_dataset("picks/clearest", _clearest_event(archive, picks, settings))

    def report(self, results: "Results", say: "Language") -> "Section":
        from workflows.report.sections._picking import section

        return section(self, results, say)


def _detections(table: pd.DataFrame) -> list[_Detection]:
    table = table.sort_values("time")
    times = table["time"].to_numpy("datetime64[us]")
    return list(map(_Detection, table["event_id"], times, table["duration_s"], [*times[1:], None]))


def _batches(detections: list[_Detection]) -> list[list[_Detection]]:
    """No batch spans two days, so an archive that has grown is picked only where it is new."""
    days: dict[np.datetime64, list[_Detection]] = {}
    for detection in detections:
        days.setdefault(detection.time.astype("datetime64[D]"), []).append(detection)
    return [
        day[first : first + _EVENTS_A_TASK]
        for day in days.values()
        for first in range(0, len(day), _EVENTS_A_TASK)
    ]


def _pick(job: tuple[list[_Detection], "Archive"], settings: PickerSettings) -> dict[str, NDArray]:
    detections, archive = job
    rows = []
    for name, time, duration_s, next_event in detections:
        try:
            picks = pick_detection(archive.windows, time, duration_s, next_event, settings)
        except (ArithmeticError, ValueError) as error:
            caution(f"detection {name} could not be picked: {error}")
            continue
        rows += [{"event_id": name, **vars(pick)} for pick in picks]
    return as_arrays(picks=_table(rows))


def _table(rows: list[dict]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)


def _clearest_event(
    archive: "Archive", picks: pd.DataFrame, settings: PickerSettings
) -> "xr.Dataset":
    """The filtered records of the event with the most and the sharpest picks, for the report."""
    import xarray as xr

    merit = (1 / (0.1 + picks["uncertainty_s"])).groupby(picks["event_id"]).sum()
    picks = picks[picks["event_id"] == merit.idxmax()].sort_values("time")
    stations = picks["station"].unique()[:_MOST_TRACES].tolist()
    times = picks["time"][picks["station"].isin(stations)].to_numpy("datetime64[us]")
    margin = (times[-1] - times[0]) // 4 + np.timedelta64(1, "s")
    start, end = times[0] - margin, times[-1] + 2 * margin
    windows = [each for each in archive.windows(start - margin, end) if each.station in stations]
    seconds, traces = section_traces(windows, start, end, settings.band_hz)
    return xr.Dataset(
        {
            component: (("station", "time"), traces[:, index], {"units": "1"})
            for index, component in enumerate(("vertical", "horizontal"))
        },
        {"station": [each.station for each in windows], "time": ("time", seconds, {"units": "s"})},
        {"event_id": merit.idxmax(), "start": str(start), "simulated": int(archive.simulated)},
    )
