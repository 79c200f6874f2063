"""From a table of picks to tables of events and arrivals."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hazard._checks import require_non_negative, require_positive
from hazard._errors import InputError
from hazard.geodesy import wgs84
from hazard.monitoring import Station
from hazard.monitoring.events._geiger import UNKNOWNS, Problem, Solution, solve
from hazard.monitoring.events._quality import azimuthal_gap, quality_grade
from hazard.monitoring.events._velocity import VelocityModel
from hazard.monitoring.events.kinds import LOCAL, SET_ASIDE, UNKNOWN
from hazard.monitoring.events.magnitude import DurationScale, network_magnitude
from hazard.monitoring.events.screening import screen_picks, station_rows
from hazard.monitoring.events.wadati import wadati_fit

Columns = dict[str, NDArray]

LEAST_STATIONS = 3
_SECOND = np.timedelta64(1, "s")
_STATION_COLUMNS = ["latitude", "longitude", "elevation_m", "p_delay_s", "s_delay_s"]
_PICK_COLUMNS = [
    "event_id", "station", "phase", "time", "uncertainty_s", "use", "coda_s", "coda_cut",
]  # fmt: skip
_FOUND_FOR_PICKS = [
    "distance_km", "azimuth_deg", "residual_s", "weight", "wadati_residual_s", "magnitude",
]  # fmt: skip


@dataclass(frozen=True)
class LocatorSettings:
    """``model_error_s`` is the scatter of travel times that the layered model cannot explain.

    An event whose ellipse is longer than ``max_error_km`` is marked as not constrained.

    Parameters
    ----------
    max_depth_km
        No hypocentre is put deeper than this below sea level.
    duration_scale
        Turns the lengths of codas into magnitudes.
    """

    model_error_s: float | None = None
    max_depth_km: float | None = None
    max_error_km: float = 25.0
    duration_scale: DurationScale = field(default_factory=DurationScale)

    def __post_init__(self) -> None:
        if self.model_error_s is not None:
            require_non_negative(model_error_s=self.model_error_s)
        if self.max_depth_km is not None:
            require_positive(max_depth_km=self.max_depth_km)
        require_positive(max_error_km=self.max_error_km)


@dataclass
class _Event:
    """A row of the table of events, filled in step by step."""

    event_id: str
    time: np.datetime64
    latitude: float = np.nan
    longitude: float = np.nan
    depth_km: float = np.nan
    magnitude: float = np.nan
    magnitude_type: str = "Md"
    coda_cut: bool = False
    constrained: bool = False
    quality: str = "D"
    n_picks: int = 0
    n_stations: int = 0
    rms_s: float = np.nan
    gap_deg: float = np.nan
    nearest_km: float = np.nan
    ellipse_major_km: float = np.nan
    ellipse_minor_km: float = np.nan
    ellipse_azimuth_deg: float = np.nan
    depth_error_km: float = np.nan
    time_error_s: float = np.nan
    vp_vs: float = np.nan
    note: str = ""
    kind: str = UNKNOWN

    def remark(self, text: str) -> None:
        self.note = f"{self.note}; {text}" if self.note else text


def locate_events(
    picks: pd.DataFrame,
    stations: Sequence[Station],
    model: VelocityModel,
    settings: LocatorSettings | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Locate each event by Geiger's method; return the tables of events and of arrivals.

    ``picks`` has ``event_id, station, phase, time``, and may have ``uncertainty_s, coda_s,
    coda_cut, use``. Faulty picks are left out, with a caution. Every event gets a row: one
    that its picks do not constrain has ``constrained`` false and a ``note`` that says why. The
    ellipse is at 90 % confidence, and the errors of depth and time are standard errors.

    Parameters
    ----------
    picks
        A row for each onset, as `read_picks` gives. A phase is "P" or "S", and times are UTC.
    stations, model
        The stations that the picks name, and the layers under them.

    Returns
    -------
    events
        A row for each event: origin time, hypocentre, duration magnitude, errors and quality.
    arrivals
        The picks, each with its distance, azimuth, residual and final weight.
    """
    settings = settings or LocatorSettings()
    if "fault" not in picks:
        picks = screen_picks(picks, stations)
    given = picks.columns.difference(_STATION_COLUMNS, sort=False)
    picks = picks[given].join(_network(stations), on="station")
    require_positive(uncertainty_s=picks["uncertainty_s"].to_numpy(float))
    depths_km = depth_range_km(stations, settings)

    picks["use"] &= picks["fault"] == ""
    picks = picks.assign(**dict.fromkeys(_FOUND_FOR_PICKS, np.nan)).assign(weight=0.0)
    columns = {name: picks[name].to_numpy(copy=True) for name in picks}
    events = []
    for rows in picks.groupby("event_id", sort=False).indices.values():
        of_event = {name: values[rows] for name, values in columns.items()}
        events.append(vars(_event(of_event, model, depths_km, settings)))
        for name in _FOUND_FOR_PICKS:
            columns[name][rows] = of_event[name]

    blank = vars(_Event("", np.datetime64(0, "us")))
    arrivals = {name: columns[name] for name in (*_PICK_COLUMNS, *_FOUND_FOR_PICKS)}
    arrivals["note"] = columns["fault"]
    arrivals |= {name: columns[name] for name in given if name not in {*arrivals, "fault"}}
    return (
        pd.DataFrame([blank, *events]).iloc[1:].reset_index(drop=True),
        pd.DataFrame(arrivals),
    )


