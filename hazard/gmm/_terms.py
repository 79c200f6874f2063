"""Pieces that several published models share."""

import numpy as np

from hazard._units import GRAVITY_CM_S2, Booleans, Floats

LN_10 = float(np.log(10))
LN_GRAVITY_CM_S2 = float(np.log(GRAVITY_CM_S2))

# Constants of the nonlinear site term of Walling, Silva and Abrahamson (2008).
SITE_C_G = 1.88
SITE_N = 1.18


def ramp(value: Floats, start: float, end: float) -> Floats:
    """Zero at ``start``, one at ``end``, linear between them and constant outside."""
    return np.clip((value - start) / (end - start), 0, 1)


def between(value: Floats, low: float, high: float) -> Booleans:
    """True inside the open interval."""
    return (value > low) & (value < high)


def within(value: Floats, low: float, high: float) -> Booleans:
    """True inside the closed interval."""
    return (value >= low) & (value <= high)


def known_or(value: Floats, estimate: Floats) -> Floats:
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
        return np.zeros(()), np.zeros(())
    softness = np.minimum(vs30_ratio, 1) ** n
    soft = rock_g / softness + c_g
    stiff = rock_g + c_g
    return b * np.log(soft / stiff), b * c_g * (1 / stiff - 1 / soft)


def correlated_variance(own: Floats, of_rock: Floats, slope: Floats, correlation: Floats) -> Floats:
    """The variance of a residual plus ``slope`` times a correlated residual of rock PGA."""
    carried = slope * of_rock
    return own**2 + carried * (carried + 2 * correlation * own)


def z1_chiou_youngs_2008_m(vs30_m_s: Floats) -> Floats:
    """The typical depth to Vs = 1 km/s (Chiou and Youngs 2008, eq. 1)."""
    return np.exp(28.5 - 3.82 / 8 * np.log(vs30_m_s**8 + 378.7**8))
