"""García, Singh, Herráiz, Ordaz and Pacheco (2005)."""

from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import LN_10, ROCK_VS30_M_S, from_cm_s2
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario


class GarciaEtAl2005SSlab(PublishedModel):
    """Earthquakes inside the slab under central Mexico, on rock."""

    citation = (
        "García, Singh, Herráiz, Ordaz and Pacheco (2005), Bulletin of the Seismological Society "
        "of America 95(6), 2272-2282"
    )
    table = "garcia_2005"
    component = Component.GEOMETRIC_MEAN
    needs = ("magnitude", "hypo_depth_km", "rrup_km", "rhypo_km")
    ranges = MappingProxyType(
        {
            "magnitude": (5.2, 7.4),
            "rrup_km": (0, 400),
            "hypo_depth_km": (35, 138),
            "vs30_m_s": ROCK_VS30_M_S,
        }
    )

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        distance_km = np.asarray(np.where(s.magnitude < 6.5, s.rhypo_km, s.rrup_km))
        radius_km = np.sqrt(distance_km**2 + (0.0075 * 10 ** (0.507 * s.magnitude)) ** 2)
        source = c.c1 + c.c2 * s.magnitude + c.c5 * s.hypo_depth_km
        lg_motion = source + c.c3 * radius_km - c.c4 * np.log10(radius_km)
        return LN_10 * lg_motion + from_cm_s2(c), LN_10 * c.sigma
