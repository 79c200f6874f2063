"""Pieces that several published models share."""

from collections.abc import Callable, Collection
from types import SimpleNamespace

import numpy as np

from hazard._errors import InputError
from hazard._units import GRAVITY_CM_S2, Booleans, Floats

LN_10 = float(np.log(10))
LN_GRAVITY_CM_S2 = float(np.log(GRAVITY_CM_S2))

# A term that is absent. Unlike a zero in double precision, it keeps the precision of a sum.
NO_TERM: Floats = np.broadcast_to(np.float32(0), ())

# Constants of the nonlinear site term of Walling, Silva and Abrahamson (2008).
SITE_C_G = 1.88
SITE_N = 1.18

# NEHRP's class B: the range of a model that is for rock alone, and has no site term.
ROCK_VS30_M_S = (760, 1500)


def ramp(value: Floats, start: float | Floats, end: float | Floats) -> Floats:
    """Zero at ``start``, one at ``end``, linear between them and constant outside."""
    return np.clip((value - start) / (end - start), 0, 1)


def between(value: Floats, low: float, high: float) -> Booleans:
    """True inside the open interval."""
    return (value > low) & (value < high)


def within(value: Floats, low: float, high: float) -> Booleans:
    """True inside the closed interval."""
    return (value >= low) & (value <= high)


def known_or(value: float | Floats, estimate: Floats) -> Floats:
    """The value, or the estimate where it is NaN."""
    return np.where(np.isnan(value), estimate, value)


def soil_nonlinearity(
    b: Floats, vs30_ratio: Floats, rock_g: Floats, c_g: float | Floats = SITE_C_G, n: float = SITE_N
) -> tuple[Floats, Floats]:
    """What shaking adds to the linear site term, and its slope against ln of the rock motion.

    The form is that of Walling, Silva and Abrahamson (2008), less its weak-motion limit
    ``b n ln(vs30_ratio)``. Both vanish where Vs30 reaches the linear limit, at a ratio of one.
    """
    if (vs30_ratio >= 1).all():
        return NO_TERM, NO_TERM
    softness = np.minimum(vs30_ratio, 1) ** n
    soft = rock_g / softness + c_g
    stiff = rock_g + c_g
    return b * np.log(soft / stiff), b * c_g * (1 / stiff - 1 / soft)


def correlated_variance(
    of_measure: Floats, of_rock: Floats, slope: Floats, correlation: Floats
) -> Floats:
    """The variance of a residual plus ``slope`` times a correlated residual of rock PGA."""
    carried = slope * of_rock
    return of_measure**2 + carried * (carried + 2 * correlation * of_measure)


def z1_chiou_youngs_2008_m(vs30_m_s: Floats) -> Floats:
    """The typical depth to Vs = 1 km/s (Chiou and Youngs 2008, eq. 1)."""
    return np.exp(28.5 - 3.82 / 8 * np.log(vs30_m_s**8 + 378.7**8))


def z1_chiou_youngs_2014_m(vs30_m_s: Floats) -> Floats:
    """The typical depth to Vs = 1 km/s in California (Chiou and Youngs 2014, eq. 1)."""
    return ((vs30_m_s**4 + 570.94**4) / (1360**4 + 570.94**4)) ** (-7.15 / 4)


def z1_japan_m(vs30_m_s: Floats, corner_m_s: float = 412.39) -> Floats:
    """The typical depth to Vs = 1 km/s in Japan (Chiou and Youngs 2014, eq. 2)."""
    return ((vs30_m_s**2 + corner_m_s**2) / (1360**2 + corner_m_s**2)) ** (-5.23 / 2)


def z2p5_california_km(vs30_m_s: float | Floats) -> Floats:
    """The typical depth to Vs = 2.5 km/s (Campbell and Bozorgnia 2014, eq. 33)."""
    return np.exp(7.089 - 1.144 * np.log(vs30_m_s))


def blend(
    first: Floats, second: Floats, value: Floats, start: float | Floats, end: float | Floats
) -> Floats:
    """``first`` up to ``start``, ``second`` from ``end``, and linear in the value between."""
    return first + (second - first) * ramp(value, start, end)


def hinged_magnitude(
    excess: Floats, slope: Floats, curvature: Floats, slope_above: Floats
) -> Floats:
    """Quadratic in the excess over a hinge magnitude below it, and linear above."""
    return excess * np.where(excess <= 0, slope + curvature * excess, slope_above)


def spreading_and_absorption(c: SimpleNamespace, magnitude: Floats, distance_km: Floats) -> Floats:
    """The distance term of Boore and Atkinson (2008), with Mref = 4.5 and Rref = 1 km."""
    radius_km = np.sqrt(distance_km**2 + c.h**2)
    return (c.c1 + c.c2 * (magnitude - 4.5)) * np.log(radius_km) + c.c3 * (radius_km - 1)


def faulting_style(
    rake_deg: Floats, strike_slip: Floats, normal: Floats, reverse: Floats
) -> Floats:
    """One of three values. Slip within 30 degrees of the horizontal is strike-slip."""
    dip_slip = np.where(rake_deg > 0, reverse, normal)
    return np.where(between(np.abs(rake_deg), 30, 150), dip_slip, strike_slip)


def either(
    condition: Booleans, if_true: Callable[[], Floats], if_false: Callable[[], Floats]
) -> Floats:
    """`numpy.where` for costly terms: one that no scenario takes is not computed."""
    if condition.all():
        return if_true()
    return np.where(condition, if_true(), if_false()) if condition.any() else if_false()


def from_cm_s2(c: SimpleNamespace) -> Floats:
    """What turns ln of an acceleration in cm/s2 into ln of g, and leaves a velocity in cm/s."""
    return -LN_GRAVITY_CM_S2 * (~c.is_pgv).astype(c.period_s.dtype)


def require_choice(choices: Collection[str], **given: str) -> None:
    """Refuse a parameter that is not one of some words."""
    for name, value in given.items():
        if value not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def eurocode_8_site(c: SimpleNamespace, vs30_m_s: Floats) -> Floats:
    """The term of ground type B, C or D, and zero for A."""
    softer_than = [vs30_m_s < limit for limit in (180, 360, 800)]
    return np.select(softer_than, [c.class_d, c.class_c, c.class_b])


def from_displacement_cm(period_s: Floats) -> Floats:
    """What turns ln of a spectral displacement in cm into ln of the acceleration in g."""
    return 2 * np.log(2 * np.pi / period_s) - LN_GRAVITY_CM_S2
