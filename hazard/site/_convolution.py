"""Hazard at the soil surface from hazard on rock (Bazzurro and Cornell 2004)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hazard._checks import require_positive
from hazard._units import Floats

_ROCK_LEVELS = 2000
_LEAST_SIGMA = 0.005  # smooths a step over about one of those levels


@dataclass(frozen=True, eq=False)
class Amplification:
    """Surface over rock spectral acceleration at one period: lognormal, and level-dependent.

    ``coefficients`` give ln(median) as a polynomial in ln(rock level in g), lowest power first.
    Outside the levels from ``low_g`` to ``high_g`` the median is held.
    """

    coefficients: Floats
    sigma: float
    low_g: float
    high_g: float

    @classmethod
    def fitted(cls, rock_g: Floats, surface_g: Floats) -> "Amplification":
        """A parabola through runs by least squares, or less where there are few of them."""
        require_positive(rock_g=rock_g, surface_g=surface_g)
        level, gain = np.log(rock_g), np.log(surface_g / rock_g)
        degree = min(2, len(np.unique(level.round(3))) - 1)
        coefficients = np.polynomial.polynomial.polyfit(level, gain, degree)
        residuals = gain - np.polynomial.polynomial.polyval(level, coefficients)
        sigma = np.sqrt(np.sum(residuals**2) / max(len(level) - degree - 1, 1))
        padded = np.pad(coefficients, (0, 2 - degree))
        return cls(padded, float(sigma), float(rock_g.min()), float(rock_g.max()))

    def median(self, rock_g: ArrayLike) -> Floats:
        """The median amplification at levels of rock motion."""
        level = np.log(np.clip(rock_g, self.low_g, self.high_g))
        return np.exp(np.polynomial.polynomial.polyval(level, self.coefficients))


def surface_rates(
    rock_g: Floats, rock_rates: Floats, amplification: Amplification, surface_g: Floats
) -> Floats:
    """Annual rates at which the surface exceeds ``surface_g``, from the rock's hazard curve.

    Each rock level adds its rate of occurrence times the chance that its amplification is large
    enough. What exceeds the curve's last level counts at that level, and what stays below its
    first is left out.
    """
    from scipy.special import ndtr

    known = rock_rates > 0
    if known.sum() < 2:
        return np.zeros(len(surface_g))
    levels, rates = np.log(rock_g[known]), np.log(rock_rates[known])
    edges = np.linspace(levels[0], levels[-1], _ROCK_LEVELS)
    occurrence = -np.diff(np.exp(np.interp(edges, levels, rates)), append=0.0)
    centres = np.append((edges[1:] + edges[:-1]) / 2, edges[-1])
    median = centres + np.log(amplification.median(np.exp(centres)))
    sigma = max(amplification.sigma, _LEAST_SIGMA)
    return ndtr((median - np.log(surface_g)[:, None]) / sigma) @ occurrence


def level_at_rate(levels_g: Floats, rates: Floats, annual_rate: ArrayLike) -> Floats:
    """Where a hazard curve crosses a rate, between its points in log-log; NaN beyond them."""
    known = rates > 0
    if not known.any():
        return np.full(np.shape(annual_rate), np.nan)
    curve = -np.log(rates[known]), np.log(levels_g[known])
    return np.exp(np.interp(-np.log(annual_rate), *curve, left=np.nan, right=np.nan))
