"""Idriss (2014)."""

from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import between
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario


class Idriss2014(PublishedModel):
    """Shallow crustal earthquakes in active regions (NGA-West2), on stiff ground."""

    citation = "Idriss (2014), Earthquake Spectra 30(3), 1155-1177"
    table = "idriss_2014"
    component = Component.ROTD50
    needs = ("magnitude", "rake_deg", "rrup_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (5, 8.5), "rrup_km": (0, 150), "vs30_m_s": (450, 2000)})

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        m, is_small = s.magnitude, s.magnitude < 6.75
        scaling = np.where(is_small, c.a1_lo + c.a2_lo * m, c.a1_hi + c.a2_hi * m)
        source = scaling + c.a3 * (8.5 - m) ** 2 + c.phi * between(s.rake_deg, 30, 150)
        spreading = np.where(is_small, c.b1_lo + c.b2_lo * m, c.b1_hi + c.b2_hi * m)
        path = c.gamma * s.rrup_km - spreading * np.log(s.rrup_km + 10)
        site = c.xi * np.log(np.minimum(s.vs30_m_s, 1200))
        sigma = 1.18 + 0.035 * np.log(np.clip(c.period_s, 0.05, 3)) - 0.06 * np.maximum(m, 5)
        return source + site + path, sigma
