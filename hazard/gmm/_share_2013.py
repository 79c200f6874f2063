"""Models of eastern North America as the European model of 2013 (SHARE) adjusts them.

They gain a style of faulting, and are moved from hard rock to rock of Vs30 = 800 m/s.
"""

import math
from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._campbell_2003 import Campbell2003
from hazard.gmm._terms import ROCK_VS30_M_S
from hazard.gmm._toro_2002 import Toro2002
from hazard.gmm.coefficients import Coefficients
from hazard.gmm.scenario import Scenario

_ADJUSTMENT = "; adjusted by Drouet, Cotton and Beauval (2010), SHARE deliverable D4.2"


class ToroEtAl2002SHARE(Toro2002):
    """Toro (2002)."""

    citation = Toro2002.citation + _ADJUSTMENT
    narrower_table = "toro_2002_share"
    needs = ("magnitude", "rake_deg", "rjb_km")
    ranges = MappingProxyType({**Toro2002.ranges, "vs30_m_s": ROCK_VS30_M_S})

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        mean, sigma = super()._equations(c, s)
        return mean + _adjustment(c.beside(self.narrower_table), s.rake_deg), sigma


class Campbell2003SHARE(Campbell2003):
    """Campbell (2003)."""

    citation = Campbell2003.citation + _ADJUSTMENT
    narrower_table = "campbell_2003_share"
    needs = ("magnitude", "rake_deg", "rrup_km")
    ranges = MappingProxyType({**Campbell2003.ranges, "vs30_m_s": ROCK_VS30_M_S})

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        mean, sigma = super()._equations(c, s)
        return mean + _adjustment(c.beside(self.narrower_table), s.rake_deg), sigma


def _adjustment(c: Coefficients, rake_deg: Floats) -> Floats:
    """The models stand for a mix of 81 % reverse and 1 % normal earthquakes."""
    is_reverse = (rake_deg > 30) & (rake_deg <= 150)
    is_normal = (rake_deg > -120) & (rake_deg <= -60)
    return (
        np.log(c.rock)
        + (is_reverse - 0.81) * np.log(c.reverse)
        + (is_normal - 0.01) * math.log(0.95)
    )
