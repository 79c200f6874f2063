"""Si and Midorikawa (1999), with the scatter of Japan's national hazard maps."""

import math
from types import MappingProxyType

import numpy as np

from hazard._errors import InputError
from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import LN_10, from_cm_s2, ramp
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario

# The amplification over 600 m/s on each ground that the national maps use, by its Vs30 in m/s.
_AMPLIFICATION = {400: 1.41, 600: 1.0, 800: 1 / 1.25}


class SiMidorikawa1999Asc(PublishedModel):
    """Crustal earthquakes in Japan. Above magnitude 8.3 it gives its value at 8.3."""

    citation = (
        "Si and Midorikawa (1999), Journal of Structural and Construction Engineering (AIJ) 523, "
        "63-70"
    )
    table = "si_midorikawa_1999"
    component = Component.LARGER
    needs = ("magnitude", "hypo_depth_km", "rrup_km", "vs30_m_s")
    ranges = MappingProxyType(
        {"magnitude": (5.8, 8.3), "rrup_km": (0, 300), "hypo_depth_km": (0, 120)}
    )
    kind = "crust"

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        magnitude = np.minimum(s.magnitude, 8.3)
        source = c.a * magnitude + c.h * s.hypo_depth_km + c.of("d", self.kind) + c.e
        path = np.log10(s.rrup_km + c.c * 10 ** (0.5 * magnitude)) + c.k * s.rrup_km
        at_600 = LN_10 * (source - path) + from_cm_s2(c)
        return at_600 + self._site(s.vs30_m_s), LN_10 * self._lg_sigma(c, s, at_600)

    def _site(self, vs30_m_s: Floats) -> Floats:
        grounds = [np.isclose(vs30_m_s, ground) for ground in _AMPLIFICATION]
        if not np.any(grounds, axis=0).all():
            raise InputError(
                f"{self.name} is only for a Vs30 of 400, 600 or 800 m/s; give one of them"
            )
        return np.log(np.select(grounds, list(_AMPLIFICATION.values())))

    def _lg_sigma(self, c: Coefficients, s: Scenario, at_600: Floats) -> Floats:
        return 0.23 - 0.03 * ramp(np.log(np.maximum(s.rrup_km, 20)), math.log(20), math.log(30))


class SiMidorikawa1999SInter(SiMidorikawa1999Asc):
    """Earthquakes on a subduction interface. The scatter of PGV falls from 25 to 50 cm/s."""

    kind = "interface"

    def _lg_sigma(self, c: Coefficients, s: Scenario, at_600: Floats) -> Floats:
        return 0.2 - 0.05 * c.is_pgv * ramp(np.exp(at_600), 25, 50)


class SiMidorikawa1999SSlab(SiMidorikawa1999SInter):
    """Earthquakes inside a subducting slab."""

    kind = "slab"
