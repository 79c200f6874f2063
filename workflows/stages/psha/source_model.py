"""The stage "sources": the faults and the background as understood, against the catalogue."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hazard import geodesy
from hazard._cautions import caution, first_few
from hazard._units import Floats
from hazard.psha import Calculation, LogicTree
from hazard.psha.disaggregation import source_weights
from hazard.psha.sharing import Background, magnitude_limits
from hazard.psha.source_rates import Count, rates_above
from hazard.sources import FaultSource, GutenbergRichter, Polygon, traces
from hazard.sources.fault_cautions import NOTES, REASONS
from hazard.sources.mapped import LeftOut, MappedFault
from hazard.sources.recurrence import Density
from hazard.sources.sources import Source, members_of, recurrences_of
from workflows.engine.work import Work
from workflows.stages.catalogue.outputs import RecurrenceOutput
from workflows.stages.psha.base import SourceStage
from workflows.stages.psha.source_cautions import (
    NO_BACKGROUND,
    RATES_FAR_APART,
    SOURCES_DO_NOT_SHARE,
    SOURCES_GIVE_WAY,
)
from workflows.stages.psha.source_doubts import (
    caution_if_exceeded,
    caution_if_starved,
    caution_of_cover,
    caution_of_overlaps,
)
from workflows.storage.label import labelled
from workflows.storage.results import Results

_EVERY_MAGNITUDE = np.array([-1.0])
_SHARING = Background | FaultSource
_COMPARED_EVERY = 0.5  # in magnitude


@dataclass(frozen=True, kw_only=True)
class SourceModelStage(SourceStage):
    """Lists the sources that were made from mapped faults and from the catalogue."""

    faults: tuple[MappedFault, ...]
    left_out: tuple[LeftOut, ...]
    out_of_reach: int
    has_catalogue: bool

    name = "sources"

    @property
    def needs(self) -> tuple[str, ...]:
        return tuple(
            dict.fromkeys([*super().needs, *[RecurrenceOutput.stage] * self.has_catalogue])
        )

    def size(self) -> str:
        counts = f"{len(self.left_out)} left out, {self.out_of_reach} out of reach"
        faults = f"{len(self.faults)} mapped faults ({counts})"
        has_faults = self.faults or self.left_out or self.out_of_reach
        parts = [faults] * bool(has_faults) + ["a background"] * bool(
            self.sharing.fitted_backgrounds
        )
        return " and ".join(parts)

    def is_simulated(self, results: Results) -> bool:
        return self.has_catalogue and RecurrenceOutput().law(results).simulated

    def run(self, work: Work) -> None:
        whole, shared = self.settled(work.results), self.linked(work.results)
        tables = {
            "backgrounds": self._backgrounds(whole, shared),
            "source_rates": _comparison(shared, work.results) if self.has_catalogue else None,
        }
        if self.faults:
            work.write_table("faults", _faults_table(self.faults, shared.tree))
        if self.left_out:
            work.write_table("faults_left_out", _left_out_table(self.left_out))
        for name, table in tables.items():
            if table is not None and not table.empty:
                work.write_table(name, labelled(table, self.is_simulated(work.results)))
        if self.has_catalogue:
            caution_if_exceeded(shared.tree, RecurrenceOutput().law(work.results).largest_observed)
        apart = {s.name for s, _ in shared.tree.sources() if not isinstance(s, _SHARING)}
        if apart and (self.faults or self.sharing.fitted_backgrounds):
            caution(SOURCES_DO_NOT_SHARE, names=first_few(sorted(apart)))
        caution_if_starved(whole, shared.tree, self.sharing, self.sites)
        if fitted := self.sharing.fitted_backgrounds:
            caution_of_cover(shared.tree, fitted, self.sites)
            caution_of_overlaps(shared.tree, fitted)
        elif all(isinstance(source, FaultSource) for source, _ in shared.tree.sources()):
            caution(NO_BACKGROUND)

    def _backgrounds(self, whole: Calculation, shared: Calculation) -> pd.DataFrame:
        """The fitted ones, and any other source that has given way to a fault."""
        rows, fitted = [], self.sharing.fitted_backgrounds
        pairs: dict[tuple[Background, Source], float] = defaultdict(float)
        for (before, weight), (after, _) in zip(
            whole.tree.sources(), shared.tree.sources(), strict=True
        ):
            if isinstance(before, Background) and (before.name in fitted or before != after):
                pairs[before, after] += weight
        for (before, after), weight in pairs.items():
            law, style = recurrences_of(before)[0], before.style
            lows, highs = zip(*map(magnitude_limits, recurrences_of(before)), strict=True)
            a_value = law.a_value if isinstance(law, GutenbergRichter) else np.nan
            all_rate, kept = (
                rates_above(source, _EVERY_MAGNITUDE, whole.steps).item()
                for source in (before, after)
            )
            rows.append(
                {
                    "source": before.name,
                    "weight": weight,
                    "a_value": a_value if len(lows) == 1 else np.nan,
                    "b_value": getattr(law, "b_value", np.nan),
                    "min_magnitude": min(lows),
                    "max_magnitude": max(highs),
                    "depths_km": " ".join(f"{depth_km:.3g}" for depth_km in style.depths_km),
                    "upper_depth_km": style.upper_depth_km,
                    "lower_depth_km": style.lower_depth_km,
                    "dip_deg": max(style.planes, key=lambda plane: plane.weight).dip_deg,
                    "rake_deg": style.rake_deg,
                    "annual_rate": kept,
                    "annual_rate_left_to_faults": round(max(all_rate - kept, 0.0), 12),
                }
            )
        if written := sorted({row["source"] for row in rows} - fitted):
            caution(SOURCES_GIVE_WAY, names=first_few(written), km=self.sharing.buffer_km)
        return pd.DataFrame(rows)


def _faults_table(faults: Sequence[MappedFault], tree: LogicTree) -> pd.DataFrame:
    laws = defaultdict(list)
    for source, weight in tree.sources():
        if isinstance(source, FaultSource) and isinstance(law := source.recurrence, Density):
            laws[source.name, source.surface].append((law, weight))
    rows = []
    for fault in faults:
        record, surface = fault.record, fault.surface
        versions, weights = zip(*laws[record.name, surface], strict=True)
        start = max(law.min_magnitude for law in versions)  # source models may differ in it
        rates = [law.rates_between(np.array([start, law.max_magnitude])).item() for law in versions]
        annual_rate = np.average(rates, weights=weights if any(weights) else None)
        strike_deg = geodesy.azimuth_deg(*geodesy.vectors([surface.trace[0], surface.trace[-1]]))
        rows.append(
            {
                "source": record.name,
                "catalogue": record.catalogue,
                "slip_type": record.slip_type,
                "length_km": traces.length_km(surface.trace),
                "dip_deg": surface.dip_deg,
                "dip_azimuth_deg": float(strike_deg + 90) % 360,
                "upper_depth_km": surface.upper_depth_km,
                "lower_depth_km": surface.lower_depth_km,
                "area_km2": fault.area_km2,
                "given_rake_deg": record.rake_deg.central,
                "rake_deg": fault.rake_deg,
                "slip_rate_mm_yr": fault.slip_mm_yr.preferred,
                "least_slip_rate_mm_yr": fault.slip_mm_yr.least,
                "most_slip_rate_mm_yr": fault.slip_mm_yr.most,
                "min_magnitude": start,
                "max_magnitude": fault.max_magnitude,
                "annual_rate": annual_rate,
                "recurrence_yr": 1 / annual_rate,
                "notes": "; ".join(NOTES[note].english for note in fault.notes),
            }
        )
    return pd.DataFrame(rows)


def _left_out_table(left_out: Sequence[LeftOut]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "source": each.record.name,
            "catalogue": each.record.catalogue,
            "slip_type": each.record.slip_type,
            "reason": REASONS[each.reason].english,
        }
        for each in left_out
    )


def _comparison(calculation: Calculation, results: Results) -> pd.DataFrame:
    """The mean rates above each edge of the catalogue's bins, in its region, and the counts."""
    bins, region = results.table("recurrence_bins"), RecurrenceOutput().outline(results)
    first, second = bins["magnitude"][:2]  # the lower edges of bins
    step = second - first
    laws = [law for source in source_weights(calculation.tree) for law in recurrences_of(source)]
    lows, highs = zip(*map(magnitude_limits, laws), strict=True)
    count = max(len(bins), int((max(highs) - first) / step) + 1)
    edges = (first + step * np.arange(count)).round(6)
    beyond = (0, count - len(bins))
    counts = np.pad(bins["n_events"].to_numpy(), beyond)
    years = np.pad(bins["years"].to_numpy(), beyond, mode="edge")
    faults, others = _mean_rates(calculation, edges, region)

    def above(values: Floats) -> Floats:
        return np.cumsum(values[::-1])[::-1]

    table = pd.DataFrame(
        {
            "magnitude": edges,
            "annual_rate": faults + others,
            "fault_annual_rate": faults,
            "background_annual_rate": others,
            "observed_annual_rate": above(counts / years),
            "n_events": above(counts),
            "expected_events": above(np.abs(np.diff(faults + others, append=0)) * years),
        }
    )
    table = table[table["magnitude"] >= min(lows) - 1e-6].reset_index(drop=True)
    _caution_of_misfit(table.iloc[:: max(round(_COMPARED_EVERY / step), 1)])
    return table


def _mean_rates(calculation: Calculation, edges: Floats, region: Sequence[Polygon]) -> Floats:
    """Those of faults and listed ruptures, and those of all other sources."""
    rates = np.zeros((2, len(edges)))
    for source, weight in source_weights(calculation.tree).items():
        own = weight * rates_above(source, edges, calculation.steps, region)
        rates[int(any(isinstance(each, Background) for each in members_of(source)))] += own
    return rates


def _caution_of_misfit(rows: pd.DataFrame) -> None:
    """At the largest magnitude that shows one."""
    for row in rows.iloc[::-1].to_dict("records"):
        count = Count(int(row["n_events"]), row["expected_events"])
        if count.is_far_apart:
            caution(
                RATES_FAR_APART,
                magnitude=row["magnitude"],
                observed=count.observed,
                expected=count.expected,
            )
            return
