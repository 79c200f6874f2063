"""Tusa and Langer (2016): volcanic earthquakes of Mount Etna, by their local magnitude."""

from types import MappingProxyType

import numpy as np

from hazard._errors import InputError
from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import LN_10, LN_GRAVITY_CM_S2, NO_TERM
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario


class TusaLanger2016RepiBA08SE(PublishedModel):
    """Earthquakes shallower than 5 km, on the ground types A, B and D of Eurocode 8."""

    citation = "Tusa and Langer (2016), Journal of Seismology 20(1), 1-42"
    table = "tusa_langer_2016_shallow"
    component = Component.LARGER
    remark = "its magnitude is ML, and none is converted"
    needs = ("magnitude", "repi_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (3, 4.3), "repi_km": (0, 100)})

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        if ((s.vs30_m_s >= 180) & (s.vs30_m_s < 360)).any():
            raise InputError(
                f"{self.name} has no term for a Vs30 of 180 to 360 m/s; choose another model"
            )
        site = np.select([s.vs30_m_s < 180, s.vs30_m_s < 800], [c.class_d, c.class_b])
        radius_km = np.sqrt((s.repi_km if "repi_km" in self.needs else s.rhypo_km) ** 2 + c.h**2)
        lg_motion = c.a + c.b1 * s.magnitude + site + c.c1 * np.log10(radius_km)
        lg_motion = lg_motion + self._further_terms(c, s, radius_km)
        return LN_10 * lg_motion - LN_GRAVITY_CM_S2, LN_10 * c.sigma

    def _further_terms(self, c: Coefficients, s: Scenario, radius_km: Floats) -> Floats:
        """What the form of Boore and Atkinson adds to that of Sabetta and Pugliese."""
        spreading = c.c2 * (s.magnitude - 3.6) * np.log10(radius_km)
        return c.b2 * s.magnitude**2 + spreading + c.c3 * (radius_km - 1)


class TusaLanger2016RepiBA08DE(TusaLanger2016RepiBA08SE):
    """Earthquakes deeper than 5 km."""

    table = "tusa_langer_2016_deep"
    ranges = MappingProxyType({"magnitude": (3, 4.8), "repi_km": (0, 100)})


class TusaLanger2016RepiSP87SE(TusaLanger2016RepiBA08SE):
    """Shallow earthquakes, in the simpler form."""

    table = "tusa_langer_2016_shallow_simple"

    def _further_terms(self, c: Coefficients, s: Scenario, radius_km: Floats) -> Floats:
        return NO_TERM


class TusaLanger2016RepiSP87DE(TusaLanger2016RepiSP87SE):
    """Deep earthquakes, in the simpler form."""

    table = "tusa_langer_2016_deep_simple"
    ranges = TusaLanger2016RepiBA08DE.ranges


class TusaLanger2016Rhypo(TusaLanger2016RepiBA08SE):
    """Shallow earthquakes, refitted to the distance to the hypocentre for sites on the volcano."""

    table = "tusa_langer_2016_rhypo"
    needs = ("magnitude", "rhypo_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (3, 4.3), "rhypo_km": (0, 100)})
