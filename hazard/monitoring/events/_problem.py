"""An event's picks in a flat frame around the station that recorded it first."""

from dataclasses import dataclass, replace

import numpy as np

from hazard._units import Booleans, Floats, Integers

UNKNOWNS = 4
_INDEPENDENT = np.empty((0, 0))


@dataclass(frozen=True, kw_only=True)
class Problem:
    """The picks and the earth model, laid out as `_location_kernels` describes."""

    origin: Floats  # of the frame, as a unit vector
    tops_km: Floats
    speeds_km_s: Floats
    readings: Floats
    pick_errors_s: Floats
    stations: Integers  # each pick's row in the table of stations
    depth_range_km: tuple[float, float]

    @property
    def is_s(self) -> Booleans:
        """Which picks are of S."""
        return self.readings[:, 4] == 1

    @property
    def times_s(self) -> Floats:
        """The picks' times, less their stations' delays."""
        return self.readings[:, 3]

    @property
    def paired_times_s(self) -> tuple[Floats, Floats]:
        """P and S at each station that has both."""
        same_station = self.stations[:, None] == self.stations
        s, p = np.nonzero(same_station & np.outer(self.is_s, ~self.is_s))
        return self.times_s[p], self.times_s[s]

    @property
    def lags_s(self) -> Floats:
        """S-P at each station that has both."""
        p_s, s_s = self.paired_times_s
        return s_s - p_s

    @property
    def delay_rows(self) -> Integers:
        """Each pick's place among the delays: P and S of the first station, then of the next."""
        return 2 * self.stations + self.is_s

    def delayed(self, delays_s: Floats) -> "Problem":
        """The same with further delays of the stations."""
        readings = self.readings.copy()
        readings[:, 3] -= delays_s[self.delay_rows]
        return replace(self, readings=readings)

    def of(self, rows: Booleans) -> "Problem":
        """The same with some of the picks."""
        return replace(
            self,
            readings=self.readings[rows],
            pick_errors_s=self.pick_errors_s[rows],
            stations=self.stations[rows],
        )

    def system(self, hypocentre: Floats) -> Floats:
        """Each pick's four derivatives, and then its residual."""
        from hazard.monitoring.events._location_kernels import linearise

        system = np.empty((len(self.readings), UNKNOWNS + 1))
        linearise(self.tops_km, self.speeds_km_s, self.readings, hypocentre, system)
        return system

    def layer_times_s(self, hypocentre: Floats) -> Floats:
        """The time of each ray in each layer."""
        from hazard.monitoring.events._location_kernels import layer_times

        return layer_times(self.tops_km, self.speeds_km_s, self.readings, hypocentre)

    def descend(
        self,
        hypocentres: Floats,
        *,
        precisions: Floats | float = 1.0,
        whitening: Floats = _INDEPENDENT,
        cutoff: float = 0.0,
        hold_depth: bool = False,
    ) -> Floats:
        """Improve the hypocentres in place, and return their misfits."""
        from hazard.monitoring.events._location_kernels import descend

        hypocentres[:, 2] = hypocentres[:, 2].clip(*self.depth_range_km)
        ranges_km = np.empty((len(hypocentres), 2))
        ranges_km[:] = hypocentres[:, 2:3] if hold_depth else self.depth_range_km
        precisions = precisions * np.ones((len(hypocentres), len(self.readings)))
        return descend(
            self.tops_km, self.speeds_km_s, self.readings, precisions, whitening, cutoff,
            ranges_km, hypocentres,
        )  # fmt: skip
