"""The line along which a depth section runs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hazard import InputError
from hazard._checks import require_positive
from hazard._units import EARTH_RADIUS_KM, Booleans, Floats
from hazard.geodesy import between, distance_km, normalised, places, require_places, vectors

_LENGTHS_KM = (0.01, 5000.0)
_TRACE_POINTS = 33


@dataclass(frozen=True)
class Profile:
    """A great circle between two places, each a longitude and a latitude.

    ``width_km`` is that of the whole band, half on each side. With none, the band has no sides.
    """

    start: tuple[float, float]
    end: tuple[float, float]
    width_km: float | None = None

    def __post_init__(self) -> None:
        require_places([self.start, self.end])
        if self.width_km is not None:
            require_positive(width_km=self.width_km)
        if not _LENGTHS_KM[0] <= self.length_km <= _LENGTHS_KM[1]:
            raise InputError(
                f"the section's ends are {self.length_km:.0f} km apart; give two different "
                f"places within {_LENGTHS_KM[1]:g} km, each as longitude and latitude"
            )

    @property
    def length_km(self) -> float:
        """From the start to the end."""
        return float(distance_km(vectors(self.start), vectors(self.end)))

    def projected(self, events: pd.DataFrame) -> tuple[Floats, Booleans]:
        """Each epicentre's distance along the line, and whether it lies in the band.

        >>> events = pd.DataFrame({"longitude": [1, 1, 3], "latitude": [0.1, 0.2, 0]})
        >>> along_km, inside = Profile((0, 0), (2, 0), width_km=30).projected(events)
        >>> along_km.round().tolist(), inside.tolist()
        ([111.0, 111.0, 334.0], [True, False, False])
        """
        start, pole = vectors(self.start), self._pole()
        points = vectors(events[["longitude", "latitude"]])
        along_km = EARTH_RADIUS_KM * np.arctan2(points @ np.cross(pole, start), points @ start)
        aside_km = EARTH_RADIUS_KM * np.abs(np.arcsin(points @ pole))
        inside = (along_km >= 0) & (along_km <= self.length_km)
        return along_km, inside & (aside_km <= (self.width_km or np.inf) / 2)

    def trace(self, aside_km: float = 0.0) -> Floats:
        """Longitudes and latitudes along the line, or along a parallel to its left."""
        line = between(vectors(self.start), vectors(self.end), np.linspace(0, 1, _TRACE_POINTS))
        angle = aside_km / EARTH_RADIUS_KM
        return places(np.cos(angle) * line + np.sin(angle) * self._pole())

    def _pole(self) -> Floats:
        return normalised(np.cross(vectors(self.start), vectors(self.end)))
