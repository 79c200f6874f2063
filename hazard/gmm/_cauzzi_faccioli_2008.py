"""Cauzzi and Faccioli (2008), with Eurocode 8 ground types and style of faulting."""

from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import LN_10, LN_GRAVITY_CM_S2, eurocode_8_site
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario


class CauzziFaccioli2008(PublishedModel):
    """Shallow crustal earthquakes worldwide. Under 15 km it gives its value at 15 km."""

    name = "CF08"
    openquake_name = "CauzziFaccioli2008"
    citation = "Cauzzi and Faccioli (2008), Journal of Seismology 12(4), 453-475"
    table = "cauzzi_faccioli_2008"
    component = Component.GEOMETRIC_MEAN
    needs: tuple[str, ...] = ("magnitude", "rake_deg", "rhypo_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (5, 7.2), "rhypo_km": (15, 150)})

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        is_normal = (s.rake_deg > -120) & (s.rake_deg <= -60)
        is_reverse = (s.rake_deg > 30) & (s.rake_deg <= 150)
        style = np.select([is_normal, is_reverse], [c.normal, c.reverse], c.strike_slip)
        site = eurocode_8_site(c, s.vs30_m_s)
        path = c.a3 * np.log10(self._distance_km(c, s))
        lg_motion = c.a1 + c.a2 * s.magnitude + style + site + path
        return LN_10 * lg_motion + _to_our_units(c), LN_10 * c.sigma

    def _distance_km(self, c: Coefficients, s: Scenario) -> Floats:
        return np.maximum(s.rhypo_km, 15)


class FaccioliEtAl2010(CauzziFaccioli2008):
    """Its update for the distance to the rupture, with saturation near the source."""

    citation = (
        "Faccioli, Bianchini and Villani (2010), University of Tokyo Symposium on Long-Period "
        "Ground Motion and Urban Disaster Mitigation"
    )
    table = "faccioli_2010"
    needs = ("magnitude", "rake_deg", "rrup_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (4.5, 7.6), "rrup_km": (0, 200)})

    def _distance_km(self, c: Coefficients, s: Scenario) -> Floats:
        return s.rrup_km + c.a4 * 10 ** (c.a5 * s.magnitude)


def _to_our_units(c: Coefficients) -> Floats:
    """The paper gives PGA in m/s2, PGV in cm/s, and spectral displacement in cm."""
    to_cm_s2 = np.where(c.is_sa, (2 * np.pi / np.where(c.is_sa, c.period_s, 1)) ** 2, 100)
    return np.where(c.is_pgv, 0, np.log(to_cm_s2) - LN_GRAVITY_CM_S2)