def depth_range_km(stations: Sequence[Station], settings: LocatorSettings) -> tuple[float, float]:
    """A hypocentre lies no higher than the highest station."""
    shallowest_km = -max(station.elevation_m for station in stations) / 1000
    deepest_km = settings.max_depth_km or 100.0
    if shallowest_km >= deepest_km:
        raise InputError("max_depth_km lies above the stations; it is counted from sea level")
    return shallowest_km, float(deepest_km)


def _network(stations: Sequence[Station]) -> pd.DataFrame:
    rows = station_rows(stations)
    table = pd.DataFrame([stations[row] for row in rows.values()], index=list(rows))
    return table[_STATION_COLUMNS].astype(float)


def _event(
    picks: Columns,
    model: VelocityModel,
    depths_km: tuple[float, float],
    settings: LocatorSettings,
) -> _Event:
    """Everything about one event. What is found about each pick is written into ``picks``."""
    used = picks["use"]
    times = picks["time"][used] if used.any() else picks["time"]
    event = _Event(picks["event_id"][0], times.min())
    event.n_picks, event.n_stations = int(used.sum()), len(set(picks["station"][used]))
    for fault in sorted(
        {f"{at}: {why}" for at, why in zip(picks["station"], picks["fault"], strict=True) if why}
    ):
        event.remark(fault)
    _check_wadati(event, picks)
    if picks["kind"][0] in SET_ASIDE:
        event.kind = picks["kind"][0]

    places = set(zip(picks["latitude"][used], picks["longitude"][used], strict=True))
    if event.kind in SET_ASIDE:
        event.remark("not located: no local earthquake; the time is the first pick's")
        return event
    if event.n_picks < UNKNOWNS or len(places) < LEAST_STATIONS:
        event.remark("not located: it takes 4 picks from 3 stations; the time is the first pick's")
    else:
        try:
            _locate(event, picks, model, depths_km, settings)
        except np.linalg.LinAlgError:
            event.remark("not located: the picks are degenerate; the time is the first pick's")

    timed = picks["coda_s"] > 0
    picks["magnitude"][timed] = settings.duration_scale.magnitude(
        picks["coda_s"][timed], picks["distance_km"][timed]
    )
    # A rejected onset is likely noise or another event, and then so is its coda.
    trusted = ~(used & (picks["weight"] == 0) & np.isfinite(picks["residual_s"]))
    event.magnitude, event.coda_cut = network_magnitude(
        picks["magnitude"][trusted], picks["coda_cut"][trusted]
    )
    return event


def _check_wadati(event: _Event, picks: Columns) -> None:
    rows = {
        (picks["station"][row], picks["phase"][row]): row for row in np.flatnonzero(picks["use"])
    }
    paired = [station for station, phase in rows if phase == "S" and (station, "P") in rows]
    p_rows, s_rows = ([rows[station, phase] for station in paired] for phase in "PS")
    seconds = _corrected_seconds(picks, event.time)
    if fit := wadati_fit(seconds[p_rows], seconds[s_rows]):
        event.vp_vs = fit.vp_vs
        picks["wadati_residual_s"][s_rows] = fit.residuals_s
        for station in picks["station"][s_rows][fit.suspect]:
            event.remark(f"{station}: S is off the Wadati line")


