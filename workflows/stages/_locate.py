"""From picks to located events, in batches."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hazard._cautions import caution
from hazard.formats.catalogues._quakeml_writer import CLOSING, event_elements, opening
from hazard.monitoring import Station
from hazard.monitoring.events import (
    LocatorSettings,
    VelocityModel,
    fit_station_delays,
    locate_events,
)
from hazard.monitoring.events._delays import best_recorded, needs_station_delays
from hazard.monitoring.events._screening import screen_picks
from workflows.stages._frames import as_arrays, as_table
from workflows.stages._stage import Stage
from workflows.stages._work import Work
from workflows.storage._parts import Part
from workflows.study._catalogue import StationDelays

if TYPE_CHECKING:
    from workflows.report._content import Language, Section
    from workflows.storage._results import Results

QUAKEML = "catalogue.xml"
_EVENTS_A_TASK = 250


@dataclass(frozen=True)
class LocateStage(Stage):
    """Locates the given picks, which are screened, or else those of the picking stage."""

    picks: pd.DataFrame | None
    stations: tuple[Station, ...]
    model: VelocityModel
    settings: LocatorSettings = field(default_factory=LocatorSettings)
    station_delays: StationDelays = "auto"
    simulated: bool = False

    name = "locate"

    @property
    def needs(self) -> tuple[str, ...]:
        return ("pick",) if self.picks is None else ()

    def size(self) -> str:
        if self.picks is None:
            return "each picked event"
        return f"{self.picks['event_id'].nunique()} events, {len(self.picks)} picks"

    def run(self, work: Work) -> None:
        picks = self.picks
        if picks is None:
            picks = screen_picks(work.results.table("picks"), self.stations)
        stations = self._with_delays(work, picks)
        parts = work.map(_locate, _batches(picks), stations, self.model, self.settings)
        for name in ("events", "arrivals"):
            work.write_table(name, (as_table(part.load(), name) for part in parts))
        work.write_table("station_delays", _station_table(stations))
        work.write_pieces(QUAKEML, self._quakeml(parts))

        constrained = pd.concat(as_table(part.load(), "events")["constrained"] for part in parts)
        if not constrained.all():
            caution(
                f"the picks do not constrain {(~constrained).sum()} of {len(constrained)} events; "
                "the column note of events.csv says why"
            )

    def report(self, results: "Results", say: "Language") -> "Section":
        from workflows.report.sections._locate import section

        return section(self, results, say)

    def _with_delays(self, work: Work, picks: pd.DataFrame) -> tuple[Station, ...]:
        if self.station_delays == "given":
            return self.stations
        common = (self.stations, self.model, self.settings, self.station_delays == "fit")
        (part,) = work.map(_fit_delays, [best_recorded(picks)], *common)
        return tuple(Station(**row) for row in as_table(part.load(), "stations").to_dict("records"))

    def _quakeml(self, parts: list[Part]) -> Iterator[str]:
        yield opening("Simulated data" if self.simulated else "")
        for part in parts:
            yield part.load()["quakeml"].tobytes().decode()
        yield CLOSING


def _batches(picks: pd.DataFrame) -> list[pd.DataFrame]:
    """Whole events in their order. With no picks there is one empty batch, for the headers."""
    batch_of_pick = pd.factorize(picks["event_id"])[0] // _EVENTS_A_TASK
    return [batch for _, batch in picks.groupby(batch_of_pick)] or [picks]


def _station_table(stations: tuple[Station, ...]) -> pd.DataFrame:
    return pd.DataFrame(stations).rename(columns={"code": "station"})


def _fit_delays(
    picks: pd.DataFrame,
    stations: tuple[Station, ...],
    model: VelocityModel,
    settings: LocatorSettings,
    always: bool,
) -> dict[str, NDArray]:
    if always or needs_station_delays(picks, stations, model, settings):
        fitted = fit_station_delays(picks, stations, model, settings)
        if fitted is None:
            caution("station delays were not fitted: it takes 20 events with 7 picks each")
        elif not always:
            caution(
                "some station is always far too late or early for the velocity model, so station "
                "delays were fitted; check them in station_delays.csv"
            )
        stations = fitted or stations
    return as_arrays(stations=pd.DataFrame(stations))


def _locate(
    picks: pd.DataFrame,
    stations: tuple[Station, ...],
    model: VelocityModel,
    settings: LocatorSettings,
) -> dict[str, NDArray]:
    events, arrivals = locate_events(picks, stations, model, settings)
    quakeml = np.frombuffer(event_elements(events, arrivals).encode(), np.uint8)
    return as_arrays(events=events, arrivals=arrivals) | {"quakeml": quakeml}
