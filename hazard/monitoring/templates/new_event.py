"""A match as a row of the catalogue: its place, its magnitude and its onsets."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hazard._units import Floats
from hazard.geodesy import azimuth_deg, distance_km, moved, places, vectors
from hazard.monitoring.templates.geometry import PHASES, Paths, Row
from hazard.monitoring.templates.matcher import Matcher
from hazard.monitoring.templates.offset import Offset, fit_offset
from hazard.monitoring.templates.search import Match
from hazard.monitoring.templates.sorting import Footprint
from hazard.monitoring.templates.template import Template

MAGNITUDE_COLUMNS = (
    "magnitude", "magnitude_type", "magnitude_error", "magnitude_stations", "coda_cut", "clipped",
)  # fmt: skip
# From here on the corner frequency is below 2 Hz, so amplitudes in the band lag behind.
RATIO_SATURATES_ABOVE = 4.0

_RATIO_ERROR = 0.15  # the least of a magnitude from a ratio: about the scatter of a station's ML
_SURE_COEFFICIENT = 0.6  # below it, a window's best lag is often a cycle off
_SIGMAS_TO_90 = 2.146  # an ellipse's axes at 90 % confidence, in standard errors
# Beyond this difference, the larger event's corner frequency may lie below the band.
_LIKE_MAGNITUDES = 2.0
_MOST_MAGNITUDES = 5


@dataclass(frozen=True, eq=False, kw_only=True)
class Parent:
    """A template, and what the catalogue knows of its event."""

    template: Template
    event: Row
    footprint: Footprint
    paths: Paths
    matcher: Matcher

    @cached_property
    def cells(self) -> tuple[list[int], list[int]]:
        """Where each window's onset stands in arrays of [station, P or S]."""
        stations, phases = self.template.stations, self.template.phases
        return [self.paths.rows[name] for name in stations], list(map(PHASES.index, phases))

    @cached_property
    def slownesses_s_km(self) -> Floats:
        """The gradient of each window's travel time."""
        return self.paths.slownesses_s_km(self.event)[self.cells]

    def delay_s(self, match: Match) -> float:
        """How much later than the template's event a match is."""
        return (match.start - self.template.start) / self.matcher.rate_hz

    def origin(self, match: Match, later_s: float = 0.0) -> np.datetime64:
        """A match's origin time."""
        return np.datetime64(self.event["time"], "us") + _interval(self.delay_s(match) + later_s)

    def footprint_of(self, match: Match) -> Footprint:
        """A match's onsets, and its correlation at each."""
        evidence = np.zeros_like(self.footprint.onsets_s)
        np.add.at(evidence, self.cells, np.fmax(match.coefficients, 0))
        return Footprint(self.footprint.onsets_s + self.delay_s(match), evidence)

    def magnitude_of(self, match: Match) -> float:
        """A tenfold amplitude is one unit, as in the local magnitude."""
        ratio = match.amplitude_ratio
        return float(self.event["magnitude"] + np.log10(ratio)) if ratio > 0 else np.nan


