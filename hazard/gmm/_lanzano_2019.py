"""Lanzano et al. (2019), known as ITA18."""

from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import LN_10, NO_TERM, faulting_style, from_cm_s2, hinged_magnitude
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario


class Lanzano2019Rjb(PublishedModel):
    """Shallow crustal earthquakes in Italy."""

    name = openquake_name = "LanzanoEtAl2019_RJB_OMO"
    citation = (
        "Lanzano et al. (2019), Bulletin of the Seismological Society of America 109(2), 525-540"
    )
    table = "lanzano_2019_rjb"
    component = Component.ROTD50
    needs = ("magnitude", "rake_deg", "rjb_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (3.5, 8), "rjb_km": (0, 200)})

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        scaling = c.a + hinged_magnitude(s.magnitude - c.mh, c.b1, NO_TERM, c.b2)
        source = scaling + faulting_style(s.rake_deg, c.f1, NO_TERM, c.f2)
        radius_km = np.sqrt((s.rjb_km if "rjb_km" in self.needs else s.rrup_km) ** 2 + c.h**2)
        path = (c.c1 * (s.magnitude - c.mref) + c.c2) * np.log10(radius_km) + c.c3 * radius_km
        site = c.k * np.log10(np.minimum(s.vs30_m_s, 1500) / 800)
        sigma = np.sqrt(c.tau**2 + c.phi_s2s**2 + c.phi_0**2)
        return LN_10 * (source + site + path) + from_cm_s2(c), LN_10 * sigma


class Lanzano2019Rrup(Lanzano2019Rjb):
    """The form for the distance to the rupture."""

    name = openquake_name = "LanzanoEtAl2019_RUP_OMO"
    table = "lanzano_2019_rrup"
    needs = ("magnitude", "rake_deg", "rrup_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (3.5, 8), "rrup_km": (0, 200)})
