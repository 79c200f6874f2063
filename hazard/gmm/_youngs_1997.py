"""Youngs, Chiou, Silva and Humphrey (1997): subduction zones worldwide."""

from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import either
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario


class YoungsEtAl1997SInter(PublishedModel):
    """Earthquakes on a subduction interface. Rock is from Vs30 = 760 m/s, and soil below that."""

    citation = (
        "Youngs, Chiou, Silva and Humphrey (1997), Seismological Research Letters 68(1), 58-73"
    )
    table = "youngs_1997_rock"
    longest_published_s = 3.0
    component = Component.GEOMETRIC_MEAN
    needs: tuple[str, ...] = ("magnitude", "hypo_depth_km", "rrup_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (5, 8.2), "rrup_km": (10, 500)})
    in_slab = False

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        soil, is_rock = c.beside("youngs_1997_soil"), s.vs30_m_s >= 760
        depth_km = s.hypo_depth_km if "hypo_depth_km" in self.needs else 20

        def on_rock() -> Floats:
            source = 0.2418 + 1.414 * s.magnitude + 0.00607 * depth_km + 0.3846 * self.in_slab
            mean = source + _by_period(c, s, 1.7818 * np.exp(0.554 * s.magnitude))
            return mean / np.where(c.period_s == 4, 0.399, 1)

        def on_soil() -> Floats:
            source = -0.6687 + 1.438 * s.magnitude + 0.00648 * depth_km + 0.3643 * self.in_slab
            return source + _by_period(soil, s, 1.097 * np.exp(0.617 * s.magnitude))

        sigma = np.where(is_rock, c.c4, soil.c4) + c.c5 * np.minimum(s.magnitude, 8)
        return either(is_rock, on_rock, on_soil), sigma


class YoungsEtAl1997SInterNSHMP2008(YoungsEtAl1997SInter):
    """As in the US model of 2008, where the depth is 20 km."""

    needs = ("magnitude", "rrup_km", "vs30_m_s")


class YoungsEtAl1997SSlab(YoungsEtAl1997SInter):
    """Earthquakes inside a subducting slab."""

    in_slab = True


def _by_period(c: Coefficients, s: Scenario, saturation_km: Floats) -> Floats:
    return c.c1 + c.c2 * (10 - s.magnitude) ** 3 + c.c3 * np.log(s.rrup_km + saturation_km)
