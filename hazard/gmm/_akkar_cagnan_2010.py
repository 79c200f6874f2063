"""Akkar and Çağnan (2010)."""

from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._boore_atkinson_2008 import site_term_2008
from hazard.gmm._model import Component
from hazard.gmm._terms import between, from_cm_s2
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario


class AkkarCagnan2010(PublishedModel):
    """Shallow crustal earthquakes in Turkey, with the site term of Boore and Atkinson (2008)."""

    citation = (
        "Akkar and Çağnan (2010), Bulletin of the Seismological Society of America 100(6), "
        "2978-2995"
    )
    table = "akkar_cagnan_2010"
    component = Component.GEOMETRIC_MEAN
    needs = ("magnitude", "rake_deg", "rjb_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (5, 7.6), "rjb_km": (0, 200), "vs30_m_s": (180, 1300)})

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        site = site_term_2008(c, s.vs30_m_s, lambda: _on_rock(self._pga_coefficients(s), s))
        return _on_rock(c, s) + site, np.hypot(c.phi, c.tau)


def _on_rock(c: Coefficients, s: Scenario) -> Floats:
    excess = s.magnitude - 6.5
    scaling = c.a1 + np.where(excess <= 0, c.a2, c.a3) * excess + c.a4 * (8.5 - s.magnitude) ** 2
    style = c.a8 * between(s.rake_deg, -135, -45) + c.a9 * between(s.rake_deg, 45, 135)
    spreading = 0.5 * (c.a5 + c.a6 * excess) * np.log(s.rjb_km**2 + c.a7**2)
    return scaling + style + from_cm_s2(c) + spreading
