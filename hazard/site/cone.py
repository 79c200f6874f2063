"""Soil from the readings of a cone (Robertson 2009, 2010): arrays in, arrays out.

Stresses and resistances are in kPa. What cannot be derived is NaN.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazard._units import GRAVITY_M_S2, Booleans, Floats

WATER_KN_M3 = GRAVITY_M_S2
ATMOSPHERE_KPA = 101.325
CLAY_INDEX = 2.6  # above this Ic the cone goes through soil undrained

USUAL_NKT = 14.0
VS_SIGMA = 0.2  # of ln Vs
SU_SIGMA = 0.29  # of ln su: an Nkt from 10 to 18
FRICTION_SIGMA_DEG = 3.0

_LEAST_RESISTANCE, _LEAST_FRICTION_PCT = 1.0, 0.1  # the edges of Robertson's chart
_LEAST_SLEEVE_KPA = 0.01  # a sleeve reads zero or less in the softest mud
_LIGHTEST = 1.5  # times the weight of water
_ITERATIONS = 40  # each at least halves the error of the exponent
_ZONE_BOUNDS = (1.31, 2.05, CLAY_INDEX, 2.95, 3.6)
_ZONES = ("gravelly sand", "sand", "sand mixture", "silt mixture", "clay", "organic soil")


@dataclass(frozen=True, eq=False, kw_only=True)
class Behaviour:
    """What each reading says of the soil.

    ``qtn`` and ``friction_pct`` are the normalised resistance and friction ratio, and ``ic`` the
    soil behaviour type index. Clay has ``su_kpa``, and other soil ``friction_angle_deg``.
    """

    qtn: Floats
    friction_pct: Floats
    ic: Floats
    vs_m_s: Floats
    su_kpa: Floats
    friction_angle_deg: Floats

    @property
    def is_clay(self) -> Booleans:
        """Whether the soil behaves as a clay."""
        return self.ic > CLAY_INDEX

    @property
    def soil_type(self) -> NDArray[np.str_]:
        """The zone of Robertson's chart, or "" where there is no index."""
        zones = np.take(_ZONES, np.searchsorted(_ZONE_BOUNDS, self.ic))
        return np.where(np.isnan(self.ic), "", zones)


def corrected_resistance_kpa(qc_kpa: ArrayLike, u2_kpa: ArrayLike, area_ratio: ArrayLike) -> Floats:
    """qt: the resistance with the water that presses on the cone's shoulder.

    >>> float(corrected_resistance_kpa(1000, 200, 0.75))
    1050.0
    """
    return np.asarray(qc_kpa) + (1 - np.asarray(area_ratio)) * np.asarray(u2_kpa)


def zeroed_at_ground(
    qc_kpa: Floats, u2_kpa: Floats, *, area_ratio: ArrayLike, zero_below_m: ArrayLike
) -> tuple[Floats, Floats]:
    """qc and u2 counted from the seabed, of a cone that was zeroed under so much more water.

    ``zero_below_m`` is the depth of a borehole's bottom, or minus the depth of the sea for a
    cone that was zeroed on deck.
    """
    water_kpa = WATER_KN_M3 * np.asarray(zero_below_m)
    return qc_kpa + np.asarray(area_ratio) * water_kpa, u2_kpa + water_kpa


def unit_weight_kn_m3(
    qt_kpa: ArrayLike,
    fs_kpa: ArrayLike,
    *,
    water_kn_m3: float = WATER_KN_M3,
    atmosphere_kpa: float = ATMOSPHERE_KPA,
) -> Floats:
    """Bulk unit weight (Robertson and Cabal 2010), at least 1.5 times that of water."""
    qt = np.where(np.asarray(qt_kpa) > 0, qt_kpa, np.nan)
    ratio_pct = np.maximum(100 * np.maximum(fs_kpa, _LEAST_SLEEVE_KPA) / qt, _LEAST_FRICTION_PCT)
    relative = 0.27 * np.log10(ratio_pct) + 0.36 * np.log10(qt / atmosphere_kpa) + 1.236
    return water_kn_m3 * np.maximum(relative, _LIGHTEST)


def behaviour_index(resistance: Floats, friction_pct: Floats) -> Floats:
    """Ic, from the normalised resistance and friction ratio, each kept within Robertson's chart."""
    return np.hypot(
        3.47 - np.log10(np.maximum(resistance, _LEAST_RESISTANCE)),
        1.22 + np.log10(np.maximum(friction_pct, _LEAST_FRICTION_PCT)),
    )


def behaviour(
    qt_kpa: ArrayLike,
    fs_kpa: ArrayLike,
    *,
    total_stress_kpa: ArrayLike,
    effective_stress_kpa: ArrayLike,
    nkt: float = USUAL_NKT,
    atmosphere_kpa: float = ATMOSPHERE_KPA,
) -> Behaviour:
    """Soil type, Vs and strength under the given vertical stresses.

    With the net resistance qn, the effective stress s and the atmosphere pa:

        Qtn = (qn / pa) (pa / s)^n,  F = 100 fs / qn,  Ic = hypot(3.47 - lg Qtn, 1.22 + lg F)
        n = min(0.381 Ic + 0.05 s / pa - 0.15, 1),  Vs = sqrt(10^(0.55 Ic + 1.68) qn / pa)

    Clay has su = qn / Nkt, and other soil the friction angle 17.6 + 11 lg(qt / sqrt(pa s)) of
    Kulhawy and Mayne (1990). A reading that does not exceed the overburden gives nothing.

    >>> clay = behaviour(800, 25, total_stress_kpa=100, effective_stress_kpa=50)
    >>> str(clay.soil_type), float(clay.su_kpa)
    ('silt mixture', 50.0)
    """
    qt = np.asarray(qt_kpa, float)
    stress = np.where(np.asarray(effective_stress_kpa) > 0, effective_stress_kpa, np.nan)
    stress = stress / atmosphere_kpa
    net_kpa = np.where(qt > total_stress_kpa, qt - total_stress_kpa, np.nan)
    friction_pct = np.maximum(100 * np.asarray(fs_kpa) / net_kpa, _LEAST_FRICTION_PCT)

    def index(exponent: Floats) -> tuple[Floats, Floats]:
        qtn = np.maximum(net_kpa / atmosphere_kpa / stress**exponent, _LEAST_RESISTANCE)
        return qtn, behaviour_index(qtn, friction_pct)

    # Bisection, because plain iteration swings without end under the least stresses.
    low, high = np.full_like(net_kpa, -0.15), np.ones_like(net_kpa)
    for _ in range(_ITERATIONS):
        middle = (low + high) / 2
        is_low = 0.381 * index(middle)[1] + 0.05 * stress - 0.15 > middle
        low, high = np.where(is_low, middle, low), np.where(is_low, high, middle)
    qtn, ic = index(high)
    resistance = np.where(ic <= CLAY_INDEX, qt, np.nan) / atmosphere_kpa / np.sqrt(stress)
    return Behaviour(
        qtn=np.where(np.isnan(ic), np.nan, qtn),
        friction_pct=friction_pct,
        ic=ic,
        vs_m_s=np.sqrt(10 ** (0.55 * ic + 1.68) * net_kpa / atmosphere_kpa),
        su_kpa=np.where(ic > CLAY_INDEX, net_kpa / nkt, np.nan),
        friction_angle_deg=17.6 + 11 * np.log10(resistance),
    )
