"""The scales of magnitude: from the amplitude of the waves, and from the length of the coda."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from hazard._checks import require_finite, require_positive
from hazard._units import Booleans, Floats

# The values of `magnitude_type`. A ratio of amplitudes is named for what gives it its level.
LOCAL_MAGNITUDE, DURATION = "ML", "Md"
REFERENCE_RATIO, CODA_RATIO = "ratio-reference", "ratio-coda"
SATURATES_ABOVE = 6.0
"""From here on a rupture outlasts the seismograph's period many times, and ML falls behind Mw."""


@dataclass(frozen=True, kw_only=True)
class LocalScale:
    """``ML = lg(A) + per_lg_km lg(R) + per_km R + constant``, plus the station's term.

    A is in nm on a Wood-Anderson seismograph of unit gain, and R in km from the hypocentre. The
    defaults are Hutton and Boore's (1987) for southern California, in IASPEI's standard form.
    """

    per_lg_km: float = 1.11
    per_km: float = 0.00189
    constant: float = -2.09
    station_terms: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require_finite(per_lg_km=self.per_lg_km, per_km=self.per_km, constant=self.constant)

    def magnitude(self, amplitude_nm: ArrayLike, range_km: ArrayLike) -> Floats:
        """The magnitude at a station, without its term. Richter's 3 writes 1 mm at 100 km.

        >>> float(LocalScale().magnitude(1e6 / 2080, 100).round(2))
        3.0
        """
        path = self.per_lg_km * np.log10(range_km) + self.per_km * np.asarray(range_km)
        return np.log10(amplitude_nm) + path + self.constant


@dataclass(frozen=True)
class DurationScale:
    """``M = constant + per_lg_duration lg(tau) + per_km distance``, with tau in seconds from P.

    The defaults are Krylov's for seabed stations. A scale holds only where it was calibrated.
    """

    constant: float = -3.84
    per_lg_duration: float = 3.24
    per_km: float = 0.0

    def __post_init__(self) -> None:
        require_finite(constant=self.constant, per_km=self.per_km)
        require_positive(per_lg_duration=self.per_lg_duration)

    def magnitude(self, duration_s: ArrayLike, distance_km: ArrayLike = 0.0) -> Floats:
        """The magnitude at a station.

        >>> DurationScale().magnitude([22, 63]).round(2).tolist()
        [0.51, 1.99]
        """
        require_positive(duration_s=duration_s)
        path = self.per_km * np.asarray(distance_km) if self.per_km else 0.0
        return self.constant + self.per_lg_duration * np.log10(duration_s) + path


def network_magnitude(magnitudes: Floats, cut: Booleans) -> tuple[float, bool]:
    """The median over stations with a whole coda. With none, that of the cut ones, flagged."""
    known = np.isfinite(magnitudes)
    if not known.any():
        return np.nan, False
    whole = known & ~cut
    return float(np.median(magnitudes[whole if whole.any() else known])), not whole.any()
