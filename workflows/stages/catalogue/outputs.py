"""What later sections may know of the located earthquakes and of their recurrence."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hazard._units import Floats
from hazard.formats.geojson.features import Feature
from hazard.monitoring.events.kinds import LOCAL, SET_ASIDE
from hazard.sources.polygon import Polygon
from workflows.engine.stage import Output
from workflows.storage.label import SIMULATED, is_simulated
from workflows.storage.results import Results

PICKED = "picked_"
"""What the names of location's tables start with, where templates then add to the catalogue."""


@dataclass(frozen=True, kw_only=True)
class LocatedEvent:
    """An earthquake of the catalogue. What its picks do not give is NaN."""

    event_id: str
    time: np.datetime64  # of the origin
    longitude: float
    latitude: float
    depth_km: float
    magnitude: float
    magnitude_type: str  # such as "ML" or "Md"; it is seldom a moment magnitude
    constrained: bool  # whether the picks hold the hypocentre within `max_error_km`
    p_onsets: Mapping[str, np.datetime64]  # by station
    simulated: bool


@dataclass(frozen=True)
class EventsOutput(Output):
    """The earthquakes that the study locates. One that is given ready `events` has none."""

    stage: str = "locate"  # the last that adds to the catalogue

    sections = ("catalogue",)

    def table(self, results: Results) -> pd.DataFrame:
        """A row for each local earthquake, with the columns of `read_catalogue`, and more.

        Events of unknown kind have rows too, to show what may be lost. None is constrained.
        """
        events = _located(results, "events")
        if "kind" not in events:  # stored before events had kinds
            return events.assign(kind=LOCAL)
        return events[~events["kind"].isin(SET_ASIDE)].reset_index(drop=True)

    def events(self, results: Results) -> list[LocatedEvent]:
        """Every local earthquake, in the order of the table."""
        table, arrivals = self.table(results), _located(results, "arrivals")
        p_onsets: dict[str, dict[str, np.datetime64]] = defaultdict(dict)
        for pick in arrivals[arrivals["phase"] == "P"].to_dict("records"):
            p_onsets[pick["event_id"]].setdefault(pick["station"], pick["time"].to_datetime64())
        simulated = is_simulated(table)
        return [
            LocatedEvent(
                event_id=row["event_id"],
                time=row["time"].to_datetime64(),
                longitude=row["longitude"],
                latitude=row["latitude"],
                depth_km=row["depth_km"],
                magnitude=row["magnitude"],
                magnitude_type=row["magnitude_type"],
                constrained=row["constrained"],
                p_onsets=p_onsets[row["event_id"]],
                simulated=simulated,
            )
            for row in table[table["kind"] == LOCAL].to_dict("records")
        ]


def _located(results: Results, name: str) -> pd.DataFrame:
    """A stage that needs location alone sees the picked events, without those of templates."""
    is_early = name not in results.table_names and PICKED + name in results.table_names
    return results.table(PICKED + name if is_early else name)


@dataclass(frozen=True, kw_only=True)
class RecurrenceLaw:
    """lg N = a - b M, where N is the annual number of magnitude M or more in the whole area.

    Errors are standard errors. Those of b and of the rate at the pivot are independent, so a
    branch of b turns the line about the pivot.
    """

    a_value: float
    b_value: float
    b_error: float
    pivot_magnitude: float
    lg_rate_error: float  # of lg N at the pivot
    area_km2: float
    n_events: int  # that were counted
    largest_magnitude: float  # that was counted, in the region if the zone has none
    largest_observed: float  # likewise, but at any time, complete or not
    depths_km: tuple[float, ...]  # of hypocentres, equally likely; empty if too few are known
    simulated: bool


@dataclass(frozen=True, kw_only=True)
class RecurrenceZone:
    """A zone of `[catalogue.recurrence] zones`. No event is counted in two."""

    name: str
    polygons: tuple[Polygon, ...]
    law: RecurrenceLaw  # of all its polygons together


