"""From picks to located events, in batches."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from hazard._cautions import Words, caution
from hazard.formats.catalogues.quakeml_writer import CLOSING, event_elements, opening
from hazard.formats.catalogues.xml import SIMULATED_COMMENT
from hazard.monitoring import Station
from hazard.monitoring.events import LocatorSettings, VelocityModel, locate_events
from hazard.monitoring.events.kinds import KIND_NAMES, SET_ASIDE
from hazard.monitoring.events.screening import screen_picks
from hazard.monitoring.events.sizing import MagnitudeSettings, sized_catalogue
from workflows.engine.frames import as_arrays, as_table
from workflows.engine.stage import Stage
from workflows.engine.work import Work
from workflows.stages.archive.outputs import ArchiveOutput, stored_archive
from workflows.stages.catalogue.calibration import calibrated
from workflows.stages.catalogue.cautions import EVENTS_SET_ASIDE, UNCONSTRAINED
from workflows.stages.catalogue.magnitudes import lacks_amplitudes, measured
from workflows.stages.catalogue.outputs import EventsOutput
from workflows.stages.catalogue.profile import Profile
from workflows.stages.catalogue.settings import StationDelays
from workflows.stages.detect.outputs import PicksOutput
from workflows.storage.label import is_simulated, labelled
from workflows.storage.parts import Arrays, Part

QUAKEML = "catalogue.xml"
_EVENTS_A_TASK = 250


@dataclass(frozen=True, kw_only=True)
class LocateStage(Stage):
    """Locates the given picks, which are screened, or else those of the picking stage."""

    picks: pd.DataFrame | PicksOutput
    stations: tuple[Station, ...]
    model: VelocityModel
    settings: LocatorSettings
    station_delays: StationDelays
    magnitudes: MagnitudeSettings = field(default_factory=MagnitudeSettings)
    has_archive: bool = False  # in which to measure picks that have no amplitudes
    profile: Profile | None = None  # of the report's depth section
    prefix: str = ""  # of its tables' names, if a later stage finishes the catalogue

    section = "catalogue"
    name = EventsOutput.stage

    @property
    def output(self) -> EventsOutput | None:
        return None if self.prefix else EventsOutput()

    @property
    def needs(self) -> tuple[str, ...]:
        picked = (self.picks.stage,) if isinstance(self.picks, PicksOutput) else ()
        return (ArchiveOutput.stage, *picked) if self.has_archive else picked

    def size(self) -> str:
        if isinstance(self.picks, PicksOutput):
            return "each picked event"
        return f"{self.picks['event_id'].nunique()} events, {len(self.picks)} picks"

    def run(self, work: Work) -> None:
        picks = self.picks
        if isinstance(picks, PicksOutput):
            picks = screen_picks(picks.picks(work.results), self.stations)
        simulated = is_simulated(picks)
        if self.has_archive and lacks_amplitudes(picks):
            archive = stored_archive(work.results)
            picks = measured(picks, self.stations, archive, work)
            simulated |= archive.simulated and not lacks_amplitudes(picks)
        stations, settings = calibrated(
            work, picks, self.stations, self.model, self.settings, self.station_delays
        )
        located = work.joined(work.map(_locate, _batches(picks), stations, self.model, settings))
        events, arrivals = as_table(located, "events"), as_table(located, "arrivals")
        events, arrivals, terms = sized_catalogue(
            events, arrivals, stations, self.magnitudes, simulated=simulated
        )
        work.write_table(self.prefix + "events", labelled(events, simulated))
        work.write_table(self.prefix + "arrivals", labelled(arrivals, simulated))
        work.write_table("station_delays", labelled(_station_table(stations), simulated))
        work.write_table("station_terms", labelled(terms, simulated))
        if not self.prefix:
            texts = work.map(
                _elements, list(zip(_batches(events), _batches(arrivals), strict=True))
            )
            work.write_pieces(QUAKEML, _quakeml(texts, simulated))
        _caution_of_verdicts(events)


def _caution_of_verdicts(events: pd.DataFrame) -> None:
    aside = events["kind"].isin(SET_ASIDE)
    if aside.any():
        kinds = [KIND_NAMES[kind] for kind in events["kind"][aside].unique()]
        caution(
            EVENTS_SET_ASIDE,
            count=int(aside.sum()),
            total=len(events),
            kinds=Words.joined(", ", kinds),
        )
    constrained = events["constrained"][~aside]
    if not constrained.all():
        caution(UNCONSTRAINED, count=int((~constrained).sum()), total=len(constrained))


def _quakeml(parts: list[Part], simulated: bool) -> Iterator[str]:
    yield opening(SIMULATED_COMMENT if simulated else "")
    for part in parts:
        yield part.load()["quakeml"].tobytes().decode()
    yield CLOSING


def _batches(picks: pd.DataFrame) -> list[pd.DataFrame]:
    """Whole events in their order. With no picks there is one empty batch, for the headers."""
    batch_of_pick = pd.factorize(picks["event_id"])[0] // _EVENTS_A_TASK
    return [batch for _, batch in picks.groupby(batch_of_pick)] or [picks]


def _station_table(stations: tuple[Station, ...]) -> pd.DataFrame:
    return pd.DataFrame(stations).rename(columns={"code": "station"})


def _locate(
    picks: pd.DataFrame,
    stations: tuple[Station, ...],
    model: VelocityModel,
    settings: LocatorSettings,
) -> Arrays:
    events, arrivals = locate_events(picks, stations, model, settings)
    return as_arrays(events=events, arrivals=arrivals)


def _elements(batch: tuple[pd.DataFrame, pd.DataFrame]) -> Arrays:
    return {"quakeml": np.frombuffer(event_elements(*batch).encode(), np.uint8)}
