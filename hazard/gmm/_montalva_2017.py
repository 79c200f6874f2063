"""Montalva, Bastías and Rodriguez-Marek (2017): the BC Hydro model, refitted to Chile."""

from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from hazard._errors import InputError
from hazard._units import Floats
from hazard.gmm._bc_hydro_2016 import AbrahamsonEtAl2015SInter, AbrahamsonEtAl2015SSlab
from hazard.gmm.coefficients import Coefficients
from hazard.gmm.scenario import Scenario


@dataclass(frozen=True)
class MontalvaEtAl2017SInter(AbrahamsonEtAl2015SInter):
    """Earthquakes on the subduction interface."""

    citation = (
        "Montalva, Bastías and Rodriguez-Marek (2017), Bulletin of the Seismological Society of "
        "America 107(2), 901-911"
    )
    table = "montalva_2017"
    break_table = "montalva_2017_break"
    ranges = MappingProxyType({"magnitude": (5, 9), "rrup_km": (0, 300), "vs30_m_s": (100, 2000)})

    def __post_init__(self) -> None:
        if not self.ergodic:
            raise InputError("this model has no single-station sigma; drop ergodic")

    def _magnitude(self, c: Coefficients, s: Scenario, break_shift: Floats) -> Floats:
        excess = s.magnitude - 7.2 - break_shift
        return c.theta1 + c.theta4 * break_shift + np.where(excess > 0, c.theta5, c.theta4) * excess

    def _flattening(self, c: Coefficients, s: Scenario) -> Floats:
        return c.theta3 * (s.magnitude - 7.2)

    def _sigma(self, c: Coefficients) -> Floats:
        return c.sigma


class MontalvaEtAl2017SSlab(MontalvaEtAl2017SInter, AbrahamsonEtAl2015SSlab):
    """Earthquakes inside the slab."""

    ranges = MappingProxyType({"magnitude": (5, 8), "rhypo_km": (0, 300), "vs30_m_s": (100, 2000)})
