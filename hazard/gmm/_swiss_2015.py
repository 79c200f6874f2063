"""Foreign models as the Swiss hazard model of 2015 adjusts them (Edwards et al. 2016).

Each is moved to the Swiss reference rock, of Vs30 = 1105 m/s, and corrected for small magnitudes.
The number in a name is that of the branch of kappa. Sigma is single-station.
"""

from dataclasses import replace
from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._chiou_youngs import ChiouYoungs2008
from hazard.gmm._terms import ROCK_VS30_M_S, blend
from hazard.gmm._zhao_2006 import Zhao2006Crust
from hazard.gmm.coefficients import Coefficients
from hazard.gmm.scenario import Scenario

_CITATION = (
    "Edwards, Cauzzi, Danciu and Fäh (2016), Bulletin of the Seismological Society of America "
    "106(4), 1840-1857"
)


class ChiouYoungs2008SWISS01(ChiouYoungs2008):
    """Chiou and Youngs (2008), from its host rock of 620 m/s."""

    citation = _CITATION
    narrower_table = "chiou_youngs_2008_swiss01"
    needs = ("magnitude", "rake_deg", "dip_deg", "ztor_km", "rrup_km", "rjb_km", "rx_km", "z1_m")
    ranges = MappingProxyType(
        {"magnitude": (3, 8.5), "rrup_km": (0, 200), "vs30_m_s": ROCK_VS30_M_S}
    )

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        mean, gain = self._mean_and_gain(c, replace(s, vs30_m_s=np.array(620, s.magnitude.dtype)))
        tau = gain * blend(c.tau1, c.tau2, s.magnitude, 5, 7)
        return _adjusted(c.beside(self.narrower_table), s.magnitude, s.rjb_km, mean, tau)


class ChiouYoungs2008SWISS04(ChiouYoungs2008SWISS01):
    """Another branch of kappa."""

    narrower_table = "chiou_youngs_2008_swiss04"


class ChiouYoungs2008SWISS06(ChiouYoungs2008SWISS01):
    """Another branch of kappa."""

    narrower_table = "chiou_youngs_2008_swiss06"


class ZhaoEtAl2006AscSWISS05(Zhao2006Crust):
    """Zhao et al. (2006), from its host rock of 700 m/s."""

    citation = _CITATION
    narrower_table = "zhao_2006_swiss05"
    needs = ("magnitude", "rake_deg", "hypo_depth_km", "rrup_km")
    ranges = MappingProxyType(
        {"magnitude": (3, 8.3), "rrup_km": (0, 300), "vs30_m_s": ROCK_VS30_M_S}
    )

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        mean, _ = super()._equations(c, replace(s, vs30_m_s=np.array(700.0)))
        return _adjusted(c.beside(self.narrower_table), s.magnitude, s.rrup_km, mean, c.tau_c)


class ZhaoEtAl2006AscSWISS03(ZhaoEtAl2006AscSWISS05):
    """Another branch of kappa."""

    narrower_table = "zhao_2006_swiss03"


class ZhaoEtAl2006AscSWISS08(ZhaoEtAl2006AscSWISS05):
    """Another branch of kappa."""

    narrower_table = "zhao_2006_swiss08"


def _adjusted(
    c: Coefficients, magnitude: Floats, distance_km: Floats, mean: Floats, tau: Floats
) -> tuple[Floats, Floats]:
    """The mean and sigma, from the host model's mean and its scatter between events."""
    mean = mean + np.log(c.kappa_factor)
    is_small = (magnitude >= 3) & (magnitude < 5.5)
    if is_small.any():
        smallness = is_small * (np.maximum(5.5 - magnitude, 0) / c.a1) ** c.a2
        held_km = np.maximum(np.minimum(distance_km, c.rm), 10)
        mean = mean - smallness * (c.b1 + c.b2 * np.log(held_km / 20))
    of_small = blend(c.phi_near, c.phi_far, distance_km, c.near_km, c.far_km)
    phi = 0.5 * (blend(of_small, c.phi_large, magnitude, 5, 7) + c.phi_constant)
    return mean, np.sqrt(phi**2 + tau**2)
