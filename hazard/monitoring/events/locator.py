"""From a table of picks to tables of events and arrivals."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from hazard._checks import require_non_negative, require_positive
from hazard._errors import InputError
from hazard.monitoring import Station
from hazard.monitoring.events._event import Event, Verdict, is_at_the_top, verdict
from hazard.monitoring.events._frame import LEAST_STATIONS as LEAST_STATIONS
from hazard.monitoring.events._frame import (
    STATION_COLUMNS,
    Columns,
    Frame,
    bearings,
    by_event,
    can_be_located,
    columns_of,
    corrected_seconds,
)
from hazard.monitoring.events._geiger import Solution, solve
from hazard.monitoring.events._model_error import Hypotheses, ModelError
from hazard.monitoring.events._plane_wave import plane_wave
from hazard.monitoring.events._quality import azimuthal_gap, quality_grade
from hazard.monitoring.events._velocity import VelocityModel
from hazard.monitoring.events.kinds import AIR_GUN, DISTANT, SET_ASIDE, WHALE, reach_km
from hazard.monitoring.events.magnitude import DurationScale, network_magnitude
from hazard.monitoring.events.screening import screen_picks
from hazard.monitoring.events.wadati import wadati_fit

_PICK_COLUMNS = [
    "event_id", "station", "phase", "time", "uncertainty_s", "use", "coda_s", "coda_cut",
]  # fmt: skip
_FOUND_FOR_PICKS = [
    "distance_km", "azimuth_deg", "residual_s", "weight", "wadati_residual_s", "magnitude",
    "model_error_s",
]  # fmt: skip
_NO_EARTHQUAKE_HERE = "its picks are marked as no local earthquake's"


@dataclass(frozen=True)
class LocatorSettings:
    """How to locate. An event whose ellipse is longer than ``max_error_km`` is not constrained.

    Parameters
    ----------
    model_error_s
        The scatter of travel times that the layered model cannot explain, the same for every
        pick. By default the error follows from the residuals, and grows with travel time.
    max_depth_km
        No hypocentre is put deeper than this below sea level. By default the limit follows from
        each event's distances, between 100 and 700 km.
    duration_scale
        Turns the lengths of codas into magnitudes.
    fitted_error
        What `fit_model_error` has learnt from many events. Without it each event has only its
        own residuals to go by, and its ellipse is wider.
    """

    model_error_s: float | None = None
    max_depth_km: float | None = None
    max_error_km: float = 25.0
    duration_scale: DurationScale = field(default_factory=DurationScale)
    fitted_error: ModelError = field(default_factory=ModelError, repr=False)

    def __post_init__(self) -> None:
        if self.model_error_s is not None:
            require_non_negative(model_error_s=self.model_error_s)
        if self.max_depth_km is not None:
            require_positive(max_depth_km=self.max_depth_km)
        require_positive(max_error_km=self.max_error_km)


def locate_events(
    picks: pd.DataFrame,
    stations: Sequence[Station],
    model: VelocityModel,
    settings: LocatorSettings | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Locate each event by Geiger's method; return the tables of events and of arrivals.

    ``picks`` has ``event_id, station, phase, time``, and may have ``uncertainty_s, coda_s,
    coda_cut, use, kind``. Faulty picks are left out, with a caution. Every event gets a row: one
    that its picks do not constrain has ``constrained`` false and a ``note`` that says why. The
    ellipse is at 90 % confidence, and the errors of depth and time are standard errors. No event's
    result depends on the others.

    Parameters
    ----------
    picks
        A row for each onset, as `read_picks` gives. A phase is "P" or "S", and times are UTC.
    stations, model
        The stations that the picks name, and the layers under them.

    Returns
    -------
    events
        A row for each event: origin time, hypocentre, duration magnitude, errors, quality, kind.
    arrivals
        The picks, each with its distance, azimuth, residual, and a weight of 1 or 0 (rejected).
    """
    settings = settings or LocatorSettings()
    if "fault" not in picks:
        picks = screen_picks(picks, stations)
    columns = columns_of(picks, stations)
    columns |= {name: np.full(len(picks), np.nan) for name in _FOUND_FOR_PICKS}
    columns["weight"][:] = 0
    locator = _Locator(
        model=model,
        settings=settings,
        depths_km=depth_range_km(stations, settings),
        hypotheses=Hypotheses(settings.fitted_error, settings.model_error_s),
        reach_km=reach_km(stations),
    )
    events = []
    for rows, of_event in by_event(columns):
        events.append(vars(locator.event(of_event)))
        for name in _FOUND_FOR_PICKS:
            columns[name][rows] = of_event[name]

    blank = vars(Event("", np.datetime64(0, "us")))
    arrivals = {name: columns.pop(name) for name in (*_PICK_COLUMNS, *_FOUND_FOR_PICKS)}
    arrivals["note"] = columns.pop("fault")
    arrivals |= {name: columns[name] for name in columns if name not in {"note", *STATION_COLUMNS}}
    return pd.DataFrame([blank, *events]).iloc[1:].reset_index(drop=True), pd.DataFrame(arrivals)


def depth_range_km(
    stations: Sequence[Station], settings: LocatorSettings
) -> tuple[float, float | None]:
    """A hypocentre lies no higher than the highest station, and no deeper than any given limit."""
    shallowest_km = -max(station.elevation_m for station in stations) / 1000
    if settings.max_depth_km is None:
        return shallowest_km, None
    if shallowest_km >= settings.max_depth_km:
        raise InputError("max_depth_km lies above the stations; it is counted from sea level")
    return shallowest_km, float(settings.max_depth_km)