@dataclass(frozen=True, eq=False, kw_only=True)
class SmoothedSeismicity:
    """Cells that cover the region, and how its law's rate is shared among them."""

    longitudes: Floats  # of the centroids, from -180 to 180
    latitudes: Floats
    shares: Floats  # each is above 0, and they sum to 1
    areas_km2: Floats  # a whole cell is square; one on the border is cut


@dataclass(frozen=True)
class RecurrenceOutput(Output):
    """The Gutenberg-Richter laws of the catalogue's region and of its zones."""

    zone_names: tuple[str, ...] = ()

    sections = ("catalogue",)
    stage = "recurrence"

    def law(self, results: Results) -> RecurrenceLaw:
        """The law of the whole region."""
        (row,) = results.table("recurrence").to_dict("records")
        return _law(row)

    def outline(self, results: Results) -> tuple[Polygon, ...]:
        """The whole region. It has several polygons if it is made of zones that lie apart."""
        corners = results.table("recurrence_outlines")
        return _polygons(corners[corners["zone_number"] == 0])

    def zones(self, results: Results) -> list[RecurrenceZone]:
        """The zones in the order of their file, if the study has any."""
        corners = results.table("recurrence_outlines")
        if not corners["zone_number"].any():
            return []
        region = self.law(results)
        return [
            RecurrenceZone(
                name=row["zone"],
                polygons=_polygons(corners[corners["zone_number"] == row["zone_number"]]),
                law=_law(row, region),
            )
            for row in results.table("recurrence_zones").to_dict("records")
        ]

    def unzoned_share(self, results: Results) -> float:
        """The share of the region's counted main shocks that lie in none of the zones."""
        events = results.table("recurrence_events")
        zones = events["zone"][events["in_region"] & events["main_shock"] & events["complete"]]
        return float((zones.fillna("") == "").mean())

    def smoothed(self, results: Results) -> SmoothedSeismicity:
        """Where in the region the complete main shocks say that its earthquakes happen."""
        cells = results.table("smoothed_seismicity")
        return SmoothedSeismicity(
            longitudes=cells["longitude"].to_numpy(),
            latitudes=cells["latitude"].to_numpy(),
            shares=cells["share"].to_numpy() / cells["share"].sum(),
            areas_km2=cells["area_km2"].to_numpy(),
        )


DEPTH_QUANTILES = {"shallow_depth_km": 1 / 6, "median_depth_km": 1 / 2, "deep_depth_km": 5 / 6}
"""The middles of the three thirds of the hypocentres."""


def _law(row: Mapping[Any, Any], region: RecurrenceLaw | None = None) -> RecurrenceLaw:
    """What a zone's own events do not give is the region's."""
    depths_km = tuple(row[name] for name in DEPTH_QUANTILES if pd.notna(row.get(name)))
    largest, observed = row["largest_magnitude"], row["largest_observed"]
    if region and pd.isna(largest):
        largest, observed = region.largest_magnitude, region.largest_observed
    return RecurrenceLaw(
        a_value=row["a_value"],
        b_value=row["b_value"],
        b_error=row["b_error"],
        pivot_magnitude=row["pivot_magnitude"],
        lg_rate_error=row["lg_rate_error"],
        area_km2=row["area_km2"],
        n_events=row["n_events"],
        largest_magnitude=largest,
        largest_observed=observed,
        depths_km=region.depths_km if region and not depths_km else depths_km,
        simulated=bool(row.get(SIMULATED)),
    )


def _polygons(corners: pd.DataFrame) -> tuple[Polygon, ...]:
    parts = [
        [ring[["longitude", "latitude"]].to_numpy() for _, ring in part.groupby("ring")]
        for _, part in corners.groupby("part")
    ]
    return tuple(Feature("", "MultiPolygon", parts, {}).polygons())
