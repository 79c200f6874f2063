"""Atkinson (2015): small earthquakes at short distances, such as induced ones."""

from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import LN_10, ROCK_VS30_M_S, from_cm_s2
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario


class Atkinson2015(PublishedModel):
    """Rock of Vs30 = 760 m/s."""

    citation = "Atkinson (2015), Bulletin of the Seismological Society of America 105(2A), 981-992"
    table = "atkinson_2015"
    component = Component.ROTD50
    needs = ("magnitude", "rhypo_km")
    ranges = MappingProxyType(
        {"magnitude": (3, 6), "rhypo_km": (0, 300), "vs30_m_s": ROCK_VS30_M_S}
    )
    # The effective depth is 10 ** (first + second * magnitude) km, and at least 1 km.
    saturation = (-1.72, 0.43)

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        depth_km = np.maximum(10 ** (self.saturation[0] + self.saturation[1] * s.magnitude), 1)
        radius_km = np.sqrt(s.rhypo_km**2 + depth_km**2)
        source = c.c0 + c.c1 * s.magnitude + c.c2 * s.magnitude**2
        lg_motion = source + c.c3 * np.log10(radius_km) + c.c4 * radius_km
        return LN_10 * lg_motion + from_cm_s2(c), LN_10 * c.sigma


class Atkinson2015AltDistSat(Atkinson2015):
    """With the paper's stronger saturation near the source."""

    saturation = (-0.28, 0.19)
