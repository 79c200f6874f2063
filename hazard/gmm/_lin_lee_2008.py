"""Lin and Lee (2008): the subduction zone of north-eastern Taiwan."""

from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import either
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario


class LinLee2008SInter(PublishedModel):
    """Earthquakes on the interface. Rock is from Vs30 = 360 m/s, and soil below that."""

    citation = "Lin and Lee (2008), Bulletin of the Seismological Society of America 98(1), 220-240"
    table = "lin_lee_2008_rock"
    component = Component.GEOMETRIC_MEAN
    needs = ("magnitude", "hypo_depth_km", "rhypo_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (4.1, 8.1), "rhypo_km": (15, 630)})
    in_slab = False

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        soil, is_rock = c.beside("lin_lee_2008_soil"), s.vs30_m_s >= 360
        mean = either(is_rock, lambda: self._mean(c, s), lambda: self._mean(soil, s))
        return mean, np.where(is_rock, c.sigma, soil.sigma)

    def _mean(self, c: Coefficients, s: Scenario) -> Floats:
        source = c.c1 + c.c2 * s.magnitude + c.c6 * s.hypo_depth_km + c.c7 * self.in_slab
        return source + c.c3 * np.log(s.rhypo_km + c.c4 * np.exp(c.c5 * s.magnitude))


class LinLee2008SSlab(LinLee2008SInter):
    """Earthquakes inside the slab."""

    in_slab = True
