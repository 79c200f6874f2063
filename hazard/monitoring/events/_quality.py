"""How far a hypocentre can be trusted."""

import numpy as np

from hazard._units import Floats

# The limits of classes A, B and C in HYPO71 (Lee and Lahr 1975); anything worse is D.
_RMS_S = (0.15, 0.30, 0.50)
_EPICENTRE_ERROR_KM = (1.0, 2.5, 5.0)
_DEPTH_ERROR_KM = (2.0, 5.0, np.inf)
_GAP_DEG = (90, 135, 180)
_LEAST_PICKS = 6


def azimuthal_gap(azimuths_deg: Floats) -> float:
    """The widest sector around the epicentre that holds no station.

    >>> azimuthal_gap(np.array([350.0, 10.0, 100.0]))
    250.0
    """
    ordered = np.sort(azimuths_deg % 360)
    return float(np.diff(ordered, append=ordered[0] + 360).max())


def quality_grade(
    *,
    rms_s: float,
    epicentre_error_km: float,
    depth_error_km: float,
    n_picks: int,
    gap_deg: float,
    nearest_km: float,
    depth_km: float,
) -> str:
    """HYPO71's grade: the mean of a class for the fit and one for the stations, rounded down."""
    fit = max(
        _class(rms_s, _RMS_S),
        _class(epicentre_error_km, _EPICENTRE_ERROR_KM),
        _class(depth_error_km, _DEPTH_ERROR_KM),
    )
    layout = max(
        _class(gap_deg, _GAP_DEG),
        _class(nearest_km, (max(depth_km, 5), max(2 * depth_km, 10), 50)),
        0 if n_picks >= _LEAST_PICKS else 3,
    )
    return "ABCD"[(fit + layout + 1) // 2]


def _class(value: float, limits: tuple[float, float, float]) -> int:
    return next((index for index, limit in enumerate(limits) if value <= limit), len(limits))
