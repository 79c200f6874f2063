"""From a catalogue to the Gutenberg-Richter laws of its region and its zones."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hazard import InputError
from hazard._cautions import caution, collected_cautions
from hazard._errors import located
from hazard.monitoring.events.locator import LEAST_STATIONS
from hazard.monitoring.events.magnitude import CODA_RATIO, DURATION
from hazard.monitoring.templates.joining import FOUND_BY, TEMPLATE
from hazard.sources.catalogue import (
    RecurrenceFit,
    Region,
    main_shocks,
)
from hazard.sources.catalogue.coverage import caution_if_uncovered
from hazard.sources.catalogue.doubts import caution_if_coarse
from hazard.sources.catalogue.evenness import caution_if_uneven, caution_of_holes
from hazard.sources.catalogue.periods import YEAR, Completeness
from hazard.sources.catalogue.recurrence import Tally, caution_if_weak
from hazard.sources.catalogue.smoothing import smooth_seismicity
from hazard.sources.catalogue.zones import Zone, fit_zones, zone_of
from workflows.engine.stage import Output, Stage
from workflows.engine.work import Work
from workflows.stages.archive.outputs import ArchiveOutput, stored_archive
from workflows.stages.catalogue.cautions import (
    AMPLITUDE_MAGNITUDES,
    AREA_OF_EPICENTRES,
    DURATION_MAGNITUDES,
    INCOMPLETE_EVENTS,
    LONGER_THAN_RECORDED,
    MOSTLY_DECLUSTERED,
    UNCALIBRATED_MAGNITUDES,
    UNPLACED_EVENTS,
    UNSIZED_EVENTS,
)
from workflows.stages.catalogue.completeness import chosen_completeness, plain_completeness
from workflows.stages.catalogue.outputs import EventsOutput, RecurrenceOutput
from workflows.stages.catalogue.recurrence_settings import RecurrenceSettings
from workflows.stages.catalogue.recurrence_tables import (
    bins_table,
    cells_table,
    completeness_table,
    outlines_table,
    region_table,
    zone_bins_table,
    zones_table,
)
from workflows.storage.archive import Archive
from workflows.storage.label import is_simulated, labelled

_EVENT_COLUMNS = [
    "event_id", "time", "latitude", "longitude", "depth_km", "magnitude", "magnitude_type",
]  # fmt: skip
_SECOND, _DAY = np.timedelta64(1, "s"), np.timedelta64(1, "D")
_NOTABLE_SHARE = 0.1  # about the error of a rate from a hundred events
_MOSTLY = 0.8  # of a long catalogue, declustering seldom removes over two thirds


@dataclass(frozen=True, kw_only=True)
class RecurrenceStage(Stage):
    """Fits the given events, or else the located ones."""

    settings: RecurrenceSettings
    region: Region | None
    zones: tuple[Zone, ...] = ()
    events: pd.DataFrame | EventsOutput
    archive: ArchiveOutput | None = None  # that the events are from; it gives the time observed
    scale_is_given: bool = False  # whether the user chose the scale of duration magnitudes

    section = "catalogue"
    name = RecurrenceOutput.stage

    @property
    def output(self) -> RecurrenceOutput:
        return RecurrenceOutput(tuple(zone.name for zone in self.zones))

    @property
    def needs(self) -> tuple[str, ...]:
        links = (self.events, self.archive)
        return tuple(link.stage for link in links if isinstance(link, Output))

    def size(self) -> str:
        events = "the located events"
        if isinstance(self.events, pd.DataFrame):
            events = f"{len(self.events)} events"
        return events + (f" in {len(self.zones)} zones" if self.zones else "")

    def check(self) -> None:
        """Refuse given events that cannot be fitted, before anything is written."""
        if isinstance(self.events, pd.DataFrame):
            quick = replace(self, settings=self.settings.model_copy(update={"decluster": False}))
            with collected_cautions():
                events, _ = quick._counted(self.events)
                shocks = events[events["in_region"]]
                completeness = plain_completeness(self.settings, shocks, *self._span(self.events))
                self._tally(shocks, completeness, self.settings.observed_days).fit()

    def run(self, work: Work) -> None:
        catalogue = self.events
        if isinstance(catalogue, EventsOutput):
            catalogue = catalogue.table(work.results)
        archive = stored_archive(work.results) if self.archive else None
        simulated = is_simulated(catalogue)
        with located("[catalogue.recurrence]"):
            tables = self._tables(catalogue, archive)
        if isinstance(self.events, EventsOutput):
            self._caution_of_scales(tables["recurrence_events"]["magnitude_type"], simulated)
        for name, table in tables.items():
            work.write_table(name, labelled(table, simulated))

    def _caution_of_scales(self, types: pd.Series, simulated: bool) -> None:
        """Of the scale that most events are on, and of any notable share of doubtful ones."""
        by_codas = types.isin([DURATION, CODA_RATIO]).mean()
        # A simulated earthquake's duration magnitude is its Mw by design.
        if by_codas > _NOTABLE_SHARE and not (self.scale_is_given or simulated):
            caution(UNCALIBRATED_MAGNITUDES)
        elif by_codas > 1 / 2:
            caution(DURATION_MAGNITUDES)
        else:
            caution(AMPLITUDE_MAGNITUDES)

    def _tables(self, catalogue: pd.DataFrame, archive: Archive | None) -> dict[str, pd.DataFrame]:
        events, region = self._counted(catalogue)
        independent = events[events["main_shock"]]
        shocks = independent[independent["in_region"]]
        completeness, basis = chosen_completeness(
            self.settings, _found_anywhere(shocks, catalogue), *self._span(catalogue, archive)
        )
        observed_days = self._observed_days(completeness, archive)
        fit = self._tally(shocks, completeness, observed_days).fit()
        caution_if_weak(fit)
        _caution_of_gaps(catalogue, fit)
        if self.region and isinstance(self.events, pd.DataFrame):
            caution_if_uncovered(
                region, self.zones, independent["longitude"], independent["latitude"]
            )

        events["complete"] = completeness.holds(events["time"], events["magnitude"])
        fitted = events[events["main_shock"] & events["complete"]]
        inside = fitted[fitted["in_region"]]
        caution_if_coarse(inside["magnitude"], completeness.step)
        if observed_days is None:  # the breaks and the reach of a campaign are known
            caution_if_uneven(
                *(inside[key] for key in ("time", "magnitude", "longitude", "latitude"))
            )
            caution_of_holes(completeness, inside["time"], events["time"][events["in_region"]])
        smoothed = smooth_seismicity(
            region, inside["longitude"], inside["latitude"], bandwidth_km=self.settings.smoothing_km
        )
        tables = {
            "recurrence": region_table(fit, region, events[events["in_region"]], smoothed),
            "recurrence_bins": bins_table(fit),
            "recurrence_events": events,
            "recurrence_outlines": outlines_table(region, self.zones),
            "completeness": completeness_table(completeness, inside, basis),
            "smoothed_seismicity": cells_table(smoothed, fit),
        }
        if not self.zones:
            return tables
        tallies = {
            zone: self._tally(fitted[fitted["zone"] == zone.name], completeness, observed_days)
            for zone in self.zones
        }
        fits = fit_zones(tallies, regional=fit, region_area_km2=region.area_km2)
        tables["recurrence_zones"] = zones_table(fits, events)
        tables["recurrence_zone_bins"] = zone_bins_table(fits)
        return tables

    def _counted(self, catalogue: pd.DataFrame) -> tuple[pd.DataFrame, Region]:
        """A main shock outside the region has aftershocks inside, so declustering comes first."""
        events = catalogue.loc[catalogue["constrained"] & catalogue["magnitude"].notna()]
        events = events[_EVENT_COLUMNS].reset_index(drop=True)
        if events.empty:
            raise InputError("no event has both a constrained epicentre and a magnitude")
        if isinstance(self.events, pd.DataFrame) and len(events) < len(catalogue):
            caution(INCOMPLETE_EVENTS, count=len(catalogue) - len(events))
        if self.settings.max_depth_km is not None:
            is_deeper = events["depth_km"] > self.settings.max_depth_km
            if is_deeper.all():
                raise InputError("every event is deeper than max_depth_km; raise it")
            events = events[~is_deeper].reset_index(drop=True)
        places = events["longitude"], events["latitude"]
        region = self.region or Region.around(*places)
        if self.region is None:
            caution(AREA_OF_EPICENTRES)
        events["in_region"] = region.contains(*places)
        if not events["in_region"].any():
            raise InputError(
                "no event lies in the region; give its points as [longitude, latitude]"
            )
        if self.zones:
            names = np.array([*(zone.name for zone in self.zones), ""], object)
            events["zone"] = names[zone_of(self.zones, *places)]
        events["main_shock"] = True
        if self.settings.decluster:
            events["main_shock"] = main_shocks(events["time"], *places, events["magnitude"])
        if (removed := 1 - events["main_shock"].mean()) > _MOSTLY:
            caution(MOSTLY_DECLUSTERED, share=removed)
        return events, region

    def _span(
        self, catalogue: pd.DataFrame, archive: Archive | None = None
    ) -> tuple[np.datetime64, np.datetime64]:
        times = catalogue["time"].dropna().to_numpy()
        first, last = (archive.start, archive.end) if archive else (times.min(), times.max())
        start, end = np.array([self.settings.start or first, self.settings.end or last], "M8[us]")
        if start >= end:
            raise InputError("the catalogue must start before it ends; check start and end")
        return start, end

    def _observed_days(self, completeness: Completeness, archive: Archive | None) -> float | None:
        given = self.settings.observed_days
        if archive is None:
            return given
        recorded_days = _recorded_days(archive, completeness.edges[0], completeness.edges[-1])
        if given and given > (1 + _NOTABLE_SHARE) * recorded_days:
            caution(LONGER_THAN_RECORDED, observed_days=given, recorded_days=recorded_days)
        return given or recorded_days

    def _tally(
        self, shocks: pd.DataFrame, completeness: Completeness, observed_days: float | None
    ) -> Tally:
        return Tally.of(
            shocks["time"],
            shocks["magnitude"],
            completeness,
            observed_years=None if observed_days is None else observed_days / (YEAR / _DAY),
            max_magnitude=self.settings.upper_magnitude,
        )


def _found_anywhere(shocks: pd.DataFrame, catalogue: pd.DataFrame) -> pd.DataFrame:
    """Templates find small events only beside known ones, so these say nothing of completeness."""
    if FOUND_BY not in catalogue:
        return shocks
    matched = shocks["event_id"].isin(catalogue["event_id"][catalogue[FOUND_BY] == TEMPLATE])
    return shocks if matched.all() else shocks[~matched]


def _recorded_days(archive: Archive, start: np.datetime64, end: np.datetime64) -> float:
    """For how long enough stations to locate were recording, if breaks are spread evenly."""
    first, last = np.array([archive.start, archive.end], "M8[us]")
    share = (min(end, last) - max(start, first)) / (last - first)
    return float(share * archive.recorded_s(LEAST_STATIONS) * (_SECOND / _DAY))


def _caution_of_gaps(catalogue: pd.DataFrame, fit: RecurrenceFit) -> None:
    """Of events that are large enough to count, but have no place; and of those with no size."""
    large = catalogue[catalogue["magnitude"] >= fit.min_magnitude]
    if (lost := (~large["constrained"]).sum()) > _NOTABLE_SHARE * len(large):
        caution(UNPLACED_EVENTS, count=int(lost), total=len(large))
    firm = catalogue[catalogue["constrained"]]
    is_located = "coda_cut" in catalogue  # a given catalogue has been warned of already
    if is_located and (unsized := firm["magnitude"].isna().sum()) > _NOTABLE_SHARE * len(firm):
        caution(UNSIZED_EVENTS, count=int(unsized), total=len(firm))