def placed_event(parent: Parent, match: Match) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """What a match gives of a row of events, but for its magnitude; and its rows of arrivals."""
    template, event, paths = parent.template, parent.event, parent.paths
    timed = _timed_windows(template, match)
    errors_s = 0.5 / parent.matcher.rate_hz / match.best_coefficients[timed] ** 2
    offset = fit_offset(
        match.lags_s[timed],
        errors_s,
        parent.slownesses_s_km[timed],
        template.stations[timed],
        # Half of the longest wavelength: farther apart, two events' codas no longer agree.
        spread_km=paths.s_speed_km_s(event["depth_km"]) / parent.matcher.band_hz[0] / 2,
    )
    is_refined = offset.used.any()
    epicentre = moved(vectors((event["longitude"], event["latitude"])), *offset.shift[:2])
    longitude, latitude = (
        places(epicentre) if is_refined else (event["longitude"], event["latitude"])
    )
    highest_km = min(event["depth_km"], *(-each.elevation_m / 1000 for each in paths.stations))
    how = "placed by correlation lags beside" if is_refined else "put at the place of"
    row = {
        "time": parent.origin(match, offset.shift[3]),
        "latitude": latitude,
        "longitude": longitude,
        "depth_km": max(event["depth_km"] + offset.shift[2], highest_km),
        "quality": event["quality"] if is_refined else "D",
        "n_picks": int(offset.used.sum()),
        "n_stations": match.n_stations,
        "rms_s": np.sqrt(np.mean(offset.residuals_s[offset.used] ** 2)) if is_refined else np.nan,
        "gap_deg": event["gap_deg"],
        "nearest_km": event["nearest_km"],
        **_errors(event, offset),
        "note": f"{how} template {event['event_id']}, correlation {match.correlation:.2f}",
    }
    onsets_s = parent.footprint.onsets_s[parent.cells] + parent.delay_s(match) + match.lags_s
    points = paths.points[parent.cells[0]]
    arrivals = [
        {
            "station": str(template.stations[window]),
            "phase": str(template.phases[window]),
            "time": np.datetime64(0, "us") + _interval(onsets_s[window]),
            "uncertainty_s": np.hypot(errors_s[index], np.nan_to_num(event["rms_s"])),
            "use": True,
            "distance_km": float(distance_km(epicentre, points[window])),
            "azimuth_deg": float(azimuth_deg(epicentre, points[window]) % 360),
            "residual_s": offset.residuals_s[index] if is_refined else np.nan,
            "weight": float(offset.used[index]),
            "note": "timed by correlation",
        }
        for index, window in enumerate(timed)
    ]
    return row, arrivals


def relative_magnitude(pairs: Sequence[tuple[Parent, Match]]) -> dict[str, Any]:
    """The median over an event's best matches, which come first, as `MAGNITUDE_COLUMNS`.

    Templates of like size, and not mere lower bounds, are preferred, and scales are not mixed.
    """
    sized = [(parent.magnitude_of(match), parent.event) for parent, match in pairs]
    sized = [pair for pair in sized if np.isfinite(pair[0])]
    sized = [pair for pair in sized if not pair[1]["clipped"]] or sized
    sized = [
        pair for pair in sized if abs(pair[0] - pair[1]["magnitude"]) <= _LIKE_MAGNITUDES
    ] or sized
    if not sized:
        return {}
    scale = sized[0][1]["magnitude_type"]
    sized = [pair for pair in sized if pair[1]["magnitude_type"] == scale][:_MOST_MAGNITUDES]
    magnitudes, events = zip(*sized, strict=True)
    inherited = np.median([np.nan_to_num(event["magnitude_error"]) for event in events])
    return {
        "magnitude": float(np.median(magnitudes)),
        "magnitude_type": scale,
        "magnitude_error": np.hypot(inherited, max(_RATIO_ERROR, np.std(magnitudes))),
        "magnitude_stations": pairs[0][1].n_stations,
        "coda_cut": False,
        "clipped": events[0]["clipped"],
    }


def _timed_windows(template: Template, match: Match) -> list[int]:
    """The best window of each onset, if its lag can be trusted."""
    best: dict[tuple[str, str], int] = {}
    for window in np.argsort(match.best_coefficients, kind="stable").tolist():
        if match.best_coefficients[window] >= _SURE_COEFFICIENT:
            best[template.stations[window], template.phases[window]] = window
    return sorted(best.values())


def _errors(event: Row, offset: Offset) -> dict[str, float]:
    """The template's errors and the offset's, joined."""
    azimuth = np.radians(event["ellipse_azimuth_deg"])
    axes = np.array([[np.sin(azimuth), np.cos(azimuth)], [np.cos(azimuth), -np.sin(azimuth)]])
    squares = np.diag([event["ellipse_major_km"] ** 2, event["ellipse_minor_km"] ** 2])
    ellipse = axes.T @ squares @ axes + _SIGMAS_TO_90**2 * offset.covariance[:2, :2]
    (minor, major), directions = np.linalg.eigh(ellipse)
    return {
        "ellipse_major_km": np.sqrt(major),
        "ellipse_minor_km": np.sqrt(minor),
        "ellipse_azimuth_deg": np.degrees(np.arctan2(*directions[:, 1])) % 180,
        "depth_error_km": np.sqrt(event["depth_error_km"] ** 2 + offset.covariance[2, 2]),
        "time_error_s": np.sqrt(event["time_error_s"] ** 2 + offset.covariance[3, 3]),
    }


def _interval(seconds: float) -> np.timedelta64:
    return np.timedelta64(round(seconds * 1e6), "us")
