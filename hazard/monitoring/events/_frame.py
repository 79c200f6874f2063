"""From the rows of an event's picks to a `Problem`, and from its frame back to the globe."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hazard._checks import require_positive
from hazard._units import Floats, Integers
from hazard.geodesy import vectors, wgs84
from hazard.monitoring import Station
from hazard.monitoring.events._problem import UNKNOWNS, Problem
from hazard.monitoring.events._search import KM_PER_S_OF_S_MINUS_P
from hazard.monitoring.events._velocity import VelocityModel
from hazard.monitoring.events.screening import station_rows

Columns = dict[str, NDArray]

LEAST_STATIONS = 3
STATION_COLUMNS = ["latitude", "longitude", "elevation_m", "p_delay_s", "s_delay_s", "station_row"]
DEEPEST_EARTHQUAKE_KM = 700.0
# With no limit given, a hypocentre may lie as deep as the largest of these:
_ALWAYS_ALLOWED_KM, _TIMES_THE_STATIONS_SPREAD, _TIMES_THE_S_MINUS_P_RANGE = 100.0, 2.0, 1.5
_SECOND = np.timedelta64(1, "s")


def columns_of(picks: pd.DataFrame, stations: Sequence[Station]) -> Columns:
    """Screened picks as arrays, with their stations' places and delays. Faulty ones are unused."""
    rows = station_rows(stations)
    network = pd.DataFrame([stations[row] for row in rows.values()], index=list(rows))
    network = network.assign(station_row=rows.values())[STATION_COLUMNS].astype(float)
    picks = picks.drop(columns=STATION_COLUMNS, errors="ignore").join(network, on="station")
    require_positive(uncertainty_s=picks["uncertainty_s"].to_numpy(float))
    picks["use"] &= picks["fault"] == ""
    return {name: picks[name].to_numpy(copy=True) for name in picks}


def by_event(columns: Columns) -> Iterator[tuple[Integers, Columns]]:
    """Each event's rows, and a copy of them."""
    for rows in (
        pd.Series(columns["event_id"]).groupby(columns["event_id"], sort=False).indices.values()
    ):
        yield rows, {name: values[rows] for name, values in columns.items()}


def can_be_located(picks: Columns) -> bool:
    """Whether there are four picks from three places."""
    used = picks["use"]
    places = set(zip(picks["latitude"][used], picks["longitude"][used], strict=True))
    return bool(used.sum() >= UNKNOWNS and len(places) >= LEAST_STATIONS)


def corrected_seconds(picks: Columns, reference: np.datetime64) -> Floats:
    """Pick times from a reference, less the stations' delays."""
    delays_s = np.where(picks["phase"] == "S", picks["s_delay_s"], picks["p_delay_s"])
    return (picks["time"] - reference) / _SECOND - delays_s


def bearings(longitude: float, latitude: float, picks: Columns) -> tuple[Floats, Floats]:
    """Azimuth in degrees and distance in km from a point to each pick's station."""
    ones = np.ones(len(picks["latitude"]))
    azimuths, _, metres = wgs84().inv(
        longitude * ones, latitude * ones, picks["longitude"], picks["latitude"]
    )
    return azimuths % 360, metres / 1000


@dataclass(frozen=True)
class Frame:
    """An equidistant map around the station of the first pick, with times from that pick."""

    longitude: float
    latitude: float
    time: np.datetime64

    @classmethod
    def of(cls, picks: Columns) -> "Frame":
        """The frame of an event."""
        first = np.flatnonzero(picks["use"])[picks["time"][picks["use"]].argmin()]
        return cls(picks["longitude"][first], picks["latitude"][first], picks["time"][first])

    def problem(
        self, picks: Columns, model: VelocityModel, depths_km: tuple[float, float | None]
    ) -> Problem:
        """All the picks in this frame; one at an unknown station has no place."""
        bearings_deg, offsets_km = bearings(self.longitude, self.latitude, picks)
        readings = [
            offsets_km * np.sin(np.radians(bearings_deg)),
            offsets_km * np.cos(np.radians(bearings_deg)),
            -picks["elevation_m"] / 1000,
            corrected_seconds(picks, self.time),
            picks["phase"] == "S",
        ]
        problem = Problem(
            origin=vectors((self.longitude, self.latitude)),
            tops_km=np.array(model.top_depth_km, float),
            speeds_km_s=np.array([model.vp_km_s, model.vs_km_s], float),
            readings=np.column_stack(readings),
            pick_errors_s=picks["uncertainty_s"].astype(float),
            stations=np.nan_to_num(picks["station_row"], nan=-1).astype(int),
            depth_range_km=(depths_km[0], depths_km[1] or DEEPEST_EARTHQUAKE_KM),
        )
        if depths_km[1]:
            return problem
        deepest_km = _deepest_km(problem.of(picks["use"]))
        return replace(problem, depth_range_km=(depths_km[0], deepest_km))

    def place(self, east_km: float, north_km: float) -> tuple[float, float, float]:
        """Longitude, latitude, and the turn in degrees that an azimuth there takes, modulo 180."""
        outward_deg = np.degrees(np.arctan2(east_km, north_km))
        longitude, latitude, back_deg = wgs84().fwd(
            self.longitude, self.latitude, outward_deg, 1000 * np.hypot(east_km, north_km)
        )
        return longitude, latitude, back_deg - outward_deg


def _deepest_km(problem: Problem) -> float:
    """As deep as the picks could show: S-P gives the range, and wide stations the curvature."""
    spread_km = np.hypot(*problem.readings[:, :2].T).max()
    range_km = KM_PER_S_OF_S_MINUS_P * problem.lags_s.max(initial=0)
    seen_km = max(_TIMES_THE_STATIONS_SPREAD * spread_km, _TIMES_THE_S_MINUS_P_RANGE * range_km)
    return float(min(max(seen_km, _ALWAYS_ALLOWED_KM), DEEPEST_EARTHQUAKE_KM))
