"""Campbell and Bozorgnia (2008), for the geometric mean."""

import math
from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import (
    SITE_N,
    between,
    correlated_variance,
    known_or,
    ramp,
    soil_nonlinearity,
    z1_chiou_youngs_2008_m,
)
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario

_ROCK_VS30_M_S = np.float32(1100)  # exact, and keeps the precision of the other inputs
_AMPLIFICATION_SIGMA = 0.3


class CampbellBozorgnia2008(PublishedModel):
    """Shallow crustal earthquakes in active regions (NGA-West1)."""

    name = "CB08"
    openquake_name = "CampbellBozorgnia2008"
    citation = "Campbell and Bozorgnia (2008), Earthquake Spectra 24(1), 139-171"
    table = "campbell_bozorgnia_2008"
    component = Component.GMROTI50
    needs = (
        "magnitude", "rake_deg", "dip_deg", "ztor_km",
        "rrup_km", "rjb_km", "vs30_m_s", "z2p5_km",
    )  # fmt: skip
    ranges = MappingProxyType({"magnitude": (4, 8.5), "rrup_km": (0, 200), "vs30_m_s": (150, 1500)})

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        pga = self._pga_coefficients(s)
        taper = _hanging_wall_taper(s)
        pga_before_soil = _before_soil(pga, s, taper)
        rock_g = np.exp(pga_before_soil + _linear_site(pga, _ROCK_VS30_M_S))
        pga_nonlinear, _ = soil_nonlinearity(pga.k2, s.vs30_m_s / pga.k1, rock_g)
        ln_pga = pga_before_soil + (_linear_site(pga, s.vs30_m_s) + pga_nonlinear)
        nonlinear, slope = soil_nonlinearity(c.k2, s.vs30_m_s / c.k1, rock_g)
        mean = _before_soil(c, s, taper) + (_linear_site(c, s.vs30_m_s) + nonlinear)
        # The authors hold short-period SA at or above PGA.
        np.maximum(mean, ln_pga, out=mean, where=c.is_sa & (c.period_s < 0.25))
        return mean, _sigma(c, pga, slope)


def _before_soil(c: Coefficients, s: Scenario, hanging_wall_taper: Floats) -> Floats:
    """Eq. 1 without the shallow site term."""
    source = _magnitude(c, s) + _faulting_style(c, s)
    return source + _basin(c, s) + _distance(c, s) + c.c9 * hanging_wall_taper


def _magnitude(c: Coefficients, s: Scenario) -> Floats:
    """Eq. 2."""
    bends = c.c2 * np.maximum(s.magnitude - 5.5, 0) + c.c3 * np.maximum(s.magnitude - 6.5, 0)
    return c.c0 + c.c1 * s.magnitude + bends


def _distance(c: Coefficients, s: Scenario) -> Floats:
    """Eq. 3."""
    return 0.5 * (c.c4 + c.c5 * s.magnitude) * np.log(s.rrup_km**2 + c.c6**2)


def _faulting_style(c: Coefficients, s: Scenario) -> Floats:
    """Eqs. 4 and 5."""
    buried_reverse = between(s.rake_deg, 30, 150) * np.minimum(s.ztor_km, 1)
    return c.c7 * buried_reverse + c.c8 * between(s.rake_deg, -150, -30)


def _hanging_wall_taper(s: Scenario) -> Floats:
    """The product of eqs. 7 to 10."""
    farthest_km = np.where(
        s.ztor_km < 1, np.maximum(s.rrup_km, np.sqrt(s.rjb_km**2 + 1)), s.rrup_km
    )
    distance = 1 - s.rjb_km / np.maximum(farthest_km, 1e-9)
    return distance * (ramp(s.magnitude, 6, 6.5) * ramp(s.ztor_km, 20, 0) * ramp(s.dip_deg, 90, 70))


def _linear_site(c: Coefficients, vs30_m_s: np.float32 | Floats) -> Floats:
    """Eq. 11 for weak motion."""
    return (c.c10 + c.k2 * SITE_N) * np.log(np.minimum(vs30_m_s, _ROCK_VS30_M_S) / c.k1)


def _basin(c: Coefficients, s: Scenario) -> Floats:
    """Eq. 12. An unknown depth follows from Z1.0 (Campbell and Bozorgnia 2007)."""
    depth_km = known_or(s.z2p5_km, 0.519 + 3.595e-3 * z1_chiou_youngs_2008_m(s.vs30_m_s))
    shallow = c.c11 * np.minimum(depth_km - 1, 0)
    deep = c.c12 * c.k3 * math.exp(-0.75) * (1 - np.exp(-0.25 * np.maximum(depth_km - 3, 0)))
    return shallow + deep


def _sigma(c: Coefficients, pga: Coefficients, slope: Floats) -> Floats:
    """Eqs. 13 to 17."""
    at_base = np.sqrt(c.phi**2 - _AMPLIFICATION_SIGMA**2)
    pga_at_base = np.sqrt(pga.phi**2 - _AMPLIFICATION_SIGMA**2)
    within_event = correlated_variance(at_base, pga_at_base, slope, c.rho)
    return np.sqrt(within_event + (_AMPLIFICATION_SIGMA**2 + c.tau**2))