def _corrected_seconds(picks: Columns, reference: np.datetime64) -> NDArray:
    """Pick times from a reference, less the stations' delays."""
    delays_s = np.where(picks["phase"] == "S", picks["s_delay_s"], picks["p_delay_s"])
    return (picks["time"] - reference) / _SECOND - delays_s


def _locate(
    event: _Event,
    picks: Columns,
    model: VelocityModel,
    depths_km: tuple[float, float],
    settings: LocatorSettings,
) -> None:
    used = picks["use"]
    first = np.flatnonzero(used)[picks["time"][used].argmin()]
    centre = picks["longitude"][first], picks["latitude"][first]
    bearings_deg, offsets_km = _bearings(*centre, picks)
    readings = np.column_stack(
        [
            offsets_km * np.sin(np.radians(bearings_deg)),
            offsets_km * np.cos(np.radians(bearings_deg)),
            -picks["elevation_m"] / 1000,
            _corrected_seconds(picks, event.time),
            picks["phase"] == "S",
        ]
    )

    def problem(rows: NDArray) -> Problem:
        return Problem(
            np.array(model.top_depth_km, float),
            np.array([model.vp_km_s, model.vs_km_s], float),
            readings[rows],
            picks["uncertainty_s"][rows],
            0.1 if settings.model_error_s is None else settings.model_error_s,
            depths_km,
        )

    solution = solve(problem(used))
    east_km, north_km, event.depth_km, origin_s = solution.hypocentre
    outward_deg = np.degrees(np.arctan2(east_km, north_km))
    event.longitude, event.latitude, back_deg = wgs84().fwd(
        *centre, outward_deg, 1000 * np.hypot(east_km, north_km)
    )
    event.time += np.timedelta64(round(origin_s * 1e6), "us")
    event.ellipse_azimuth_deg = (solution.ellipse_azimuth_deg + back_deg - outward_deg) % 180

    known = np.isfinite(picks["latitude"])
    picks["azimuth_deg"], picks["distance_km"] = _bearings(event.longitude, event.latitude, picks)
    picks["residual_s"][known] = problem(known).system(solution.hypocentre)[:, -1]
    picks["weight"][used] = solution.weights
    _appraise(event, picks, solution, settings)


def _bearings(longitude: float, latitude: float, picks: Columns) -> tuple[NDArray, NDArray]:
    """Azimuth in degrees and distance in km from a point to each pick's station."""
    ones = np.ones(len(picks["latitude"]))
    azimuths, _, metres = wgs84().inv(
        longitude * ones, latitude * ones, picks["longitude"], picks["latitude"]
    )
    return azimuths % 360, metres / 1000


def _appraise(event: _Event, picks: Columns, solution: Solution, settings: LocatorSettings) -> None:
    kept = picks["weight"] > 0
    event.kind = LOCAL
    event.n_picks, event.n_stations = int(kept.sum()), len(set(picks["station"][kept]))
    event.rms_s = solution.rms_s
    event.gap_deg = azimuthal_gap(picks["azimuth_deg"][kept])
    event.nearest_km = picks["distance_km"][kept].min()
    event.ellipse_major_km, event.ellipse_minor_km = solution.ellipse_km
    event.depth_error_km, event.time_error_s = solution.standard_errors[2:]
    for row in np.flatnonzero(picks["use"] & ~kept):
        event.remark(f"{picks['station'][row]}: {picks['phase'][row]} rejected")
    if event.depth_km >= (settings.max_depth_km or 100.0):
        event.remark("depth held at max_depth_km")

    if not event.ellipse_major_km <= settings.max_error_km:
        event.remark(f"not constrained: the ellipse reaches beyond {settings.max_error_km:g} km")
    elif solution.rival_km:
        event.remark(f"not constrained: an epicentre {solution.rival_km:.1f} km away fits as well")
    else:
        event.constrained = True
        event.quality = quality_grade(
            rms_s=event.rms_s,
            epicentre_error_km=float(np.hypot(*solution.standard_errors[:2])),
            depth_error_km=event.depth_error_km,
            n_picks=event.n_picks,
            gap_deg=event.gap_deg,
            nearest_km=event.nearest_km,
            depth_km=event.depth_km,
        )
