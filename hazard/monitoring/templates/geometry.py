"""The paths from a catalogue's events to the stations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hazard._units import Floats
from hazard.geodesy import distance_km, moved, vectors
from hazard.monitoring import Station
from hazard.monitoring.events import VelocityModel
from hazard.monitoring.events.screening import station_rows

Row = Mapping[Any, Any]

PHASES = ("P", "S")
_STEP_KM = 0.01


@dataclass(frozen=True)
class Paths:
    """A network over a layered earth. Results are [station, P or S]."""

    stations: Sequence[Station]
    model: VelocityModel

    @cached_property
    def rows(self) -> dict[str, int]:
        """Each station's row, under every name that picks may give it."""
        return station_rows(self.stations)

    @cached_property
    def points(self) -> Floats:
        """The stations, as unit vectors."""
        return vectors([(station.longitude, station.latitude) for station in self.stations])

    def travel_times_s(self, event: Row, step_km: Sequence[float] = (0, 0, 0)) -> Floats:
        """From an event's hypocentre, or from a step east, north and down from it."""
        epicentre = moved(vectors((event["longitude"], event["latitude"])), *step_km[:2])
        path = (
            distance_km(epicentre, self.points),
            event["depth_km"] + step_km[2],
            [-station.elevation_m / 1000 for station in self.stations],
        )
        delays_s = [(station.p_delay_s, station.s_delay_s) for station in self.stations]
        times_s = [self.model.travel_time("P", *path), self.model.travel_time("S", *path)]
        return np.column_stack(times_s) + delays_s

    def slownesses_s_km(self, event: Row) -> Floats:
        """The gradient of the travel times, with east, north and down on a last axis."""
        stepped = [self.travel_times_s(event, step) for step in (_STEP_KM * np.eye(3)).tolist()]
        return np.moveaxis(stepped - self.travel_times_s(event), 0, -1) / _STEP_KM

    def s_speed_km_s(self, depth_km: float) -> float:
        """The speed of S at a depth."""
        layer = np.searchsorted(self.model.top_depth_km, depth_km, side="right") - 1
        return self.model.vs_km_s[max(int(layer), 0)]
