"""From a catalogue to the Gutenberg-Richter law of its region."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hazard import InputError
from hazard._cautions import caution, collected_cautions
from hazard._errors import located
from hazard.monitoring.events._locator import LEAST_STATIONS
from hazard.sources.catalogue import (
    RecurrenceFit,
    Region,
    completeness_magnitude,
    fit_recurrence,
    main_shocks,
)
from hazard.sources.catalogue._recurrence import YEAR
from workflows.stages._stage import Stage
from workflows.stages._work import Work
from workflows.study._catalogue import RecurrenceSettings

if TYPE_CHECKING:
    from workflows.report._content import Language, Section
    from workflows.storage._results import Results
    from workflows.storage.archive import Archive

_EVENT_COLUMNS = [
    "event_id", "time", "latitude", "longitude", "depth_km", "magnitude", "magnitude_type",
]  # fmt: skip
_SECOND, _DAY = np.timedelta64(1, "s"), np.timedelta64(1, "D")
_NOTABLE_SHARE = 0.1
_MOSTLY = 0.8


@dataclass(frozen=True)
class RecurrenceStage(Stage):
    """Fits the given events, or else the located ones."""

    settings: RecurrenceSettings
    region: Region | None = None
    events: pd.DataFrame | None = None
    from_archive: bool = False
    simulated: bool = False

    name = "recurrence"

    @property
    def needs(self) -> tuple[str, ...]:
        return ("locate",) if self.events is None else ()

    def size(self) -> str:
        return "the located events" if self.events is None else f"{len(self.events)} events"

    def check(self) -> None:
        """Refuse given events that cannot be fitted, before anything is written."""
        if self.events is not None:
            quick = replace(self, settings=self.settings.model_copy(update={"decluster": False}))
            with collected_cautions():
                quick._fit(quick._counted(self.events)[0], self.events, None)

    def run(self, work: Work) -> None:
        catalogue = work.results.table("events") if self.events is None else self.events
        archive = None
        if self.from_archive:
            from workflows.stages._archive import stored_archive

            archive = stored_archive(work.results)
        with located("[catalogue.recurrence]"):
            events, region = self._counted(catalogue)
            fit = self._fit(events, catalogue, archive)
        _caution_of_gaps(catalogue, fit)
        if self.events is None:
            caution("the recurrence is of duration magnitudes, which are taken as Mw")
        work.write_table("recurrence", _summary(fit, region))
        work.write_table("recurrence_bins", _bins(fit))
        work.write_table("recurrence_events", events)

    def report(self, results: "Results", say: "Language") -> "Section":
        from workflows.report.sections._recurrence import section

        return section(self, results, say)

    def _counted(self, catalogue: pd.DataFrame) -> tuple[pd.DataFrame, Region]:
        """A main shock outside the region has aftershocks inside, so declustering comes first."""
        events = catalogue.loc[catalogue["constrained"] & catalogue["magnitude"].notna()]
        events = events[_EVENT_COLUMNS].reset_index(drop=True)
        if events.empty:
            raise InputError("no event has both a constrained epicentre and a magnitude")
        if self.events is not None and len(events) < len(catalogue):
            caution(f"{len(catalogue) - len(events)} events lack an epicentre or a magnitude")
        places = events["longitude"], events["latitude"]
        region = self.region or Region.around(*places)
        if self.region is None:
            caution("with no outline or radius_km, the area is that which the epicentres span")
        events["in_region"] = region.contains(*places)
        if not events["in_region"].any():
            raise InputError(
                "no event lies in the region; give its points as [longitude, latitude]"
            )
        events["main_shock"] = True
        if self.settings.decluster:
            events["main_shock"] = main_shocks(events["time"], *places, events["magnitude"])
        if (removed := 1 - events["main_shock"].mean()) > _MOSTLY:
            caution(
                f"declustering removed {removed:.0%} of the events; "
                "its windows are too wide for a short campaign, where decluster = false may suit"
            )
        return events, region

    def _fit(
        self, events: pd.DataFrame, catalogue: pd.DataFrame, archive: "Archive | None"
    ) -> RecurrenceFit:
        settings = self.settings
        events = events[events["main_shock"] & events["in_region"]]
        times = catalogue["time"].to_numpy() if archive is None else (archive.start, archive.end)
        start, end = np.array([settings.start or min(times), settings.end or max(times)], "M8[us]")
        if start >= end:
            raise InputError("the catalogue must start before it ends; check start and end")
        periods = [(np.datetime64(each.since, "us"), each.magnitude) for each in settings.complete]
        if not periods:
            threshold = settings.completeness_magnitude
            if threshold is None:
                magnitudes = events["magnitude"][events["time"].between(start, end)]
                threshold = completeness_magnitude(magnitudes, settings.magnitude_step)
            periods = [(start, threshold)]

        observed_days = settings.observed_days
        if archive is not None:
            recorded_days = _recorded_days(archive, min(periods)[0], end)
            observed_days = observed_days or recorded_days
            if observed_days > (1 + _NOTABLE_SHARE) * recorded_days:
                caution(
                    f"rates are counted over observed_days = {observed_days:g}, "
                    f"but the archive holds only {recorded_days:.3g}"
                )
        return fit_recurrence(
            events["time"],
            events["magnitude"],
            periods,
            end,
            settings.magnitude_step,
            None if observed_days is None else observed_days / (YEAR / _DAY),
            np.inf if settings.max_magnitude is None else settings.max_magnitude,
        )


def _recorded_days(archive: "Archive", start: np.datetime64, end: np.datetime64) -> float:
    """For how long enough stations to locate were recording, if breaks are spread evenly."""
    first, last = np.array([archive.start, archive.end], "M8[us]")
    share = (min(end, last) - max(start, first)) / (last - first)
    return float(share * archive.recorded_s(LEAST_STATIONS) * (_SECOND / _DAY))


def _caution_of_gaps(catalogue: pd.DataFrame, fit: RecurrenceFit) -> None:
    """Of events that are large enough to count, but have no place or no whole coda."""
    large = catalogue[catalogue["magnitude"] >= fit.min_magnitude]
    if (lost := (~large["constrained"]).sum()) > _NOTABLE_SHARE * len(large):
        caution(
            f"{lost} of the {len(large)} events above the completeness have no constrained "
            "epicentre and are not counted, so the rate may be too low"
        )
    if "coda_cut" in large and (cut := large["coda_cut"].sum()) > _NOTABLE_SHARE * len(large):
        caution(
            f"{cut} of the {len(large)} magnitudes above the completeness come from a cut coda "
            "and are too low, so the b-value may be too high"
        )


def _summary(fit: RecurrenceFit, region: Region) -> pd.DataFrame:
    row = {
        "a_value": fit.a_value,
        "b_value": fit.b_value,
        "b_error": fit.b_error,
        "area_km2": region.area_km2,
        "min_magnitude": fit.min_magnitude,
        "annual_rate": fit.annual_rate,
        "annual_rate_error": fit.annual_rate_error,
        "pivot_magnitude": fit.pivot_magnitude,
        "lg_rate_error": float(fit.lg_rate_error(fit.pivot_magnitude)),
        "n_events": fit.n_events,
        "years": fit.years.max(),
        "largest_magnitude": fit.largest_magnitude,
    }
    return pd.DataFrame([row])


def _bins(fit: RecurrenceFit) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "magnitude": fit.magnitudes,
            "n_events": fit.counts,
            "years": fit.years,
            "observed_annual_rate": fit.observed_rates,
            "fitted_annual_rate": fit.rate_above(fit.magnitudes),
            "lg_rate_error": fit.lg_rate_error(fit.magnitudes),
        }
    )
