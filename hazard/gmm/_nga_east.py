"""The site response and the scatter of NGA-East, for a model of hard rock (3000 m/s).

Linear response is that of Stewart et al. (2020), nonlinear that of Hashash et al. (2020), and
scatter that of Al Atik (2015). ``c`` is the table ``nga_east_site``.
"""

import math

import numpy as np

from hazard._units import Floats
from hazard.gmm._terms import blend, ramp
from hazard.gmm.coefficients import Coefficients

# Each model of tau at some magnitudes: for acceleration and then for PGV, the mean and the
# standard deviation of its square.
_TAU = {
    "global": (
        (4.5, 5.0, 5.5, 6.5),
        ((0.4518, 0.4270, 0.3863, 0.3508), (0.0671, 0.0688, 0.0661, 0.0491)),
        ((0.3733, 0.3639, 0.3434, 0.3236), (0.0558, 0.0554, 0.0477, 0.0449)),
    ),
    "cena": (
        (5.0, 5.5, 6.5),
        ((0.3730, 0.3375, 0.3064), (0.0688, 0.0661, 0.0491)),
        ((0.3477, 0.3281, 0.3092), (0.0554, 0.0477, 0.0449)),
    ),
    "cena_constant": ((5.0,), ((0.3695,), (0.0688,)), ((0.3441,), (0.0554,))),
}
SCATTER_MODELS = tuple(_TAU)


def tau_2015(
    c: Coefficients, magnitude: Floats, model: str = "global", quantile: float | None = None
) -> Floats:
    """Scatter between events."""
    magnitudes, *kinds = _TAU[model]
    of_acceleration, of_pgv = (
        np.interp(magnitude, magnitudes, _at_quantile(np.array(mean), np.array(spread), quantile))
        for mean, spread in kinds
    )
    return np.where(c.is_pgv, of_pgv, of_acceleration)


def single_station_phi_2015(
    c: Coefficients, magnitude: Floats, model: str, quantile: float | None
) -> Floats:
    """Scatter within an event at one site."""
    phi = c.beside(f"al_atik_2015_phi_{model}")
    small = _at_quantile(phi.small, phi.small_spread, quantile)
    return blend(small, _at_quantile(phi.large, phi.large_spread, quantile), magnitude, 5, 6.5)


def site_to_site_phi(c: Coefficients, vs30_m_s: Floats) -> Floats:
    """Scatter between sites of one Vs30."""
    return blend(c.s2s1, c.s2s2, vs30_m_s, 1200, 1500)


def eastern_amplification(
    c: Coefficients, vs30_m_s: Floats, rock_g: Floats, epsilon: float
) -> Floats:
    """The site term, raised by ``epsilon`` of its epistemic standard deviations."""
    # At 760 m/s a profile has a sharp contrast of impedance, or else a gradient.
    contrast = 0.1 + 0.667 * ramp(np.log(vs30_m_s), math.log(400), math.log(600))
    at_760 = contrast * c.f760i + (1 - contrast) * c.f760g
    below_hard_rock = ramp(np.log(vs30_m_s), math.log(3000), math.log(2000))
    linear = (at_760 + c.c * np.log(np.clip(vs30_m_s, c.v1, c.v2) / 760)) * below_hard_rock
    shaking = np.log1p(rock_g / c.f3)
    site = linear + _nonlinear_slope(c, vs30_m_s) * shaking
    if not epsilon:
        return site
    of_760 = contrast * c.f760is + (1 - contrast) * c.f760gs
    of_linear = _linear_uncertainty(c, vs30_m_s) * below_hard_rock
    of_slope = c.sigma_c * ramp(np.log(vs30_m_s), math.log(1000), math.log(300))
    return site + epsilon * np.sqrt(of_760**2 + of_linear**2 + (of_slope * shaking) ** 2)


def _nonlinear_slope(c: Coefficients, vs30_m_s: Floats) -> Floats:
    reference_m_s = np.where((c.period_s < 0.4) & ~c.is_pgv, 760, 3000)
    at_site = np.exp(c.f5 * (np.minimum(vs30_m_s, reference_m_s) - 360))
    return (vs30_m_s < c.vc) * c.f4 * (at_site - np.exp(c.f5 * (reference_m_s - 360)))


def _linear_uncertainty(c: Coefficients, vs30_m_s: Floats) -> Floats:
    """Least between the velocities vf and v2, and growing as a parabola on either side."""
    soft = (
        c.sigma_vc + (c.sigma_l - c.sigma_vc) * (np.maximum(c.vf - vs30_m_s, 0) / (c.vf - 200)) ** 2
    )
    stiff = c.sigma_vc + (c.sigma_u - c.sigma_vc) * ramp(vs30_m_s, c.v2, 2000) ** 2
    return np.where(vs30_m_s > c.v2, stiff, soft)


def _at_quantile(mean: Floats, spread_of_square: Floats, quantile: float | None) -> Floats:
    """A standard deviation whose square has a scaled chi-square distribution."""
    if quantile is None:
        return mean
    from scipy.special import gammaincinv

    shape = mean**4 / spread_of_square**2
    return mean * np.sqrt(gammaincinv(shape, quantile) / shape)