@dataclass(frozen=True, kw_only=True)
class _Locator:
    """What all events share."""

    model: VelocityModel
    settings: LocatorSettings
    depths_km: tuple[float, float | None]
    hypotheses: Hypotheses
    reach_km: float

    def event(self, picks: Columns) -> Event:
        """Everything about one event. What is found about each pick is written into ``picks``."""
        used, stated_kind = picks["use"], picks["kind"][0]
        times = picks["time"][used] if used.any() else picks["time"]
        event = Event(picks["event_id"][0], times.min())
        event.n_picks, event.n_stations = int(used.sum()), len(set(picks["station"][used]))
        faults = zip(picks["station"], picks["fault"], strict=True)
        for fault in sorted({f"{at}: {why}" for at, why in faults if why}):
            event.remark(fault)
        _check_wadati(event, picks)

        if stated_kind in (AIR_GUN, WHALE):
            _leave_unplaced(event, _NO_EARTHQUAKE_HERE)
        elif not can_be_located(picks):
            _leave_unplaced(event, "it takes 4 picks from 3 stations")
        else:
            try:
                self._locate(event, picks)
            except np.linalg.LinAlgError:
                _leave_unplaced(event, "the picks are degenerate")
        if stated_kind in SET_ASIDE:
            event.kind = stated_kind
        if event.kind not in SET_ASIDE or np.isfinite(event.latitude):
            _measure_duration_magnitude(event, picks, self.settings.duration_scale)
        return event

    def _locate(self, event: Event, picks: Columns) -> None:
        used, frame = picks["use"], Frame.of(picks)
        of_all = frame.problem(picks, self.model, self.depths_km)
        problem = of_all.of(used)
        solution = solve(problem, self.hypotheses)
        east_km, north_km, depth_km, origin_s = solution.hypocentre
        longitude, latitude, turn_deg = frame.place(east_km, north_km)
        azimuths_deg, distances_km = bearings(longitude, latitude, picks)
        found = verdict(
            problem,
            solution,
            plane_wave(problem, solution, self.hypotheses),
            nearest_km=distances_km[used].min(),
            reach_km=self.reach_km,
            max_error_km=self.settings.max_error_km,
            error_is_given=self.settings.model_error_s is not None,
        )
        if picks["kind"][0] == DISTANT and found.kind != DISTANT:
            found = Verdict(DISTANT, _NO_EARTHQUAKE_HERE, is_placed=False)
        event.kind = found.kind
        if not found.is_placed:
            _leave_unplaced(event, found.doubt)
            return

        event.longitude, event.latitude, event.depth_km = longitude, latitude, depth_km
        event.time = frame.time + np.timedelta64(round(origin_s * 1e6), "us")
        event.ellipse_azimuth_deg = (solution.ellipse_azimuth_deg + turn_deg) % 180
        known = np.isfinite(distances_km)
        picks["azimuth_deg"], picks["distance_km"] = azimuths_deg, distances_km
        picks["residual_s"][known] = of_all.of(known).system(solution.hypocentre)[:, -1]
        picks["weight"][used], picks["model_error_s"][used] = solution.kept, solution.model_errors_s
        _appraise(event, picks, solution, found)
        if is_at_the_top(problem, solution):
            event.remark("depth held at the highest station")


def _leave_unplaced(event: Event, reason: str) -> None:
    event.remark(f"not located: {reason}; the time is the first pick's")


def _measure_duration_magnitude(event: Event, picks: Columns, scale: DurationScale) -> None:
    timed = picks["coda_s"] > 0
    picks["magnitude"][timed] = scale.magnitude(picks["coda_s"][timed], picks["distance_km"][timed])
    # A rejected onset is likely noise or another event, and then so is its coda.
    trusted = ~(picks["use"] & (picks["weight"] == 0) & np.isfinite(picks["residual_s"]))
    event.magnitude, event.coda_cut = network_magnitude(
        picks["magnitude"][trusted], picks["coda_cut"][trusted]
    )


def _check_wadati(event: Event, picks: Columns) -> None:
    rows = {
        (picks["station"][row], picks["phase"][row]): row for row in np.flatnonzero(picks["use"])
    }
    paired = [station for station, phase in rows if phase == "S" and (station, "P") in rows]
    p_rows, s_rows = ([rows[station, phase] for station in paired] for phase in "PS")
    seconds = corrected_seconds(picks, event.time)
    if fit := wadati_fit(seconds[p_rows], seconds[s_rows]):
        event.vp_vs = fit.vp_vs
        picks["wadati_residual_s"][s_rows] = fit.residuals_s
        for station in picks["station"][s_rows][fit.suspect]:
            event.remark(f"{station}: S is off the Wadati line")


def _appraise(event: Event, picks: Columns, solution: Solution, found: Verdict) -> None:
    kept = picks["weight"] > 0
    event.n_picks, event.n_stations = int(kept.sum()), len(set(picks["station"][kept]))
    event.rms_s = solution.rms_s
    event.gap_deg = azimuthal_gap(picks["azimuth_deg"][kept])
    event.nearest_km = picks["distance_km"][kept].min()
    event.ellipse_major_km, event.ellipse_minor_km = solution.ellipse_km
    event.depth_error_km, event.time_error_s = solution.standard_errors[2:]
    for row in np.flatnonzero(picks["use"] & ~kept):
        event.remark(f"{picks['station'][row]}: {picks['phase'][row]} rejected")
    if found.doubt:
        event.remark(f"not constrained: {found.doubt}")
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
