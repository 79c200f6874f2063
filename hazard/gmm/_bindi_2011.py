"""Bindi et al. (2011), known as ITA10."""

from types import MappingProxyType

from hazard._units import Floats
from hazard.gmm._bindi_2014 import italian_path
from hazard.gmm._model import Component
from hazard.gmm._terms import (
    LN_10,
    NO_TERM,
    eurocode_8_site,
    faulting_style,
    from_cm_s2,
    hinged_magnitude,
)
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario


class BindiEtAl2011(PublishedModel):
    """Shallow crustal earthquakes in Italy, on the ground types A to D of Eurocode 8."""

    citation = "Bindi et al. (2011), Bulletin of Earthquake Engineering 9(6), 1899-1920"
    table = "bindi_2011"
    component = Component.GEOMETRIC_MEAN
    needs = ("magnitude", "rake_deg", "rjb_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (4, 6.9), "rjb_km": (0, 200)})

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        scaling = c.e1 + hinged_magnitude(s.magnitude - 6.75, c.b1, c.b2, NO_TERM)
        source = scaling + faulting_style(s.rake_deg, c.strike_slip, c.normal, c.reverse)
        lg_motion = (
            source + eurocode_8_site(c, s.vs30_m_s) + italian_path(c, s.magnitude - 5, s.rjb_km)
        )
        return LN_10 * lg_motion + from_cm_s2(c), LN_10 * c.sigma
