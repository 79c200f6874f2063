"""The spectrum to expect, given its value at one period (Baker 2011; Lin and others 2013)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hazard._checks import require_between, require_non_negative, require_positive
from hazard._errors import InputError
from hazard._units import Floats

CORRELATED_PERIODS_S = (0.01, 10.0)
"""The range of `spectral_correlation`. The PGA counts as the first."""

# The four constants of Baker and Jayaram's (2008) equations, and ESHM20's refit of them.
CORRELATIONS = {
    "baker_jayaram": (0.366, 0.105, 0.0099, 0.109),
    "eshm20": (0.18141134, 0.1555742, -0.10851875, 0.08),
}


def spectral_correlation(period_s: ArrayLike, other_period_s: ArrayLike) -> Floats:
    """The correlation of ln Sa at two periods (Baker and Jayaram 2008); 0 is the PGA.

    >>> spectral_correlation([0.05, 0.1], [0.1, 0.5]).round(4).tolist()
    [0.9421, 0.4745]
    """
    return correlation(period_s, other_period_s, "baker_jayaram")


def correlation(period_s: ArrayLike, other_period_s: ArrayLike, name: str) -> Floats:
    """The same by one of `CORRELATIONS`."""
    slope, drop, offset_s, corner_s = CORRELATIONS[name]
    shortest_s, longest_s = CORRELATED_PERIODS_S
    require_between(0, longest_s, period_s=period_s, other_period_s=other_period_s)
    shorter = np.maximum(np.minimum(period_s, other_period_s), shortest_s)
    longer = np.maximum(np.maximum(period_s, other_period_s), shortest_s)
    c1 = 1 - np.cos(np.pi / 2 - slope * np.log(longer / np.maximum(shorter, corner_s)))
    step = 1 - 1 / (1 + np.exp(100 * np.minimum(longer, 0.2) - 5))
    c2 = 1 - drop * step * (longer - shorter) / (longer - offset_s)
    c4 = c1 + 0.5 * (np.sqrt(c1) - c1) * (1 + np.cos(np.pi * shorter / corner_s))
    cases = [longer == shorter, longer <= corner_s, shorter > corner_s, longer < 0.2]
    return np.select(cases, [1.0, c2, c1, np.minimum(c2, c4)], c4)


@dataclass(frozen=True, eq=False)
class ConditionalSpectrum:
    """A normal distribution of ln Sa in g at each period; exp(mean) is the mean spectrum."""

    mean: Floats
    sigma: Floats

    @classmethod
    def mixed(
        cls, spectra: Sequence["ConditionalSpectrum"], shares: ArrayLike
    ) -> "ConditionalSpectrum":
        """That of all the causes of these spectra, each of which has a share of the hazard."""
        mean = np.column_stack([spectrum.mean for spectrum in spectra])
        sigma = np.column_stack([spectrum.sigma for spectrum in spectra])
        return _mixture(mean, sigma, shares)


def conditional_spectrum(
    periods_s: ArrayLike,
    mean: ArrayLike,
    sigma: ArrayLike,
    *,
    period_s: float,
    psa_g: float,
    shares: ArrayLike = (1.0,),
) -> ConditionalSpectrum:
    """The distribution of a spectrum that is ``psa_g`` at ``period_s``.

    Each pair of an earthquake and a model has ``eps = (ln Sa* - mu(T*)) / s(T*)``, the mean
    ``mu + rho eps s`` and the deviation ``s sqrt(1 - rho^2)``. The pairs are then mixed, and the
    spread of their means adds to the variance (Lin and others 2013, equations 14 and 15).

    Parameters
    ----------
    periods_s
        Up to 10 s, and among them ``period_s``. 0 is the PGA.
    mean, sigma
        The mean of ln Sa in g and its total deviation, as ``[period]`` or ``[period, pair]``.
    shares
        In proportion to each pair's part in the hazard at ``psa_g``.

    Examples
    --------
    >>> mean, sigma = np.log([0.5914, 0.2582]), [0.5326, 0.643]
    >>> given = conditional_spectrum([0.2, 1], mean, sigma, period_s=0.2, psa_g=1.1067)
    >>> np.exp(given.mean).round(4).tolist(), given.sigma.round(3).tolist()
    ([1.1067, 0.3614], [0.0, 0.576])
    """
    periods = np.asarray(periods_s, dtype=float)
    means, sigmas = (np.reshape(values, (len(periods), -1)) for values in (mean, sigma))
    require_positive(psa_g=psa_g, sigma=sigmas)
    if period_s not in periods:
        raise InputError(f"the conditioning period, {period_s:g} s, must be one of the periods")
    given = periods.tolist().index(period_s)
    epsilon = (np.log(psa_g) - means[given]) / sigmas[given]
    rho = spectral_correlation(periods, period_s)[:, np.newaxis]
    return _mixture(
        means + rho * epsilon * sigmas, sigmas * np.sqrt(np.maximum(1 - rho**2, 0)), shares
    )


def _mixture(mean: Floats, sigma: Floats, shares: ArrayLike) -> ConditionalSpectrum:
    weights = np.asarray(shares, dtype=float)
    require_non_negative(shares=weights)
    if weights.shape != mean.shape[1:] or not weights.any():
        raise InputError(f"give a share for each of the {mean.shape[1]} pairs, not all of them 0")
    weights = weights / weights.sum()
    centre = mean @ weights
    variance = (sigma**2 + (mean - centre[:, np.newaxis]) ** 2) @ weights
    return ConditionalSpectrum(centre, np.sqrt(variance).round(12))  # exactly 0 where it is given
